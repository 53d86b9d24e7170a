"""The velocities and Vp/Vs that locate a set of events with the least RMS residual."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisviewer.location.hypocentre import Search, Solution
from seisviewer.location.observations import Observations, usable_observations
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.motion import Floats
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.station import Stations
from seisviewer.model.velocity import Layer, VelocityModel

# An event's own four unknowns use up four picks; only the rest say anything about velocities.
_MIN_PICKS = 6
_MAX_EVENTS = 200
_ROUNDS = 12
# How far the fit is expected to stray, as shares: all layers together, Vp/Vs, and one layer against the rest.
_EXPECTED_CHANGE = (0.3, 0.15, 0.03)
_LARGEST_STEP = 0.06
_NUDGE = 1e-4


class CannotFit(SeisViewerError):
    """The events hold too few picks."""


@dataclass(frozen=True, slots=True)
class VelocityFit:
    """`vp_vs` is the mean over the layers. Both RMS figures are over the same picks: those that are not outliers."""

    model: VelocityModel
    vp_vs: float
    rms_before_s: float
    rms_after_s: float
    events: int


class _Located(NamedTuple):
    search: Search
    solution: Solution


def fit_velocities(
    events: Iterable[Event],
    stations: Stations,
    model: VelocityModel,
    *,
    each_layer: bool = True,
    progress: Progress = no_progress,
) -> VelocityFit:
    """Alternately relocate the events and adjust the model. Layer tops stay, and the result is never a worse fit.

    Without `each_layer`, all velocities change by one factor. Of very many events, those with most picks are used.
    """
    sets = (usable_observations(event.picks, stations) for event in events)
    usable = sorted((each for each in sets if len(each.picks) >= _MIN_PICKS), key=lambda each: -len(each.picks))
    if not usable:
        raise CannotFit(f"needs an event with {_MIN_PICKS} or more P or S picks at stations with coordinates")
    usable = usable[:_MAX_EVENTS]
    changes = np.zeros(2 + len(model.layers) * each_layer)
    tried = [(model, _locate_all(usable, model, progress, 0))]
    for done in range(1, _ROUNDS):
        step = _step(tried[-1][1], model, changes)
        if np.abs(step).max() < 2e-4:
            break
        changes = changes + step * min(1.0, _LARGEST_STEP / np.abs(step).max())
        try:
            changed = _changed(model, changes)
        except SeisViewerError:
            break
        tried.append((changed, _locate_all(usable, changed, progress, done)))
    used = np.concatenate([~each.solution.outliers for each in tried[-1][1]])
    residuals = (np.concatenate([each.solution.residuals_s for each in located]) for _, located in tried)
    rms = [float(np.sqrt(np.mean(each[used] ** 2))) for each in residuals]
    best = tried[int(np.argmin(rms))][0]
    fitted = VelocityModel(
        f"{model.name}, fitted", tuple(Layer(*(round(v, 3) for v in layer)) for layer in best.layers)
    )
    vp_vs = float(np.mean([layer.vp / layer.vs for layer in fitted.layers]))
    return VelocityFit(fitted, vp_vs, rms[0], min(rms), len(usable))


def _locate_all(sets: Sequence[Observations], model: VelocityModel, progress: Progress, done: int) -> list[_Located]:
    located = []
    for number, observed in enumerate(sets):
        progress((done + number / len(sets)) / _ROUNDS, "Fitting velocities")
        search = Search.of(observed, model, None)
        located.append(_Located(search, search.solve(search.coarse_trials())))
    return located


def _changed(model: VelocityModel, changes: Floats) -> VelocityModel:
    """`changes` are logarithms of factors: on all speeds, on Vp/Vs, and then on each layer's speeds."""
    factors = np.exp(changes[0] + (changes[2:] if len(changes) > 2 else np.zeros(len(model.layers)))).tolist()
    ratio = float(np.exp(changes[1]))
    pairs = zip(model.layers, factors, strict=True)
    return VelocityModel(model.name, tuple(Layer(top, vp * by, vs * by / ratio) for (top, vp, vs), by in pairs))


def _step(located: Sequence[_Located], model: VelocityModel, changes: Floats) -> Floats:
    """Gauss–Newton on what moving the hypocentres cannot explain (Pavlis and Booker's separation of parameters)."""
    nudged = [_changed(model, changes + nudge) for nudge in _NUDGE * np.eye(len(changes))]
    blocks = []
    for search, solution in located:
        east, north, depth, origin_s = solution.trial
        km = np.hypot(east - search.east, north - search.north)
        observed = search.observed
        travel_s = observed.times_s - origin_s - solution.residuals_s
        slopes = [
            observed.without_clock_errors(observed.rays(each, km, depth).time_s - travel_s) / _NUDGE for each in nudged
        ]
        root_weights = np.sqrt(solution.weights)[:, None]
        block, own = np.column_stack([*slopes, solution.residuals_s]) * root_weights, solution.jacobian * root_weights
        blocks.append(block - own @ np.linalg.lstsq(own, block, rcond=None)[0])
    system = np.vstack(blocks)
    slopes_left, misfit = system[:, :-1], system[:, -1]
    stiffness = np.array([*_EXPECTED_CHANGE[:2], *[_EXPECTED_CHANGE[2]] * (len(changes) - 2)]) ** -2.0
    # What is left is mostly each station's own delay, which repeats in every event and so does not average out.
    stiffness[2:] *= len(located) * np.mean(misfit**2)
    return np.linalg.solve(
        slopes_left.T @ slopes_left + np.diag(stiffness), slopes_left.T @ misfit - stiffness * changes
    )
