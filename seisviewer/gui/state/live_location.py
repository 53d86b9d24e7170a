"""Relocates in the background while a marker is dragged."""

from dataclasses import replace

from PyQt6.QtCore import QObject, QTimer

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.model.event import Event
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup

_JOB = "live location"
_POINTER_AT_REST_MS = 25
# A relocation competes with painting for the interpreter, so one at every step would make the marker lag.
_INTERVAL_MS = 80


class LiveLocation(QObject):
    """The next step of the drag takes a new location along, which spares a repaint. If none comes, it is `overdue`."""

    overdue = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs = jobs
        self._solved: Event | None = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.overdue)
        self._wanted: tuple[Event, Setup] | None = None
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.timeout.connect(self._start)

    @property
    def idle(self) -> bool:
        return not (self._timer.isActive() or self._wanted)

    def request(self, event: Event, setup: Setup) -> None:
        self._wanted = event, setup
        if not self._pause.isActive():
            self._start()

    def applied_to(self, event: Event) -> Event:
        """With the latest origin and magnitude, which may be a step or two behind its picks."""
        self._timer.stop()
        solved = self._solved or event
        return replace(event, origins=solved.origins, magnitudes=solved.magnitudes)

    def await_rest(self) -> None:
        """`overdue` also comes once the pointer rests, for what is too slow to follow every step."""
        self._timer.start(_INTERVAL_MS)

    def stop(self) -> None:
        self._jobs.cancel(_JOB)
        self._timer.stop()
        self._solved = self._wanted = None

    def _start(self) -> None:
        if self._wanted:
            (event, setup), self._wanted = self._wanted, None
            self._jobs.run(_JOB, lambda _: solution.relocated(event, setup), self._arrived, interrupt=False)
            self._pause.start(_INTERVAL_MS)

    def _arrived(self, solved: Event) -> None:
        self._solved = solved
        self._timer.start(_POINTER_AT_REST_MS)
