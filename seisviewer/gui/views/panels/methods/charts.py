"""Which of each method's curves a panel shows, and in what words."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from seisviewer.gui.views.panels.methods.chart import MAIN, QUIET, SECOND_HUE, Chart, ChartRow, Hue, Line
from seisviewer.gui.views.panels.methods.opinions import PHASES, Opinion, opinion_of
from seisviewer.gui.views.panels.methods.scales import number_text
from seisviewer.gui.views.panels.methods.task import Outcome
from seisviewer.model.times import Span
from seisviewer.picking import kim, wavelet
from seisviewer.picking.curve_timing import CurveParameters
from seisviewer.picking.findings import BACK_AZIMUTH, INCIDENCE, P_SCORE, P_THRESHOLD, S_SCORE
from seisviewer.picking.fractal import roughness, s_filter
from seisviewer.picking.method import Result
from seisviewer.pipeline.wording import azimuth_text, joined

_UNIT = (0.0, 1.0)
_GAMMA_HUES: dict[str, Hue] = {roughness.GAMMA_PLAIN: SECOND_HUE, roughness.GAMMA_CORRECTED: MAIN}
_GAMMA_TIP = "The exponent of a 1/f^γ spectrum, in the window that ends here: 0 for white noise, 2 for a random walk"
_D_TIP = "Fractal dimension of the window that ends here: near 1 for a smooth trace, 1.5 for white noise"
_TC_TIP = "The four terms multiplied, for the window that ends here"
_TUNED_FRACTAL_RULE = "P is the greatest fall of D and change of γ, taken together"
_ENERGY_ONLY = "Without three components there is no rectilinearity, and P is from energy alone"
_WINDOWS_AT_P = (s_filter.P_WINDOW, wavelet.P_WINDOW, kim.ANGLE_WINDOW)
_TERMS = (
    (s_filter.R_C, "linear", "Near 1 where the motion is as rectilinear as P's"),
    (s_filter.P_C, "polarized", "Near 1 where the motion is as strongly polarized as P's"),
    (s_filter.C_C, "in phase", "Near 1 where the components are in or out of phase as they are for P"),
    (s_filter.I_C, "across P", "Near 1 where the motion is at right angles to P's"),
)


def gamma_chart(outcome: Outcome) -> Chart:
    result, parameters = outcome.result, outcome.parameters
    lines = [Line(name, result.curves[name], hue) for name, hue in _GAMMA_HUES.items() if name in result.curves]
    rows = [ChartRow("Exponent γ", _GAMMA_TIP, lines, filled=False)] if lines else []
    least = f"{'corrected' if parameters.noise_corrected else 'plain'} {'|γ|' if parameters.absolute_gamma else 'γ'}"
    if parameters.tuned:
        rule = _TUNED_FRACTAL_RULE
    elif roughness.INTERVAL in result.windows:
        rule = f"D gives P within the window of least {least}"
    else:
        rule = "γ has no say here: as published it only chooses a window, and one is given"
    trace = "whitened by its noise" if parameters.tuned else "unfiltered"
    return _chart(outcome, rows, "P", [rule, f"{_first_channel(outcome)}, {trace}"], [roughness.INTERVAL])


def dimension_chart(outcome: Outcome) -> Chart:
    result, parameters = outcome.result, outcome.parameters
    rows = [
        *_row(result, roughness.DIMENSION, "Dimension D", _D_TIP, weight=2.5, filled=False),
        *_p_score(result, "The fall of D plus the change of γ", 1.0),
    ]
    figures = [
        _TUNED_FRACTAL_RULE if parameters.tuned else "P is the sharpest change of D",
        f"{_first_channel(outcome)}{', whitened' * parameters.tuned}{', rectified' * parameters.rectified}",
        f"each value is of the {parameters.dimension_window_s:g} s before it",
    ]
    return _chart(outcome, rows, "P", figures, [roughness.INTERVAL])


def tc_chart(outcome: Outcome) -> Chart:
    result: Result = outcome.value
    rows = [
        *(r for name, word, tip in _TERMS for r in _row(result, name, f"{name} {word}", tip, QUIET, bounds=_UNIT)),
        *_row(result, s_filter.T_C, "T_c product", _TC_TIP, weight=2),
        *_s_score(result, "The rise of T_c", 2.0),
    ]
    figures = _figures(
        result,
        (s_filter.RECTILINEARITY, "P-window: rectilinearity {:.2f}"),
        (s_filter.STRENGTH, "polarization {:.2f}"),
        (s_filter.PHASE, "phase φ {:z.0f}°"),
    )
    rule = "S is the greatest rise of Tc" if outcome.parameters.tuned else "S is where the S-window starts"
    return _chart(outcome, rows, "PS", [f"{rule}; P is from D", *figures], [s_filter.P_WINDOW, s_filter.S_WINDOW])


def rectilinearity_chart(outcome: Outcome) -> Chart:
    result: Result = outcome.value
    scale_tip = "Rectilinearity in this band, for the window that ends here: 1 for motion along a line"
    scales = [name for name in result.curves if name.startswith(wavelet.SCALE_PREFIX)]
    tuned = outcome.parameters.tuned
    share = "The share of the motion that is across P's ray" if tuned else "The transverse share of the horizontals"
    ct_tip = f"{share}, multiplied over the scales"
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
        rule = _ENERGY_ONLY
    elif tuned:
        rule = "P is the greatest rise of Cf, S that of CT"
    else:
        rule = "P is the maximum of Cf; S is where CT first reaches half of its own"
    return _chart(outcome, rows, "PS", [rule, *_angles(result), *chosen], [wavelet.P_WINDOW])


def characteristic_chart(outcome: Outcome) -> Chart:
    result: Result = outcome.value
    scored = P_SCORE in result.curves or S_SCORE in result.curves
    on_function = None if scored else result.figures.get(P_THRESHOLD)

    def function(name: str, where: str, hue: Hue, **options: Any) -> Iterator[ChartRow]:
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
    if outcome.parameters.tuned:
        rule = f"AIC times each onset near its score's peak; the functions look {outcome.parameters.short_s:g} s ahead"
    else:
        rule = "each onset is where the climb to the function's peak starts"
    return _chart(outcome, rows, "PS", [rule, *_angles(result)], [kim.ANGLE_WINDOW])


def overview_rows(of_fractal: Outcome, of_wavelet: Outcome) -> list[ChartRow]:
    """The main curves of the four panels. A row whose curves could not be computed has no lines."""

    def row(outcome: Outcome, panel: str, title: str, tip: str, hues: dict[str, Hue], phases: str) -> ChartRow:
        curves = outcome.value.curves
        lines = [Line(name, curves[name], hue) for name, hue in hues.items() if name in curves]
        opinions = [opinion_of(outcome, phase) for phase in phases]
        tip = tip if lines or all(each.time is None for each in opinions) else _ENERGY_ONLY
        # Room in the gutter for a second onset.
        weight = 1.3 if len(phases) > 1 else 1.0
        return ChartRow(
            title, tip, lines, weight, opinions=opinions, detail_panel=panel, filled=len(hues) == 1 and phases == "S"
        )

    polarization = "The rectilinearity Cf, for P, and the transverse share CT, for S"
    return [
        row(of_fractal, "gamma", "Exponent γ", f"{_GAMMA_TIP}. The P under D is for both.", _GAMMA_HUES, ""),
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
    rows: list[ChartRow] = []
    for name, curve in result.curves.items():
        wave = name.split(" ")[0]
        known = curve.values[np.isfinite(curve.values)]
        never_negative = bool((known >= 0).all())
        bounds = _UNIT if never_negative and 0.1 < known.max(initial=0) <= 1 else None
        hue = wave if wave in ("P", "S") else len(rows) % 2
        rows += _row(result, name, name, name, hue, bounds=bounds, filled=never_negative)
    figures = [
        f"{name} {number_text(value)}" if isinstance(value, float) else f"{name} {value}"
        for name, value in result.figures.items()
    ]
    phases = [phase for phase in PHASES if phase in result.skipped or any(pick.wave == phase for pick in result.picks)]
    return _chart(outcome, rows, phases, figures, list(result.windows))


def _row(result: Result, name: str, title: str, tip: str, hue: Hue = MAIN, **options: Any) -> Iterator[ChartRow]:
    """The row, if the method got as far as this curve."""
    if name in result.curves and len(result.curves[name].values):
        yield ChartRow(title, tip, [Line(name, result.curves[name], hue)], **options)


def _p_score(result: Result, source: str, weight: float) -> Iterator[ChartRow]:
    threshold = result.figures.get(P_THRESHOLD)
    peak = "first lasting peak over the dashed line" if threshold else "highest peak within the search window"
    return _row(result, P_SCORE, P_SCORE, f"{source}. P is near the {peak}.", "P", weight=weight, threshold=threshold)


def _s_score(result: Result, source: str, weight: float) -> Iterator[ChartRow]:
    tip = f"{source}. S is near the highest peak within the search window."
    return _row(result, S_SCORE, S_SCORE, tip, "S", weight=weight)


def _first_channel(outcome: Outcome) -> str:
    return outcome.task.data_window.motion.channel_of(0).channel


def _figures(result: Result, *forms: tuple[str, str]) -> list[str]:
    return [form.format(result.figures[name]).replace(" -", " −") for name, form in forms if name in result.figures]


def _angles(result: Result) -> list[str]:
    incidence = _figures(result, (INCIDENCE, "incidence {:.0f}°"))
    if (azimuth := result.figures.get(BACK_AZIMUTH)) is None:
        return incidence
    return [f"by P's motion, back azimuth {azimuth if isinstance(azimuth, str) else azimuth_text(azimuth)}", *incidence]


def _chart(
    outcome: Outcome,
    rows: list[ChartRow],
    phases: Sequence[str],
    figures: Sequence[str] = (),
    windows: Sequence[str] = (),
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
    shown = {name: result.windows[name] for name in windows if name in result.windows}
    given = [name for name in shown if name in _WINDOWS_AT_P and task.given.p_time is not None]
    return Chart(rows, summary, opinions, shown | _narrowed(outcome, opinions), task.data_window.motion.span, given)


def _narrowed(outcome: Outcome, opinions: Sequence[Opinion]) -> dict[str, Span]:
    """Where a tuned method did not take a wide search window whole, the part that the energy chose."""
    return {
        f"{each.phase} energy rise": taken
        for each in opinions
        if isinstance(outcome.parameters, CurveParameters)
        and outcome.parameters.tuned
        and not (each.phase == "S" and outcome.task.given.s_window)
        and (taken := outcome.result.searched.get(each.phase))
        and each.searched
        and taken.duration_s < each.searched.within(outcome.task.data_window.motion.span).duration_s / 2
    }
