"""Work off the GUI thread. A newer job of the same name supersedes an older one, whose result is dropped."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PyQt6.QtCore import QCoreApplication, QEventLoop, QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.progress import Cancelled, Progress

T = TypeVar("T")
_PROGRESS_INTERVAL_S = 0.08
# Long enough for the GUI thread to paint and to take input.
_BREATH_S = 0.01


@dataclass(eq=False)
class _Job:
    name: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[SeisViewerError], object] | None
    label: str
    essential: bool
    dropped: Callable[[Any], object] | None
    cancelled: bool = False
    reported_at: float = 0.0


class Jobs(QObject):
    """Jobs of one name run one after another; of those waiting, only the newest is kept."""

    progressed = Signal(str, float)
    settled = Signal()
    refused = Signal(object)
    cancelled_by_user = Signal()
    essential_ended = Signal(bool)
    _finished = Signal(object, object, object)
    _reported = Signal(object, float, str)
    _posted = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self._running: dict[str, _Job] = {}
        self._waiting: dict[str, _Job] = {}
        self._threads: list[threading.Thread] = []
        self._finished.connect(self._finish)
        self._reported.connect(self._report)
        self._posted.connect(self._call)

    def run(
        self,
        name: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object],
        *,
        failed: Callable[[SeisViewerError], object] | None = None,
        label: str = "",
        interrupt: bool = True,
        essential: bool = False,
        dropped: Callable[[T], object] | None = None,
    ) -> None:
        """Call `work` on a thread, then `done` with its result on the GUI thread.

        A job with a `label` shows progress and can be cancelled by the user. Without `interrupt`, the running job
        still delivers, which keeps results coming during a drag. `essential` work is finished before the window
        closes. A result that is no longer wanted goes to `dropped`, to be tidied away.
        """
        job = _Job(name, work, done, failed, label, essential, dropped)
        if name in self._running:
            self._running[name].cancelled |= interrupt
            self._waiting[name] = job
        else:
            self._start(job)

    def post(self, call: Callable[[], object]) -> None:
        """From a job's thread: have `call` run on the GUI thread. It waits, so that calls cannot pile up there."""
        done = threading.Event()
        self._posted.emit(call, done)
        done.wait(timeout=1)
        time.sleep(_BREATH_S)

    def cancel(self, *names: str) -> None:
        for name in names:
            self._waiting.pop(name, None)
            if name in self._running:
                self._running[name].cancelled = True
        self.settled.emit()

    def cancel_labelled(self) -> None:
        self.cancel(*(job.name for job in self._live() if job.label))
        self.cancelled_by_user.emit()

    def cancel_essential(self) -> None:
        self.cancel(*(job.name for job in self._live() if job.essential))

    def is_running(self, name: str) -> bool:
        return any(job.name == name for job in self._live())

    @property
    def idle(self) -> bool:
        return not self._running

    @property
    def labels(self) -> list[str]:
        return [job.label for job in self._live() if job.label]

    @property
    def essential_labels(self) -> list[str]:
        return [job.label for job in self._live() if job.essential]

    def shut_down(self) -> None:
        while self.essential_labels:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            time.sleep(_BREATH_S)
        self.cancel(*self._running)
        for thread in self._threads:
            thread.join(timeout=2)

    def _live(self) -> list[_Job]:
        return [job for job in (*self._running.values(), *self._waiting.values()) if not job.cancelled]

    def _start(self, job: _Job) -> None:
        self._running[job.name] = job
        if job.label:
            self.progressed.emit(job.label, 0.0)
        thread = threading.Thread(target=self._work, args=(job,), name=job.name, daemon=True)
        self._threads = [*(other for other in self._threads if other.is_alive()), thread]
        thread.start()

    def _work(self, job: _Job) -> None:
        def progress(done: float, message: str) -> None:
            if job.cancelled:
                raise Cancelled
            if job.label and (now := time.monotonic()) - job.reported_at > _PROGRESS_INTERVAL_S:
                job.reported_at = now
                self._reported.emit(job, done, message)

        result, error = None, None
        try:
            result = job.work(progress)
        except Cancelled:
            job.cancelled = True
        except Exception as raised:
            error = raised
        self._finished.emit(job, result, error)

    def _report(self, job: _Job, done: float, message: str) -> None:
        if not job.cancelled:
            says_it_all = message.startswith(job.label)
            self.progressed.emit(message if says_it_all else ": ".join(filter(None, (job.label, message))), done)

    def _call(self, call: Callable[[], object], done: threading.Event) -> None:
        call()
        done.set()

    def _finish(self, job: _Job, result: object, error: Exception | None) -> None:
        del self._running[job.name]
        if job.cancelled and job.dropped and result is not None:
            job.dropped(result)
        if job.name in self._waiting:
            self._start(self._waiting.pop(job.name))
        if job.label:
            self.settled.emit()
        try:
            if not job.cancelled:
                self._deliver(job, result, error)
        finally:
            if job.essential:
                self.essential_ended.emit(error is None)

    def _deliver(self, job: _Job, result: object, error: Exception | None) -> None:
        if error is None:
            job.done(result)
        elif not isinstance(error, SeisViewerError):
            raise error
        elif job.failed:
            job.failed(error)
        else:
            self.refused.emit(error)
