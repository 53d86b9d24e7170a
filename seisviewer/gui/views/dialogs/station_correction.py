"""Edits one station's terms, and takes its fixes away."""

from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtWidgets import QCheckBox, QWidget

from seisviewer.calibration.wording import fix_text, term_cells
from seisviewer.formats.values import parse_number
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.corrections import LARGEST, ChannelFix, ClockFix, StationCorrection, Term

_FIELDS = {
    "P": ("P delay (s)", "Added to the predicted P time"),
    "S": ("S delay (s)", "Added to the predicted S time"),
    "ML": ("ML term", "Added to the station's magnitude"),
}


class StationCorrectionDialog(FormDialog):
    """It edits what `current` gives when it is applied, since learning may end while it is open."""

    def __init__(
        self,
        parent: QWidget,
        view: ViewState,
        current: Callable[[], StationCorrection],
        take: Callable[[StationCorrection], object],
    ) -> None:
        correction = current()
        super().__init__(parent, view, f"Corrections of {correction.station}", "Apply")
        self._correction, self._current, self._take = correction, current, take
        self.fields = {kind: self.add_text(*texts, self._shown(kind)) for kind, texts in _FIELDS.items()}
        note = "A value that you type holds for every source, and learning keeps it. Clear it to have it learnt again."
        self.body.addWidget(label(note, faint=True, wrap=True))
        self.fixes: dict[ClockFix | ChannelFix, QCheckBox] = {}
        for fix in correction.fixes:
            box = described(QCheckBox(fix_text(fix).replace("&", "&&")), fix_text(fix), "Untick to take this fix away")
            box.setChecked(True)
            self.fixes[fix] = box
            self.body.addWidget(box)

    def submit(self) -> None:
        one = self._current()
        for kind, field in self.fields.items():
            if (text := field.text().strip()) != self._shown(kind):
                typed = text.replace("−", "-").replace(",", ".")
                value = parse_number(typed, _FIELDS[kind][0], -LARGEST[kind], LARGEST[kind]) if text else None
                one = one.with_term(kind, None if value is None else Term(value, edited=True))
        unticked = {fix for fix, box in self.fixes.items() if not box.isChecked()}
        clock_fixes = tuple(fix for fix in one.clock_fixes if fix not in unticked)
        channel_fixes = tuple(fix for fix in one.channel_fixes if fix not in unticked)
        self._take(replace(one, clock_fixes=clock_fixes, channel_fixes=channel_fixes))
        self.accept()

    def _shown(self, kind: str) -> str:
        return term_cells(kind, self._correction.terms.get(kind))[0]
