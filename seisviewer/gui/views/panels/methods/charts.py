"""Which of each method's curves a panel shows, and in what words."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from seisviewer.gui.views.descriptions import joined
from seisviewer.gui.views.panels.methods.chart import MAIN, QUIET, SECOND_HUE, Chart, Hue, Line, Row
from seisviewer.gui.views.panels.methods.opinions import PHASES, opinion_of
from seisviewer.gui.views.panels.methods.task import Outcome
from seisviewer.picking import kim, wavelet
from seisviewer.picking.findings import BACK_AZIMUTH, INCIDENCE, P_SCORE, P_THRESHOLD, S_SCORE
from seisviewer.picking.fractal import roughness, s_filter
from seisviewer.picking.method import Result

_UNIT = (0.0, 1.0)
_GAMMA_HUES: dict[str, Hue] = {roughness.GAMMA_PLAIN: SECOND_HUE, roughness.GAMMA_CORRECTED: MAIN}
_GAMMA_TIP = "The exponent of a 1/f^γ spectrum, in the window that ends here: 0 for white noise, 2 for a random walk"
_D_TIP = "Fractal dimension of the window that ends here: near 1 for a smooth trace, 1.5 for white noise"
_TC_TIP = "The four terms multiplied, for the window that ends here"
_TERMS = (
    (s_filter.R_C, "linear", "Near 1 where the motion is as rectilinear as P's"),
    (s_filter.P_C, "polarized", "Near 1 where the motion is as strongly polarized as P's"),
    (s_filter.C_C, "in phase", "Near 1 where the components are in or out of phase as they are for P"),
    (s_filter.I_C, "across P", "Near 1 where the motion is at right angles to P's"),
)


def gamma_chart(outcome: Outcome) -> Chart:
    result: Result = outcome.value
    hues = {roughness.GAMMA_PLAIN: SECOND_HUE, roughness.GAMMA_CORRECTED: MAIN}
    lines = [Line(name, result.curves[name], hue) for name, hue in hues.items() if name in result.curves]
    tip = "The exponent of a 1/f^γ spectrum, in the window that ends here: 0 for white noise, 2 for a random walk"
    rows = [Row("Exponent", tip, lines, filled=False)] if lines else []
    parameters = outcome.parameters
    least = "|γ|" if parameters.absolute_gamma else "γ"
    which = "corrected" if parameters.noise_corrected else "plain"
    figures = [f"{_first_channel(outcome)}, unfiltered", f"the interval is where {which} {least} is least"]
    if parameters.tuned:
        figures = [f"{_first_channel(outcome)}, whitened by its noise", "the change of γ and the fall of D give P"]
    return _chart(outcome, rows, "P", figures, [roughness.INTERVAL])


def dimension_chart(outcome: Outcome) -> Chart:
    tip = "Fractal dimension of the window that ends here: near 1 for a smooth trace, 1.5 for white noise"
    rows = [
        *_row(outcome.value, roughness.DIMENSION, "Dimension D", tip, weight=2.5, filled=False),
        *_p_score(outcome.value, "The fall of D plus the change of γ", 1.0),
    ]
    parameters = outcome.parameters
    trace = f"{_first_channel(outcome)}{', rectified' * parameters.rectified}"
    figures = [trace, f"each value is of the {parameters.dimension_window_s:g} s before it"]
    return _chart(outcome, rows, "P", figures, [roughness.INTERVAL])


def tc_chart(outcome: Outcome) -> Chart:
    result: Result = outcome.value
    rows = [
        *(r for name, word, tip in _TERMS for r in _row(result, name, f"{name} {word}", tip, QUIET, bounds=_UNIT)),
        *_row(
            result, s_filter.T_C, "T_c product", "The four terms multiplied, for the window that ends here", weight=2
        ),
        *_s_score(result, "The rise of T_c", 2.0),
    ]
    figures = _figures(
        result,
        (s_filter.RECTILINEARITY, "P-window: rectilinearity {:.2f}"),
        (s_filter.STRENGTH, "polarization {:.2f}"),
        (s_filter.PHASE, "phase φ {:.0f}°"),
    )
    return _chart(outcome, rows, "PS", figures, [s_filter.P_WINDOW, s_filter.S_WINDOW])


def rectilinearity_chart(outcome: Outcome) -> Chart:
    result: Result = outcome.value
    scale_tip = "Rectilinearity in this band, for the window that ends here: 1 for motion along a line"
    scales = [name for name in result.curves if name.startswith(wavelet.SCALE_PREFIX)]
    ct_tip = "The transverse share of the horizontal motion, multiplied over the scales"
    on_ct = None if S_SCORE in result.curves else result.figures.get(wavelet.S_THRESHOLD)
    rows = [
        *(r for n in scales for r in _row(result, n, n[len(wavelet.SCALE_PREFIX) :], scale_tip, QUIET, bounds=_UNIT)),
        *_row(result, wavelet.COMPOSITE, "Composite Cf", "The scales multiplied", weight=1.7, bounds=_UNIT),
        *_p_score(result, "The rise of Cf" if scales else "The rise at each scale", 1.5),
        *_row(result, wavelet.CT, "Transverse CT", ct_tip, SECOND_HUE, weight=1.7, threshold=on_ct),
        *_s_score(result, "The rise of CT", 1.5),
    ]
    chosen = _figures(result, (wavelet.WINDOW_LENGTH, "window {:.3g} s"), (wavelet.WAVELET, "S wavelet {}"))
    if not outcome.task.data_window.motion.three_component:
        chosen.append("without three components there is no rectilinearity: P is scored by the rise at each scale")
    return _chart(outcome, rows, "PS", [*_angles(result), *chosen], [wavelet.P_WINDOW])


def characteristic_chart(outcome: Outcome) -> Chart:
    result: Result = outcome.value
    scored = P_SCORE in result.curves or S_SCORE in result.curves
    on_function = None if scored else result.figures.get(P_THRESHOLD)

    def function(name: str, where: str, hue: Hue, **options: Any) -> Iterator[Row]:
        tip = f"The characteristic function {where}, against the level before it"
        return _row(result, name, name, tip, hue, logarithmic=scored, weight=1.4, **options)

    rows = [
        *function(kim.P_FUNCTION, "of the vertical", MAIN, threshold=on_function),
        *_p_score(result, "The function's logarithm", 1.0),
        *function(kim.S_FUNCTION, "across the ray", SECOND_HUE),
        *function(kim.Q_FUNCTION, "across the ray, in its vertical plane", SECOND_HUE),
        *function(kim.T_FUNCTION, "across the ray, horizontally", SECOND_HUE),
        *_s_score(result, "The function, weighted by horizontal energy", 1.0),
    ]
    ahead = [f"the functions look {outcome.parameters.short_s:g} s ahead, so they peak at an onset"] if scored else []
    return _chart(outcome, rows, "PS", [*_angles(result), *ahead], [kim.ANGLE_WINDOW])


def overview_rows(of_fractal: Outcome, of_wavelet: Outcome) -> list[Row]:
    """The main curves of the four panels. A row whose curves could not be computed has no lines."""

    def row(outcome: Outcome, panel: str, title: str, tip: str, hues: dict[str, Hue], phases: str) -> Row:
        curves = outcome.value.curves
        lines = [Line(name, curves[name], hue) for name, hue in hues.items() if name in curves]
        opinions = [opinion_of(outcome, phase) for phase in phases]
        return Row(title, tip, lines, opinions=opinions, detail_panel=panel, filled=len(hues) == 1 and phases == "S")

    polarization = "The rectilinearity Cf, for P, and the transverse share CT, for S"
    return [
        row(of_fractal, "gamma", "Exponent γ", _GAMMA_TIP, _GAMMA_HUES, ""),
        row(of_fractal, "dimension", "Dimension D", _D_TIP, {roughness.DIMENSION: MAIN}, "P"),
        row(
            of_wavelet,
            "rectilinearity",
            "Rectilinearity",
            polarization,
            {wavelet.COMPOSITE: MAIN, wavelet.CT: SECOND_HUE},
            "PS",
        ),
        row(of_fractal, "tc", "T_c filter", _TC_TIP, {s_filter.T_C: MAIN}, "S"),
    ]


def generic_chart(outcome: Outcome) -> Chart:
    """For any picker: a row for each curve. One whose name starts with the word P or S takes that colour."""
    result: Result = outcome.value
    rows: list[Row] = []
    for name, curve in result.curves.items():
        wave = name.split(" ")[0]
        known = curve.values[np.isfinite(curve.values)]
        never_negative = bool((known >= 0).all())
        bounds = _UNIT if never_negative and 0.1 < known.max(initial=0) <= 1 else None
        hue = wave if wave in ("P", "S") else len(rows) % 2
        rows += _row(result, name, name, name, hue, bounds=bounds, filled=never_negative)
    figures = [
        f"{name} {value:.3g}" if isinstance(value, float) else f"{name} {value}"
        for name, value in result.figures.items()
    ]
    phases = [phase for phase in PHASES if phase in result.skipped or any(pick.wave == phase for pick in result.picks)]
    return _chart(outcome, rows, phases, figures, list(result.windows))


def _row(result: Result, name: str, title: str, tip: str, hue: Hue = MAIN, **options: Any) -> Iterator[Row]:
    """The row, if the method got as far as this curve."""
    if name in result.curves and len(result.curves[name].values):
        yield Row(title, tip, [Line(name, result.curves[name], hue)], **options)


def _p_score(result: Result, source: str, weight: float) -> Iterator[Row]:
    threshold = result.figures.get(P_THRESHOLD)
    peak = "first peak over the dashed line" if threshold else "highest peak within the search window"
    return _row(result, P_SCORE, P_SCORE, f"{source}. P is near the {peak}.", "P", weight=weight, threshold=threshold)


def _s_score(result: Result, source: str, weight: float) -> Iterator[Row]:
    tip = f"{source}. S is near the highest peak within the search window."
    return _row(result, S_SCORE, S_SCORE, tip, "S", weight=weight)


def _first_channel(outcome: Outcome) -> str:
    return outcome.task.data_window.motion.channel_of(0).channel


def _figures(result: Result, *forms: tuple[str, str]) -> list[str]:
    return [form.format(result.figures[name]).replace(" -", " −") for name, form in forms if name in result.figures]


def _angles(result: Result) -> list[str]:
    form = "{}" if isinstance(result.figures.get(BACK_AZIMUTH), str) else "{:.0f}°"
    return _figures(result, (BACK_AZIMUTH, f"back azimuth {form}"), (INCIDENCE, "incidence {:.0f}°"))


def _chart(
    outcome: Outcome, rows: list[Row], phases: Sequence[str], figures: Sequence[str] = (), windows: Sequence[str] = ()
) -> Chart:
    result: Result = outcome.value
    task = outcome.task
    opinions = [opinion_of(outcome, phase) for phase in phases]
    reasons = [f"no {each.phase}: {each.reason}" for each in opinions if each.reason]
    # Why there is no P is why there is no S.
    reasons = reasons[:1] if len(reasons) > 1 and opinions[0].reason in opinions[1].reason else reasons
    if not rows:
        why = next((each.reason for each in opinions if each.reason), "the method gives no curves for this record")
        return Chart(summary=f"Nothing to draw for {task.data_window.station_id}: {why}.")
    part = None if task.data_window.whole else f"computed for {task.data_window.span.duration_s:.0f} s round the view"
    summary = joined(*reasons, *figures, *task.data_window.motion.notes, part)
    searched = result.searched.values() if task.constraints(outcome.record_preset).p_search else ()
    shown = {name: span for name in windows if (span := result.windows.get(name)) and span not in searched}
    return Chart(rows, summary, opinions, shown, task.data_window.motion.span)
