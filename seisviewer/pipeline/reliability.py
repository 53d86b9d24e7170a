"""How far an origin and a magnitude can be trusted, in the words that the window and the commands share."""

import math
from typing import NamedTuple

from seisviewer.formats.report import counted
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.event import OWN_METHOD, Event, Magnitude, Origin
from seisviewer.model.station import Stations

# The median of fewer cannot outvote one wrong station.
MIN_ML_STATIONS = 3
# A new origin is poorer than an imported one if it keeps less than this share of the stations, if its horizontal
# error or RMS is this many times as large and larger by these amounts, or if its gap opens this much, to over 180°.
_KEPT_STATIONS, _WORSE_RATIO, _WORSE_KM, _WORSE_S, _WIDER_GAP_DEG = 0.75, 2.0, 2.0, 0.2, 30.0


class StationUse(NamedTuple):
    """Of the stations with a P or S that is not rejected."""

    used: int
    picked: int
    unplaced: int

    @classmethod
    def of(cls, event: Event, origin: Origin, stations: Stations) -> "StationUse":
        picks = [pick for pick in event.picks if pick.wave and not pick.rejected]
        picked, used = {pick.station_id for pick in picks}, used_stations(event, origin)
        if origin.method != OWN_METHOD:
            return cls(used, used, 0)
        sensors = ((pick.station_id, stations.find_sensor(pick.channel, pick.time)) for pick in picks)
        return cls(used, len(picked), len(picked - {id_ for id_, sensor in sensors if sensor and sensor.position}))

    def __str__(self) -> str:
        """Empty if a file does not say."""
        if self.used >= self.picked:
            return counted(self.used, "station") if self.used else ""
        unplaced = f"; {self.unplaced} {'has' if self.unplaced == 1 else 'have'} no coordinates"
        return f"{self.used} of {self.picked} stations{unplaced if self.unplaced else ''}"


def used_stations(event: Event, origin: Origin) -> int:
    """Counted from the arrivals where there are any, since some files give the number of phases instead."""
    counting = {arrival.pick_id for arrival in origin.arrivals if arrival.weight != 0}
    return len({pick.station_id for pick in event.all_picks if pick.id in counting}) or origin.used_stations


def kilometres(km: float) -> str:
    """A distance or an error, to as many figures as mean anything."""
    return f"{km:.{0 if km >= 9.95 else 1 if km >= 0.095 else 2}f} km"


def depth_range_text(origin: Origin) -> str:
    low, high = origin.depth_range_km
    decimals = 0 if high - low >= 10 else 1
    return f"{low:z.{decimals}f} to {high:z.{decimals}f} km"


def apart_km(origin: Origin, latitude: float, longitude: float) -> float:
    return float(distance_azimuth(*origin.epicentre, latitude, longitude)[0]) if origin.epicentre else math.nan


def origin_doubts(origin: Origin) -> list[str]:
    """What its errors alone do not say."""
    doubts = []
    if origin.depth_at_limit:
        doubts.append(f"the depth, {origin.depth_km:z.1f} km, is at the upper limit and is not resolved")
    if origin.depth_unconstrained:
        fits = f": {depth_range_text(origin)} fit" if origin.depth_range_km else ""
        doubts.append(f"the depth is unconstrained{fits}")
    for rival in origin.rivals:
        away = kilometres(apart_km(origin, rival.latitude, rival.longitude))
        doubts.append(f"the picks also fit a source {rival.depth_km:z.0f} km deep, {away} away")
    return doubts


def has_too_few_stations(magnitude: Magnitude) -> bool:
    """A file's magnitude may rest on stations that it does not list."""
    return magnitude.method == OWN_METHOD and len(magnitude.stations) < MIN_ML_STATIONS


def magnitude_basis(magnitude: Magnitude) -> str:
    """Empty if a file does not say."""
    stations = counted(len(magnitude.stations), "station") if magnitude.stations else ""
    return f"{stations}: too few" if has_too_few_stations(magnitude) else stations


def shortcomings(before: Event, after: Event) -> list[str]:
    """In what our new origin is poorer than the imported one whose place it takes. Empty if it takes no such place."""
    old, new = before.origin, after.origin
    if not (old and new and old.epicentre) or old.method == OWN_METHOD or new.method != OWN_METHOD:
        return []
    found = []
    had = used_stations(before, old) or len({pick.station_id for pick in before.picks if pick.wave and pick.used})
    if new.used_stations < _KEPT_STATIONS * had:
        found.append(f"it rests on {new.used_stations} stations, against {had}")
    if old.ellipse and new.ellipse and _is_worse(new.ellipse.major_km, old.ellipse.major_km, _WORSE_KM):
        errors = map(kilometres, (new.ellipse.major_km, old.ellipse.major_km))
        found.append("its horizontal error is {}, against {}".format(*errors))
    if old.rms_s and new.rms_s and _is_worse(new.rms_s, old.rms_s, _WORSE_S):
        found.append(f"its RMS is {new.rms_s:.2f} s, against {old.rms_s:.2f} s")
    if old.gap_deg and new.gap_deg and new.gap_deg > max(old.gap_deg + _WIDER_GAP_DEG, 180):
        found.append(f"its gap is {new.gap_deg:.0f}°, against {old.gap_deg:.0f}°")
    return found + origin_doubts(new)


def replacement_warning(given: Event, located: Event) -> str:
    if not (reasons := shortcomings(given, located)):
        return ""
    old, new = given.origins[0], located.origins[0]
    away = f"{kilometres(apart_km(old, *new.epicentre))} away" if new.epicentre else "elsewhere"
    was = "" if old.depth_km is None else f" ({old.depth_km:z.1f} km deep)"
    now = f"{new.depth_km:z.1f} km deep, {away}"
    return f"the imported origin{was} is replaced by one that may be poorer ({now}): {'; '.join(reasons)}"


def _is_worse(new: float, old: float, by: float) -> bool:
    return new > max(_WORSE_RATIO * old, old + by)
