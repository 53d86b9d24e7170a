"""The fields in which the analyst limits the listed events' time, place, size and errors."""

import math

from PyQt6.QtWidgets import QGridLayout, QLineEdit, QWidget

from seisviewer.formats.typed_times import typed_time
from seisviewer.formats.values import BadValue, parse_number, wrapped_longitude
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.widgets import described, label
from seisviewer.model.times import seconds
from seisviewer.review.catalogue.filtering import Limit

# A column of the catalogue, and its name. Time takes a whole line, and the others a third of one each.
_QUANTITIES = {
    "time_s": "Time, UTC",
    "magnitude": "Magnitude",
    "north": "Latitude",
    "east": "Longitude",
    "depth_km": "Depth, km",
    "horizontal_error_km": "±H, km",
    "depth_error_km": "±Z, km",
    "rms_s": "RMS, s",
    "gap_deg": "Gap, °",
    "stations": "Stations",
}
_ON_GRID = {"north": "y, m", "east": "x, m"}
_A_LINE = 3
# Less than the microsecond that times are given to, and more than seconds since 1970 resolve.
_INSTANT_S = 5e-7


class LimitFields(QWidget):
    """`fields` has the lower and the upper limit of each column."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._on_grid = False
        self.fields: dict[str, tuple[QLineEdit, QLineEdit]] = {}
        self._labels = {column: label(name) for column, name in _QUANTITIES.items()}
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 0, 6, 3)
        grid.setSpacing(3)
        for number, (column, name) in enumerate(_QUANTITIES.items(), _A_LINE - 1):
            low, high = self.fields[column] = self._field(name, "from"), self._field(name, "to")
            line, left, span = (0, 0, 4) if column == "time_s" else (number // _A_LINE, number % _A_LINE * 3, 1)
            self._labels[column].setIndent(8 if left else 0)
            grid.addWidget(self._labels[column], line, left)
            grid.addWidget(low, line, left + 1, 1, span)
            grid.addWidget(high, line, left + 1 + span, 1, span)
        self.fields["time_s"][0].setPlaceholderText("from, such as 2019-07-04 17:30")

    def name_places(self, *, on_grid: bool) -> None:
        self._on_grid = on_grid
        for column in _ON_GRID:
            self._labels[column].setText((_ON_GRID if on_grid else _QUANTITIES)[column])

    def clear(self) -> None:
        for field in self.findChildren(QLineEdit):
            field.clear()

    def limits(self) -> tuple[tuple[Limit, ...], str]:
        """Those that can be read, and what is wrong with the first that cannot."""
        limits, complaints = [], []
        for column, (low, high) in self.fields.items():
            try:
                if low.text().strip() or high.text().strip():
                    limits.append(self._limit(column, low.text().strip(), high.text().strip()))
            except BadValue as error:
                complaints.append(f"{self._labels[column].text()} is not limited: {error}.")
        return tuple(limits), next(iter(complaints), "")

    def _field(self, name: str, end: str) -> QLineEdit:
        field = described(QLineEdit(), f"{name} {end}", f"{name}: {end} this value, which is included")
        field.setPlaceholderText(end)
        field.setMinimumWidth(30)
        field.textEdited.connect(self.edited)
        return field

    def _limit(self, column: str, low_text: str, high_text: str) -> Limit:
        def value(text: str, *, upper: bool) -> float:
            if not text:
                return math.inf if upper else -math.inf
            if column == "time_s":
                span = typed_time(text)
                return seconds(span.end) - _INSTANT_S * (span.duration_s >= 1) if upper else seconds(span.start)
            return parse_number(text.replace("−", "-").replace(",", "."), "the value")

        low, high = value(low_text, upper=False), value(high_text, upper=True)
        if column == "east" and not self._on_grid and low_text and high_text and high - low < 360:
            return Limit(column, wrapped_longitude(low), wrapped_longitude(high))
        if low > high:
            raise BadValue("“from” is above “to”")
        return Limit(column, low, high)
