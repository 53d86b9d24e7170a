"""The dock widgets, and the layouts that are remembered for them."""

from functools import partial

from PyQt6.QtCore import QObject, Qt
from PyQt6.QtWidgets import QAbstractButton, QDockWidget, QMainWindow, QTabWidget, QVBoxLayout, QWidget

from seisviewer.gui.app.centre import Centre
from seisviewer.gui.app.panels import LAYOUTS
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import described, icon
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.kinds import CENTRE, LEFT, RIGHT, UNDER, DockLayout, PanelKind
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.traces.area import TraceArea

# Side columns are as wide as this many digits, and wider on a large screen.
_COLUMN_DIGITS = 41
_COLUMN_SHARE = 0.18
# The least that a panel needs, but for a few.
_PANEL_HEIGHT_PX = 170


class Dock(QDockWidget):
    """Builds its panel when first in sight, and hides it behind another tab, so that it computes nothing there."""

    detail_wanted = Signal(str)

    def __init__(self, state: WindowState, kind: PanelKind) -> None:
        super().__init__(kind.title.replace("&", "&&"))
        self.kind, self._state = kind, state
        self.panel: Panel | None = None
        self._in_sight = False
        self.setObjectName(kind.id)
        self.setAccessibleName(kind.title)
        holder = QWidget()
        self._layout = QVBoxLayout(holder)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.setWidget(holder)
        self._buttons = {
            "close" if "close" in button.objectName() else "float": button
            for button in self.findChildren(QAbstractButton)
        }
        for name, button in self._buttons.items():
            described(button, f"{name.capitalize()} {kind.title}")
        self.visibilityChanged.connect(self._sight_changed)
        self.topLevelChanged.connect(self._tint_buttons)
        state.view.theme_changed.connect(self._tint_buttons)

    def _tint_buttons(self) -> None:
        """The style's own icons vanish on a dark ground."""
        for name, button in self._buttons.items():
            button.setIcon(icon(name, self._state.view.theme.faint))

    def _sight_changed(self, in_sight: bool) -> None:
        self._in_sight = in_sight
        self._tint_buttons()
        if self.panel is None:
            # Arranging a layout shows every tab for a moment.
            self._state.chores.queue(self, self._build)
        else:
            self.panel.setVisible(in_sight)

    def _build(self) -> None:
        if self._in_sight and self.panel is None:
            self.panel = self.kind.build()
            self._layout.addWidget(self.panel)
            self.panel.detail_wanted.connect(self.detail_wanted)


