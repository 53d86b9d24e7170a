"""A double couple as vectors, which are north, east and down.

A *frame* is a 3 × 3 array whose rows are the T, P and null axes. Functions of frames take any number of them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.motion import Floats

# Half a turn about any of its axes leaves a double couple as it was. These are the signs that the axes then take.
SYMMETRIES = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]], dtype=float)


class Axis(NamedTuple):
    """In degrees: clockwise from north, and down from the horizontal."""

    trend: float
    plunge: float


class PrincipalAxes(NamedTuple):
    t: Axis
    p: Axis
    null: Axis


def ray_directions(azimuth_deg: ArrayLike, takeoff_deg: ArrayLike) -> Floats:
    """Unit vectors, along a new last axis. The take-off angle is from straight down."""
    azimuth, takeoff = np.broadcast_arrays(np.radians(azimuth_deg), np.radians(takeoff_deg))
    return np.stack([np.sin(takeoff) * np.cos(azimuth), np.sin(takeoff) * np.sin(azimuth), np.cos(takeoff)], axis=-1)


def normal_and_slip(plane: NodalPlane) -> tuple[Floats, Floats]:
    """The normal points into the hanging wall, and the slip is that wall's."""
    strike, dip, rake = np.radians(plane)
    along_strike = np.array([np.cos(strike), np.sin(strike), 0])
    normal = np.array([-np.sin(dip) * np.sin(strike), np.sin(dip) * np.cos(strike), -np.cos(dip)])
    return normal, np.cos(rake) * along_strike + np.sin(rake) * np.cross(normal, along_strike)


def frame_of(plane: NodalPlane) -> Floats:
    normal, slip = normal_and_slip(plane)
    t, p = (normal + slip) / math.sqrt(2), (normal - slip) / math.sqrt(2)
    return np.array([t, p, np.cross(t, p)])


def plane_of(frame: Floats) -> NodalPlane:
    """The inverse of `frame_of`."""
    normal, slip = (frame[0] + frame[1]) / math.sqrt(2), (frame[0] - frame[1]) / math.sqrt(2)
    if normal[2] > 0:
        normal, slip = -normal, -slip
    strike = math.atan2(-normal[0], normal[1])
    along_strike = np.array([math.cos(strike), math.sin(strike), 0])
    rake = math.atan2(slip @ np.cross(normal, along_strike), slip @ along_strike)
    dip = math.acos(min(-normal[2], 1.0))
    return NodalPlane(math.degrees(strike) % 360, math.degrees(dip), math.degrees(rake))


def principal_axes(plane: NodalPlane) -> PrincipalAxes:
    downward = (axis if axis[2] >= 0 else -axis for axis in frame_of(plane))
    angles = ((math.atan2(east, north), math.asin(min(down, 1.0))) for north, east, down in downward)
    return PrincipalAxes(*(Axis(math.degrees(trend) % 360, math.degrees(plunge)) for trend, plunge in angles))


def p_radiation(frames: Floats, rays: Floats) -> Floats:
    """From −1 to 1, positive for compression. The last axis is the rays'."""
    return (frames[..., 0, :] @ rays.T) ** 2 - (frames[..., 1, :] @ rays.T) ** 2


def rotation_angles_deg(frames: Floats, frame: Floats) -> Floats:
    """The least rotation that takes each of `frames` to `frame`: 0° to 120°."""
    traces = (np.einsum("...ij,ij->...i", frames, frame) @ SYMMETRIES.T).max(axis=-1)
    return np.degrees(np.arccos(np.clip((traces - 1) / 2, -1, 1)))


def kagan_angle_deg(one: NodalPlane, other: NodalPlane) -> float:
    """The least rotation between two double couples."""
    return float(rotation_angles_deg(frame_of(one), frame_of(other)))
