"""What all the other picks say of each pick's time.

Residuals are taken as the sum of a shift of the solution, an error of the model and an error of the pick. A station's P
and S share most of the model's error, in proportion to their travel times, which is Wadati's relation. So a slow path
delays both and blames neither. The fit is linear, and each pick is left out of it in closed form.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Floats

# The model's error as a share of the travel time, before the event's own residuals are heard, and how many picks
# that guess counts for.
_USUAL_MODEL_ERROR, _GUESS_PICKS = 0.02, 4.0
_MODEL_ERRORS = (0.004, 0.15)
# The share of the model's error variance that a station's P and S have in common.
_SHARED = 0.6
# Where a station's P and S agree on a larger delay, as on sediments, that is its standard deviation, up to this share.
_LARGEST_STATION_ERROR = 0.07
# A pick loses half its say at this many standard deviations.
_HALF_SAY_SIGMAS = 2.5
_ROUNDS = 5
_MEDIAN_OF_NORMAL = 0.6745
# In travel times: a spread so wide that it constrains nothing.
_FREE = 30.0


class Readings(NamedTuple):
    """One entry a pick.

    `paths_s` are the travel times that the model's error grows with, and `stations` number the stations from 0.
    `shifts` has a column for each free parameter: how the residuals change with one standard deviation of it.
    """

    residuals_s: Floats
    errors_s: Floats
    paths_s: Floats
    stations: NDArray[np.intp]
    shifts: Floats
    used: NDArray[np.bool_]


def left_out(readings: Readings) -> tuple[Floats, Floats]:
    """How late each pick is beside the time that the others expect, and the standard deviation of that time."""
    residuals, errors, paths, used = readings.residuals_s, readings.errors_s, readings.paths_s, readings.used
    share, idle = _USUAL_MODEL_ERROR, np.where(used, 0.0, (_FREE * paths) ** 2)
    agreed = np.minimum(_agreed_delays(readings), _LARGEST_STATION_ERROR)

    def model_errors() -> tuple[Floats, Floats]:
        return np.maximum(_SHARED**0.5 * share, agreed) * paths, (1 - _SHARED) ** 0.5 * share * paths

    # The residuals are those of a robust fit, so they are a start that a cluster of wrong picks has not pulled.
    late, variances = residuals, np.hypot(*model_errors()) ** 2
    for _ in range(_ROUNDS):
        total = variances + errors**2
        noise = errors**2 + idle + total * (late**2 / total / _HALF_SAY_SIGMAS**2) ** 2
        late, variances = _predicted(readings, *model_errors(), np.minimum(noise, (_FREE * paths) ** 2))
        share = _rescaled(share, (late / np.sqrt(variances + errors**2))[used])
    return late, np.sqrt(variances)


def _agreed_delays(readings: Readings) -> Floats:
    """For each pick, the delay that all of its station's picks show, as a share of the path. It takes two."""
    used, stations = readings.used, readings.stations
    shares, count = (readings.residuals_s / readings.paths_s)[used], stations.max() + 1
    least, most = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(least, stations[used], shares)
    np.maximum.at(most, stations[used], shares)
    agreed = np.maximum(np.maximum(least, -most), 0)
    return np.where(np.bincount(stations[used], minlength=count) > 1, agreed, 0.0)[stations]


def _rescaled(share: float, misfits: Floats) -> float:
    """The model's error that would make the misfits as large as expected. A poor model so excuses every pick."""
    if not len(misfits):
        return share
    seen = share * float(np.median(np.abs(misfits))) / _MEDIAN_OF_NORMAL
    trust = len(misfits) / (len(misfits) + _GUESS_PICKS)
    return float(np.clip(seen**trust * _USUAL_MODEL_ERROR ** (1 - trust), *_MODEL_ERRORS))


def _predicted(readings: Readings, common: Floats, separate: Floats, noise: Floats) -> tuple[Floats, Floats]:
    """Leave-one-out residuals and variances, given the model's errors that a station's picks share and do not.

    Woodbury's identity, by station and then overall, keeps the cost linear in the number of picks.
    """
    stations, shifts = readings.stations, readings.shifts
    own = noise + separate**2
    lean = common / own
    damping = 1 + np.bincount(stations, common * lean)[stations]
    columns = np.column_stack([readings.residuals_s, shifts])
    sums = np.zeros((stations.max() + 1, columns.shape[1]))
    np.add.at(sums, stations, lean[:, None] * columns)
    weighted = columns / own[:, None] - (lean / damping)[:, None] * sums[stations]
    residuals, slopes = weighted[:, 0], weighted[:, 1:]
    gains = slopes @ np.linalg.inv(np.eye(shifts.shape[1]) + shifts.T @ slopes)
    precision = 1 / own - lean**2 / damping - (gains * slopes).sum(axis=1)
    late = (residuals - gains @ (shifts.T @ residuals)) / precision
    return late, np.maximum(1 / precision - noise, separate**2)
