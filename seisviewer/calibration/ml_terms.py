"""ML terms: how much each station's magnitude falls short of the network's."""

from collections.abc import Collection, Sequence

import numpy as np

from seisviewer.calibration.delays import scatter_of
from seisviewer.calibration.inversion import EventRows, Prior, fit_terms
from seisviewer.model.codes import StationId
from seisviewer.model.corrections import Term

# With fewer, nothing says which station is the odd one.
MIN_STATIONS = 3
# The usual scatter of one station's ML about the network's.
_READING_SIGMA = 0.2
# An event's own magnitude is as good as free.
_EVENT_SIGMA = 10.0


def fit_ml_terms(events: Sequence[dict[StationId, float]], kept: Collection[StationId] = ()) -> dict[StationId, Term]:
    """From each event's station magnitudes. The terms centre on zero, so the level of the scale stays.

    The magnitudes of stations that are `kept` already include their terms, and they get none.
    """
    stations = sorted({station for event in events for station in event} - set(kept))
    if not stations:
        return {}
    column_of = {station: column for column, station in enumerate(stations)}
    rows = []
    for event in events:
        values, ones = np.array(list(event.values())), np.ones(len(event))
        columns = np.array([column_of.get(station, -1) for station in event])
        shortfalls = np.median(values) - values
        rows.append(EventRows(columns, shortfalls, _READING_SIGMA * ones, ones[:, None], np.array([_EVENT_SIGMA])))
    fit = fit_terms(rows, Prior(np.eye(len(stations)), np.zeros((len(stations), len(stations)))))
    columns, residuals = np.concatenate([each.columns for each in rows]), np.concatenate(fit.residuals)
    left = {station: residuals[columns == column].tolist() for station, column in column_of.items()}
    return {
        station: Term(round(float(term), 2), len(left[station]), scatter_of(left[station]))
        for station, term in zip(stations, fit.terms, strict=True)
    }
