"""Writing picks and events to a file. The review remembers what it sent, to know a colleague's corrections by."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from seisviewer.formats.picks.format import PickFormat
from seisviewer.formats.picks.registry import losses, write_events
from seisviewer.formats.picks.selection import Selection, fit
from seisviewer.formats.runs.registry import RUN_TITLES
from seisviewer.formats.sources import content_digest
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.progress import Progress
from seisviewer.pipeline.mechanism import for_export
from seisviewer.review.event_choice import ALL_EVENTS, EventChoice
from seisviewer.review.imports import memory
from seisviewer.review.pick_fits import pick_fits

_Written = tuple[list[str], str, dict[str, bytes | None]]


class Exporting:
    def __init__(self, session: Session, jobs: Jobs, notices: Notices, preferences: Preferences) -> None:
        self._session, self._jobs, self._notices = session, jobs, notices
        self._preferences = preferences

    def forecast(self, format_name: str, selection: Selection, choice: EventChoice) -> Callable[[Progress], list[str]]:
        """Gives, on any thread, what an export of the events as they stand now would leave out or change."""
        read, setup = self._session.review.frozen(choice), self._session.setup

        def work(progress: Progress) -> list[str]:
            if format_name not in RUN_TITLES:
                return losses(read(progress), format_name, selection)
            from seisviewer.formats.runs.folder import RunRequest, run_contents

            request = RunRequest(format_name, setup.stations, setup.model, selection)
            try:
                return run_contents(read(progress), request, progress).notes
            except SeisViewerError as error:
                return [f"Nothing can be written: {error}"]

        return work

    def export_run(
        self, inside: Path, format_name: str, selection: Selection, choice: EventChoice, *, foretold: str = ""
    ) -> None:
        """To the folder `inside` if that is empty, and otherwise to a new one there."""
        from seisviewer.formats.runs.folder import RunRequest, free_folder, write_run

        read, setup, folder = self._session.review.frozen(choice), self._session.setup, free_folder(inside, format_name)
        request = RunRequest(format_name, setup.stations, setup.model, selection)

        def done(notes: list[str]) -> None:
            fresh = "".join(f" {note[0].upper()}{note[1:]}." for note in notes if note not in foretold)
            text = f"Exported {folder}. Its README.txt says how to run it; then import the folder.{fresh}"
            self._notices.post(Notice("export", text, Severity.INFO))

        self._jobs.run(
            f"export {folder}",
            lambda progress: write_run(read(progress), folder, request, progress),
            done,
            label=f"Exporting {folder.name}",
            essential=True,
        )

    def export(
        self,
        path: Path,
        target: PickFormat,
        selection: Selection,
        choice: EventChoice = ALL_EVENTS,
        *,
        foretold: str = "",
    ) -> None:
        """Losses that are not in `foretold` are told afterwards."""
        session, read = self._session, self._session.review.frozen(choice)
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
