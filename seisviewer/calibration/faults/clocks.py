"""Wrong clocks. They move P and S alike, while slow ground, a wrong model or wrong coordinates move S more."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from seisviewer.calibration.delays import Residual, StationWave
from seisviewer.calibration.faults.fault import Fault
from seisviewer.calibration.inversion import robust_scatter
from seisviewer.formats.stations.sites import epoch_of
from seisviewer.model.codes import StationId
from seisviewer.model.corrections import ClockFix
from seisviewer.model.times import SECOND, clock_time, round_time

# With fewer stations, the others cannot outvote the wrong one.
_MIN_STATIONS = 5
_MIN_EVENTS, _MIN_WITH_S = 5, 3
# A P is out of line if it is this far from the network's, in seconds and in robust standard deviations of all P.
_MIN_OFFSET_S, _MIN_OFFSET_SIGMAS = 0.3, 3.0
# S must move by the same as P to within this share. Slow ground moves it at least 70% more.
_SAME_SHIFT_SHARE = 0.3
# The events of one error agree to within this share of it, or of the least offset, and this share of them must.
_STEADY_SHARE, _MIN_AGREEING = 0.25, 0.8
# Without S, only an offset of this many times the least is worth a word.
_GROSS = 3.0


class _Reading(NamedTuple):
    """Residuals less the network's usual ones; `s_s` is NaN where S was not read."""

    time: int
    p_s: float
    s_s: float


def checkable_clocks(residuals: Mapping[StationWave, Sequence[Residual]]) -> list[StationId]:
    stations = sorted(station for (station, wave), own in residuals.items() if wave == "P" and len(own) >= _MIN_EVENTS)
    return stations if len(stations) >= _MIN_STATIONS else []


def clock_faults(residuals: Mapping[StationWave, Sequence[Residual]]) -> Iterator[Fault]:
    if not (stations := checkable_clocks(residuals)):
        return
    usual_s = {wave: _usual_s(residuals, wave) for wave in "PS"}
    series = {station: _readings(residuals, station, usual_s) for station in stations}
    spread_s = robust_scatter(np.array([reading.p_s for own in series.values() for reading in own]))
    for station, readings in series.items():
        yield from _station_faults(station, readings, max(_MIN_OFFSET_S, _MIN_OFFSET_SIGMAS * spread_s))


def _usual_s(residuals: Mapping[StationWave, Sequence[Residual]], wave: str) -> float:
    medians = [np.median([each.total_s for each in own]) for key, own in residuals.items() if key[1] == wave]
    return float(np.median(medians or [0.0]))


def _readings(
    residuals: Mapping[StationWave, Sequence[Residual]], station: StationId, usual_s: Mapping[str, float]
) -> list[_Reading]:
    s_by_source = {each.source: each.total_s - usual_s["S"] for each in residuals.get((station, "S"), ())}
    p_waves = residuals[station, "P"]
    return sorted(_Reading(p.time, p.total_s - usual_s["P"], s_by_source.get(p.source, np.nan)) for p in p_waves)


def _station_faults(station: StationId, readings: list[_Reading], least_s: float) -> Iterator[Fault]:
    off = [abs(reading.p_s) > least_s for reading in readings]
    # One mispicked event neither makes nor breaks a run.
    smoothed = [sum(off[at - 1 : at + 2]) >= 2 if 0 < at < len(off) - 1 else one for at, one in enumerate(off)]
    runs: list[range] = []
    for is_off, group in groupby(range(len(readings)), key=smoothed.__getitem__):
        if is_off:
            own = list(group)
            # Nor do a few sound ones show that the clock came right in between.
            joins = bool(runs) and len(runs[-1]) >= _MIN_EVENTS > own[0] - runs[-1].stop
            runs.append(range(runs.pop().start if joins else own[0], own[-1] + 1))
    sound = [reading for at, reading in enumerate(readings) if not any(at in run for run in runs)]
    for run in (run for run in runs if len(run) >= _MIN_EVENTS):
        yield from filter(None, [_run_fault(station, readings, slice(run.start, run.stop), sound, least_s)])


def _run_fault(
    station: StationId, readings: list[_Reading], part: slice, sound: list[_Reading], least_s: float
) -> Fault | None:
    """Measured against the station's own sound events if it has enough, which takes its delays out."""
    own_p_s, own_lag_s = _medians(sound)
    p_s, s_s = np.array([reading[1:] for reading in readings[part]]).T
    shifts_s, lags_s = p_s - own_p_s, (s_s - p_s - own_lag_s)[np.isfinite(s_s)]
    shift_s, size_s = float(np.median(shifts_s)), float(np.median(np.abs(shifts_s)))
    start, end = _between(readings, part.start), _between(readings, part.stop)
    ends = (("from", start), ("until", end))
    when = "".join(f" {word} about {clock_time(time, 0, date=True)}" for word, time in ends if time is not None)
    how_far = f"{abs(shift_s):.2f} s {'late' if shift_s > 0 else 'early'} in {len(p_s)} events{when}"
    is_steady = np.mean(np.abs(shifts_s - shift_s) <= _STEADY_SHARE * max(size_s, least_s)) >= _MIN_AGREEING
    if len(lags_s) < _MIN_WITH_S:
        text = f"P is {how_far}. Too few have S to tell a wrong clock from wrong coordinates."
        return Fault(station, text) if is_steady and size_s > _GROSS * least_s else None
    if size_s < least_s or np.median(np.abs(lags_s)) > _SAME_SHIFT_SHARE * size_s:
        return None
    if not is_steady:
        low_s, high_s = np.percentile(shifts_s, [10, 90])
        return Fault(
            station,
            f"P and S are off alike, by {low_s:+z.2f} to {high_s:+z.2f} s in {len(p_s)} events{when}. "
            "The clock may drift or jump, which no one correction mends.",
        )
    fix = ClockFix(round(-shift_s, 2), epoch_of(start, end))
    caveat = " That figure includes the station's own P delay." if len(sound) < _MIN_WITH_S else ""
    sense = "fast" if shift_s > 0 else "slow"
    return Fault(station, f"P and S are both {how_far}, so the clock seems {sense}.{caveat}", fix)


def _medians(readings: list[_Reading]) -> tuple[float, float]:
    """Of P, and of S less P; zero where there are too few."""
    p_s, lags_s = [r.p_s for r in readings], [r.s_s - r.p_s for r in readings if np.isfinite(r.s_s)]
    usual_p_s, usual_lag_s = (float(np.median(each)) if len(each) >= _MIN_WITH_S else 0.0 for each in (p_s, lags_s))
    return usual_p_s, usual_lag_s


def _between(readings: list[_Reading], at: int) -> int | None:
    """Midway to the reading before, since nothing says when the clock changed; None at either end."""
    return round_time((readings[at - 1].time + readings[at].time) // 2, SECOND) if 0 < at < len(readings) else None
