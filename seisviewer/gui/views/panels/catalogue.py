"""Every panel, and the layouts that arrange them."""

from seisviewer.gui.lessons.catalogue import TEACHING_LAYOUT, teaching_panels
from seisviewer.gui.views.panels.distance import ResidualPanel, TravelTimePanel
from seisviewer.gui.views.panels.event_list import EventList
from seisviewer.gui.views.panels.kinds import LEFT, RIGHT, Layout, PanelKind
from seisviewer.gui.views.panels.magnitude import MagnitudePanel
from seisviewer.gui.views.panels.map import MapPanel
from seisviewer.gui.views.panels.methods.catalogue import METHODS_LAYOUT, method_panels
from seisviewer.gui.views.panels.pick_table import PickTable
from seisviewer.gui.views.panels.wadati import WadatiPanel


def panel_kinds() -> list[PanelKind]:
    return [
        PanelKind("events", "Events", "The review's events", LEFT, EventList),
        PanelKind("picks", "Picks", "The current event's picks", LEFT, PickTable),
        PanelKind("wadati", "Wadati", "S−P against P time", RIGHT, WadatiPanel),
        PanelKind("map", "Map", "Stations, epicentre and error ellipse", RIGHT, MapPanel),
        PanelKind("residuals", "Residuals", "Residual against distance", RIGHT, ResidualPanel),
        PanelKind("travel-times", "Times", "Travel time against distance", RIGHT, TravelTimePanel),
        PanelKind("magnitude", "ML", "Local magnitude, station by station", RIGHT, MagnitudePanel),
        *method_panels(),
        *teaching_panels(),
    ]


LAYOUTS = (
    Layout(
        "Review",
        "Traces, with the network's view of the picks",
        0.6,
        (
            (0.27, ("events",)),
            (0.73, ("picks",)),
            (0.34, ("wadati",)),
            (0.36, ("map",)),
            (0.3, ("residuals", "travel-times", "magnitude")),
        ),
    ),
    METHODS_LAYOUT,
    TEACHING_LAYOUT,
)
