"""Arranges the window's panels as the classroom asks, and puts the user's layout back afterwards."""

from dataclasses import replace

from PyQt6.QtCore import QObject, Qt
from PyQt6.QtWidgets import QMainWindow

from seisviewer.gui.app.docks import Docks
from seisviewer.gui.lessons.catalogue import LEARN, TEACHING_LAYOUT
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.views.panels.kinds import UNDER
from seisviewer.gui.views.traces.area import TraceArea

# Wider than other side columns, since it holds prose.
_LEARN_DIGITS = 46
# Of the window's height, for the curve panels together.
_UNDER_SHARE = 0.47


class Stage(QObject):
    def __init__(self, classroom: Classroom, docks: Docks) -> None:
        super().__init__()
        QObject.setParent(self, classroom)
        self._classroom, self._docks, self._state = classroom, docks, classroom.state
        self._learn = docks.by_id[LEARN]
        window = self._learn.parent()
        assert isinstance(window, QMainWindow)
        self.window = window
        self._layout_before = ""
        classroom.panel_ids = [id_ for id_ in docks.by_id if id_ != LEARN]
        classroom.entered.connect(self._put_aside)
        classroom.left.connect(self._put_back)
        classroom.arranged.connect(self._arrange)
        classroom.held.connect(self._hold)
        docks.changed.connect(self._note_open_panels)

    def _put_aside(self) -> None:
        self._docks.remember()
        self._layout_before = self._state.preferences.get("layout", "")

    def _put_back(self) -> None:
        self._docks.stop()
        self._state.preferences.set("layout", self._layout_before)
        if not self._state.session.is_empty:
            self._docks.start()

    def _arrange(self, panels: tuple[str, ...], section_share: float) -> None:
        docks = self._docks
        panels = tuple(id_ for id_ in panels if id_ in docks.by_id and id_ != LEARN)
        under = [id_ for id_ in panels if docks.by_id[id_].kind.area == UNDER]
        height = _UNDER_SHARE / max(len(under), 1)
        stacks = tuple((height if id_ in under else 0.5, (id_,)) for id_ in (LEARN, *panels))
        layout = replace(TEACHING_LAYOUT, section_share=section_share, stacks=stacks)
        if layout == docks.current and self._open_panels() == {LEARN, *panels}:
            return
        was_teaching = docks.current is not None and docks.current.name == layout.name and self._learn.isVisible()
        usual = min(self.window.fontMetrics().horizontalAdvance("0" * _LEARN_DIGITS), self.window.width() // 3)
        width = self._learn.width() if was_teaching else usual
        docks.current = layout
        docks.reset()
        self.window.resizeDocks([self._learn], [width], Qt.Orientation.Horizontal)
        docks.changed.emit()

    def _hold(self, held: bool) -> None:
        if held:
            # Any repaint also draws all that is waiting to be drawn, which would otherwise come out blank.
            self.window.repaint(0, 0, 1, 1)
        panels = (dock.widget() for dock in self._docks.by_id.values() if dock is not self._learn)
        for widget in (self.window.findChild(TraceArea), *panels):
            if widget is not None:
                widget.setUpdatesEnabled(not held)

    def _note_open_panels(self) -> None:
        self._classroom.note_open_panels(self._open_panels())

    def _open_panels(self) -> set[str]:
        return {id_ for id_ in self._docks.by_id if self._docks.is_open(id_)}
