"""The QuakeML fields of each part of an event. A field with no value is None."""

import math
import re
from collections.abc import Collection

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.quakeml_fields import NOTE, REMARK, Fields, encode_note
from seisviewer.formats.picks.quakeml_read import CODE_FIELDS, NOT_EXISTING, POLARITIES
from seisviewer.formats.picks.units import WOOD_ANDERSON_GAIN
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Amplitude, Arrival, Event, EventState, Magnitude, Origin, StationMagnitude
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import iso_time

EVENT_TYPES = (
    *("earthquake", "induced or triggered event", "reservoir loading", "fluid injection", "fluid extraction"),
    *("explosion", "quarry blast", "mining explosion", "nuclear explosion", "chemical explosion", "road cut"),
    *("accidental explosion", "controlled explosion", "experimental explosion", "industrial explosion"),
    *("blasting levee", "rock burst", "collapse", "cavity collapse", "mine collapse", "building collapse"),
    *("slide", "landslide", "rockslide", "avalanche", "snow avalanche", "debris avalanche", "ice quake"),
    *("volcanic eruption", "meteorite", "atmospheric event", "sonic boom", "sonic blast", "acoustic noise", "thunder"),
    *("hydroacoustic event", "crash", "plane crash", "train crash", "boat crash", "anthropogenic event"),
    *("other event", "not reported"),
)
_POLARITY_NAMES = {polarity: name for name, polarity in POLARITIES.items()}
_STATUS_NAMES = {Status.AUTOMATIC: "preliminary", Status.ACCEPTED: "confirmed", Status.REJECTED: "rejected"}
_PLAIN_METHOD = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,30}")


def event_fields(event: Event) -> Fields:
    standard = event.kind if event.kind in EVENT_TYPES else None
    kind = NOT_EXISTING if event.state is EventState.FALSE else standard
    return {
        "preferredOriginID": event.origin.id if event.origin else None,
        "preferredMagnitudeID": event.magnitude.id if event.magnitude else None,
        "type": kind,
        REMARK: event.comment or None,
        NOTE: encode_note(
            name=event.name,
            state=event.state if event.state is EventState.CONFIRMED else None,
            type=None if kind == event.kind else event.kind,
            start=event.span and iso_time(event.span.start),
            end=event.span and iso_time(event.span.end),
        ),
    }


def pick_fields(pick: Pick) -> Fields:
    """A pick that the analyst confirmed stays `automatic`; one that they moved or placed is `manual`."""
    time, auto_time = iso_time(pick.time), None if pick.auto_time is None else iso_time(pick.auto_time)
    automatic = pick.status is Status.AUTOMATIC or time == auto_time
    implied = time if automatic else None
    quality = None if pick.quality is None else int(pick.quality)
    return {
        "time/value": time,
        "time/uncertainty": _number(pick.uncertainty_s),
        **_codes(pick.channel),
        "onset": pick.onset or None,
        "phaseHint": pick.phase or None,
        "polarity": _POLARITY_NAMES.get(pick.polarity),
        "evaluationMode": "automatic" if automatic else "manual",
        "evaluationStatus": _STATUS_NAMES[pick.status],
        "creationInfo/author": pick.author[:128] or None,
        **_method(pick.method, quality=quality, auto_time=None if auto_time == implied else auto_time or "none"),
    }


