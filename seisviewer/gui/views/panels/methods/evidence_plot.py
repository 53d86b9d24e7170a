"""Draws stored evidence over the trace: the candidates on the left, and the timing window, magnified, on the right."""

from dataclasses import dataclass, field
from typing import NamedTuple

from PyQt6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PyQt6.QtWidgets import QSizePolicy, QToolTip, QWidget

from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import described, literal, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.explanation import Explanation
from seisviewer.gui.views.panels.methods.scales import number_text, round_ticks
from seisviewer.gui.views.traces.layers import paint_note
from seisviewer.gui.views.traces.trace_plot import Trace, paint_traces
from seisviewer.model.times import SECOND, Span, nanoseconds, seconds
from seisviewer.pipeline.wording import signed

_TIMING_SHARE, _MARGIN_SHARE = 0.36, 0.12
_GAP_PX, _DOT_PX, _TICK_SPACING_PX = 6, 3.2, 40
_SOLID, _DASHED, _DOTTED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine


class CandidateMark(NamedTuple):
    """A stem as high as its `score`, or without one a line from top to bottom."""

    time: int
    label: str
    colour: str
    style: Qt.PenStyle = _SOLID
    score: float | None = None


@dataclass(frozen=True, slots=True)
class Pane:
    """Its axis counts seconds from `zero`. The first marks have the first claim on room for a label."""

    title: str
    tip: str
    span: Span
    zero: int
    marks: list[CandidateMark] = field(default_factory=list)


