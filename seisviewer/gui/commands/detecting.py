"""Finding events in continuous data. The list fills as they are found, and the analyst can start at once."""

from functools import partial

from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.formats.report import ReportLine, counted
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress
from seisviewer.review.imports.matching import undetected
from seisviewer.review.review import Review

_JOB = "detect"


class Detecting:
    def __init__(self, session: Session, jobs: Jobs, notices: Notices) -> None:
        self._session, self._jobs, self._notices = session, jobs, notices
        self.settings = DetectionSettings()
        self._added = 0
        session.opened.connect(lambda: jobs.cancel(_JOB))

    def detect(self, settings: DetectionSettings) -> None:
        """Events that the review has already are left as they are. Cancelling keeps those found so far."""
        self.settings, self._added = settings, 0
        review, waveforms, setup = self._session.review, self._session.waveforms, self._session.setup
        known = dict(review.summaries)
        faults: list[ReportLine] = []

        def work(progress: Progress) -> int:
            from seisviewer.batch.detection import detect_in_parallel

            found = 0
            chunks = detect_in_parallel(waveforms, setup, settings, progress=progress, report=faults)
            for events in chunks:
                found += len(events)
                for new in undetected(known, events):
                    self._jobs.post(partial(self._add, review, new))
            return found

        self._jobs.run(_JOB, work, partial(self._finished, faults), label="Detecting")

    def _add(self, review: Review, event: Event) -> None:
        session = self._session
        if session.review is review and event.id not in review.summaries:
            session.commit("Detect", [event], continuing=self._added > 0)
            self._added += 1
            if session.committed is None:
                session.show_event(event.id)

    def _finished(self, faults: list[ReportLine], found: int) -> None:
        if faults:
            self._notices.post(Notice("skipped", f"Detection skipped {counted(len(faults), 'part')}: {faults[0]}"))
        known = f", {found - self._added} of them known already" if found > self._added else ""
        self._notices.hint(f"Detected {counted(found, 'event')}{known}. C confirms one, Shift+X marks it false.")
