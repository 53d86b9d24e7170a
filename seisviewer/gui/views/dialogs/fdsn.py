"""Fetching events, stations and waveforms from an FDSN data centre."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from PyQt6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QProgressBar, QWidget

from seisviewer.formats import fdsn
from seisviewer.formats.fdsn_client import DataCentre, Login, known_servers
from seisviewer.formats.fdsn_events import MAX_LISTED, Circle, search_events
from seisviewer.formats.report import counted, warning_texts
from seisviewer.gui.base.parameter_form import ParameterForm
from seisviewer.gui.base.widgets import button, described, label
from seisviewer.gui.commands.files import Files
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.descriptions import origin_text
from seisviewer.gui.views.dialogs.folded import Folded
from seisviewer.gui.views.dialogs.form import FormDialog, SpanFields
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.parameters import parameter
from seisviewer.model.progress import Progress
from seisviewer.model.times import SECOND, Span, calendar_date
from seisviewer.model.user_folder import user_folder
from seisviewer.pipeline.wording import decimal_text
from seisviewer.review.imports.reading import Request

T = TypeVar("T")
_JOB = "fdsn"
_LONGEST_WITHOUT_EVENT_S = 86_400
_CODES = {"Networks": "*", "Stations": "*", "Channels": fdsn.DownloadRequest(Span(0, 1)).channels}


@dataclass(frozen=True, slots=True)
class _Search:
    magnitude: float = parameter(3.0, "Minimum magnitude", "Smaller events are not listed", low=-5, high=10)
    latitude: float = parameter(0.0, "Latitude", "Centre of the area", unit="°", low=-90, high=90)
    longitude: float = parameter(0.0, "Longitude", "Centre of the area", unit="°", low=-180, high=180)
    area_km: float = parameter(0.0, "Area radius", "0 searches everywhere", unit="km", high=20_000)


@dataclass(frozen=True, slots=True)
class _Fetch:
    radius_km: float = parameter(100.0, "Stations within", "Of the chosen event", unit="km", low=1, high=20_000)
    max_stations: int = parameter(40, "Maximum stations", "The nearest are taken", low=1, high=2000)
    timeout_s: float = parameter(60.0, "Time-out", "How long to wait for each answer", unit="s", low=0.1, high=900)


class FdsnDialog(FormDialog):
    def __init__(
        self, parent: QWidget, view: ViewState, jobs: Jobs, notices: Notices, preferences: Preferences, files: Files
    ) -> None:
        super().__init__(parent, view, "Fetch from a data centre", "Download and open")
        self._jobs, self._notices, self._preferences, self._files = jobs, notices, preferences, files
        last = preferences.get("fdsn", "")
        self.server = self._centre_box("Waveforms from", "dataselect", last, "choose one, or type its address")
        self.form.addRow(label("Waveforms from"), self.server)
        self.event_server = self._centre_box("Events from", "event", preferences.get("fdsn events", ""), "the same")
        self.form.addRow(label("Events from"), self.event_server)
        now = int(time.time()) * SECOND
        self.times = SpanFields(self, Span(now, now).padded(7 * 86_400, 0))
        self.search, self.fetch = ParameterForm(_Search()), ParameterForm(_Fetch())
        self.search.name_zero("everywhere", "area_km")
        self.user = described(QLineEdit(preferences.get("fdsn user", "")), "User", "A user name, or an EIDA token file")
        self.password = described(QLineEdit(), "Password", "It is not stored. A token needs none")
        self.codes = {
            name: described(QLineEdit(text), name, "Codes, with *, ? and commas") for name, text in _CODES.items()
        }
        self.more = self._login_and_codes()
        self.search_button = button("Search for events", "List the events in this time and area", self._search)
        self.fetch.layout().addWidget(self.search_button)  # type: ignore[union-attr]
        columns: list[Column[Event]] = [
            Column(
                "M",
                "Magnitude",
                "0.0",
                lambda e: decimal_text(e.magnitude.value, 1) if e.magnitude else "",
                numeric=True,
            ),
            Column("Date", "UTC", "0000-00-00", lambda e: _date(e.time), lambda e: e.time),
            Column("Origin", "Time, place and depth", "0" * 52, _origin, lambda e: e.time),
        ]
        self.events = TableView("Events found", columns, lambda event: event.id, tip=lambda event: event.name)
        self.events.empty_text = "Search and choose an event, or download the time above as it is."
        self.events.chosen.connect(lambda event: self.events.show_selected(event.id))
        self.bar = described(QProgressBar(), "Progress")
        self.stop = button("Stop", "Stop waiting for the data centre", self._stop)
        for widgets in ((self.search, self.fetch), (self.more,), (self.events,), (self.bar, self.stop)):
            row = QHBoxLayout()
            for widget in widgets:
                row.addWidget(widget)
            self.body.addLayout(row, int(self.events in widgets))
        self._listed_by: DataCentre | None = None
        self._set_busy(False)
        self.resize(680, 600)
        jobs.progressed.connect(self._show_progress)
        self.finished.connect(lambda: jobs.cancel(_JOB))

    def submit(self) -> None:
        centre, fetch = self._centre(self.server), self.fetch.value
        user, password = self.user.text().strip(), self.password.text()
        self._preferences.set("fdsn user", user)
        event = next((event for event in self.events.rows if event.id == self.events.selected_key), None)
        request = (
            fdsn.request_around(event, fetch.radius_km)
            if event
            else fdsn.DownloadRequest(self.times.span(), self._area())
        )
        if request.span.duration_s > _LONGEST_WITHOUT_EVENT_S:
            raise SeisViewerError("Choose an event, or a time of one day at most.")
        codes: dict[str, Any] = {name.lower(): field.text() for name, field in self.codes.items()}
        request = replace(request, max_stations=fetch.max_stations, event_centre=self._listed_by, **codes)
        folder = user_folder("downloads", f"fdsn {datetime.now():%Y-%m-%d %H.%M.%S.%f}"[:-3])

        def tell_of_gaps(download: fdsn.Download) -> None:
            self._files.report = [*download.report, *self._files.report]
            if any(not line.read for line in download.report):
                self._notices.post(
                    Notice("skipped", f"{download.summary}; some parts are missing.", command="load-report")
                )
            if warnings := warning_texts(download.report):
                self._notices.post(Notice("assumed", warnings[0], command="load-report"))

        def downloaded(download: fdsn.Download) -> None:
            self._files.open(Request((download.folder,)), lambda: tell_of_gaps(download))
            self.accept()

        def work(progress: Progress) -> fdsn.Download:
            login = Login(user, password) if user and password else None
            if user and not password:
                if not (token := Path(user).expanduser()).is_file():
                    raise SeisViewerError("Give the password, or in place of the user name an EIDA token file.")
                login = centre.login_from_token(token, lambda: progress(0.0, "Logging in"))
            return fdsn.download(replace(centre, login=login), request, folder, progress=progress)

        self._run(work, downloaded)

    def _search(self) -> None:
        def listed(centre: DataCentre, events: list[Event]) -> None:
            self._listed_by = centre
            self.events.show_rows(events)
            self.events.show_selected(events[0].id if events else None)
            if len(events) == MAX_LISTED:
                self.show_message(f"These are the newest {MAX_LISTED}; narrow the search to see others.")
            else:
                self.show_message(
                    f"Found {counted(len(events), 'event')}." if events else "The data centre has no such events."
                )

        def ask() -> None:
            centre, span, area = self._centre(self.event_server, self.server), self.times.span(), self._area()
            search = partial(search_events, centre, span, min_magnitude=self.search.value.magnitude, area=area)
            self._run(lambda progress: search(progress=progress), partial(listed, centre))

        self.attempt(ask)

    def _login_and_codes(self) -> Folded:
        """Unfolded for a user who is remembered, since the password is not."""
        self.user.setPlaceholderText("user name or EIDA token file; none for open data")
        self.password.setPlaceholderText("password")
        self.password.setEchoMode(QLineEdit.EchoMode.Password)
        login, form = QHBoxLayout(), QFormLayout(content := QWidget())
        login.addWidget(self.user, 2)
        login.addWidget(self.password, 1)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(label("Login"), login)
        for name, field in self.codes.items():
            form.addRow(label(name), field)
        more = Folded(content, "Login, networks, stations and channels")
        fields = {"Login": self.user, **self.codes}

        def count_changes() -> None:
            more.show_changed([name for name, field in fields.items() if field.text() != _CODES.get(name, "")])

        for field in fields.values():
            field.textChanged.connect(count_changes)
        count_changes()
        more.toggle.setChecked(bool(self.user.text()))
        return more

    def _centre_box(self, name: str, service: str, text: str, placeholder: str) -> QComboBox:
        box = described(QComboBox(), name, "A known data centre, or the address of an FDSN web service")
        box.setEditable(True)
        box.addItems(known_servers(service))
        box.setCurrentText(text)
        if typed := box.lineEdit():
            typed.setPlaceholderText(placeholder)
        return box

    def _centre(self, *boxes: QComboBox) -> DataCentre:
        """That of the first box which names one."""
        for key, box in (("fdsn", self.server), ("fdsn events", self.event_server)):
            self._preferences.set(key, box.currentText().strip())
        if not (name := next(filter(None, (box.currentText().strip() for box in boxes)), "")):
            raise SeisViewerError(f"{boxes[0].accessibleName()}: choose a data centre, or type its address.")
        return DataCentre(name, self.fetch.value.timeout_s)

    def _area(self) -> Circle | None:
        search = self.search.value
        return Circle(search.latitude, search.longitude, search.area_km) if search.area_km else None

    def _run(self, work: Callable[[Progress], T], done: Callable[[T], None]) -> None:
        def finished(result: T) -> None:
            self._set_busy(False)
            done(result)

        def failed(error: SeisViewerError) -> None:
            self._set_busy(False)
            self.complain(error)

        self._set_busy(True)
        self._jobs.run(_JOB, work, finished, failed=failed, label="Data centre")

    def _show_progress(self, text: str, done: float) -> None:
        self.bar.setFormat(text.replace("%", "%%"))
        self.bar.setValue(round(100 * done))

    def _stop(self) -> None:
        self._jobs.cancel(_JOB)
        self._set_busy(False)
        self.show_message("Stopped.")

    def _set_busy(self, busy: bool) -> None:
        self.bar.setVisible(busy)
        self.stop.setVisible(busy)
        for start in filter(None, (self.go, self.search_button)):
            start.setEnabled(not busy)


def _date(moment: int | None) -> str:
    return "" if moment is None else calendar_date(moment)


def _origin(event: Event) -> str:
    return origin_text(event.origin).replace(" (imported)", "") if event.origin else event.name