def origin_fields(origin: Origin) -> Fields:
    ellipse = origin.ellipse
    used = sum(arrival.weight != 0 for arrival in origin.arrivals)
    return {
        "time/value": iso_time(origin.time),
        "time/uncertainty": _number(origin.time_error_s),
        "latitude/value": _number(origin.latitude),
        "longitude/value": _number(origin.longitude),
        "depth/value": _number(origin.depth_km, 1000),
        "depth/uncertainty": None if origin.depth_km is None else _number(origin.depth_error_km, 1000),
        "depthType": "operator assigned" if origin.fixed_depth else None,
        "quality/associatedPhaseCount": str(len(origin.arrivals)) if origin.arrivals else None,
        "quality/usedPhaseCount": str(used) if origin.arrivals else None,
        "quality/standardError": _number(origin.rms_s),
        "quality/azimuthalGap": _number(origin.gap_deg),
        "originUncertainty/preferredDescription": "uncertainty ellipse" if ellipse else None,
        "originUncertainty/maxHorizontalUncertainty": _number(ellipse.major_km, 1000) if ellipse else None,
        "originUncertainty/minHorizontalUncertainty": _number(ellipse.minor_km, 1000) if ellipse else None,
        "originUncertainty/azimuthMaxHorizontalUncertainty": _number(ellipse.azimuth_deg) if ellipse else None,
        "originUncertainty/confidenceLevel": _number(ellipse.confidence, 100) if ellipse else None,
        **_method(origin.method),
    }


def arrival_fields(arrival: Arrival) -> Fields:
    return {
        "pickID": arrival.pick_id,
        "phase": arrival.phase[:32],
        "azimuth": _number(arrival.azimuth_deg),
        "distance": _number(arrival.distance_km, 1 / KM_PER_DEGREE),
        "takeoffAngle/value": _number(arrival.takeoff_deg),
        "timeResidual": _number(arrival.residual_s),
        "timeWeight": _number(arrival.weight),
        NOTE: encode_note(outlier=bool(arrival.outlier) or None),
    }


def amplitude_fields(amplitude: Amplitude) -> Fields:
    return {
        "genericAmplitude/value": _number(amplitude.millimetres, 1e-3 / WOOD_ANDERSON_GAIN),
        "type": "AML",
        "category": "point",
        "unit": "m",
        "period/value": _number(amplitude.period_s),
        "timeWindow/reference": iso_time(amplitude.time),
        "timeWindow/begin": "0",
        "timeWindow/end": "0",
        **_codes(amplitude.channel),
        "magnitudeHint": "ML",
        "evaluationMode": "manual" if amplitude.status is Status.ACCEPTED else "automatic",
        "evaluationStatus": _STATUS_NAMES[amplitude.status],
        NOTE: encode_note(wood_anderson_mm=float(amplitude.millimetres)),
    }


def magnitude_fields(magnitude: Magnitude, origin_ids: Collection[str]) -> Fields:
    return {
        "mag/value": _number(magnitude.value),
        "mag/uncertainty": _number(magnitude.uncertainty),
        "type": magnitude.kind[:32] or None,
        "originID": magnitude.origin_id if magnitude.origin_id in origin_ids else None,
        "stationCount": str(len(magnitude.stations)) if magnitude.stations else None,
        **_method(magnitude.method),
    }


def station_magnitude_fields(station: StationMagnitude, magnitude: Fields, amplitude_ids: Collection[str]) -> Fields:
    """QuakeML links one amplitude; the note lists them all."""
    amplitudes = [one for one in station.amplitude_ids if one in amplitude_ids]
    return {
        "originID": magnitude["originID"],
        "mag/value": _number(station.value),
        "type": magnitude["type"],
        "amplitudeID": amplitudes[0] if amplitudes else None,
        **dict(zip(CODE_FIELDS, station.station, strict=False)),
        NOTE: encode_note(amplitudes=amplitudes if amplitudes[1:] else None),
    }


def _codes(channel: ChannelId) -> Fields:
    return dict(zip(CODE_FIELDS, channel, strict=True))


def _method(method: str, **noted: object) -> Fields:
    """The note spells out a name that an identifier cannot."""
    plain = _PLAIN_METHOD.fullmatch(method)
    return {
        "methodID": f"smi:local/method/{method}" if plain and method != IMPORTED else None,
        NOTE: encode_note(method=None if plain else method, **noted),
    }


def _number(value: float | None, factor: float = 1.0) -> str | None:
    if value is None or not math.isfinite(value):
        return None
    return repr(float(value)) if factor == 1 else f"{value * factor:.15g}"
