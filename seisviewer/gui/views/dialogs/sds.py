"""Opening part of an SDS archive, by time and station."""

from pathlib import Path

from PyQt6.QtWidgets import QWidget

from seisviewer.formats.matching.bursts import LONGEST_EVENT_S
from seisviewer.formats.report import counted
from seisviewer.formats.sds import SdsChannel, sds_contents, sds_files
from seisviewer.gui.base.widgets import button
from seisviewer.gui.commands.events import EventCommands
from seisviewer.gui.commands.files import Files
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.choosers import choose_folder
from seisviewer.gui.views.dialogs.form import FormDialog, SpanFields
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.times import Span, calendar_date, enclosing
from seisviewer.review.imports.reading import Request

_JOB = "search archive"


class SdsDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        view: ViewState,
        session: Session,
        jobs: Jobs,
        preferences: Preferences,
        files: Files,
        events: EventCommands,
    ) -> None:
        super().__init__(parent, view, "Open an SDS archive", "Open")
        self._session, self._jobs, self._preferences, self._files, self._events = (
            session,
            jobs,
            preferences,
            files,
            events,
        )
        self.root = self.add_text("Archive", "The folder that holds the years", preferences.get("sds", ""))
        self.root.editingFinished.connect(self._survey)
        self.form.addRow("", button("Choose the folder…", "Browse for the archive", self._browse))
        self.times = SpanFields(self)
        self.stations = self.add_text("Stations", "STA, NET.STA or NET.STA.CHAN, with * and ?; blank for all")
        self.stations.setPlaceholderText("all, or such as CI.*.HH? PB.B917")
        self.finished.connect(lambda: jobs.cancel(_JOB))
        self.resize(520, 0)
        self._survey()

    def submit(self) -> None:
        # Leaving the first field starts a survey, whose answer would replace any complaint.
        self._jobs.cancel(_JOB)
        root, span, patterns = self.root.text().strip(), self.times.span(), self.stations.text()

        def show_span() -> None:
            self._view.section.show(span)
            self._session.follow_requested.emit()
            if span.duration_s <= LONGEST_EVENT_S:
                self._events.add()

        def found(files: list[Path]) -> None:
            if not files:
                self.complain(SeisViewerError("The archive has no files for these stations at this time."))
                return
            self._preferences.set("sds", root)
            self._files.open(Request(tuple(files)), show_span)
            self.accept()

        self._jobs.run(
            _JOB, lambda progress: sds_files(root, span, patterns, progress=progress), found, failed=self.complain
        )

    def _browse(self) -> None:
        if folder := choose_folder(self, "The SDS archive"):
            self.root.setText(str(folder))
            self._survey()

    def _survey(self) -> None:
        def show(channels: list[SdsChannel]) -> None:
            if whole := enclosing([channel.span for channel in channels]):
                stations = counted(len({each.channel.station_id for each in channels}), "station")
                first, last = (calendar_date(time) for time in whole.padded(0, -1))
                self.show_message(f"It holds {stations}, from {first} to {last}.")
                if not self.times.start.text():
                    self.times.show(Span(whole.start, whole.start).padded(0, 3600))

        if root := self.root.text().strip():
            self._jobs.run(_JOB, lambda progress: sds_contents(root, progress=progress), show, failed=self.complain)
