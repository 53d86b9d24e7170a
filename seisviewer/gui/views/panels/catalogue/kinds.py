"""The catalogue's panels and their layout. Each panel is imported when first shown."""

from functools import partial
from importlib import import_module

from seisviewer.gui.commands.selected_events import SelectedEvents
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.kinds import CENTRE, RIGHT, UNDER, DockLayout, PanelKind
from seisviewer.gui.views.panels.panel import Panel

CATALOGUE_LAYOUT = DockLayout(
    "Catalogue",
    "All the events: table, map, depth section, time and b-value",
    0.6,
    ((0.48, ("epicentres",)), (0.42, ("depth-section",)), (0.42, ("frequency-magnitude",)), (0.3, ("timeline",))),
    beside={"frequency-magnitude": "depth-section"},
    side_share=0.5,
    centre="event-table",
)
_PANELS = (
    ("event-table", "Catalogue", "The events, to sort, filter and judge", CENTRE),
    ("epicentres", "Epicentres", "A map of the listed events", RIGHT),
    ("depth-section", "Depth section", "The listed events along a line on the map", RIGHT),
    ("frequency-magnitude", "Frequency–magnitude", "Completeness and b-value of the listed events", RIGHT),
    ("timeline", "Magnitude and time", "The listed events against time, with their cumulative count", UNDER),
)


def catalogue_panels(state: WindowState, selected: SelectedEvents) -> list[PanelKind]:
    return [
        PanelKind(id_, title, tip, area, partial(_build, id_, state, selected)) for id_, title, tip, area in _PANELS
    ]


def _build(id_: str, state: WindowState, selected: SelectedEvents) -> Panel:
    """`depth-section` is the `DepthSectionPanel` in `depth_section`."""
    module = import_module(f"{__package__}.{id_.replace('-', '_')}")
    panel: Panel = getattr(module, f"{id_.title().replace('-', '')}Panel")(state, selected)
    return panel
