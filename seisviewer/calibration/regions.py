"""Delays that vary with the source region, where that predicts events which were left out."""

from collections.abc import Sequence

import numpy as np

from seisviewer.dsp.moving import Indices
from seisviewer.location.geodesy import Projection
from seisviewer.model.corrections import OVERALL_WEIGHT, Epicentre, RegionalDelay
from seisviewer.model.motion import Floats

_MIN_EVENTS = 10
_FOLDS = 5
# The radii tried, as shares of the typical distance from a source to its stations.
_RADIUS_SHARES = (0.8, 0.4, 0.2, 0.1, 0.05)
_MAX_REGIONS = 60
# Regions must lower the misfit of left-out events by this share, and by this many standard errors.
_MIN_GAIN, _MIN_GAIN_SIGMAS = 0.03, 2.0
# A misfit counts up to this many times the median one, so that blunders do not choose the radius.
_MISFIT_CAP = 5.0


def regional_delays(
    epicentres: Sequence[Epicentre], residuals_s: Floats, delays_s: Floats, reach_km: float
) -> list[tuple[RegionalDelay, ...]]:
    """For each of `delays_s`, its regions. `residuals_s` are what they leave: a row an event, NaN where not read."""
    read = np.isfinite(residuals_s)
    if len(epicentres) < _MIN_EVENTS or not read.any():
        return [()] * len(delays_s)
    latitudes, longitudes = np.array(epicentres).T
    projection = Projection.around(latitudes, longitudes)
    places = np.column_stack(projection.to_km(latitudes, longitudes))
    cap_s = _MISFIT_CAP * np.median(np.abs(residuals_s[read]))

    def misfits(predicted_s: Floats | float) -> Floats:
        return np.nansum(np.minimum(np.abs(residuals_s - predicted_s), cap_s), axis=1)

    plain, supported = misfits(0.0), []
    for radius_km in (float(f"{share * reach_km:.2g}") for share in _RADIUS_SHARES):
        labels = _grouped(places, radius_km)
        if 0 < labels.max() < _MAX_REGIONS:
            gains = plain - misfits(_cross_validated(places, labels, residuals_s, radius_km))
            if gains.mean() > max(_MIN_GAIN * plain.mean(), _MIN_GAIN_SIGMAS * gains.std() / np.sqrt(len(gains))):
                supported.append((gains.mean(), radius_km))
    if not supported:
        return [()] * len(delays_s)
    radius_km = max(supported)[1]
    labels = _grouped(places, radius_km)
    centres = np.round(projection.to_degrees(*_centres(places, labels).T), 4).T.tolist()
    medians_s, counts = _medians(labels, residuals_s)
    return [
        tuple(
            RegionalDelay(latitude, longitude, radius_km, round(float(delay_s + median_s), 3), int(count))
            for (latitude, longitude), median_s, count in zip(centres, medians_s[:, at], counts[:, at], strict=True)
            if count
        )
        for at, delay_s in enumerate(delays_s)
    ]


def _grouped(places: Floats, radius_km: float) -> Indices:
    """Each place's group: in turn, all within the radius of the place that has most neighbours left."""
    near = np.linalg.norm(places[:, None] - places, axis=2) <= radius_km
    labels = np.full(len(places), -1)
    while (left := labels < 0).any():
        labels[near[np.argmax(near[:, left].sum(axis=1) * left)] & left] = labels.max() + 1
    return labels


def _centres(places: Floats, labels: Indices) -> Floats:
    return np.array([places[labels == label].mean(axis=0) for label in range(labels.max() + 1)])


def _medians(labels: Indices, residuals_s: Floats) -> tuple[Floats, Floats]:
    """A row a group: the median of each column, or zero where it has none, and how many there are."""
    groups = [np.ma.masked_invalid(residuals_s[labels == label]) for label in range(labels.max() + 1)]
    medians = [np.ma.median(group, axis=0).filled(0.0) for group in groups]
    return np.array(medians), np.array([group.count(axis=0) for group in groups])


def _cross_validated(places: Floats, labels: Indices, residuals_s: Floats, radius_km: float) -> Floats:
    """Each event's residuals as `Term.at` would predict them from the events of the other folds."""
    closeness = np.exp(-0.5 * (np.linalg.norm(places[:, None] - _centres(places, labels), axis=2) / radius_km) ** 2)
    predicted_s, folds = np.zeros_like(residuals_s), np.arange(len(places)) % _FOLDS
    for fold in range(_FOLDS):
        out = folds == fold
        medians_s, counts = _medians(labels, np.where(out[:, None], np.nan, residuals_s))
        predicted_s[out] = closeness[out] @ (counts * medians_s) / (closeness[out] @ counts + OVERALL_WEIGHT)
    return predicted_s
