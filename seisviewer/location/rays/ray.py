"""A phase's path and its wavefront. Points are rows of two coordinates in km: to the right, and down."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Floats


@dataclass(frozen=True, slots=True, eq=False)
class Ray:
    """The wave passes each of `points` at `times_s` after the origin time. `shear` is for each step between them.

    `route` says in words which way it goes, and the take-off angle is from straight down. A `guided` wave is a sum of
    many rays, and its line only joins its ends.
    """

    phase: str
    route: str
    points: Floats
    times_s: Floats
    shear: NDArray[np.bool_]
    takeoff_deg: float
    guided: bool = False

    @property
    def arrival_s(self) -> float:
        return float(self.times_s[-1])

    def at(self, time_s: float) -> Floats:
        return np.array([np.interp(time_s, self.times_s, column) for column in self.points.T])

    def step_at(self, time_s: float) -> int:
        return int(np.clip(np.searchsorted(self.times_s, time_s) - 1, 0, len(self.shear) - 1))


@dataclass(frozen=True, slots=True, eq=False)
class Wavefront:
    """`curves` gives its pieces at a time after it leaves the source, which it does `lag_s` after the origin time.

    It has a `phase` only if a ray of that name is drawn.
    """

    phase: str
    shear: bool
    curves: Callable[[float], list[Floats]]
    guided: bool = False
    lag_s: float = 0.0

    def at(self, time_s: float) -> list[Floats]:
        return self.curves(time_s - self.lag_s) if time_s > self.lag_s else []
