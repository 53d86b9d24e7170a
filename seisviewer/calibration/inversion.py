"""Station terms by robust least squares, with each event's own unknowns eliminated.

An event's misfits are `partials @ shift + terms[columns] + noise`. Shifts and terms have priors centred on zero, which
shrink a term that few events give, and settle what the data leave open.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.moving import Indices
from seisviewer.location.hypocentre import MAD_TO_SIGMA
from seisviewer.model.motion import Floats

_ROUNDS = 10
# Cauchy's loss of this width is 95% as efficient as least squares on Gaussian errors.
_CAUCHY_WIDTH = 2.385
# Fewer readings than this cannot outvote a blunder, so their term starts from zero and not from their median.
MIN_FOR_MEDIAN = 3
# A few events can be fitted almost exactly, so a guess at the noise counts as this many spare readings. The guess is
# the stated errors, or this share of the terms' size if that is more.
_GUESS_READINGS, _GUESS_SHARE = 10, 0.5
# The prior of a term is Student's t, so that a station far from all others is believed once several events agree.
_PRIOR_DEGREES_OF_FREEDOM = 4
# How tightly a held mean shift is held, as a share of one event's prior.
_HELD_MEAN_SHARE = 1e-3


class EventRows(NamedTuple):
    """One row a reading. A column of −1 has no term. An unknown whose `shift_sigmas` is zero is held."""

    columns: Indices
    misfits: Floats
    sigmas: Floats
    partials: Floats
    shift_sigmas: Floats


class Prior(NamedTuple):
    """The covariance of the terms is `size² · own + shared`; the size is estimated from the terms themselves."""

    own: Floats
    shared: Floats


class TermFit(NamedTuple):
    """`shifts` and `residuals` have one entry an event."""

    terms: Floats
    shifts: list[Floats]
    residuals: list[Floats]


def robust_scatter(deviations: Floats) -> float:
    return MAD_TO_SIGMA * float(np.median(np.abs(deviations)))


def fit_terms(events: Sequence[EventRows], prior: Prior, held_mean: int | None = None) -> TermFit:
    """The shift numbered `held_mean` averages zero over the events, however the terms could explain it."""
    count, units = len(prior.own), np.sqrt(np.diag(prior.own))
    columns = np.concatenate([rows.columns for rows in events])
    misfits, sigmas = np.concatenate([(rows.misfits, rows.sigmas) for rows in events], axis=1)
    terms = np.array([_start(misfits[columns == column]) for column in range(count)] + [0.0])
    residuals = [rows.misfits - terms[rows.columns] for rows in events]
    size, common = robust_scatter(misfits) + float(np.median(sigmas)), np.zeros(count)
    seen = np.isin(np.arange(count), columns)
    spare = max(len(sigmas) - int(seen.sum()) - sum(np.count_nonzero(rows.shift_sigmas) for rows in events), 0)
    shifts: list[Floats] = []
    for _ in range(_ROUNDS):
        guess = max(_GUESS_SHARE * size / float(np.median(sigmas)), 1.0)
        squares = len(sigmas) * robust_scatter(np.concatenate(residuals) / sigmas) ** 2
        noise = np.sqrt((squares + _GUESS_READINGS * guess**2) / (spare + _GUESS_READINGS))
        weights = [_weights(rows, left, noise) for rows, left in zip(events, residuals, strict=True)]
        gains = [_gain(rows, weight) for rows, weight in zip(events, weights, strict=True)]
        normal, right = _normal_equations(events, weights, gains, count, held_mean)
        own = (terms[:-1] - common) / units
        widths = np.sqrt((_PRIOR_DEGREES_OF_FREEDOM * size**2 + own**2) / (_PRIOR_DEGREES_OF_FREEDOM + 1))
        precision = np.linalg.inv(prior.own * np.outer(widths, widths) + prior.shared)
        covariance = np.linalg.inv(normal + precision)
        terms[:-1] = covariance @ right
        common = prior.shared @ precision @ terms[:-1]
        if seen.any():
            doubt = np.median((np.diag(covariance) / units**2)[seen])
            size = float(np.sqrt(robust_scatter(((terms[:-1] - common) / units)[seen]) ** 2 + doubt))
        left = [rows.misfits - terms[rows.columns] for rows in events]
        shifts = [gain @ each for gain, each in zip(gains, left, strict=True)]
        residuals = [each - rows.partials @ shift for rows, each, shift in zip(events, left, shifts, strict=True)]
    return TermFit(terms[:-1], shifts, residuals)


def unexplained(rows: EventRows) -> Floats:
    """The misfits, less what shifting the event explains."""
    left = rows.misfits
    for _ in range(_ROUNDS):
        left = rows.misfits - rows.partials @ _gain(rows, _weights(rows, left, 1.0)) @ rows.misfits
    return left


def _weights(rows: EventRows, residuals: Floats, noise: float) -> Floats:
    return 1 / ((noise * rows.sigmas) ** 2 + (residuals / _CAUCHY_WIDTH) ** 2)


def _start(misfits: Floats) -> float:
    return float(np.median(misfits)) if len(misfits) >= MIN_FOR_MEDIAN else 0.0


def _gain(rows: EventRows, weights: Floats) -> Floats:
    """The matrix that gives the event's shift from its misfits."""
    scaled = rows.partials * rows.shift_sigmas
    weighted = scaled.T * weights
    return rows.shift_sigmas[:, None] * np.linalg.solve(weighted @ scaled + np.eye(len(weighted)), weighted)


def _normal_equations(
    events: Sequence[EventRows], weights: Sequence[Floats], gains: Sequence[Floats], count: int, held_mean: int | None
) -> tuple[Floats, Floats]:
    """For the terms alone. A spare last column takes the readings that have none."""
    normal, right = np.zeros((count + 1, count + 1)), np.zeros(count + 1)
    shift_by_term, total_shift, leeway = np.zeros(count + 1), 0.0, 0.0
    for rows, weight, gain in zip(events, weights, gains, strict=True):
        unexplained = weight[:, None] * (np.eye(len(weight)) - rows.partials @ gain)
        np.add.at(normal, np.ix_(rows.columns, rows.columns), unexplained)
        np.add.at(right, rows.columns, unexplained @ rows.misfits)
        if held_mean is not None:
            np.add.at(shift_by_term, rows.columns, gain[held_mean])
            total_shift += gain[held_mean] @ rows.misfits
            leeway += _HELD_MEAN_SHARE * rows.shift_sigmas[held_mean]
    if leeway:
        normal += np.outer(shift_by_term, shift_by_term) / leeway**2
        right += shift_by_term * total_shift / leeway**2
    return normal[:-1, :-1], right[:-1]
