"""The first motions among an event's picks, and the rays by which they left the source."""

import math
from collections.abc import Iterable, Sequence
from itertools import compress

import numpy as np

from seisviewer.location.geodesy import azimuth_of, distance_azimuth
from seisviewer.location.locator import arrivals_for
from seisviewer.location.observations import observations_of
from seisviewer.location.predicted import FLAT_EARTH_KM
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.event import OWN_METHOD, Arrival, Origin
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.model.station import Station, Stations
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.mechanism.family import TRIALS, WRONG_SHARE, normal_deviates
from seisviewer.source.mechanism.first_motion import DOUBTFUL_WEIGHT, FirstMotion

# A picker's first motion that is less likely than this to be right is left out.
_LEAST_PROBABILITY = 0.6
_DOUBTFUL_QUALITY = 2
# The error of a hypocentre that states none: this share of its distance from the nearest station, up to a length.
# A stated error is taken to be at least half of that, since it leaves out the model's.
_ASSUMED_ERROR_SHARE, _ASSUMED_ERROR_KM = 0.25, 2.0


def has_first_motion(pick: Pick) -> bool:
    return bool(pick.polarity) and pick.wave == "P" and not pick.rejected


def first_motions_of(
    picks: Sequence[Pick], origin: Origin, stations: Stations, model: VelocityModel
) -> tuple[list[FirstMotion], Floats]:
    """One for each pick that has one, and how errors in the hypocentre would turn their rays, as `solve` takes it.

    At a station without coordinates, or beyond the layered model, the angles are those that the origin came with.
    """
    p_picks = sorted((pick for pick in picks if pick.wave == "P" and not pick.rejected), key=lambda pick: pick.time)
    sensors = {pick.id: stations.find_sensor(pick.channel, pick.time) for pick in p_picks}
    stated = {arrival.pick_id: arrival for arrival in origin.arrivals}
    placed = [id_ for id_, sensor in sensors.items() if sensor and sensor.position]
    if origin.method == OWN_METHOD and all(id_ in stated and stated[id_].takeoff_deg is not None for id_ in placed):
        traced = {id_: stated[id_] for id_ in placed if stated[id_].distance_km is not None}
    else:
        traced = {} if origin.depth_km is None else _traced(picks, origin, stations, model)
    repeats = _repeats(p_picks, sensors)
    motions, receivers = [], []
    for pick in filter(has_first_motion, p_picks):
        sensor, arrival = sensors[pick.id], traced.get(pick.id) or stated.get(pick.id) or Arrival(pick.id, pick.phase)
        is_outlier = stated.get(pick.id, arrival).outlier if origin.method == OWN_METHOD else arrival.outlier
        left_out = _no_ray(arrival, origin, sensor) or repeats.get(pick.id) or _distrust(pick, sensor, is_outlier)
        angles = arrival.azimuth_deg, arrival.takeoff_deg
        figures = arrival.distance_km, _weight(pick, is_outlier)
        motions.append(
            FirstMotion(str(pick.station_id), pick.polarity is Polarity.UP, *angles, *figures, left_out, pick.id)
        )
        receivers.append((sensor.elevation_m, pick.branch) if sensor and pick.id in traced else None)
    shifts = np.zeros((TRIALS, len(motions), 2))
    if rays := [
        (one.distance_km, one.azimuth_deg, *receiver)
        for one, receiver in zip(motions, receivers, strict=True)
        if receiver
    ]:
        shifts[:, [bool(receiver) for receiver in receivers]] = _shifts_deg(origin, model, *np.array(rays).T)
    return motions, shifts


def _traced(picks: Iterable[Pick], origin: Origin, stations: Stations, model: VelocityModel) -> dict[str, Arrival]:
    """By pick id, for the stations that the layered model reaches. The others would load TauP for nothing."""
    assert origin.epicentre
    observed = observations_of(picks, stations)
    near = compress(
        observed.picks, distance_azimuth(*origin.epicentre, observed.latitudes, observed.longitudes)[0] <= FLAT_EARTH_KM
    )
    return {arrival.pick_id: arrival for arrival in arrivals_for(origin, near, stations, model)}


