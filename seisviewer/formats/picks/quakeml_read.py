"""From a QuakeML `<event>` element to an `Event`."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.names import name_from_id, time_name
from seisviewer.formats.picks.quakeml_fields import REMARK, children, decode_note, flatten
from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import Element
from seisviewer.formats.text import printable
from seisviewer.formats.values import BadValue, optional_number, parse_number, parse_time, wrapped_longitude
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.event import Amplitude, Arrival, Ellipse, Event, EventState, Magnitude, Origin, StationMagnitude
from seisviewer.model.pick import Onset, Pick, Polarity, Status, new_id
from seisviewer.model.times import Span

T = TypeVar("T")
Flat = Mapping[str, str]
Preferred = TypeVar("Preferred", Origin, Magnitude)

NOT_EXISTING = "not existing"
POLARITIES = {"positive": Polarity.UP, "negative": Polarity.DOWN}
CODE_FIELDS = tuple(f"waveformID/@{code}Code" for code in ("network", "station", "location", "channel"))
_ONSETS = {onset.value: onset for onset in Onset}


def read_event(element: Element, report: FileReport) -> Event:
    """Gives an id to each part that lacks one of its own, so that the part can be found again on writing."""

    def each(name: str, build: Callable[[Element, Flat], T | None]) -> list[T]:
        parts, seen = [], set()
        for child in children(element, name):
            if not child.get("publicID") or child.get("publicID") in seen:
                child.set("publicID", new_id())
            seen.add(child.get("publicID"))
            try:
                parts.append(build(child, flatten(child)))
            except BadValue as error:
                report.skip(child.sourceline, f"{name}: {error}")
        return [part for part in parts if part is not None]

    if not element.get("publicID"):
        element.set("publicID", new_id())
    fields = flatten(element)
    note = decode_note(fields)
    picks = each("pick", _pick)
    pick_ids = {pick.id for pick in picks}
    origins = each("origin", lambda child, flat: _origin(child, flat, pick_ids))
    origins = _preferred_first(origins, fields.get("preferredOriginID"))
    phases = {arrival.pick_id: arrival.phase for origin in reversed(origins) for arrival in origin.arrivals}
    stations = dict(each("stationMagnitude", _station_magnitude))
    magnitudes = each("magnitude", lambda child, flat: _magnitude(child, flat, stations))
    start, end = _noted_time(note, "start"), _noted_time(note, "end")
    false = fields.get("type") == NOT_EXISTING
    confirmed = note.get("state") == EventState.CONFIRMED
    event = Event(
        _noted_text(note, "name") or name_from_id(element.get("publicID")),
        tuple(pick if pick.phase else replace(pick, phase=phases.get(pick.id) or "?") for pick in picks),
        tuple(origins),
        tuple(_preferred_first(magnitudes, fields.get("preferredMagnitudeID"))),
        tuple(each("amplitude", _amplitude)),
        span=None if start is None or end is None else Span(start, end),
        state=EventState.FALSE if false else EventState.CONFIRMED if confirmed else EventState.UNREVIEWED,
        kind=_noted_text(note, "type") or ("" if false else fields.get("type", "")),
        comment=fields.get(REMARK, ""),
        id=element.get("publicID"),
    )
    # Not the file's stem: a name that follows from the content survives an export with nothing added.
    return event if event.name else replace(event, name=time_name(event))


def _preferred_first(parts: list[Preferred], preferred_id: str | None) -> list[Preferred]:
    return sorted(parts, key=lambda part: part.id != preferred_id)


def _noted_text(note: Mapping[str, Any], key: str) -> str:
    return printable(note[key]) if isinstance(note.get(key), str) else ""


def _noted_time(note: Mapping[str, Any], key: str) -> int | None:
    try:
        return parse_time(_noted_text(note, key))
    except BadValue:
        return None


def _scaled(text: str | None, factor: float) -> float | None:
    value = optional_number(text)
    return None if value is None else round(value * factor, 9)


def _channel(fields: Flat) -> ChannelId:
    return tidy_channel(*(fields.get(path, "") for path in CODE_FIELDS))


def _method(fields: Flat, note: Mapping[str, Any]) -> str:
    return _noted_text(note, "method") or name_from_id(fields.get("methodID", "")) or IMPORTED


def _status(fields: Flat) -> Status:
    mode, status = fields.get("evaluationMode"), fields.get("evaluationStatus")
    if status == "rejected":
        return Status.REJECTED
    if mode == "manual" or status in ("confirmed", "reviewed", "final"):
        return Status.ACCEPTED
    return Status.AUTOMATIC if mode == "automatic" or status == "preliminary" else Status.ACCEPTED


def _pick(element: Element, fields: Flat) -> Pick:
    channel, time, note = _channel(fields), parse_time(fields.get("time/value", "")), decode_note(fields)
    if not channel.station:
        raise BadValue("no station")
    uncertainty = optional_number(fields.get("time/uncertainty"))
    sides = [optional_number(fields.get(f"time/{side}Uncertainty")) for side in ("lower", "upper")]
    if uncertainty is None and (known := [side for side in sides if side is not None]):
        uncertainty = sum(known) / len(known)
    quality = note.get("quality", optional_number(fields.get("nordic_pick_weight")))
    automatic = fields.get("evaluationMode") == "automatic"
    return Pick(
        channel,
        fields.get("phaseHint", ""),
        time,
        uncertainty_s=uncertainty if uncertainty is not None and uncertainty >= 0 else None,
        quality=next((level for level in range(5) if level == quality), None),
        polarity=POLARITIES.get(fields.get("polarity", ""), Polarity.UNKNOWN),
        onset=_ONSETS.get(fields.get("onset", ""), Onset.UNKNOWN),
        status=_status(fields),
        method=_method(fields, note),
        auto_time=_noted_time(note, "auto_time") if "auto_time" in note else time if automatic else None,
        author=fields.get("creationInfo/author", ""),
        id=element.get("publicID"),
    )


def _origin(element: Element, fields: Flat, pick_ids: Collection[str]) -> Origin:
    latitude, longitude = fields.get("latitude/value"), fields.get("longitude/value")
    arrivals = (_arrival(flatten(child)) for child in children(element, "arrival"))
    return Origin(
        parse_time(fields.get("time/value", "")),
        parse_number(latitude, "latitude", -90, 90) if latitude else None,
        wrapped_longitude(parse_number(longitude, "longitude", -360, 360)) if longitude else None,
        _scaled(fields.get("depth/value"), 1e-3),
        time_error_s=optional_number(fields.get("time/uncertainty")),
        depth_error_km=_scaled(fields.get("depth/uncertainty"), 1e-3),
        ellipse=_ellipse(fields),
        rms_s=optional_number(fields.get("quality/standardError")),
        gap_deg=optional_number(fields.get("quality/azimuthalGap")),
        fixed_depth=fields.get("depthType") == "operator assigned",
        arrivals=tuple(arrival for arrival in arrivals if arrival.pick_id in pick_ids),
        method=_method(fields, decode_note(fields)),
        id=element.get("publicID"),
    )


def _ellipse(fields: Flat) -> Ellipse | None:
    major, minor, radius = (
        _scaled(fields.get(f"originUncertainty/{name}Uncertainty"), 1e-3)
        for name in ("maxHorizontal", "minHorizontal", "horizontal")
    )
    confidence = _scaled(fields.get("originUncertainty/confidenceLevel"), 0.01)
    azimuth = optional_number(fields.get("originUncertainty/azimuthMaxHorizontalUncertainty"))
    if major is not None and minor is not None and azimuth is not None:
        return Ellipse(major, minor, azimuth, confidence)
    return Ellipse(radius, radius, 0.0, confidence) if radius else None


def _arrival(fields: Flat) -> Arrival:
    return Arrival(
        fields.get("pickID", ""),
        fields.get("phase", ""),
        residual_s=optional_number(fields.get("timeResidual")),
        distance_km=_scaled(fields.get("distance"), KM_PER_DEGREE),
        azimuth_deg=optional_number(fields.get("azimuth")),
        takeoff_deg=optional_number(fields.get("takeoffAngle/value")),
        weight=optional_number(fields.get("timeWeight")),
        outlier=decode_note(fields).get("outlier") is True,
    )


def _amplitude(element: Element, fields: Flat) -> Amplitude | None:
    """Only our own: agencies differ on whether AML is ground motion or trace height. Theirs stay in the XML."""
    millimetres = optional_number(str(decode_note(fields).get("wood_anderson_mm")))
    if millimetres is None:
        return None
    time, period = parse_time(fields.get("timeWindow/reference", "")), optional_number(fields.get("period/value"))
    return Amplitude(_channel(fields), time, millimetres, period, _status(fields), element.get("publicID"))


def _station_magnitude(element: Element, fields: Flat) -> tuple[str, StationMagnitude] | None:
    value, noted = optional_number(fields.get("mag/value")), decode_note(fields).get("amplitudes")
    ids = noted if isinstance(noted, list) else [fields.get("amplitudeID")]
    amplitude_ids = tuple(printable(one) for one in ids if one and isinstance(one, str))
    if value is None:
        return None
    return element.get("publicID"), StationMagnitude(_channel(fields).station_id, value, amplitude_ids)


def contribution_ids(magnitude: Element) -> list[str]:
    contributions = children(magnitude, "stationMagnitudeContribution")
    return [flatten(contribution).get("stationMagnitudeID", "") for contribution in contributions]


def _magnitude(element: Element, fields: Flat, stations: Mapping[str, StationMagnitude]) -> Magnitude:
    return Magnitude(
        parse_number(fields.get("mag/value", ""), "value"),
        fields.get("type") or "M",
        optional_number(fields.get("mag/uncertainty")),
        tuple(stations[one] for one in contribution_ids(element) if one in stations),
        origin_id=fields.get("originID", ""),
        method=_method(fields, decode_note(fields)),
        id=element.get("publicID"),
    )