class Docks(QObject):
    changed = Signal()

    def __init__(self, window: QMainWindow, state: WindowState, traces: TraceArea, kinds: list[PanelKind]) -> None:
        super().__init__()
        self._window, self._preferences, self._traces = window, state.preferences, traces
        self.centre = Centre(traces, [kind for kind in kinds if kind.area == CENTRE])
        self.by_id = {kind.id: Dock(state, kind) for kind in kinds if kind.area != CENTRE}
        self.layouts = {layout.name: layout for layout in LAYOUTS}
        self.current: DockLayout | None = None
        window.setDockOptions(QMainWindow.DockOption.AllowTabbedDocks | QMainWindow.DockOption.AllowNestedDocks)
        window.setTabPosition(Qt.DockWidgetArea.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        window.setCorner(Qt.Corner.BottomLeftCorner, LEFT)
        window.setCorner(Qt.Corner.BottomRightCorner, RIGHT)
        for dock in self.by_id.values():
            window.addDockWidget(dock.kind.area, dock)
            dock.hide()
            dock.visibilityChanged.connect(self.changed)
            dock.detail_wanted.connect(partial(self._expand, dock))
        self.changed.connect(self._fill_centre)

    def start(self) -> None:
        """Show the layout that was last in use, unless one is showing."""
        if self.current is None:
            self.show_traces()

    def show_traces(self) -> None:
        """Go back to the layout that they were last in."""
        if self.current is None or self.current.centre:
            remembered = self._preferences.get("layout", "")
            self.choose(remembered if remembered in self.layouts else LAYOUTS[0].name)

    def stop(self) -> None:
        """Put the panels away, for the start page."""
        self.remember()
        self.current = None
        for dock in self.by_id.values():
            dock.hide()
        self._fill_centre()

    def choose(self, name: str) -> None:
        self.remember()
        self.current = self.layouts[name]
        if not self.current.centre:
            self._preferences.set("layout", name)
        is_current = self._preferences.get(f"layouts/{name} revision", 0) == self.current.revision
        if (
            is_current
            and (docks := self._preferences.blob(f"layouts/{name} docks"))
            and self._window.restoreState(docks)
        ):
            # Qt's state says nothing of a panel that did not exist then, such as a plug-in's.
            wanted = self._preferences.get(f"layouts/{name} panels", list[str]())
            for id_ in self.by_id.keys() - wanted:
                self.by_id[id_].hide()
            self._traces.share(self._preferences.get(f"layouts/{name} share", float(self.current.section_share)))
        else:
            self.reset()
        self.changed.emit()

    def remember(self) -> None:
        """An arrangement made up for a lesson's step is not the user's, and is not kept."""
        if self.current and self.current is self.layouts.get(self.current.name):
            self._preferences.set_blob(f"layouts/{self.current.name} docks", self._window.saveState())
            self._preferences.set(f"layouts/{self.current.name} panels", list(filter(self.is_open, self.by_id)))
            self._preferences.set(f"layouts/{self.current.name} share", float(self._traces.section_share))
            self._preferences.set(f"layouts/{self.current.name} revision", self.current.revision)

    def reset(self) -> None:
        """Arrange the current layout as it ships."""
        window, layout = self._window, self.current or LAYOUTS[0]
        for dock in self.by_id.values():
            dock.setFloating(False)
            window.removeDockWidget(dock)
        # Qt would save a panel that is out of the window as shown where it last was, so the rest go back in, hidden.
        unused = self.by_id.keys() - {id_ for _, ids in layout.stacks for id_ in ids}
        for dock in (dock for id_, dock in self.by_id.items() if id_ in unused):
            window.addDockWidget(dock.kind.area, dock, Qt.Orientation.Vertical)
            dock.hide()
        heads = [self.by_id[ids[0]] for _, ids in layout.stacks]
        for head in heads:
            window.addDockWidget(layout.areas.get(head.kind.id, head.kind.area), head, Qt.Orientation.Vertical)
        for id_, other in layout.beside.items():
            window.splitDockWidget(self.by_id[other], self.by_id[id_], Qt.Orientation.Horizontal)
        for head, (_, ids) in zip(heads, layout.stacks, strict=True):
            for id_ in ids[1:]:
                window.tabifyDockWidget(head, self.by_id[id_])
            for id_ in ids:
                self.by_id[id_].show()
            head.raise_()
        sides = [head for head in heads if head.kind.area != UNDER]
        width = max(window.fontMetrics().horizontalAdvance("0" * _COLUMN_DIGITS), round(window.width() * _COLUMN_SHARE))
        width = round(layout.side_share * window.width()) if layout.side_share else min(width, window.width() // 4)
        halved = {*layout.beside, *layout.beside.values()}
        widths = [width // 2 if side.kind.id in halved else width for side in sides]
        window.resizeDocks(sides, widths, Qt.Orientation.Horizontal)
        window.resizeDocks(
            heads, [round(share * window.height()) for share, _ in layout.stacks], Qt.Orientation.Vertical
        )
        self._traces.share(layout.section_share)

    def is_open(self, id_: str) -> bool:
        return not self.by_id[id_].isHidden()

    def toggle(self, id_: str) -> None:
        if self.is_open(id_):
            self.by_id[id_].close()
        else:
            self.reveal(id_)

    def reveal(self, id_: str) -> None:
        """Open a panel and bring it to the front. A crowded area takes it as a tab."""
        self.start()
        window, dock = self._window, self.by_id[id_]
        if dock.isHidden() and not dock.isFloating():
            area = dock.kind.area
            there = [
                d for d in self.by_id.values() if not d.visibleRegion().isEmpty() and window.dockWidgetArea(d) == area
            ]
            is_crowded = len(there) >= (2 if area == UNDER else 3) or (there and not self._has_room_beside(there))
            window.addDockWidget(area, dock, Qt.Orientation.Vertical)
            dock.show()
            if is_crowded:
                window.tabifyDockWidget(max(there, key=QDockWidget.y), dock)
            else:
                window.resizeDocks(
                    [dock],
                    [window.height() * 2 // 5 if area == UNDER else window.height() // 3],
                    Qt.Orientation.Vertical,
                )
        dock.show()
        dock.raise_()

    def _has_room_beside(self, docks: list[Dock]) -> bool:
        """Whether those that share a height can give up enough of it for one more panel."""
        is_under = self._window.dockWidgetArea(docks[0]) == UNDER
        sharing: list[QWidget] = [*docks, *[self.centre] * is_under]
        return sum(each.height() - each.minimumSizeHint().height() for each in sharing) >= _PANEL_HEIGHT_PX

    def _fill_centre(self) -> None:
        self.centre.show_panel(self.current.centre if self.current else "")

    def _expand(self, overview: Dock, id_: str) -> None:
        """A detail that is closed opens as a tab beside the overview that asked for it, if they share an area."""
        dock = self.by_id[id_]
        if (
            dock.isHidden()
            and dock.kind.area == overview.kind.area
            and not (dock.isFloating() or overview.isFloating())
        ):
            self._window.tabifyDockWidget(overview, dock)
            dock.show()
        self.reveal(id_)