class EvidencePlot(QWidget):
    def __init__(self, state: WindowState) -> None:
        super().__init__()
        self._state = state
        self._shown: Explanation | None = None
        self.panes: list[Pane] = []
        described(self, "Evidence")
        self.setFont(small_font())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        for changes in (state.strips.arrived, state.view.display_changed):
            changes.connect(self.update)

    def show_evidence(self, shown: Explanation | None) -> None:
        self._shown = shown
        self.panes = [pane for pane in (self._candidates(shown), self._timing(shown)) if pane] if shown else []
        self.update()

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent):
            tips = (pane.tip for pane, box in self._placed() if box.contains(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), literal(next(tips, "")), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if not (shown := self._shown) or not (placed := self._placed()):
            return
        sensor = self._state.session.sensor(shown.station)
        row = (
            sensor.index(shown.pick.channel) if shown.pick and shown.pick.channel in sensor else "PS".find(shown.phase)
        )
        wanted = [(shown.station, row, pane.span) for pane, _ in placed]
        pixel = min((pane.span.end - pane.span.start) / max(box.width(), 1) for pane, box in placed)
        strips, theme = self._state.traces.strips(self, wanted, pixel, any_component=True), self._state.view.theme
        with QPainter(self) as painter:
            line_px = painter.fontMetrics().height()
            for (pane, box), strip in zip(placed, strips, strict=True):
                plot = box.adjusted(0, line_px, 0, -line_px)
                if plot.height() < line_px:
                    continue
                painter.fillRect(plot, QColor(theme.paper))
                if strip:
                    trace = Trace(strip, pane.span, plot, tint(theme.trace, 0.35))
                    paint_traces(painter, [trace], gain=1.0, common_scale=False)
                self._paint_axis(painter, pane, plot)
                self._paint_marks(painter, pane, plot)

    def _candidates(self, shown: Explanation) -> Pane | None:
        if (evidence := shown.evidence) is None:
            return None
        theme, marks = self._state.view.theme, []
        if (chosen := shown.chosen_time) is not None:
            score = "" if evidence.score is None else f" {evidence.score:.2f}"
            marks.append(CandidateMark(chosen, f"chosen{score}", theme.phase_colour(shown.phase), score=evidence.score))
        marks += self._moved(shown)
        if evidence.predicted_time is not None:
            marks.append(CandidateMark(evidence.predicted_time, "predicted", theme.accent, _DASHED))
        marks += (
            CandidateMark(rival.time, f"{rival.score:.2f}", theme.text, score=rival.score) for rival in evidence.rivals
        )
        if not marks:
            return None
        span = Span(min(mark.time for mark in marks), max(mark.time for mark in marks))
        least_s = evidence.refinement.window.duration_s if evidence.refinement else 1.0
        margin_s = max(_MARGIN_SHARE * span.duration_s, least_s)
        zero = "the picker's time" if chosen else "the predicted time" if evidence.predicted_time else "the best one"
        tip = (
            "The candidates as the picker scored them, from 0 to 1. Only the main rivals are stored. The predicted time"
            f" is the one that they were compared with, which the origin may no longer give. Seconds are from {zero}."
        )
        return Pane("Candidates", tip, span.padded(margin_s, margin_s), marks[0].time, marks)

    def _timing(self, shown: Explanation) -> Pane | None:
        if not (shown.evidence and (refinement := shown.evidence.refinement)):
            return None
        theme, shift = self._state.view.theme, signed(seconds(refinement.after - refinement.before))
        marks = [
            CandidateMark(
                refinement.after, "likeliest" if shown.evidence.timed_by else "minimum", theme.phase_colour(shown.phase)
            ),
            *self._moved(shown),
            CandidateMark(refinement.before, "", theme.text, _DOTTED),
        ]
        if by := shown.evidence.timed_by:
            tip = f"Within this window, {by} put the onset {shift} s from the candidate, which is dotted."
            return Pane(f"Timing {shift} s", tip, refinement.window, refinement.after, marks)
        held = ", with a penalty for straying from the candidate" * shown.was_made_by("auto", "")
        tip = f"Within this window, the minimum of AIC{held} lay {shift} s from the candidate, which is dotted."
        return Pane(f"AIC {shift} s", tip, refinement.window, refinement.after, marks)

    def _moved(self, shown: Explanation) -> list[CandidateMark]:
        return (
            [CandidateMark(shown.pick.time, "now", self._state.view.theme.other)]
            if shown.pick and shown.moved_s
            else []
        )

    def _placed(self) -> list[tuple[Pane, QRectF]]:
        whole = QRectF(self.rect()).adjusted(_GAP_PX, 0, -_GAP_PX, 0)
        if len(self.panes) < 2:
            return [(pane, whole) for pane in self.panes]
        left_px = round((1 - _TIMING_SHARE) * whole.width())
        boxes = whole.adjusted(0, 0, left_px - whole.width() - _GAP_PX, 0), whole.adjusted(left_px, 0, 0, 0)
        return list(zip(self.panes, boxes, strict=True))

    def _paint_axis(self, painter: QPainter, pane: Pane, plot: QRectF) -> None:
        metrics, faint = painter.fontMetrics(), QColor(self._state.view.theme.faint)
        painter.setPen(faint)
        painter.drawText(QPointF(plot.left(), plot.top() - metrics.descent()), pane.title)
        low_s, high_s = (seconds(edge - pane.zero) for edge in pane.span)
        for tick_s in round_ticks(low_s, high_s, max(int(plot.width() / _TICK_SPACING_PX), 2)):
            x, text = _x_of(pane.zero + nanoseconds(tick_s), pane, plot), number_text(tick_s) if tick_s else "0 s"
            painter.fillRect(QRectF(round(x), plot.bottom(), 1, 2), faint)
            width = metrics.horizontalAdvance(text)
            left = min(max(x - width / 2, plot.left()), plot.right() - width)
            painter.drawText(QPointF(left, plot.bottom() + metrics.ascent() + 1), text)

    def _paint_marks(self, painter: QPainter, pane: Pane, plot: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        tops = []
        for mark in reversed([mark for mark in pane.marks if pane.span.holds(mark.time)]):
            height = plot.height() if mark.score is None else _DOT_PX + mark.score * (plot.height() - 2 * _DOT_PX)
            top = QPointF(round(_x_of(mark.time, pane, plot)) + 0.5, plot.bottom() - height)
            painter.setPen(pen(mark.colour, 1, mark.style))
            painter.drawLine(QLineF(top, QPointF(top.x(), plot.bottom())))
            if mark.score is not None:
                is_chosen = mark.time == pane.zero and self._shown and self._shown.pick
                painter.setBrush(QColor(mark.colour if is_chosen else self._state.view.theme.paper))
                painter.drawEllipse(top, _DOT_PX, _DOT_PX)
            tops.append((mark, top))
        self._paint_labels(painter, tops[::-1], plot)

    def _paint_labels(self, painter: QPainter, tops: list[tuple[CandidateMark, QPointF]], plot: QRectF) -> None:
        """Each beside its mark, in the first place that is free. One that finds none is left out."""
        metrics = painter.fontMetrics()
        height = metrics.ascent() + 1
        taken = [QRectF(top.x() - 2, top.y() - 2, 4, 4) for mark, top in tops if mark.score is not None]
        for mark, top in tops:
            width = metrics.horizontalAdvance(mark.label)
            first = min(max(top.y() - height / 2, plot.top()), plot.bottom() - height)
            levels = (first, first - height) if mark.score is not None else (first + n * height for n in range(4))
            places = (QRectF(x, y, width, height) for y in levels for x in (top.x() - 5 - width, top.x() + 5))
            free = (box for box in places if plot.contains(box) and not any(map(box.intersects, taken)))
            if mark.label and (box := next(free, None)):
                taken.append(box)
                painter.setPen(QColor(mark.colour))
                paint_note(painter, box.bottomLeft() - QPointF(0, 2), mark.label, self._state.view.theme)


def _x_of(time: int, pane: Pane, plot: QRectF) -> float:
    return plot.left() + plot.width() * (time - pane.span.start) / SECOND / pane.span.duration_s
