"""Groups onsets into events by travel time: the best-supported event first, then the best among what is left."""

import heapq
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, product
from statistics import median
from typing import NamedTuple

import numpy as np

from seisviewer.association.detection.grid import (
    ANCHOR_STATIONS,
    CELL_BLUR,
    Grid,
    rays_to,
    timing_widths,
    tolerances_of,
)
from seisviewer.association.detection.onset_table import OnsetTable, running_scores
from seisviewer.association.detection.onsets import CandidatePick
from seisviewer.dsp.moving import Indices
from seisviewer.model.motion import Floats, Singles
from seisviewer.model.times import nanoseconds, seconds

# A cell's wide tolerances score an event lower than its own hypocentre will.
_COARSE_SHARE = 0.5
# An event with this many times the minimum score is beyond doubt.
_SURE = 2
# The fewest and the most such events that station delays are learnt from.
_TEACHING_EVENTS = (2, 6)
# The score that a P onset needs to start a trial: of such an event, and of any. Fainter ones can still join one.
_CLEAR_ANCHOR, _FAINTEST_ANCHOR = 0.6, 0.1
# Earthquakes cluster, so near one that is beyond doubt another needs this much less.
_CLUSTER_CREDIT = 6.0
# The steps of the climb from a cell's centre, as shares of its width.
_ZOOMS = (0.5, 0.25, 0.12, 0.06)
_LATTICE = np.array(list(product((0, -1, 1), repeat=4)), dtype=np.float64)
# Waves weaken with distance, so each silent station casts doubt on the onsets at all that lie farther away.
_TRUST_PAST_SILENCE = 0.9
# Any four picks fit some hypocentre. The smallest networks must have one more, and others two.
_MIN_PICKS = (5, 6)
# Onsets this many widths before and after an event's arrival belong to it, whether or not they were picked.
_CLAIM_WIDTHS = (1.5, 2.5)
_CLAIM_AROUND_PICK_S = 0.1
_NO_CANDIDATE = "no free candidate fits the predicted time better than chance"
_OTHER_PHASE = "its only candidate fits the other phase better"
_BEYOND_REACH = "the event fades out at nearer stations"


class SoughtArrival(NamedTuple):
    """One phase at a recording station: the onset taken for it, or the reason why there is none."""

    row: int
    predicted: int
    onset: CandidatePick | None
    reason: str = ""


class Association(NamedTuple):
    """`trial` is east, north, depth (km) and origin time (s).

    `support` has, nearest first, each station's number and the rest of its `StationSupport`.
    """

    score: float
    trial: Floats
    arrivals: list[SoughtArrival]
    score_needed: float
    support: list[tuple[int, int, int, int | None, int | None, float]]


class _ExpectedArrivals(NamedTuple):
    """Arrivals of one trial, nearest station first, with a last axis for P and S."""

    stations: Indices
    times_s: Singles
    widths_s: Singles
    slopes: Floats

    @property
    def rows(self) -> Indices:
        return 2 * self.stations[:, None] + np.arange(2)


def associate(
    table: OnsetTable,
    grid: Grid,
    anchors_s: tuple[float, float],
    min_score: float,
    min_stations: int,
    check: Callable[[], None],
) -> list[Association]:
    """Every P onset between the two times is tried as an early arrival of an event. `check` may raise to cancel.

    The clearest events are found first, only to learn how late each station's onsets come. That matters in a sequence,
    where a small event in the coda shows at a few stations, and each must fit closely to count.
    """
    search = partial(_events, anchors_s=anchors_s, min_stations=min_stations, check=check)
    clear = list(islice(search(table, grid, _CLEAR_ANCHOR, _SURE * min_score), _TEACHING_EVENTS[1]))
    table.release()
    if len(clear) >= _TEACHING_EVENTS[0]:
        grid = grid.delayed(_learnt_delays_s(clear, len(grid.sites)))
    found = list(search(table, grid, _FAINTEST_ANCHOR, min_score))
    # With those events' onsets explained, the rest are rarer, and may now make an event.
    return found and [*found, *search(table, grid, _FAINTEST_ANCHOR, min_score, earlier=found)]


