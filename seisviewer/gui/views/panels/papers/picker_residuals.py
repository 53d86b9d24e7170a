"""Automatic minus analyst, for every method over the review's events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import partial

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QPainter, QTransform

from seisviewer.formats.report import counted
from seisviewer.formats.tables import Cell
from seisviewer.gui.base.theme import tint
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.common.points import Point
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.panels.methods.controls import small_button, small_choice
from seisviewer.gui.views.panels.methods.station_panel import WORKING
from seisviewer.gui.views.panels.papers.drawing import nearest, paint_cloud, paint_line, pick_chooser
from seisviewer.gui.views.panels.papers.figure_panel import FigurePanel, Order
from seisviewer.gui.views.panels.papers.per_event import PerEvent
from seisviewer.model.motion import Floats
from seisviewer.model.progress import Progress
from seisviewer.model.times import iso_time
from seisviewer.picking.method import Variant
from seisviewer.picking.registry import methods
from seisviewer.pipeline.wording import decimal_text, joined, signed
from seisviewer.review.figures.picker_residuals import (
    CLOSE_S,
    AnalystPick,
    AutomaticTimes,
    MethodScore,
    PickerResidual,
    RecordKey,
    analyst_picks,
    automatic_times,
    differences,
    score,
)

_JOB = "run every method"
_VARIANTS = (Variant.TUNED, Variant.PUBLISHED)
# The axis is linear within about this of zero and logarithmic beyond, so that a sample and a wrong event both show.
_LINEAR_S = 0.05
_TICKS_S = (-100, -10, -1, -0.1, 0, 0.1, 1, 10, 100)
# The points of a method's row are spread over this share of its height, in the order of the events.
_SPREAD = 0.7


def _seconds(title: str, tip: str, name: str, *, has_sign: bool = False) -> Column[MethodScore]:
    def text(row: MethodScore) -> str:
        if (value := getattr(row, name)) is None:
            return ""
        decimals = 3 if abs(value) < 10 else 1
        return signed(value, decimals) if has_sign else decimal_text(value, decimals)

    return Column(title, f"{tip}, in seconds", "−0.000", text, lambda row: getattr(row, name) or 0, numeric=True)


def _count(title: str, tip: str, name: str) -> Column[MethodScore]:
    return Column(title, tip, "000", lambda row: str(getattr(row, name)), lambda row: getattr(row, name), numeric=True)


_COLUMNS = (
    Column[MethodScore](
        "Method",
        "* marks one that is compared with its own times",
        "baer-kradolfer",
        lambda row: row.method + " *" * bool(row.own),
    ),
    _count("n", "How many of the analyst's picks it gave a time for", "picked"),
    _count("None", "How many it gave no time for", "missed"),
    _count(f"≤{CLOSE_S:g}", f"How many are within {CLOSE_S:g} s", "close"),
    _seconds("Median", "Of the differences", "median_s", has_sign=True),
    _seconds("Mean", "Of all the differences, however large", "mean_s", has_sign=True),
    _seconds("SD", "Their standard deviation", "deviation_s"),
    _seconds("Mean |Δ|", "The mean of their sizes, as in Kim's table 1", "mean_absolute_s"),
)


@dataclass(frozen=True, slots=True, eq=False)
class Residuals:
    """`drawn` are those of `every` difference that have a value, at `x` and `y`. The counts are of picks compared."""

    every: list[PickerResidual]
    scores: list[MethodScore]
    drawn: list[PickerResidual]
    x: Floats
    y: Floats
    picks: int
    events: int
    unmoved: int


def _residuals(
    picks: list[AnalystPick], found: Mapping[RecordKey, AutomaticTimes | None], names: list[str]
) -> Residuals:
    every = differences(picks, found, names)
    numbered = [(number, each) for number, each in enumerate(every) if each.seconds is not None]
    x = np.arcsinh(np.array([each.seconds for _, each in numbered], dtype=float) / _LINEAR_S)
    y = [names.index(each.method) + _SPREAD * ((number + 0.5) / len(every) - 0.5) for number, each in numbered]
    compared = {each.pick for each in every}
    counts = len(compared), len({pick.event_id for pick in compared}), sum(pick.unmoved for pick in compared)
    scores = [score(name, every) for name in names]
    return Residuals(every, scores, [each for _, each in numbered], x, np.array(y), *counts)


class PickerResidualsPanel(FigurePanel[Residuals]):
    """The methods run only on request, since a review may need minutes. Their times are kept, so edits show at once."""

    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Automatic minus analyst", "A point selects its pick.")
        self.plot = Plot(state.view, "Automatic minus analyst", "Automatic − analyst, s")
        self.plot.invertY(True)
        self.plot.find_unlisted = self._point_near
        self.plot.getAxis("bottom").setTicks(
            [[(np.arcsinh(s / _LINEAR_S), f"{s:g}".replace("-", "−")) for s in _TICKS_S]]
        )
        self.add_plot(self.plot, 5)
        self.table = TableView("Each method's differences", _COLUMNS, lambda row: row.method)
        self.row.addWidget(self.table, 7)
        self.wave = small_choice("Phase", "The picks to compare", ["P", "S"], self._chosen)
        tip = "A pick that was accepted unmoved is the picker's own time, not an independent reading"
        self.which = small_choice("Analyst's picks", tip, ["Placed or moved", "All accepted"], self._chosen)
        texts = [variant.capitalize() for variant in _VARIANTS]
        self.variant = small_choice("Variant", "Of every method, with its default parameters", texts, self._chosen)
        self.go = small_button("Run", "Run every method on the records that it has not seen yet", self._run)
        for control in (self.wave, self.which, self.variant, self.go):
            self.add_control(control)
        self.offer_table("statistics", self._score_columns)
        self._picks = PerEvent(state.session, state.jobs, "analyst's picks", lambda event, _: analyst_picks(event))
        self._found: dict[Variant, dict[RecordKey, AutomaticTimes | None]] = {}
        self._accepted: list[AnalystPick] = []
        self._wanted: list[AnalystPick] = []
        self._forget_runs()
        self.watch(self._picks.changed, state.jobs.settled)
        state.session.opened.connect(self._forget_runs)
        state.session.setup_changed.connect(self._forget_runs)

    def order(self) -> Order[Residuals] | str:
        events, wave, with_unmoved = self._picks.values(), self.wave.currentText(), bool(self.which.currentIndex())
        self._accepted = [pick for own in events or () for pick in own if pick.wave == wave]
        picks = self._wanted = [pick for pick in self._accepted if with_unmoved or not pick.unmoved]
        found, is_running = dict(self._runs), self.state.jobs.is_running(_JOB)
        self.go.setEnabled(bool(self._waiting()) and not is_running)
        if events is None:
            return WORKING
        if not self._accepted:
            return f"Needs accepted {wave} picks: review some, or import a catalogue's."
        if not picks:
            return (
                f"Needs {wave} picks that an analyst placed or moved. “All accepted” takes in the "
                f"{counted(len(self._accepted), 'pick')} accepted unmoved, which favours the picker that made them."
            )
        if not any(found.get(pick.record) is not None for pick in picks):
            if not self._waiting():
                return "None of these picks has a waveform."
            return (
                WORKING
                if is_running
                else f"Press Run to try every method on {counted(len(self._waiting()), 'record')}."
            )
        subject = id(self._runs), wave, with_unmoved
        return Order(subject, (self._picks.version, len(found)), lambda _: _residuals(picks, found, list(methods())))

    def present(self, figure: Residuals) -> None:
        names = [row.method for row in figure.scores]
        self.plot.getAxis("left").setTicks([list(enumerate(names))])
        reach = max(float(np.abs(figure.x).max(initial=0)), float(np.arcsinh(1 / _LINEAR_S))) + 0.4
        self.plot.fit((-reach, reach), (-0.5, len(names) - 0.5))
        own = (n for n, each in enumerate(figure.drawn) if each.pick.pick_id == self.state.session.pick_id)
        self.plot.show_points([self._point(figure, number) for number in own], partial(self._paint, figure))
        self.table.show()
        self.table.show_rows(figure.scores)
        self.caption.setText(self._caption(figure))

    def show_nothing(self, message: str) -> None:
        super().show_nothing(message)
        self.table.hide()

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if self.figure is None:
            return {}
        every = self.figure.every
        return {
            "event": [each.pick.event_name for each in every],
            "station": [str(each.pick.record.station) for each in every],
            "phase": [each.pick.wave for each in every],
            "analyst_time": [iso_time(each.pick.time) for each in every],
            "accepted_unmoved_from": [each.pick.made_by if each.pick.unmoved else "" for each in every],
            "method": [each.method for each in every],
            "automatic_minus_analyst_s": [each.seconds for each in every],
        }

    @property
    def _runs(self) -> dict[RecordKey, AutomaticTimes | None]:
        return self._found[_VARIANTS[self.variant.currentIndex()]]

    def _waiting(self) -> list[RecordKey]:
        runs = self._runs
        return list(dict.fromkeys(pick.record for pick in self._wanted if pick.record not in runs))

    def _caption(self, figure: Residuals) -> str:
        runs, unmoved = self._runs, figure.unmoved
        left_out, waiting = len(self._accepted) - len(self._wanted), len(self._waiting())
        unrecorded = sum(runs.get(pick.record, {}) is None for pick in self._wanted)
        sentences = (
            f"{counted(figure.picks, f'{self.wave.currentText()} pick')} of {counted(figure.events, 'event')}.",
            "Each method ran alone on the event's whole record, with no pick or origin.",
            unmoved and f"* Included: {unmoved:,} accepted unmoved, which favours the picker that made them.",
            left_out and f"Left out: {left_out:,} accepted unmoved, which counts against the picker that made them.",
            unrecorded and f"Without a waveform: {unrecorded:,}.",
            waiting and f"{counted(waiting, 'record')} still to run.",
        )
        return " ".join(sentence for sentence in sentences if sentence)

    def _chosen(self, index: int) -> None:
        self.schedule()

    def _forget_runs(self) -> None:
        self.state.jobs.cancel(_JOB)
        self._found = {variant: {} for variant in _VARIANTS}
        self.schedule()

    def _run(self) -> None:
        """Cancelling keeps the records that are done."""
        session, jobs, runs, waiting = self.state.session, self.state.jobs, self._runs, self._waiting()
        waveforms, stations, variant = session.waveforms, session.setup.stations, _VARIANTS[self.variant.currentIndex()]

        def keep(record: RecordKey, times: AutomaticTimes | None) -> None:
            runs[record] = times
            self.schedule()

        def work(progress: Progress) -> None:
            for done, record in enumerate(waiting):
                check = partial(progress, done / len(waiting), "")
                jobs.post(
                    partial(keep, record, automatic_times(record, waveforms, stations, methods(), variant, check))
                )

        jobs.run(_JOB, work, lambda _: self.schedule(), label="Running every method")
        self.schedule()

    def _score_columns(self) -> Mapping[str, Iterable[Cell]]:
        rows = self.figure.scores if self.figure else []
        return {each.name: [getattr(row, each.name) for row in rows] for each in fields(MethodScore) if rows}

    def _point(self, figure: Residuals, number: int) -> Point:
        (pick, method, difference_s), colour = figure.drawn[number], self.plot.theme.text
        tip = joined(
            pick.event_name,
            f"{pick.record.station} {pick.wave}",
            f"{method} {signed(difference_s or 0, 3)} s",
            pick.unmoved and f"accepted unmoved from {pick.made_by or 'a picker'}",
        )
        choose = pick_chooser(self.state.session, pick.event_id, pick.pick_id)
        return Point(float(figure.x[number]), float(figure.y[number]), colour, tip=tip, choose=choose)

    def _point_near(self, x: float, y: float) -> Point | None:
        figure = self.figure
        return self._point(figure, nearest(self.plot, figure.x, figure.y, x, y)) if figure and figure.drawn else None

    def _paint(self, figure: Residuals, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        theme = self.plot.theme
        paint_line(painter, to_pixels, (0, 0), self.plot.viewRange()[1], theme.border)
        paint_cloud(painter, to_pixels, figure.x, figure.y, tint(theme.phase_colour(self.wave.currentText()), 0.55))
