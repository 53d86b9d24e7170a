"""The listed events' frequency–magnitude distribution, with its completeness and b-value."""

import math
from collections.abc import Iterable, Mapping

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QTransform
from PyQt6.QtWidgets import QComboBox, QDoubleSpinBox

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.commands.selected_events import SelectedEvents
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.key import Sample
from seisviewer.gui.views.panels.catalogue.event_plot import EventPlot
from seisviewer.gui.views.panels.catalogue.plot_panel import PlotPanel
from seisviewer.gui.views.panels.catalogue.styles import mark_sample
from seisviewer.gui.views.panels.catalogue.symbols import Mark, paint_mark
from seisviewer.pipeline.wording import decimal_text, with_error
from seisviewer.review.catalogue.columns import Catalogue, among
from seisviewer.review.catalogue.plotted import PREFERRED, MagnitudeSample, magnitude_kinds, magnitude_sample
from seisviewer.source.frequency_magnitude import FrequencyMagnitude, bin_numbers, frequency_magnitude

_JOB = "frequency–magnitude"
# The foot of the plot, in powers of ten, so that a bar of one event has some height.
_FLOOR = -0.35
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class BinPlot(EventPlot):
    """The mouse selects the events of whole bins. The vertical unit is the logarithm of the count."""

    def __init__(self, state: WindowState, selected: SelectedEvents) -> None:
        super().__init__(state, selected.open, "Frequency–magnitude", "Magnitude", "Events")
        self.ids, self.bins, self.bin_width = np.empty(0, object), np.empty(0), 1.0
        self.getAxis("left").setTicks(
            [[(n, str(10**n) if n < 3 else f"10{str(n).translate(_SUPERSCRIPTS)}") for n in range(9)]]
        )

    def events_at(self, position: QPointF) -> list[str]:
        place = self.place_of(position)
        number = bin_numbers(place.x(), self.bin_width)
        # Well above the cumulative count is empty ground.
        is_on_it = place.y() < math.log10(max(int(np.sum(self.bins >= number)), 1)) + 0.15
        return list(self.ids[self.bins == number]) if is_on_it else []

    def events_in(self, box: QRectF) -> Iterable[str]:
        centres = self.bins * self.bin_width
        return self.ids[(centres >= box.left()) & (centres <= box.right())]