def _learnt_delays_s(events: list[Association], stations: int) -> Floats:
    """Each station's median residual of P and of S, drawn towards zero where there are few."""
    residuals: list[list[float]] = [[] for _ in range(2 * stations)]
    for row, predicted, onset, _ in (arrival for event in events for arrival in event.arrivals):
        residuals[row] += [seconds(onset.time - predicted)] if onset else []
    return np.array([median(own) * len(own) / (len(own) + 1) if own else 0.0 for own in residuals]).reshape(-1, 2)


def _events(
    table: OnsetTable,
    grid: Grid,
    faintest_anchor: float,
    min_score: float,
    anchors_s: tuple[float, float],
    min_stations: int,
    check: Callable[[], None],
    earlier: Iterable[Association] = (),
) -> Iterator[Association]:
    found = list(earlier)

    def scored(anchor: int) -> tuple[float, int, int, int]:
        check()
        score, cell = table.best_cell(grid.anchored[table.rows[anchor] // 2], table.times_s[anchor])
        return -score, anchor, cell, len(found)

    in_time = (table.times_s >= anchors_s[0]) & (table.times_s < anchors_s[1])
    is_anchor = in_time & (table.rows % 2 == 0) & (table.scores >= faintest_anchor) & table.free
    queue = sorted(map(scored, np.flatnonzero(is_anchor).tolist()))
    while queue and -queue[0][0] >= _COARSE_SHARE * min_score:
        check()
        _, anchor, cell, known = heapq.heappop(queue)
        if not table.free[anchor]:
            continue
        if known < len(found):
            # Events found since may have taken the onsets that it was scored on.
            heapq.heappush(queue, scored(anchor))
            continue
        station, time_s = int(table.rows[anchor]) // 2, float(table.times_s[anchor])
        trial = _zoom(table, grid, station, time_s, grid.anchored[station].cells[cell])
        sure = [each.trial for each in found if each.score >= _SURE * min_score]
        needed = min_score - _CLUSTER_CREDIT * _is_near(grid, trial, sure)
        if association := _declare(table, grid, trial, needed, min_stations):
            found.append(association)
            yield association


def _is_near(grid: Grid, trial: Floats, others: list[Floats]) -> bool:
    """Within half the distance from `trial` to the stations that would first record it."""
    reach_km = np.sort(np.linalg.norm(trial[:3] - grid.sites, axis=1))[:ANCHOR_STATIONS].max() / 2
    return any(np.linalg.norm(trial[:3] - other[:3]) < reach_km for other in others)


def _expected(grid: Grid, trial: Floats) -> _ExpectedArrivals:
    order = np.argsort(np.linalg.norm(trial[:3] - grid.sites, axis=1), kind="stable")
    rays, away = rays_to(grid.model, grid.sites[order], trial), trial[:2] - grid.sites[order, :2]
    away /= np.maximum(np.hypot(*away.T), 1e-9)[:, None]
    slopes = np.array([*(rays.horizontal_slowness * away.T[..., None]), rays.vertical_slowness])
    times_s = trial[3] + rays.time_s + grid.lags_s(trial)[order]
    return _ExpectedArrivals(order, times_s.astype(np.float32), timing_widths(rays.time_s).astype(np.float32), slopes)


def _zoom(table: OnsetTable, grid: Grid, station: int, time_s: float, cell: Floats) -> Floats:
    """Climb from a cell's centre to the best trial near it, in ever smaller steps with ever tighter tolerances."""
    trial = np.append(cell[:3], time_s - rays_to(grid.model, grid.sites[station], cell).time_s[0])
    trial[3] -= grid.lags_s(trial)[station, 0]
    highest = min(grid.sites[:, 2].min(), 0.0)
    for share in _ZOOMS:
        expected, steps_km = _expected(grid, trial), share * cell[[3, 3, 4]]
        moves = _LATTICE * np.append(steps_km, 0)
        moves[:, 2] = np.maximum(moves[:, 2], highest - trial[2])
        shifts = (moves[:, :3] @ expected.slopes.reshape(3, -1)).reshape(len(moves), -1, 2)
        # The origin time follows, so that the anchor's onset stays explained to within its own tolerance.
        anchor = int(np.flatnonzero(expected.stations == station)[0])
        moves[:, 3] = _LATTICE[:, 3] * expected.widths_s[anchor, 0] * min(2 * share, 0.5) - shifts[:, anchor, 0]
        times = (expected.times_s + shifts + moves[:, 3, None, None]).astype(np.float32)
        blur_s = CELL_BLUR * np.linalg.norm(steps_km[:, None, None] * expected.slopes, axis=0)
        widths = np.hypot(expected.widths_s, blur_s)
        rows, tolerances = expected.rows[None].repeat(len(moves), 0), tolerances_of(widths)[None].repeat(len(moves), 0)
        trial = trial + moves[table.best_trial(rows, times, tolerances)[1]]
    return trial


def _declare(table: OnsetTable, grid: Grid, trial: Floats, min_score: float, min_stations: int) -> Association | None:
    """The event at `trial` with its onsets taken out of play, if it is well enough supported."""
    expected = _expected(grid, trial)
    gains, nearest = table.gains(expected.rows, expected.times_s, tolerances_of(expected.widths_s))
    nearest_s = table.times_s[nearest]
    # One onset that passes for both phases counts as the one it fits better.
    same = np.flatnonzero(nearest_s[:, 1] - nearest_s[:, 0] < expected.widths_s[:, 0] / 2)
    worse = gains[same].argmin(axis=1)
    shared = {(rank, wave) for rank, wave in zip(same, worse, strict=True) if gains[rank, wave] > 0}
    gains[same, worse] = np.minimum(gains[same, worse], 0)
    silent = np.cumsum((gains < 0).all(axis=1))
    trusted = gains * _TRUST_PAST_SILENCE ** silent[:, None]
    score = float(running_scores(trusted).max())
    matched = gains > 0
    reach = int(running_scores(gains).argmax()) + 1
    matched[reach:] = False
    enough = matched.any(axis=1).sum() >= min_stations and matched.sum() >= np.clip(len(grid.sites), *_MIN_PICKS)
    if score < min_score or not enough or not matched[:, 0].any():
        return None
    arrivals, due, taken = [], {}, {}
    for rank, wave in product(range(len(matched)), (0, 1)):
        row, due_s = 2 * int(expected.stations[rank]) + wave, float(expected.times_s[rank, wave])
        due[rank, wave] = predicted = table.start + nanoseconds(due_s)
        if matched[rank, wave]:
            chosen = table.onset(nearest[rank, wave])
            taken[rank, wave] = chosen.time
            arrivals.append(SoughtArrival(row, predicted, chosen))
        elif table.is_recording(row, due_s):
            reason = _BEYOND_REACH if rank >= reach else _OTHER_PHASE if (rank, wave) in shared else _NO_CANDIDATE
            arrivals.append(SoughtArrival(row, predicted, None, reason))
    around_arrivals = expected.times_s[..., None] + expected.widths_s[..., None] * np.multiply(_CLAIM_WIDTHS, [-1, 1])
    around_picks = np.where(matched, nearest_s, np.nan)[..., None] + _CLAIM_AROUND_PICK_S * np.array([-1, 1])
    table.claim(expected.stations, np.concatenate([around_arrivals, around_picks], axis=1))
    support = [
        (station, due[rank, 0], due[rank, 1], taken.get((rank, 0)), taken.get((rank, 1)), round(float(gain), 3))
        for rank, (station, gain) in enumerate(zip(expected.stations.tolist(), trusted.sum(axis=1), strict=True))
    ]
    return Association(score, trial, arrivals, min_score, support)
