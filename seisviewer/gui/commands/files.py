"""Opening data and reviews, and adding to them."""

import os
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.report import ReportLine, common_folder, counted, warning_texts
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.gui.commands.importing import Importing, PreparedImport, prepare_import
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.progress import Progress
from seisviewer.model.record import Waveforms, WaveformsInMemory
from seisviewer.review import opening, recent
from seisviewer.review.backups import copy_as_unnamed
from seisviewer.review.examples import demo_folder, demo_truth, obspy_example_folder
from seisviewer.review.imports.reading import Request, read_request
from seisviewer.review.opening import Opened
from seisviewer.review.ownership import login_name
from seisviewer.review.relinking import Search, find_again
from seisviewer.review.review import Review
from seisviewer.review.review_file import DamagedError

_JOB = "open"
_ABOUT_ONE_REVIEW = ("skipped", "missing", "found", "example", "resume", "error", "damaged", "assumed")
_MISSING_NAMED = 3


class Files:
    """`report` is what the last load read and skipped.

    The window sets `may_leave`, to ask about unsaved work, and `opens_in_class`, which takes exercises and hand-ins.
    """

    def __init__(
        self, session: Session, jobs: Jobs, notices: Notices, preferences: Preferences, importing: Importing
    ) -> None:
        self._session, self._jobs, self._notices = session, jobs, notices
        self._preferences, self._importing = preferences, importing
        self.report: list[ReportLine] = []
        self.may_leave: Callable[[], bool] = lambda: True
        self.opens_in_class: Callable[[Request], bool] = lambda request: False
        preferences.changed.connect(self._sign)
        session.opened.connect(self._sign)

    @property
    def has_unsaved_work(self) -> bool:
        review = self._session.home[0] if self._session.home else self._session.review
        return review.has_unsaved_changes

    def open(self, request: Request, then: Callable[[], object] = lambda: None) -> None:
        """Waveforms start a new review, the old one staying on disk. Picks and stations alone join this one."""
        if not self.opens_in_class(request):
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
        self.add(Request(tuple(map(Path, paths))))

    def add(self, request: Request) -> None:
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
        home = self._session.home or (self._session.review, self._session.waveforms)
        self._session.home = home
        self._notices.withdraw(*_ABOUT_ONE_REVIEW)
        if (left := self._session.open(review, waveforms)) is not home[0]:
            left.close()

    def come_back(self) -> None:
        if self._session.home:
            home, self._session.home = self._session.home, None
            self._session.open(*home).close()

    def relink(self, folder: Path) -> None:
        """Look under `folder` for the waveform files that are missing."""
        review, copy = self._session.review, self._session.review.copy()

        def work(progress: Progress) -> tuple[Search, Archive, list[ReportLine]]:
            with closing(copy):
                search = find_again(copy, folder, progress)
            present = [search.moves.get(file, file) for file in copy.files if file not in search.faults]
            return search, *load_waveforms(present, progress=progress)

        def take(result: tuple[Search, Archive, list[ReportLine]]) -> None:
            search, waveforms, report = result
            if self._session.review is not review:
                return
            review.link((search.moves.get(file, file) for file in review.files), holdings=waveforms.holdings)
            self._notices.withdraw("missing", "found", "skipped", "error")
            self._session.set_waveforms(waveforms)
            self._session.saved.emit()
            self._tell_of_faults([*(ReportLine(file, False, why) for file, why in search.faults.items()), *report])
            self._tell_of_search(search)

        self._jobs.run(_JOB, work, take, label="Looking for waveforms")

    @property
    def _author(self) -> str:
        return self._preferences.analyst or login_name()

    def _sign(self) -> None:
        self._session.review.author = self._author

    def _open(self, make_request: Callable[[], Request], then: Callable[[], object], *, adding: bool = False) -> None:
        if not adding and not self.may_leave():
            return
        self.come_back()
        session, author = self._session, self._author
        current, copy, shown = session.review, session.review.copy(), session.waveforms
        path, fresh = current.path, session.is_empty and current.path is None

        def work(progress: Progress) -> PreparedImport | tuple[Opened, Path | None]:
            request, read = make_request() if adding and not fresh else make_request().sorted_out(), None
            with closing(copy):
                if _is_same(request.review, path) if request.review else not fresh:
                    read = read_request(request, copy, progress)
                    if request.review or adding or not (read.loaded.waveforms.extents and copy.files):
                        return prepare_import(copy, read, shown, progress)
            earlier = None if request.review or request.scratch else recent.earlier_work_on(request.paths)
            whole = read if read and not read.sources.unchanged else None
            return opening.open_review(request, whole, progress, author), earlier

        def done(result: PreparedImport | tuple[Opened, Path | None]) -> None:
            if isinstance(result, tuple):
                self._show_opened(*result)
            elif session.review is not current:
                return
            elif not current.still_fits(result.change):
                # The analyst has edited meanwhile what it would change, so it is compared again.
                self._open(lambda: result.read.request, then, adding=True)
                return
            else:
                self._importing.take(result)
                self._tell_of_faults(result.read.loaded.report)
                self._importing.tell(result.read, result.outcome, self.add, resumed=bool(result.read.request.review))
            then()

        def drop(result: PreparedImport | tuple[Opened, Path | None]) -> None:
            if isinstance(result, tuple):
                result[0].review.close()

        self._jobs.run(
            _JOB, work, done, failed=self._not_opened, dropped=drop, label="Importing" if adding else "Opening"
        )

    def _not_opened(self, error: SeisViewerError) -> None:
        self._jobs.refused.emit(error)
        if isinstance(error, DamagedError) and (backup := error.backup):
            name = f"{Path(error.path).stem} restored"
            text = "A copy of that backup can be opened as a new review. The damaged file stays as it is."

            def restore() -> None:
                self._open(lambda: Request(review=copy_as_unnamed(backup, name)), lambda: None)

            self._notices.post(Notice("damaged", text, Severity.INFO, "Open the backup", restore))

    def _show_opened(self, opened: Opened, earlier: Path | None) -> None:
        self.show(opened.review, opened.waveforms)
        self._tell_of_faults(opened.read.loaded.report)
        if opened.outcome:
            self._importing.tell(opened.read, opened.outcome, self.add, resumed=True)
        if opened.fault:
            kept = (
                "The review is kept in your data folder instead." if opened.review.path else "Nothing is being saved."
            )
            self._notices.post(Notice("error", f"{opened.fault}. {kept}", Severity.ERROR, command="save-as"))
        if earlier:
            text = f"You have reviewed these files before, in “{earlier.stem}”."
            self._notices.post(Notice("resume", text, Severity.INFO, "Resume that", lambda: self.open_paths([earlier])))

    def _tell_of_faults(self, report: list[ReportLine]) -> None:
        # A review that lies in its own data folder is no fault.
        report = [line for line in report if line.read or not _is_same(line.path, self._session.review.path)]
        self.report = report or self.report
        missing = opening.missing_files(self._session.review)
        if missing:
            self._notices.post(Notice("missing", _missing_text(missing), command="relink"))
        if skipped := [line for line in report if not line.read and line.path not in missing]:
            more = f" (and {len(skipped) - 1:,} more)" if len(skipped) > 1 else ""
            text = f"Skipped {Path(skipped[0].path).name}: {skipped[0].text}{more}"
            self._notices.post(Notice("skipped", text, command="load-report"))
        if warnings := warning_texts(replace(line, path=Path(line.path).name) for line in report if line.warning):
            more = f" (and {counted(len(warnings) - 1, 'other warning')})" if warnings[1:] else ""
            self._notices.post(Notice("assumed", warnings[0] + more, command="load-report"))

    def _tell_of_search(self, search: Search) -> None:
        text = f"Found {len(search.moves):,} of {counted(len(search.moves) + len(search.faults), 'missing file')}."
        if search.unchecked:
            text += f" {len(search.unchecked):,} matched by name, as this review has no record of channels and times."
        if search.faults:
            file, why = next(iter(search.faults.items()))
            self._notices.post(Notice("found", f"{text} {Path(file).name}: {why}.", command="load-report"))
        else:
            self._notices.post(Notice("found", text, Severity.INFO))


def _missing_text(missing: list[str]) -> str:
    names = ", ".join(Path(file).name for file in missing[:_MISSING_NAMED])
    more = f" and {len(rest):,} more (see the load report)" if (rest := missing[_MISSING_NAMED:]) else ""
    place = f", last seen in {folder}" if (folder := common_folder(missing)) else ""
    return f"Cannot find {counted(len(missing), 'waveform file')}{place}: {names}{more}. The picks are safe."


def _is_same(one: str | Path, other: Path | None) -> bool:
    return other is not None and os.path.realpath(one) == os.path.realpath(other)
