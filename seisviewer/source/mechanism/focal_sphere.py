"""The lower focal hemisphere in equal-area projection, ready to draw.

Points are rows of x (east) and y (north), within a circle of radius 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.motion import Floats
from seisviewer.source.mechanism.double_couple import frame_of, normal_and_slip, ray_directions

_DOWN = np.array([0.0, 0.0, 1.0])
# A direction this near a plane is on it.
_ON_PLANE = 1e-9


class BeachBall(NamedTuple):
    """`compressional` are the one or two closed outlines to fill, and `t` and `p` are where those axes plot."""

    compressional: tuple[Floats, ...]
    nodal_lines: tuple[Floats, Floats]
    t: Floats
    p: Floats


def beach_ball(plane: NodalPlane, step_deg: float = 3.0) -> BeachBall:
    """`step_deg` is the spacing of the points along its curves; 10 is enough for a symbol on a map."""
    normal, slip = normal_and_slip(plane)
    quadrants = (_outline(np.array([side * normal, side * slip, _DOWN]), step_deg) for side in (1, -1))
    lines = nodal_lines(np.array([normal, slip]), step_deg)
    t, p, _ = project(frame_of(plane))
    return BeachBall(tuple(outline for outline in quadrants if outline is not None), (lines[0], lines[1]), t, p)


def project(directions: Floats) -> Floats:
    """Of unit vectors. One that points up plots at its opposite, where P has the same sign."""
    lower = np.where(directions[..., 2:] < -_ON_PLANE, -directions, directions)
    return lower[..., [1, 0]] / np.sqrt(1 + lower[..., 2:])


def project_rays(azimuth_deg: ArrayLike, takeoff_deg: ArrayLike) -> Floats:
    """The take-off angle is from straight down."""
    return project(ray_directions(azimuth_deg, takeoff_deg))


def nodal_lines(normals: Floats, step_deg: float = 3.0) -> Floats:
    """For each row of `normals`, its plane's trace from rim to rim."""
    return project(_half_circles(normals, step_deg))


def _half_circles(normals: Floats, step_deg: float) -> Floats:
    strike = np.arctan2(-normals[:, 0], normals[:, 1])
    along_strike = np.stack([np.cos(strike), np.sin(strike), np.zeros_like(strike)], axis=-1)
    down_dip = np.cross(normals, along_strike)
    down_dip *= np.where(down_dip[:, 2:] < 0, -1, 1)
    turn = np.linspace(0, np.pi, round(180 / step_deg) + 1)[:, None]
    return np.cos(turn) * along_strike[:, None] + np.sin(turn) * down_dip[:, None]


def _outline(poles: Floats, step_deg: float) -> Floats | None:
    """Of the region within 90° of each of three poles. It is convex, so its edge can be ordered about its middle."""
    corners = np.cross(poles, np.roll(poles, 1, axis=0))
    lengths = np.linalg.norm(corners, axis=1)
    corners = corners[lengths > _ON_PLANE] / lengths[lengths > _ON_PLANE, None]
    points = np.concatenate([*_half_circles(poles, step_deg), corners])
    points = np.concatenate([points, -points])
    edge = points[(points @ poles.T).min(axis=1) >= -_ON_PLANE]
    middle = edge.mean(axis=0)
    if (poles @ middle).min() <= _ON_PLANE:
        return None
    middle /= np.linalg.norm(middle)
    across = np.cross(middle, np.eye(3)[np.abs(middle).argmin()])
    order = np.argsort(np.arctan2(edge @ across, edge @ np.cross(middle, across)))
    return project(edge[np.append(order, order[0])])