def _no_ray(arrival: Arrival, origin: Origin, sensor: Station | None) -> str:
    if arrival.azimuth_deg is not None and arrival.takeoff_deg is not None:
        return ""
    if not (sensor and sensor.position):
        return "no station coordinates"
    return "the origin has no depth" if origin.depth_km is None else f"beyond {FLAT_EARTH_KM:g} km"


def _repeats(p_picks: Sequence[Pick], sensors: dict[str, Station | None]) -> dict[str, str]:
    """By id, why a pick is not the first motion of its place. The picks are in order of time."""
    first_phases: dict[object, str] = {}
    read, reasons = set(), {}
    for pick in p_picks:
        place = pick.station_id, (sensor := sensors[pick.id]) and (sensor.position, sensor.elevation_m)
        if (first := first_phases.setdefault(place, pick.phase)) != pick.phase:
            reasons[pick.id] = f"a later arrival than {first}"
        elif place in read:
            reasons[pick.id] = "another sensor there gives the first motion"
        elif pick.polarity and not _is_horizontal(pick):
            read.add(place)
    return reasons


def _is_horizontal(pick: Pick) -> bool:
    """A picker reads the vertical, whichever channel its pick names."""
    by_picker = pick.evidence is not None and "polarity" not in pick.edited
    return pick.channel.direction in ("N", "E", "R", "T") and not by_picker


def _distrust(pick: Pick, sensor: Station | None, is_outlier: bool) -> str:
    correction, probability = sensor and sensor.correction, pick.polarity_probability
    if _is_horizontal(pick):
        return "read on a horizontal channel"
    if correction and correction.is_reversed(pick.channel, pick.time) and not pick.polarity_was_read_here:
        return "imported, and the channel is reversed: the file may or may not allow for that"
    if is_outlier and pick.status is Status.AUTOMATIC:
        return "an automatic pick whose time does not fit the origin"
    if probability is not None and probability < _LEAST_PROBABILITY:
        return "the picker is unsure of it"
    return ""


def _weight(pick: Pick, is_outlier: bool) -> float:
    """A probability counts by its log-odds, against those of a clear reading."""
    if (probability := pick.polarity_probability) is not None:
        wrong = min(max(1 - probability, WRONG_SHARE), 0.5)
        return round(math.log(1 / wrong - 1) / math.log(1 / WRONG_SHARE - 1), 2)
    # The quality grades the time, so it says nothing against a first motion that the analyst set.
    is_poor = ((pick.quality or 0) >= _DOUBTFUL_QUALITY or pick.unused) and "polarity" not in pick.edited
    return DOUBTFUL_WEIGHT if is_poor or is_outlier or pick.onset is Onset.EMERGENT else 1.0


def _shifts_deg(
    origin: Origin, model: VelocityModel, km: Floats, azimuths_deg: Floats, elevations_m: Floats, branches: Floats
) -> Floats:
    """Traces the rays anew from trial hypocentres, so that a ray may change between a direct and a head wave."""
    depth_km = origin.depth_km or 0.0
    nearest_km = float(np.hypot(km, depth_km + elevations_m / 1000).min())
    assumed_km = min(_ASSUMED_ERROR_SHARE * nearest_km, _ASSUMED_ERROR_KM)
    ellipse = origin.ellipse
    stated = (ellipse and ellipse.major_km, ellipse and ellipse.minor_km, origin.depth_error_km)
    errors_km = [max(error, assumed_km / 2) if error else assumed_km for error in stated]
    along, across, down = (errors_km * normal_deviates(3, seed=1)).T[..., None]
    # In axes along and across the ellipse, since only the change of azimuth is wanted.
    turned = np.radians(azimuths_deg - (ellipse.azimuth_deg if ellipse else 0))
    ahead, aside = km * np.cos(turned) - along, km * np.sin(turned) - across
    depths_km = np.maximum(depth_km + down, min(depth_km, -elevations_m.max() / 1000))
    rays = trace_rays(model, False, np.hypot(ahead, aside), depths_km, elevations_m, branches.astype(np.intp))
    angles = np.stack([azimuth_of(aside, ahead), rays.takeoff_deg], axis=-1)
    return angles - angles[0]
