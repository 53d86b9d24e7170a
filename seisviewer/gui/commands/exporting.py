"""Writing picks and events to a file. The review remembers what it sent, to know a colleague's corrections by."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from seisviewer.formats.picks.format import PickFormat
from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.picks.selection import Selection, fit
from seisviewer.formats.sources import content_digest
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress
from seisviewer.pipeline.mechanism import for_export
from seisviewer.review.imports import memory
from seisviewer.review.pick_fits import pick_fits

_Written = tuple[list[str], str, dict[str, bytes | None]]


class Exporting:
    def __init__(self, session: Session, jobs: Jobs, notices: Notices, preferences: Preferences) -> None:
        self._session, self._jobs, self._notices = session, jobs, notices
        self._preferences = preferences

    def reader(self, *, current_only: bool) -> Callable[[Progress], list[Event]]:
        """Gives the events as they stand now, on any thread."""
        if current_only and (event := self._session.committed):
            return lambda progress: [event]
        return self._session.review.frozen()

    def export(
        self, path: Path, target: PickFormat, selection: Selection, *, current_only: bool = False, foretold: str = ""
    ) -> None:
        """Losses that are not in `foretold` are told afterwards."""
        session, read = self._session, self.reader(current_only=current_only)
        review, stations, waveforms, inputs = (
            session.review,
            session.setup.stations,
            session.waveforms,
            session.protected_files,
        )
        author, agency = self._preferences.analyst, self._preferences.agency
        setup, fits = session.setup, partial(pick_fits, session.setup)

        def work(progress: Progress) -> _Written:
            events = for_export(read(progress), target, setup, progress)
            notes = write_events(
                events,
                path,
                target.name,
                selection=selection,
                stations=stations,
                waveforms=waveforms,
                author=author,
                agency=agency,
                protected=inputs,
                progress=progress,
                fits=fits,
            )
            sent = {event.id: event for event in fit(events, target, selection).events}
            return notes, content_digest(path) if path.is_file() else "", memory.event_notes(memory.EXPORTED, sent)

        def done(written: _Written) -> None:
            notes, content, sent = written
            if session.review is review:
                memory.remember_export(review, content, sent)
                session.saved.emit()
            self._notices.hint(f"Exported {path}")
            if fresh := [note for note in notes if note not in foretold]:
                self._notices.post(Notice("export", f"Exported {path.name}. {'. '.join(fresh)}.", Severity.INFO))

        self._jobs.run(f"export {path}", work, done, label=f"Exporting {path.name}", essential=True)
