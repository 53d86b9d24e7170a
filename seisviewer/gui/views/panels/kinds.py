"""What describes a panel and a layout."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from PyQt6.QtCore import Qt

from seisviewer.gui.views.panels.panel import Panel

LEFT, RIGHT = Qt.DockWidgetArea.LeftDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
# Docked here, a panel lies under the station view and lines up with its time axis.
UNDER = Qt.DockWidgetArea.BottomDockWidgetArea
# Not docked: a layout shows it in place of the traces.
CENTRE = Qt.DockWidgetArea.NoDockWidgetArea


@dataclass(frozen=True)
class PanelKind:
    """`build` is called when the panel first comes into sight. `submenu` is its part of the Panels menu."""

    id: str
    title: str
    tip: str
    area: Qt.DockWidgetArea
    build: Callable[[], Panel]
    submenu: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class DockLayout:
    """`stacks` run from top to bottom within their area. Each is a share of the window's height, then its tabs.

    A stack goes where its first panel usually does, unless `areas` has another place for that panel.
    Raising `revision` gives users the layout as it now ships, once, in place of their remembered arrangement.
    `beside` puts a stack to the right of another, by their first panels. `side_share` is of the window's width.
    With a `centre`, that panel takes the place of the traces.
    """

    name: str
    tip: str
    section_share: float
    stacks: tuple[tuple[float, tuple[str, ...]], ...]
    revision: int = 0
    areas: Mapping[str, Qt.DockWidgetArea] = field(default_factory=dict)
    beside: Mapping[str, str] = field(default_factory=dict)
    side_share: float | None = None
    centre: str = ""
