"""Makes a record's noise featureless, so that whatever is not noise stands out by its shape, whatever its size."""

import numpy as np

from seisviewer.model.motion import Floats

_PREDICTOR_ORDER = 6
# What the noise lacks altogether is boosted no further than this share of its power allows.
_FLOOR = 1e-6


def whitened(trace: Floats, noise: slice) -> Floats:
    """The error of the linear predictor that suits `trace[noise]`: causal, and white wherever that noise goes on."""
    from scipy.linalg import solve_toeplitz

    if len(trace[noise]) <= 2 * _PREDICTOR_ORDER or not np.ptp(trace[noise]):
        return trace - trace[0]
    trace = trace - trace[noise].mean()
    quiet = trace[noise] / np.abs(trace[noise]).max()
    lagged = np.array([quiet[: len(quiet) - lag] @ quiet[lag:] for lag in range(_PREDICTOR_ORDER + 1)])
    lagged[0] *= 1 + _FLOOR
    predictor = solve_toeplitz(lagged[:-1], lagged[1:])
    return np.convolve(np.pad(trace, (_PREDICTOR_ORDER, 0), mode="edge"), np.r_[1, -predictor], mode="valid")


def isotropic(rows: Floats, noise: slice) -> Floats:
    """The rows mixed so that `rows[:, noise]` is as strong in every direction. Motion along a line stays on one."""
    quiet = rows[:, noise]
    powers, axes = np.linalg.eigh(quiet @ quiet.T)
    if not powers[-1] > 0:
        return rows
    return (axes / np.sqrt(np.maximum(powers / powers[-1], _FLOOR))).T @ rows
