"""The velocity model: edit it, load it, save it, or fit it to the review's events."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.loading import load_model
from seisviewer.formats.report import counted
from seisviewer.formats.velocity_models import write_model
from seisviewer.gui.base.parameter_form import number_text
from seisviewer.gui.base.widgets import button, described, label
from seisviewer.gui.commands.relocating import Relocating
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.choosers import choose_input, choose_output
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.location.default_models import shipped_models
from seisviewer.location.velocity_fit import VelocityFit, fit_velocities
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import EventState
from seisviewer.model.progress import Progress
from seisviewer.model.velocity import Layer, VelocityModel

_COLUMNS = ("Top, km", "Vp, km/s", "Vs, km/s")
_EXACT = Qt.ItemDataRole.UserRole
_JOB = "fit velocities"


class VelocityModelDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, session: Session, jobs: Jobs, relocating: Relocating) -> None:
        super().__init__(parent, view, "Velocity model", "Apply and relocate")
        self._session, self._jobs, self._relocating = session, jobs, relocating
        self.name = self.add_text("Name", "What this model is called")
        starts = [session.setup.model, *shipped_models()]
        self.start = described(QComboBox(), "Start from", "The review's model, or one that ships with the program")
        self.start.addItems(["The review's model", *(model.name for model in starts[1:])])
        self.start.activated.connect(lambda index: self.show_model(starts[index]))
        self.form.addRow(label("Start from"), self.start)
        self.table = described(QTableWidget(0, len(_COLUMNS)), "Layers", "Tops are below sea level. Type to edit.")
        self.table.setHorizontalHeaderLabels(_COLUMNS)
        if (header := self.table.horizontalHeader()) is not None:
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        row = QHBoxLayout()
        for text, tip, step in (
            ("Add", "Add a layer under the selected one", self._add_layer),
            ("Remove", "Remove the selected layer", lambda: self.table.removeRow(self.table.currentRow())),
            ("Load…", "Read a CSV, TauP .nd or SEISAN model", self._load),
            ("Save…", "Write this model as CSV", self._save),
            ("Fit to events", "Find the velocities and Vp/Vs with the least RMS over the review's events", self.fit),
        ):
            row.addWidget(button(text, tip, lambda step=step: self.attempt(step)))  # type: ignore[misc]
        self.body.addWidget(self.table)
        self.body.addLayout(row)
        self.resize(480, 480)
        self.finished.connect(lambda: jobs.cancel(_JOB))
        self.show_model(starts[0])

    def show_model(self, model: VelocityModel) -> None:
        self.name.setText(model.name)
        self.table.setRowCount(0)
        for row, layer in enumerate(model.layers):
            self._insert(row, layer)

    def model(self) -> VelocityModel:
        rows = range(self.table.rowCount())
        layers = tuple(Layer(*(self._number(row, column) for column in range(len(_COLUMNS)))) for row in rows)
        return VelocityModel(self.name.text().strip() or "Edited", layers)

    def submit(self) -> None:
        self._relocating.change_setup("Change the velocity model", model=self.model())
        self.accept()

    def fit(self) -> None:
        model, stations = self.model(), self._session.setup.stations
        read = self._session.review.frozen()

        def work(progress: Progress) -> VelocityFit:
            events = [event for event in read(progress) if event.state is not EventState.FALSE]
            return fit_velocities(events, stations, model, progress=progress)

        def show(fit: VelocityFit) -> None:
            self.show_model(fit.model)
            over = counted(fit.events, "event")
            self.show_message(
                f"RMS {fit.rms_before_s:.3f} → {fit.rms_after_s:.3f} s over {over}; Vp/Vs {fit.vp_vs:.3f}."
            )

        self.show_message("Fitting…")
        self._jobs.run(_JOB, work, show, failed=self.complain, label="Fitting")

    def _insert(self, row: int, layer: Layer) -> None:
        self.table.insertRow(row)
        for column, value in enumerate(layer):
            cell = QTableWidgetItem(number_text(value))
            cell.setData(_EXACT, float(value))
            cell.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
            self.table.setItem(row, column, cell)

    def _number(self, row: int, column: int) -> float:
        text = cell.text() if (cell := self.table.item(row, column)) else ""
        if cell and text == number_text(exact := cell.data(_EXACT)):
            return float(exact)
        try:
            return float(text.replace(",", "."))
        except ValueError:
            raise SeisViewerError(f"Row {row + 1}, {_COLUMNS[column]}: “{text}” is not a number.") from None

    def _add_layer(self) -> None:
        if not self.table.rowCount():
            self._insert(0, self._session.setup.model.layers[0])
            return
        layers, row = self.model().layers, self.table.currentRow() % self.table.rowCount()
        below = layers[row + 1].top_km if row + 1 < len(layers) else layers[row].top_km + 20
        self._insert(row + 1, layers[row]._replace(top_km=(layers[row].top_km + below) / 2))

    def _load(self) -> None:
        if path := choose_input(self, "Load a velocity model"):
            self.show_model(load_model(path))

    def _save(self) -> None:
        model = self.model()
        if path := choose_output(self, "Save the model", f"{model.name}.csv", {"CSV": (".csv",)}):
            refuse_inputs(path, self._session.protected_files)
            write_model(model, path)
