"""What the first swings of P show at each station: which way the vertical moved, and from where the wave came."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seisviewer.calibration.delays import CalibrationEvent
from seisviewer.dsp.filters import BandError
from seisviewer.dsp.ground_motion import NoMotionError, component_axis, ground_motion
from seisviewer.location.geodesy import azimuth_of, distance_azimuth
from seisviewer.location.locator import arrivals_for
from seisviewer.model.codes import Components, StationId
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Polarity
from seisviewer.model.record import Waveforms, channels_by_station, read_record
from seisviewer.model.station import Stations
from seisviewer.model.times import Span, seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.picking.onset import describe_onset, filtered_around, rms

_READ_S, _UNBROKEN_S = 20.0, 2.0
# The window and band for a local P, and from this travel time on for a regional one.
_LOCAL, _REGIONAL, _REGIONAL_TRAVEL_S = (0.1, (1.0, 20.0)), (1.5, (0.7, 5.0)), 25.0
# The window ends well before S, which comes about 0.7 travel times after P.
_LONGEST_SHARE = 0.3
_NOISE_WINDOWS = 10
_MIN_SNR, _MIN_HORIZONTAL_SNR = 3.0, 1.5
# Of the horizontal motion with the vertical.
_MIN_CORRELATION = 0.6
# An epicentre may be off by this share of the depth, so from nearer than that the true back azimuth is unknown.
_MIN_DISTANCE_SHARE = 0.3
_SIGNS = {Polarity.UP: 1, Polarity.DOWN: -1, Polarity.UNKNOWN: 0}


class PWave(NamedTuple):
    """With all fixes applied. `first_motion` is +1 for up, −1 for down and 0 where it is unclear.

    `azimuth_deg` and `takeoff_deg` are the ray's at the source. `seen_deg` is the back azimuth that the particle
    motion shows, if it is clear, and `axes_deg` are where the two horizontals were taken to point.
    """

    station: StationId
    sensor: Components
    first_motion: int
    azimuth_deg: float
    takeoff_deg: float
    back_azimuth_deg: float
    seen_deg: float | None
    axes_deg: tuple[float, ...]


def p_waves(
    source: CalibrationEvent, waveforms: Waveforms, stations: Stations, model: VelocityModel
) -> Iterator[PWave]:
    origin = source.origin
    picks = [pick for pick in source.picks if pick.wave == "P"]
    if not (picks and origin.epicentre):
        return
    arrivals = {arrival.pick_id: arrival for arrival in arrivals_for(origin, picks, stations, model)}
    recorded = channels_by_station(waveforms, Span(origin.time, max(pick.time for pick in picks)))
    for pick in picks:
        station, channels = stations.find_sensor(pick.channel, pick.time), recorded.get(pick.station_id)
        arrival = arrivals.get(pick.id)
        if not (channels and station and station.position and arrival and arrival.takeoff_deg is not None):
            continue
        km, azimuth, back_azimuth = map(float, distance_azimuth(*origin.epicentre, *station.position))
        record = read_record(waveforms, channels, Span(pick.time, pick.time).padded(_READ_S, _READ_S))
        try:
            motion = ground_motion(record, station)
            index = motion.index_of(pick.time)
            margin = motion.count(_UNBROKEN_S)
            if index < margin or motion.valid[index - margin : index + margin].sum() < 2 * margin:
                continue
            sign = _SIGNS[describe_onset(motion, index, "P", "").polarity]
            is_aside = km > _MIN_DISTANCE_SHARE * (origin.depth_km or 0)
            seen = _seen_deg(motion, index, seconds(pick.time - origin.time)) if is_aside else None
        except (NoMotionError, BandError):
            continue
        axes = (component_axis(channel, station, pick.time) for channel in motion.channels[1:] if channel)
        axes_deg = tuple(float(azimuth_of(axis[2], axis[1])) for axis in axes if axis is not None)
        yield PWave(station.id, motion.channels, sign, azimuth, arrival.takeoff_deg, back_azimuth, seen, axes_deg)


def _seen_deg(motion: Motion, index: int, travel_s: float) -> float | None:
    if not (motion.three_component and motion.oriented):
        return None
    window_s, band = _REGIONAL if travel_s > _REGIONAL_TRAVEL_S else _LOCAL
    length = max(motion.count(min(window_s, _LONGEST_SHARE * abs(travel_s))), 4)
    samples, at = filtered_around(motion, index, _NOISE_WINDOWS * length, band)
    noise, wave = samples[:, :at], samples[:, at : at + length]
    if rms(wave[0]) <= _MIN_SNR * rms(noise[0]) or rms(wave[1:]) <= _MIN_HORIZONTAL_SNR * rms(noise[1:]):
        return None
    # P moves the ground up and away from the source. What is not in phase with the vertical is scatter.
    north, east = wave[1:] @ wave[0]
    correlation = np.hypot(north, east) / (np.linalg.norm(wave[0]) * np.linalg.norm(wave[1:]))
    return float(azimuth_of(-east, -north)) if correlation > _MIN_CORRELATION else None
