"""The order of the stations on screen, and of the picks in a review pass."""

import math
from collections.abc import Iterable, Sequence
from enum import StrEnum

from seisviewer.model.codes import StationId
from seisviewer.model.pick import Pick
from seisviewer.review.assessment import Assessment

_WORST_QUALITY = 4


class Sort(StrEnum):
    DISTANCE = "Distance"
    P_TIME = "P time"
    AZIMUTH = "Azimuth"
    RESIDUAL = "Residual"
    NAME = "Name"


def sorted_stations(stations: Iterable[StationId], sort: Sort, assessment: Assessment) -> list[StationId]:
    """A station that lacks the measure goes after those that have it, by its first pick, then by name."""

    def measure(station: StationId) -> float:
        if (bearing := assessment.bearings.get(station)) and sort in (Sort.DISTANCE, Sort.AZIMUTH):
            return bearing.distance_km if sort is Sort.DISTANCE else bearing.azimuth_deg
        if sort is Sort.RESIDUAL:
            residuals = map(assessment.residual_s, assessment.picks_by_station.get(station, ()))
            return -max((abs(residual) for residual in residuals if residual is not None), default=-math.inf)
        return math.inf

    def first_pick(station: StationId) -> float:
        return assessment.first_time(station, "P") or assessment.first_time(station, "S") or math.inf

    if sort is Sort.NAME:
        return sorted(stations)
    return sorted(stations, key=lambda station: (measure(station), first_pick(station), station))


def review_order(rows: Sequence[StationId], assessment: Assessment, *, doubtful_first: bool) -> list[Pick]:
    """Down the screen; or else warned picks first, then from the worst quality to the best."""
    picks = [pick for station in rows for pick in assessment.picks_by_station.get(station, ())]
    if doubtful_first:
        picks.sort(
            key=lambda pick: (
                pick.id not in assessment.warnings,
                -(_WORST_QUALITY if pick.quality is None else pick.quality),
            )
        )
    return picks
