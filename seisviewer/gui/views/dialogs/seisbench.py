"""Naming a SeisBench model."""

from PyQt6.QtWidgets import QComboBox, QWidget

from seisviewer.gui.base.widgets import button, described, label
from seisviewer.gui.commands.seisbench import SeisBenchChoice
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.choosers import choose_folder
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.picking.seisbench.weights import cached_names

_EXPLANATION = (
    "Name a model and its weights, such as PhaseNet:original, or the folder of one that you saved. "
    "SeisBench downloads named weights that it does not have yet. Auto-pick then uses the model, Detect offers it, "
    "and the SeisBench panel draws its curves."
)


class SeisbenchDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, choice: SeisBenchChoice) -> None:
        super().__init__(parent, view, "SeisBench model", "Use")
        self._choice = choice
        self.name = described(QComboBox(), "Model", "MODEL:WEIGHTS, or a folder or file. Those at hand are listed.")
        self.name.setEditable(True)
        self.name.setCompleter(None)
        self.name.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.name.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.name.addItems([*choice.recent, *cached_names()])
        self.form.addRow(label(_EXPLANATION, faint=True, wrap=True))
        self.form.addRow(label("Model"), self.name)
        self.form.addRow("", button("Choose a folder…", "Browse for a saved model", self._browse))
        choice.changed.connect(self.accept)
        self.finished.connect(choice.cancel)
        self.setMinimumWidth(560)
        self.name.setFocus()

    def show_message(self, text: str, *, bad: bool = False) -> None:
        """An error with a path in it may take several lines."""
        super().show_message(text, bad=bad)
        self.resize(self.width(), self.heightForWidth(self.width()))

    def submit(self) -> None:
        self.show_message("Loading the model…")
        self._choice.load(self.name.currentText().strip(), self.complain)

    def _browse(self) -> None:
        if folder := choose_folder(self, "The folder of a SeisBench model"):
            self.name.setCurrentText(str(folder))
