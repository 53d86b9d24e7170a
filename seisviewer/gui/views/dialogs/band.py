"""A custom filter band."""

from dataclasses import dataclass

from PyQt6.QtWidgets import QWidget

from seisviewer.gui.base.parameter_form import ParameterForm
from seisviewer.gui.state.display import BANDS, Band
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.parameters import parameter

ZERO_PHASE_WARNING = "A zero-phase filter puts energy ahead of an onset, so picks made on it come out early."


@dataclass(frozen=True, slots=True)
class _Choice:
    low_hz: float = parameter(1.0, "Low corner", "0 leaves the low side open", unit="Hz", high=50_000)
    high_hz: float = parameter(20.0, "High corner", "0 leaves the high side open", unit="Hz", high=50_000)
    zero_phase: bool = parameter(False, "Zero phase", ZERO_PHASE_WARNING)
    keep: bool = parameter(True, "Keep as a preset", "Add it to the Filter menu")


def own_bands(preferences: Preferences) -> list[Band]:
    kept = (entry for entry in preferences.get("bands", list[object]()) if isinstance(entry, list) and len(entry) == 3)
    return [
        Band(*entry) for entry in kept if all(isinstance(part, int | float | None) for part in entry) and any(entry[:2])
    ]


def all_bands(preferences: Preferences) -> list[Band]:
    return list(dict.fromkeys([*BANDS, *own_bands(preferences)]))


class BandDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, preferences: Preferences) -> None:
        super().__init__(parent, view, "Custom filter", "Apply")
        self._preferences = preferences
        band = view.display.band
        self.fields = ParameterForm(_Choice(float(band.low_hz or 0), float(band.high_hz or 0), band.zero_phase))
        self.fields.name_zero("none", "low_hz", "high_hz")
        self.fields.changed.connect(lambda choice: self.show_message(ZERO_PHASE_WARNING if choice.zero_phase else ""))
        self.body.addWidget(self.fields)

    def submit(self) -> None:
        choice, preferences = self.fields.value, self._preferences
        if not (choice.low_hz or choice.high_hz) or 0 < choice.high_hz <= choice.low_hz:
            raise SeisViewerError("Give at least one corner, and a low corner below the high one.")
        band = Band(choice.low_hz or None, choice.high_hz or None, choice.zero_phase)
        if choice.keep and band not in all_bands(preferences):
            preferences.set("bands", [*own_bands(preferences), band])
        self._view.adjust(band=band, filtered=True)
        self.accept()
