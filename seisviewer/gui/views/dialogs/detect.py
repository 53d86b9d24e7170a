"""Detecting events: what will be searched and how, and the settings that apply to that."""

from collections.abc import Sequence
from dataclasses import fields

from PyQt6.QtWidgets import QHBoxLayout, QLayout, QWidget

from seisviewer.association.detection.detect import association_for
from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.association.detection.settings import PRESETS, TRAVEL_TIME, DetectionSettings
from seisviewer.formats.report import counted
from seisviewer.gui.base.parameter_form import ParameterForm
from seisviewer.gui.base.widgets import label
from seisviewer.gui.commands.detecting import Detecting
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.folded import Folded
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.gui.views.dialogs.recorded import recorded_text, unplaced_stations
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.parameters import info_of

_LABELS = {field.name: info_of(field).label for field in fields(DetectionSettings)}
_MAIN = ("method", "min_stations", "min_score", "threshold")
_FOLDED_COLUMNS = (
    ("association", "chunk_minutes", "low_hz", "high_hz", "short_s", "long_s"),
    ("min_triggers", "window_s", "dead_s", "before_s", "cut_s", "thesis_picker", "vp_vs", "band_s"),
)
_BY_TRAVEL_TIME = {"method", "association", "min_stations", "min_score", "chunk_minutes"}
_BY_COINCIDENCE = _LABELS.keys() - {"min_score"}
_WIDTH_PX = 560


class DetectDialog(FormDialog):
    """`more_methods` are pickers on offer besides the registered ones."""

    def __init__(
        self, parent: QWidget, view: ViewState, session: Session, detecting: Detecting, more_methods: Sequence[str]
    ) -> None:
        super().__init__(parent, view, "Detect events", "Detect")
        self._session, self._detecting, self.settings = session, detecting, detecting.settings
        self._data = ContinuousData(session.waveforms, session.setup.stations)
        self._unplaced = len(unplaced_stations(session))
        self._associations: dict[str, str] = {}
        self.plan = label(wrap=True)
        self.plan.setFixedWidth(_WIDTH_PX)
        self.forms = [
            ParameterForm(self.settings, {"method": more_methods}, only=names) for names in (_MAIN, *_FOLDED_COLUMNS)
        ]
        self.forms[1].name_zero("none", "low_hz", "high_hz")
        self.preset = self.forms[1].add_presets(PRESETS)
        columns = QHBoxLayout(more := QWidget())
        columns.setContentsMargins(0, 0, 0, 0)
        columns.setSpacing(18)
        for form in self.forms[1:]:
            columns.addWidget(form, 1)
        self.more = Folded(more)
        for widget in (self.plan, self.forms[0], self.more):
            self.body.addWidget(widget)
        self.body.setSpacing(10)
        if layout := self.layout():
            layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        for form in self.forms:
            form.changed.connect(self._show)
        self._show(self.settings)

    def submit(self) -> None:
        self._association()
        self._detecting.detect(self.settings)
        self.accept()

    def _association(self) -> str:
        asked = self.settings.association
        if asked not in self._associations:
            self._associations[asked] = association_for(self._data, self.settings)
        return self._associations[asked]

    def _show(self, settings: DetectionSettings) -> None:
        self.settings = settings
        self.show_message("")
        try:
            by_travel_time = self._association() == TRAVEL_TIME
        except SeisViewerError as error:
            by_travel_time = True
            self.complain(error)
        used, default = _BY_TRAVEL_TIME if by_travel_time else _BY_COINCIDENCE, DetectionSettings()
        for form in self.forms:
            form.show_value(settings)
            form.show_only(used)
        folded = (name for names in _FOLDED_COLUMNS for name in names if name in used)
        self.more.show_changed([_LABELS[name] for name in folded if getattr(settings, name) != getattr(default, name)])
        self.plan.setText(self._plan_text(by_travel_time))

    def _plan_text(self, by_travel_time: bool) -> str:
        lines = [f"Searches {recorded_text(self._session.coverage)}."]
        unplaced = self._unplaced
        if by_travel_time:
            lines.append(
                f"Onsets are associated by travel time, in the velocity model “{self._session.setup.model.name}”."
            )
            if unplaced:
                lines.append(f"{counted(unplaced, 'station')} without coordinates will get no picks.")
        else:
            lines.append("STA/LTA triggers are associated by coincidence.")
            if unplaced:
                lines.append(f"There are no coordinates for {counted(unplaced, 'station')}.")
        if not any(info.response for station in self._session.setup.stations for info in station.channels):
            lines.append("No station has an instrument response, so there will be no ML.")
        if known := len(self._session.review.summaries):
            lines.append(f"New events join the {counted(known, 'event')} in the list, which will not be changed.")
        return "\n".join(lines)
