"""What clicking or dragging a thing does. A drag lives until the release, so that it is one undo step or none."""

from PyQt6.QtCore import QPointF, Qt

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.traces.markers import Lane
from seisviewer.gui.views.traces.time_box import TimeScale
from seisviewer.model import edits
from seisviewer.model.pick import Pick
from seisviewer.model.times import seconds


class Drag:
    """Either `click`, or `move` many times and then `finish` or `abort`."""

    hover_cursor = Qt.CursorShape.SizeHorCursor
    drag_cursor = Qt.CursorShape.SizeHorCursor
    tip = ""

    def click(self) -> None:
        """The button came up where it went down."""

    def move(self, position: QPointF, axis: TimeScale) -> None:
        """The pointer is now here."""

    def finish(self) -> None:
        """The button came up after a drag."""

    def abort(self) -> None:
        """Put things back as they were before the press."""


class _PickDrag(Drag):
    """Previews a change to one pick, and makes it one undo step on release."""

    verb = ""

    def __init__(self, state: WindowState, pick: Pick, lane: Lane, grabbed: int, *, follow: bool) -> None:
        self._session, self._view, self._analyst = state.session, state.view, state.preferences.analyst
        self._pick, self._shift, self._grabbed, self._follow = pick, lane.shift, grabbed, follow
        self._changed: Pick | None = None

    def changed(self, pick: Pick, pointer_time: int) -> Pick:
        raise NotImplementedError

    def click(self) -> None:
        self._session.select_pick(self._pick, follow=self._follow)

    def move(self, position: QPointF, axis: TimeScale) -> None:
        event, pick = self._session.committed, self._session.committed_pick(self._pick.id)
        if event is None or pick is None:
            return
        if self._changed is None:
            self.click()
        if (changed := self.changed(pick, axis.time_at(axis.clamp(position.x())) + self._shift)) != self._changed:
            self._changed = changed
            self._session.preview(edits.with_picks(event, [changed]))

    def finish(self) -> None:
        if self._changed and self._session.committed_pick(self._pick.id):
            self._view.pick_dropped.emit(self.verb, self._changed, self._follow)
        self._session.preview(None)

    def abort(self) -> None:
        self._session.preview(None)


class MarkerDrag(_PickDrag):
    verb = "Move"

    def changed(self, pick: Pick, pointer_time: int) -> Pick:
        time = self._session.coverage.snap(pick.channel, self._pick.time + pointer_time - self._grabbed)
        return edits.moved(pick, time, self._analyst)


class UncertaintyDrag(_PickDrag):
    verb = "Set the uncertainty of"
    hover_cursor = drag_cursor = Qt.CursorShape.SplitHCursor
    tip = "Drag to set the uncertainty"

    def changed(self, pick: Pick, pointer_time: int) -> Pick:
        half_sample_s = 0.5 / self._session.coverage.rate(pick.channel, pick.time)
        steps = max(round(abs(seconds(pointer_time - pick.time)) / half_sample_s), 1)
        return edits.described(pick, self._analyst, uncertainty_s=round(steps * half_sample_s, 6))
