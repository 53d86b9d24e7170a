"""Opening data and reviews, adding to them, and keeping them safe."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.loading import Loaded, load_waveforms
from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.gui.commands.locating import Locating
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.session import Session
from seisviewer.model.errors import FileError
from seisviewer.model.progress import Progress
from seisviewer.model.record import Waveforms, WaveformsInMemory
from seisviewer.pipeline import solution
from seisviewer.review import opening, recent
from seisviewer.review.examples import demo_folder, demo_truth, obspy_example_folder
from seisviewer.review.links import find_again
from seisviewer.review.opening import Opened, Request
from seisviewer.review.review import Review

_JOB = "open"
_ABOUT_ONE_REVIEW = ("skipped", "missing", "example", "resume", "error")


class Files:
    """`report` is what the last load read and skipped. The window sets `may_leave`, to ask about unsaved work."""

    def __init__(self, session: Session, jobs: Jobs, notices: Notices, locating: Locating) -> None:
        self._session, self._jobs, self._notices, self._locating = session, jobs, notices, locating
        self.report: list[ReportLine] = []
        self.may_leave: Callable[[], bool] = lambda: True
        self._home: tuple[Review, Waveforms] | None = None
        session.saved.connect(self._warn_if_unsaved)

    @property
    def visiting(self) -> bool:
        return self._home is not None

    @property
    def has_unsaved_work(self) -> bool:
        review = self._home[0] if self._home else self._session.review
        return review.has_unsaved_changes or (review.path is None and bool(review.undo_label))

    @property
    def inputs(self) -> list[str]:
        """The files that an export must not overwrite."""
        review = self._session.review
        read = [line.path for line in self.report if line.read]
        return [*review.files, *review.imported, *read, *([str(review.path)] if review.path else [])]

    def open(self, request: Request, then: Callable[[], object] = lambda: None) -> None:
        """Waveforms start a new review, the old one staying on disk. Picks and stations alone join this one."""
        self._open(lambda: request, then)

    def open_paths(self, paths: Iterable[str | Path]) -> None:
        self.open(Request(tuple(map(Path, paths))))

    def open_demo(self, request: Request) -> None:
        text = "Synthetic demo: made-up stations and waveforms. Tab selects a pick, Enter accepts it, ? lists the keys."
        notice = Notice("example", text, Severity.INFO, "Import the true times", lambda: self.add_paths([demo_truth()]))
        self._open(lambda: replace(request, paths=(*request.paths, demo_folder())), lambda: self._notices.post(notice))

    def open_obspy_example(self) -> None:
        notice = Notice("example", "A real local earthquake at BW.RJOB: the example record of ObsPy.", Severity.INFO)
        self._open(lambda: Request((obspy_example_folder(),)), lambda: self._notices.post(notice))

    def add_paths(self, paths: Iterable[str | Path]) -> None:
        """Into this review, whatever they hold."""
        request = Request(tuple(map(Path, paths)))
        self._open(lambda: request, lambda: None, adding=True)

    def show(self, review: Review, waveforms: Waveforms) -> None:
        """Make `review` the open one, and close the last."""
        self.come_back()
        self._notices.withdraw(*_ABOUT_ONE_REVIEW)
        self._session.open(review, waveforms).close()
        if review.path:
            recent.remember(review.path)

    def close(self) -> None:
        if self.may_leave():
            self.show(Review(), WaveformsInMemory())

    def visit(self, review: Review, waveforms: Waveforms) -> None:
        """Show a throwaway review, such as a lesson's, and keep the analyst's own to come back to."""
        home = self._home or (self._session.review, self._session.waveforms)
        self._home = home
        self._notices.withdraw(*_ABOUT_ONE_REVIEW)
        if (left := self._session.open(review, waveforms)) is not home[0]:
            left.close()

    def come_back(self) -> None:
        if self._home:
            home, self._home = self._home, None
            self._session.open(*home).close()

    def save_as(self, path: Path) -> bool:
        review = self._session.review
        old = review.path
        try:
            review.save_as(path)
        except FileError as error:
            self._notices.error(error)
            return False
        if old and recent.is_unnamed(old) and old != review.path and not self._is_in_use(old):
            old.unlink(missing_ok=True)
        recent.remember(path.absolute())
        self._notices.withdraw("error")
        self._session.saved.emit()
        self._notices.hint(f"Saved as {path.name}. Every edit is stored as you make it.")
        return True

    def relink(self, folder: Path) -> None:
        """Look under `folder` for the waveform files that are missing."""
        review = self._session.review
        files, missing = review.files, opening.missing_files(review)

        def search(progress: Progress) -> tuple[list[str], Archive]:
            moves = find_again(missing, folder)
            if not moves:
                raise FileError(folder, "holds none of the missing files")
            relinked = [moves.get(file, file) for file in files]
            return relinked, load_waveforms(relinked, progress=progress)[0]

        def take(found: tuple[list[str], Archive]) -> None:
            review.link(found[0])
            self._notices.withdraw("missing", "skipped", "error")
            self._session.set_waveforms(found[1])
            self._session.saved.emit()
            self._tell_of_faults([])

        self._jobs.run(_JOB, search, take, label="Looking for waveforms")

    @staticmethod
    def _is_in_use(path: Path) -> bool:
        try:
            other = Review.open(path)
        except FileError:
            return True
        other.close()
        return other.problem is not None

    def _open(self, make_request: Callable[[], Request], then: Callable[[], object], *, adding: bool = False) -> None:
        if not adding and not self.may_leave():
            return
        self.come_back()
        current, fresh = self._session.review, self._session.is_empty and self._session.review.path is None
        current_path, current_files, imported = current.path, current.files, current.imported

        def work(progress: Progress) -> Callable[[], None]:
            request = make_request().sorted_out()
            loaded = opening.read_request(request, progress)
            if request.review:
                joins = current_path is not None and request.review.resolve() == current_path.resolve()
            else:
                joins = not fresh and (adding or not (loaded.waveforms.extents and current_files))
            if joins:
                loaded = opening.without_repeats(request, loaded, imported, current_files) if request.review else loaded
                waveforms = opening.all_waveforms(current_files, loaded, progress) if loaded.waveforms.extents else None
                return lambda: self._add(request, loaded, waveforms)
            earlier = None if request.review or request.scratch else recent.earlier_work_on(request.paths)
            opened = opening.open_review(request, loaded, progress)
            return lambda: self._show_opened(opened, earlier)

        def done(finish: Callable[[], None]) -> None:
            finish()
            then()

        self._jobs.run(_JOB, work, done, label="Opening")

    def _show_opened(self, opened: Opened, earlier: Path | None) -> None:
        self.show(opened.review, opened.waveforms)
        self._tell_of_faults(opened.report)
        if opened.setup_changed:
            self._locating.follow_setup("Import")
        if opened.fault:
            kept = (
                "The review is kept in your data folder instead." if opened.review.path else "Nothing is being saved."
            )
            self._notices.post(Notice("error", f"{opened.fault}. {kept}", Severity.ERROR, command="save-as"))
        if earlier:
            text = f"You have reviewed these files before, in “{earlier.stem}”."
            self._notices.post(Notice("resume", text, Severity.INFO, "Resume that", lambda: self.open_paths([earlier])))

    def _add(self, request: Request, loaded: Loaded, waveforms: Archive | None) -> None:
        session = self._session
        events, setup = opening.additions(session.review, request, loaded, waveforms or session.waveforms)
        new_setup = setup != session.setup
        known = session.review.summaries
        grown = {event.id for event in events if event.id in known and event != session.review.event(event.id)}
        events = [solution.followed(event, setup) if event.id in grown else event for event in events]
        session.commit("Import", events, setup=setup)
        opening.link_files(session.review, request, loaded)
        session.saved.emit()
        if waveforms:
            session.set_waveforms(waveforms)
        if events and session.event_id not in {event.id for event in events}:
            session.show_event(events[0].id)
        else:
            session.sort_rows()
        if new_setup:
            self._locating.follow_setup("Import")
        self._tell_of_faults(loaded.report)
        picks = sum(len(event.picks) for event in loaded.events)
        self._notices.hint(f"Read {counted(picks, 'pick')} and {counted(len(loaded.stations), 'station')}.")

    def _tell_of_faults(self, report: list[ReportLine]) -> None:
        self.report = report or self.report
        missing = opening.missing_files(self._session.review)
        if missing:
            text = f"Cannot find {counted(len(missing), 'waveform file')}, such as {missing[0]}. The picks are safe."
            self._notices.post(Notice("missing", text, command="relink"))
        if skipped := [line for line in report if not line.read and line.path not in missing]:
            more = f" (and {len(skipped) - 1:,} more)" if len(skipped) > 1 else ""
            text = f"Skipped {Path(skipped[0].path).name}: {skipped[0].text}{more}"
            self._notices.post(Notice("skipped", text, command="load-report"))

    def _warn_if_unsaved(self) -> None:
        if problem := self._session.review.problem:
            text = f"Edits are not being saved to {problem}. They are kept in this window until you save elsewhere."
            self._notices.post(Notice("unsaved", text, Severity.ERROR, command="save-as"))
        else:
            self._notices.withdraw("unsaved")
