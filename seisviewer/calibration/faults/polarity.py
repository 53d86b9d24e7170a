"""Whether a station's first motions agree with those of its neighbours on the focal sphere."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from seisviewer.calibration.faults.p_waves import PWave
from seisviewer.location.geodesy import azimuthal_gap
from seisviewer.model.motion import Floats


class Standard(NamedTuple):
    """Rays within `reach_deg` are neighbours, and may leave a gap of `max_gap_deg` around the station's ray."""

    reach_deg: float
    max_gap_deg: float
    min_events: int


# A quadrant is convex, so a ray amid others of one sign has that sign, even if every event has the same mechanism.
SURROUNDED = Standard(45.0, 200.0, 6)
# A nodal plane may pass between a ray and neighbours that lie to one side, so this only decides between two causes.
NEARBY = Standard(30.0, 330.0, 4)
_MIN_MAJORITY = 0.85


class Vote(NamedTuple):
    """In `majority` of the `events` in which its neighbours were unanimous, the station `is_opposed` to them or not."""

    is_opposed: bool
    majority: int
    events: int


def vote_on(own: Iterable[tuple[PWave, Sequence[PWave]]], standard: Standard) -> Vote | None:
    """From the station's P waves, each with all those of its event. None if they are too few, or divided."""
    products = [wave.first_motion * _neighbours_sign(wave, event, standard) for wave, event in own if wave.first_motion]
    agreeing, opposed = products.count(1), products.count(-1)
    vote = Vote(opposed > agreeing, max(agreeing, opposed), agreeing + opposed)
    return vote if vote.events >= standard.min_events and vote.majority >= _MIN_MAJORITY * vote.events else None


def _neighbours_sign(wave: PWave, event: Sequence[PWave], standard: Standard) -> int:
    """The first motion shared by as many of the nearest as it takes to surround it; 0 if they differ, or never do."""
    others = [other for other in event if other.first_motion and other is not wave]
    if not others:
        return 0
    along, down, across = _frame(wave) @ np.array([_frame(other)[0] for other in others]).T
    # P leaves in opposite directions with the same sign.
    closeness, side = np.abs(along), np.sign(along)
    bearings = np.degrees(np.arctan2(side * across, side * down)) % 360
    nearest = np.argsort(-closeness)[: np.sum(closeness > np.cos(np.radians(standard.reach_deg)))]
    for count, at in enumerate(nearest, start=1):
        if others[at].first_motion != others[nearest[0]].first_motion:
            break
        if azimuthal_gap(bearings[nearest[:count]]) <= standard.max_gap_deg:
            return others[at].first_motion
    return 0


def _frame(wave: PWave) -> Floats:
    """Rows: along the ray, towards larger take-off angles, and towards larger azimuths."""
    azimuth, takeoff = np.radians([wave.azimuth_deg, wave.takeoff_deg])
    outward, down = np.array([np.cos(azimuth), np.sin(azimuth), 0]), np.array([0, 0, 1])
    along = np.sin(takeoff) * outward + np.cos(takeoff) * down
    return np.array([along, np.cos(takeoff) * outward - np.sin(takeoff) * down, np.cross(down, outward)])
