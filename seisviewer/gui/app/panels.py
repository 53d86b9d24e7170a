"""Every panel, and the layouts that arrange them."""

from dataclasses import replace
from functools import partial

from seisviewer.gui.app.services import Services
from seisviewer.gui.lessons.catalogue import TEACHING_LAYOUT, teaching_panels
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.catalogue.kinds import CATALOGUE_LAYOUT, catalogue_panels
from seisviewer.gui.views.panels.corrections import CorrectionsPanel
from seisviewer.gui.views.panels.distance import ResidualPanel, TravelTimePanel
from seisviewer.gui.views.panels.event_list import EventList
from seisviewer.gui.views.panels.kinds import LEFT, RIGHT, UNDER, DockLayout, PanelKind
from seisviewer.gui.views.panels.map import MapPanel
from seisviewer.gui.views.panels.methods.catalogue import METHODS_LAYOUT, method_panels, seisbench_panel
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.panels.papers.catalogue import paper_panels
from seisviewer.gui.views.panels.pick_table import PickTable
from seisviewer.gui.views.panels.wadati import WadatiPanel


def panel_kinds(services: Services) -> list[PanelKind]:
    """Each is given the window's state, and the commands that it uses."""
    state, runner = services.state, services.method_runner
    methods = [*method_panels(state, runner), seisbench_panel(state, runner, services.seisbench)]
    return [
        PanelKind("events", "Events", "The review's events", LEFT, partial(EventList, state)),
        PanelKind("picks", "Picks", "The current event's picks", LEFT, partial(PickTable, state)),
        PanelKind("wadati", "Wadati", "S−P against P time", RIGHT, partial(WadatiPanel, state, services.picks)),
        PanelKind("map", "Map", "Stations, epicentre and error ellipse", RIGHT, partial(MapPanel, state)),
        PanelKind(
            "mechanism", "Mechanism", "First motions and focal mechanism", RIGHT, partial(_mechanism_panel, state)
        ),
        PanelKind("residuals", "Residuals", "Residual against distance", RIGHT, partial(ResidualPanel, state)),
        PanelKind("travel-times", "Times", "Travel time against distance", RIGHT, partial(TravelTimePanel, state)),
        PanelKind("magnitude", "Magnitude", "ML, Mw and Md, station by station", RIGHT, partial(_magnitude, services)),
        PanelKind("s-spectrum", "S spectrum", "The spectrum and fit behind Mw", UNDER, partial(_s_spectrum, services)),
        PanelKind(
            "corrections",
            "Corrections",
            "Station delays, ML terms and faults",
            UNDER,
            partial(CorrectionsPanel, state, services.calibrating, services.files),
        ),
        *catalogue_panels(state, services.selected_events),
        *(replace(kind, submenu="Picking methods") for kind in methods),
        *paper_panels(state, runner),
        *teaching_panels(services.classroom),
    ]


def _mechanism_panel(state: WindowState) -> Panel:
    from seisviewer.gui.views.panels.mechanism.panel import MechanismPanel

    return MechanismPanel(state)


def _magnitude(services: Services) -> Panel:
    from seisviewer.gui.views.panels.magnitude import MagnitudePanel

    return MagnitudePanel(services.state, services.magnitudes)


def _s_spectrum(services: Services) -> Panel:
    from seisviewer.gui.views.panels.s_spectrum import SSpectrumPanel

    return SSpectrumPanel(services.state, services.magnitudes)


LAYOUTS = (
    DockLayout(
        "Review",
        "Traces, with the network's view of the picks",
        0.6,
        (
            (0.2, ("events",)),
            (0.5, ("picks",)),
            (0.3, ("why",)),
            (0.34, ("wadati",)),
            (0.36, ("map", "mechanism")),
            (0.3, ("residuals", "travel-times", "magnitude")),
        ),
        revision=2,
    ),
    METHODS_LAYOUT,
    TEACHING_LAYOUT,
    CATALOGUE_LAYOUT,
)
