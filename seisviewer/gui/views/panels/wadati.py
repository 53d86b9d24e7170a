"""The Wadati diagram."""

from collections.abc import Iterable, Mapping
from functools import partial

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QPolygonF, QTransform
from PyQt6.QtWidgets import QInputDialog

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import OneLine, button, small_font
from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot, on_scale, padded_range
from seisviewer.gui.views.common.points import Point
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.pick_descriptions import WARNING_SIGN
from seisviewer.location.predicted import FLAT_EARTH_KM
from seisviewer.location.wadati import THESIS_VP_VS, WadatiFit, WadatiPoint
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND, clock_time, iso_time, seconds
from seisviewer.pipeline.wording import NO_DISTANT_WADATI, decimal_text, joined, signed, with_error
from seisviewer.teaching.aids import Aid

_HINT, _RED_HINT = "S−P against P time", "Red: P or S is probably wrong"
# S−P times within this of each other are as good as equal when the scale is chosen.
_LEAST_RANGE_S = 1.0


class WadatiPanel(Panel):
    def __init__(self, state: WindowState, picks: PickCommands) -> None:
        super().__init__(state, "Wadati", _HINT)
        self.plot = Plot(state.view, "Wadati diagram")
        self.figures = OneLine()
        tip = "Reject the automatic picks that are probably wrong, as one undo step"
        self.reject = button("Reject ⚠", tip, picks.reject_warned)
        for widget in (self.figures, self.reject):
            widget.setFont(small_font())
            widget.setMinimumHeight(self.fontMetrics().height() + 4)
        self.reject.setMaximumHeight(self.reject.minimumHeight())
        self.add_control(self.reject)
        self.figures.setContentsMargins(6, 0, 2, 0)
        self.body.addWidget(self.figures)
        self.body.addWidget(self.plot, 1)
        self.menu.addSeparator()
        self.menu.addAction("Free slope", lambda: state.view.adjust(fixed_vp_vs=None))
        self.menu.addAction(f"Slope of Kim (2016): Vp/Vs {THESIS_VP_VS}", lambda: self._fix(THESIS_VP_VS))
        self.menu.addAction("Fixed Vp/Vs…", self._ask_for_ratio)
        self._zero = 0
        self._event_id: str | None = None
        self.watch(state.session.shown_changed, state.session.selection_changed, state.view.display_changed)

    def refresh(self) -> None:
        session, dragging = self.state.session, self.state.view.dragging
        fit = session.assessment.wadati
        why_none = self._why_none(fit)
        self.plot.show_message(why_none)
        self.figures.setText("" if why_none else self._figures(fit))
        warnings = session.assessment.warnings
        warned = [not why_none and bool(warnings.keys() & {one.p_pick_id, one.s_pick_id}) for one in fit.points]
        if not dragging:
            self.reject.setVisible(bool(warnings) and not why_none)
            self.figures.setWordWrap(fit.vp_vs is None)
            self.hint.setText(_RED_HINT if any(warned) else _HINT)
        if why_none:
            return
        # The axes hold still during a drag, so that it is the point that is seen to move.
        if not dragging:
            first = min(point.p_time for point in fit.points)
            self._zero = first - first % SECOND
            self.plot.set_labels(f"P time, s after {clock_time(self._zero, 0)}", "S−P, s")
            x = padded_range([seconds(point.p_time - self._zero) for point in fit.points], 0.14)
            y = padded_range(on_scale([point.s_minus_p_s for point in fit.points], warned, _LEAST_RANGE_S), 0.14)
            self.plot.fit(x, y, anew=session.event_id != self._event_id)
            self._event_id = session.event_id
        self.plot.show_points([self._point(point) for point in fit.points], partial(self._paint_line, fit))

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        points = self.state.session.assessment.wadati.points
        columns: dict[str, list[Cell]] = {
            "station": [str(point.station) for point in points],
            "p_time": [iso_time(point.p_time) for point in points],
            "s_minus_p_s": [point.s_minus_p_s for point in points],
            "residual_s": [point.residual_s for point in points],
            "outlier": [int(point.outlier) for point in points],
        }
        return columns if points else {}

    def _why_none(self, fit: WadatiFit) -> str:
        if not fit.points:
            return "Needs a P and an S pick at each of a few stations."
        bearings = self.state.session.assessment.bearings
        is_distant = bearings and all(bearing.distance_km > FLAT_EARTH_KM for bearing in bearings.values())
        return NO_DISTANT_WADATI if is_distant else ""

    def _figures(self, fit: WadatiFit) -> str:
        if fit.vp_vs is None or fit.origin_time is None:
            return f"No line: {fit.reason}"
        if Aid.READOUTS in self.state.view.display.withheld:
            return "Vp/Vs and t₀ come after your answer"
        fixed = self.state.view.display.fixed_vp_vs is not None
        ratio = f"{fit.vp_vs:.2f} fixed" if fixed else with_error(fit.vp_vs, fit.vp_vs_error, 2).replace(" ", "")
        error = "" if fit.origin_time_error_s is None else f"±{fit.origin_time_error_s:.2f}"
        return f"Vp/Vs {ratio} · t₀ {clock_time(fit.origin_time)}{error}"

    def _point(self, point: WadatiPoint) -> Point:
        session, theme = self.state.session, self.state.view.theme
        pair = [pick for pick in session.picks_at(point.station) if pick.id in (point.p_pick_id, point.s_pick_id)]
        blamed = [pick for pick in pair if pick.id in session.assessment.warnings]
        # A click takes the pick that is in doubt, or else S; a second click takes the other.
        wanted = next((pick for pick in (*blamed[::-1], *pair[::-1]) if pick.id != session.pick_id), pair[0])
        colour = theme.alert if blamed else theme.trace
        off = None if point.residual_s is None else f"{signed(point.residual_s)} s off the line"
        if point.outlier:
            off = f"{off}, and left out of its fit"
        reasons = (f"{WARNING_SIGN} {pick.phase}: {session.assessment.warnings[pick.id].reason}" for pick in blamed)
        return Point(
            seconds(point.p_time - self._zero),
            point.s_minus_p_s,
            colour,
            fill=colour if all(pick.status is Status.ACCEPTED for pick in pair) else None,
            label=point.station.station,
            tip="\n".join([joined(str(point.station), f"S−P {point.s_minus_p_s:.2f} s", off), *reasons]),
            selected=point.station == session.station,
            urgent=bool(blamed),
            choose=partial(session.select_pick, wanted),
            off_scale_text=f"{decimal_text(point.s_minus_p_s, 1)} s" if blamed else "",
        )

    def _paint_line(self, fit: WadatiFit, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        at_zero = fit.line_at(self._zero)
        if at_zero is None or fit.vp_vs is None:
            return
        accent, band = self.state.view.theme.accent, fit.band_s or 0
        ends = [(x, at_zero + (fit.vp_vs - 1) * x) for x in self.plot.viewRange()[0]]
        corners = [QPointF(x, y + side * band) for side, run in ((1, ends), (-1, ends[::-1])) for x, y in run]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint(accent, 0.12))
        painter.drawPolygon(to_pixels.map(QPolygonF(corners)))
        painter.setPen(pen(accent))
        painter.drawLine(*(to_pixels.map(QPointF(*end)) for end in ends))

    def _fix(self, ratio: float) -> None:
        self.state.view.adjust(fixed_vp_vs=ratio)

    def _ask_for_ratio(self) -> None:
        now = self.state.view.display.fixed_vp_vs or THESIS_VP_VS
        ratio, chosen = QInputDialog.getDouble(self, "Wadati diagram", "Fixed Vp/Vs", now, 1.1, 4, 2, step=0.01)
        if chosen:
            self._fix(ratio)
