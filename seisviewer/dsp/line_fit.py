"""Least-squares lines through the points of a power law."""

from dataclasses import dataclass

import numpy as np

from seisviewer.model.motion import Floats


@dataclass(frozen=True, slots=True, eq=False)
class LineFit:
    """`y` is NaN at a point that was left out. Slope and intercept are NaN with under three points."""

    x: Floats
    y: Floats
    slope: float
    intercept: float

    @property
    def fitted(self) -> Floats:
        return self.intercept + self.slope * self.x


def fit_lines(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The slope and intercept of each row of `y`, from its finite values."""
    usable = np.isfinite(y)
    count = usable.sum(axis=-1)
    count = np.where(count >= 3, count, np.nan)
    y = np.where(usable, y, 0.0)
    mean_x, mean_y = (usable * x).sum(axis=-1) / count, y.sum(axis=-1) / count
    offsets = usable * (x - mean_x[..., None])
    slope = (offsets * y).sum(axis=-1) / ((offsets**2).sum(axis=-1) + 0 * count)
    return slope, mean_y - slope * mean_x


def fit_line(x: Floats, y: Floats) -> LineFit:
    slope, intercept = fit_lines(x, y[None])
    return LineFit(x, y, float(slope[0]), float(intercept[0]))


def log2_or_nan(values: Floats) -> Floats:
    return np.log2(np.where(values > 0, values, np.nan))