class FrequencyMagnitudePanel(PlotPanel):
    plot: BinPlot

    def __init__(self, state: WindowState, selected: SelectedEvents) -> None:
        super().__init__(state, BinPlot(state, selected), " ")
        self.found: FrequencyMagnitude | None = None
        self._chosen_kind = ""
        self._worked_on: object = None
        self.kind = described(QComboBox(), "Kind of magnitude", "Events without this kind are left out")
        self.kind.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.kind.textActivated.connect(self._choose_kind)
        self.automatic = self.add_switch("Estimate Mc", self.schedule, on=True)
        self.completeness = described(
            QDoubleSpinBox(), "Mc", "The magnitude of completeness. Change it to set your own."
        )
        self.completeness.setPrefix("Mc ")
        self.completeness.setRange(-8, 9)
        self.completeness.setKeyboardTracking(False)
        self.completeness.valueChanged.connect(self._set_by_hand)
        for control in (self.kind, self.completeness):
            control.setFont(small_font())
            self.add_control(control)
        self.plot.behind, self.plot.in_front = self._paint_distribution, self._paint_selected

    @property
    def result(self) -> list[str]:
        """The lines that state Mc and b."""
        if self.found is None or (level := self.found.completeness) is None:
            return []
        mc, low, high = (decimal_text(value, self.completeness.decimals()) for value in level)
        lines = [f"Mc {mc} ({low} to {high})" if self.automatic.isChecked() else f"Mc {mc}, set by hand"]
        if law := self.found.law:
            lines += [f"b {with_error(law.b, law.b_error, 2)}", f"a {decimal_text(law.a, 2)}, N {law.events:,}"]
        return lines

    def draw(self, listed: Catalogue) -> None:
        if self.is_new_review():
            self._chosen_kind = ""
            self.automatic.setChecked(True)
        kinds = magnitude_kinds(listed)
        kinds += [PREFERRED] * (len(kinds) > 1)
        kind = self._chosen_kind if self._chosen_kind in kinds else next(iter(kinds), "M")
        self.kind.clear()
        self.kind.addItems(kinds)
        self.kind.setCurrentText(kind)
        self.kind.setVisible(len(kinds) > 1)
        sample = magnitude_sample(listed, kind)
        ids, given = listed.ids[sample.plotted.rows], None if self.automatic.isChecked() else self.completeness.value()
        work = sample.values.tobytes(), given

        def take(found: FrequencyMagnitude) -> None:
            anew, self._worked_on, self.found = work != self._worked_on, work, found
            self.plot.ids, self.plot.bin_width = ids, found.bin_width
            self.plot.bins = bin_numbers(sample.values, found.bin_width)
            self._show(found, sample, anew)

        self.state.jobs.cancel(_JOB)
        if self.found and work == self._worked_on:
            take(self.found)
        else:
            self.state.jobs.run(_JOB, lambda progress: frequency_magnitude(sample.values, given), take)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if not (found := self.found) or not found.counts.size:
            return {}
        columns = {"magnitude": found.magnitudes, "count": found.counts, "cumulative_count": found.cumulative}
        if found.law and found.completeness:
            is_complete = found.magnitudes >= found.completeness.magnitude
            columns["fitted_cumulative_count"] = np.where(is_complete, found.law.cumulative(found.magnitudes), np.nan)
        return columns

    def _choose_kind(self, kind: str) -> None:
        self._chosen_kind = kind
        self.automatic.setChecked(True)
        self.schedule()

    def _set_by_hand(self) -> None:
        self.automatic.setChecked(False)
        self.schedule()

    def _show(self, found: FrequencyMagnitude, sample: MagnitudeSample, anew: bool) -> None:
        theme, level = self.plot.theme, found.completeness
        self.completeness.setVisible(level is not None)
        self.say(found.caveat * bool(found.counts.size), sample.caveat, sample.plotted.left_out)
        if not found.counts.size:
            self.show_nothing("No listed event has a magnitude to count.")
            return
        if level:
            self.completeness.blockSignals(True)
            self.completeness.setDecimals(len(f"{found.bin_width:.2f}".rstrip("0")[2:]) or 1)
            self.completeness.setSingleStep(found.bin_width)
            self.completeness.setValue(level.magnitude)
            self.completeness.blockSignals(False)
        self.plot.show_message("")
        self.plot.set_labels(sample.kind, "Events")
        margin, top = 2 * found.bin_width, max(math.log10(found.counts.sum()), 1) + 0.2
        self.plot.fit((found.magnitudes[0] - margin, found.magnitudes[-1] + margin), (_FLOOR, top), anew=anew)
        self.plot.redraw()
        bar = Sample("in the bin", 5, lambda p, room: p.fillRect(room.adjusted(0, 4, 0, -4), tint(theme.faint, 0.4)))
        self.key.show_entries(
            [[mark_sample("at or above", theme.s, Mark.DISC, theme, 6)], [bar], [Sample("95% errors")] * bool(level)]
        )

    def _paint_bars(
        self, painter: QPainter, to_pixels: QTransform, bins: np.ndarray, colour: str, opacity: float
    ) -> None:
        width = self.plot.bin_width
        for number, count in zip(*np.unique(bins, return_counts=True), strict=True):
            bar = QRectF((number - 0.42) * width, _FLOOR, 0.84 * width, math.log10(count) - _FLOOR)
            painter.fillRect(to_pixels.mapRect(bar), tint(colour, opacity))

    def _paint_distribution(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if not (found := self.found):
            return
        theme, level = self.plot.theme, found.completeness
        self._paint_bars(painter, to_pixels, self.plot.bins, theme.faint, 0.4)
        if level:
            mc, low, high = (to_pixels.m11() * value + to_pixels.dx() for value in level)
            painter.fillRect(QRectF(low, area.top(), high - low, area.height()), tint(theme.p, 0.12))
            painter.setPen(pen(theme.p, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(mc, area.top(), mc, area.bottom()))
        for magnitude, count in zip(
            found.magnitudes[found.counts > 0], found.cumulative[found.counts > 0], strict=True
        ):
            centre = to_pixels.map(QPointF(magnitude, math.log10(count)))
            paint_mark(painter, centre, 5, tint(theme.s, 1), Mark.DISC, theme)
        if level and (law := found.law):
            ends = (QPointF(m, law.a - law.b * m) for m in (level.magnitude, found.magnitudes[-1]))
            painter.setPen(pen(theme.p, 1.3))
            painter.drawLine(to_pixels.map(QLineF(*ends)))
        painter.setPen(pen(theme.text))
        painter.drawText(area.adjusted(0, 0, -2, 0), Qt.AlignmentFlag.AlignRight, "\n".join(self.result))

    def _paint_selected(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if (ids := self.state.selection.ids) and not in_figure():
            chosen = among(self.plot.ids, ids)
            self._paint_bars(painter, to_pixels, self.plot.bins[chosen], self.plot.theme.text, 0.75)
