"""Rotations of three-row motion. Angles are in degrees; rows start as up, north, east."""

from collections.abc import Sequence

import numpy as np

from seisviewer.model.motion import Floats

# Of the box that three unit axes span. In a flatter one, solving for the components would magnify their noise.
_MIN_VOLUME = 0.5


def axis(azimuth_deg: float, dip_deg: float) -> Floats:
    """The unit vector (up, north, east) of a component, from its SEED azimuth and dip."""
    azimuth, dip = np.radians(azimuth_deg), np.radians(dip_deg)
    # Rounding keeps a nominal Z, N or E axis exact.
    return np.round([-np.sin(dip), np.cos(dip) * np.cos(azimuth), np.cos(dip) * np.sin(azimuth)], 12)


def to_zne(samples: Floats, axes: Sequence[Floats]) -> Floats | None:
    """Up, north and east from three components along `axes`; None if those nearly share a plane."""
    matrix = np.array(axes)
    return np.linalg.inv(matrix) @ samples if abs(np.linalg.det(matrix)) > _MIN_VOLUME else None


def to_zrt(zne: Floats, back_azimuth_deg: float) -> Floats:
    """R points away from the source, and T 90° clockwise from it."""
    sine, cosine = np.sin(np.radians(back_azimuth_deg)), np.cos(np.radians(back_azimuth_deg))
    return np.array([[1, 0, 0], [0, -cosine, -sine], [0, sine, -cosine]]) @ zne


def to_lqt(zne: Floats, back_azimuth_deg: float, incidence_deg: float) -> Floats:
    """L is along the ray, whose incidence is measured from the vertical; Q is across it in the vertical plane."""
    sine, cosine = np.sin(np.radians(incidence_deg)), np.cos(np.radians(incidence_deg))
    return np.array([[cosine, sine, 0], [sine, -cosine, 0], [0, 0, 1]]) @ to_zrt(zne, back_azimuth_deg)
