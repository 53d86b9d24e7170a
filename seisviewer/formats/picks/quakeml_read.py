"""From a QuakeML `<event>` element to an `Event`."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.names import name_from_id, time_name
from seisviewer.formats.picks.quakeml_fields import REMARK, children, decode_note, flatten
from seisviewer.formats.picks.weights import with_shared_clocks
from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import Element
from seisviewer.formats.text import printable
from seisviewer.formats.values import BadValue, optional_number, parse_number, parse_time, wrapped_longitude
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.model.arrivals import Usage, governing_origin, superseded_ids, usages, with_superseded, with_usage
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.event import (
    OWN_METHOD,
    Amplitude,
    Arrival,
    Ellipse,
    Event,
    EventState,
    GenericAmplitude,
    Magnitude,
    Origin,
    RivalHypocentre,
    SpectralFit,
    StationMagnitude,
)
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.pick import Onset, Pick, Polarity, Status, new_id
from seisviewer.model.times import Span

T = TypeVar("T")
Flat = Mapping[str, str]
Preferred = TypeVar("Preferred", Origin, Magnitude, Mechanism)

NOT_EXISTING = "not existing"
POLARITIES = {"positive": Polarity.UP, "negative": Polarity.DOWN}
CODE_FIELDS = tuple(f"waveformID/@{code}Code" for code in ("network", "station", "location", "channel"))
REVIEWED_STATUSES = ("confirmed", "reviewed", "final")
# A clock that is out by more than a year is a misread.
_MAX_CORRECTION_S = 366 * 86_400
_PLATEAU_RANGE_M_S, _FREQUENCY_RANGE_HZ, _LONGEST_WINDOW_S = (1e-30, 1e6), (1e-6, 1e8), 86_400
_ONSETS = {onset.value: onset for onset in Onset}


def read_event(element: Element, report: FileReport) -> Event:
    """With the picks as the preferred origin uses them."""
    return with_arrivals_applied(read_flat_event(element, report), element)


def with_arrivals_applied(event: Event, element: Element) -> Event:
    """A pick's note outranks its arrival in the preferred origin, and that outranks its phase hint."""
    notes = {child.get("publicID"): _note_of(child) for child in children(element, "pick")}
    governing = governing_origin(event.origins)
    by_id, implied = usages(governing), superseded_ids(event.origins, governing)
    picks = [_noted_usage(with_usage(pick, by_id.get(pick.id)), notes[pick.id]) for pick in event.picks]
    superseded = {pick.id for pick in picks if notes[pick.id].get("superseded", pick.id in implied) is True}
    event = with_superseded(replace(event, picks=tuple(picks)), superseded)
    return replace(event, picks=with_shared_clocks(event.picks))


def read_flat_event(element: Element, report: FileReport) -> Event:
    """With the picks of all origins, each as it describes itself.

    Gives an id to each part that lacks one of its own, so that the part can be found again on writing.
    """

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
    picks_by_id = {pick.id: pick for pick in picks}
    origins = each("origin", lambda child, flat: _origin(child, flat, picks_by_id))
    origins = _preferred_first(origins, fields.get("preferredOriginID"))
    phases = {arrival.pick_id: arrival.phase for origin in reversed(origins) for arrival in origin.arrivals}
    stations = dict(each("stationMagnitude", _station_magnitude))
    magnitudes = each("magnitude", lambda child, flat: _magnitude(child, flat, stations))
    start, end = _noted_time(note, "start"), _noted_time(note, "end")
    amplitudes = each(
        "amplitude",
        lambda child, flat: _amplitude(child, flat) or _spectral_fit(child, flat) or _generic(child, flat, picks_by_id),
    )
    mechanisms = _preferred_first(each("focalMechanism", _mechanism), fields.get("preferredFocalMechanismID"))
    verdict = _own_verdict(element, origins)
    false = fields.get("type") == NOT_EXISTING or verdict == "rejected"
    confirmed = note.get("state") == EventState.CONFIRMED or verdict in REVIEWED_STATUSES
    if any(optional_number(one.text) for one in element.iterfind("{*}origin/{*}arrival/{*}timeCorrection")):
        report.note("the arrivals' time corrections belong to the agency's model: they are kept, and not applied")
    event = Event(
        _noted_text(note, "name") or name_from_id(element.get("publicID")),
        tuple(pick if pick.phase else replace(pick, phase=phases.get(pick.id) or "?") for pick in picks),
        tuple(origins),
        tuple(_preferred_first(magnitudes, fields.get("preferredMagnitudeID"))),
        tuple(one for one in amplitudes if isinstance(one, Amplitude)),
        span=None if start is None or end is None else Span(start, end),
        state=EventState.FALSE if false else EventState.CONFIRMED if confirmed else EventState.UNREVIEWED,
        kind=_noted_text(note, "type") or fields.get("type", "").replace(NOT_EXISTING, ""),
        comment=fields.get(REMARK, ""),
        id=element.get("publicID"),
        generic_amplitudes=tuple(one for one in amplitudes if isinstance(one, GenericAmplitude)),
        spectral_fits=tuple(one for one in amplitudes if isinstance(one, SpectralFit)),
        chosen_magnitude=_noted_text(note, "chosen_magnitude"),
        mechanisms=tuple(mechanisms),
    )
    # Not the file's stem: a name that follows from the content survives an export with nothing added.
    return event if event.name else replace(event, name=time_name(event))


def _own_verdict(element: Element, origins: list[Origin]) -> str:
    """The status of the preferred origin, if it is ours. Another agency's is no verdict of this review."""
    own = origins[0].id if origins and origins[0].method == OWN_METHOD else None
    found = (child for child in children(element, "origin") if child.get("publicID") == own)
    return next((child.findtext("{*}evaluationStatus") or "" for child in found), "").strip()


def _note_of(element: Element) -> dict[str, Any]:
    return decode_note(flatten(element)) if children(element, "comment") else {}


def _noted_usage(pick: Pick, note: Mapping[str, Any]) -> Pick:
    if note.keys().isdisjoint(Usage._fields):
        return pick
    weight = _noted_number(note, "weight") or pick.weight
    return replace(
        pick,
        phase=_noted_text(note, "phase") or pick.phase,
        unused=note.get("unused", pick.unused) is True,
        weight=weight if weight and 0 < weight < 1 else None,
    )


def _noted_number(note: Mapping[str, Any], key: str) -> float | None:
    return optional_number(str(note.get(key)))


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
    if mode == "manual" or status in REVIEWED_STATUSES:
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
    correction_s = _noted_number(note, "time_correction_s") or 0.0
    if abs(correction_s) > _MAX_CORRECTION_S:
        raise BadValue("the time correction is over a year")
    pick = Pick(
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
        s_minus_p_only=note.get("s_minus_p_only") is True or fields.get("nordic_pick_weight") == "9",
    )
    return pick.with_time_correction(correction_s)


def _origin(element: Element, fields: Flat, pick_ids: Collection[str]) -> Origin:
    latitude, longitude = fields.get("latitude/value"), fields.get("longitude/value")
    arrivals = (_arrival(flatten(child)) for child in children(element, "arrival"))
    note = decode_note(fields)
    method = _method(fields, note)
    status = _noted_text(note, "agency_status") or fields.get("evaluationStatus", "")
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
        method=method,
        id=element.get("publicID"),
        depth_at_limit=note.get("depth_at_limit") is True,
        agency_status="" if method == OWN_METHOD or status == "none" else status,
        depth_range_km=_noted_numbers(note.get("depth_range_km"), 2),
        depth_unconstrained=note.get("depth_unconstrained") is True,
        rivals=tuple(_rivals(note.get("rivals"))),
        used_stations=max(int(optional_number(fields.get("quality/usedStationCount")) or 0), 0),
    )


def _noted_numbers(values: object, count: int) -> tuple[float, ...]:
    """Empty unless it is a list of this many."""
    if not isinstance(values, list) or len(values) != count:
        return ()
    numbers = tuple(number for value in values if (number := optional_number(str(value))) is not None)
    return numbers if len(numbers) == count else ()


def _rivals(noted: object) -> Iterator[RivalHypocentre]:
    names = RivalHypocentre._fields
    for each in noted if isinstance(noted, list) else ():
        numbers = _noted_numbers([each.get(name) for name in names], len(names)) if isinstance(each, dict) else ()
        if numbers and abs(numbers[0]) <= 90:
            yield RivalHypocentre(*numbers)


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
    """Only our own: agencies differ on whether AML is ground motion or trace height, so no ML is made of theirs."""
    millimetres = _noted_number(decode_note(fields), "wood_anderson_mm")
    if millimetres is None:
        return None
    time, period = parse_time(fields.get("timeWindow/reference", "")), optional_number(fields.get("period/value"))
    return Amplitude(_channel(fields), time, millimetres, period, _status(fields), element.get("publicID"))


def _spectral_fit(element: Element, fields: Flat) -> SpectralFit | None:
    """Only our own, whose note has what a plateau alone does not say."""
    note = decode_note(fields)
    band, corners = _noted_numbers(note.get("band_hz"), 2), _noted_numbers(note.get("corner_hz"), 3)
    t_star_s, s_time = _noted_number(note, "t_star_s"), _noted_time(note, "s_time")
    if not (band and corners) or t_star_s is None or s_time is None:
        return None
    plateau = parse_number(fields.get("genericAmplitude/value", ""), "plateau", *_PLATEAU_RANGE_M_S)
    if not all(_FREQUENCY_RANGE_HZ[0] <= hz <= _FREQUENCY_RANGE_HZ[1] for hz in (*band, *corners)):
        raise BadValue("a frequency of the spectral fit is out of range")
    start = parse_time(fields.get("timeWindow/reference", ""))
    length_s = parse_number(fields.get("timeWindow/end", ""), "window", 0, _LONGEST_WINDOW_S)
    return SpectralFit(
        _channel(fields),
        Span(start, start).padded(0, length_s),
        band[0],
        band[1],
        plateau,
        corners[0],
        corners[1:],
        t_star_s,
        s_time,
        note.get("is_lower_bound") is True,
        note.get("window_by_hand") is True,
        note.get("band_by_hand") is True,
        _status(fields) is Status.REJECTED,
        element.get("publicID"),
    )


def _generic(element: Element, fields: Flat, picks: Mapping[str, Pick]) -> GenericAmplitude | None:
    """Its pick gives the channel and the time that it leaves out."""
    value, pick = optional_number(fields.get("genericAmplitude/value")), picks.get(fields.get("pickID", ""))
    if value is None:
        return None
    channel, written = _channel(fields), fields.get("timeWindow/reference") or fields.get("scalingTime/value")
    is_own = _method(fields, note := decode_note(fields)) == OWN_METHOD
    return GenericAmplitude(
        pick.channel if pick and not channel.station else channel,
        fields.get("type", ""),
        value,
        fields.get("unit", ""),
        parse_time(written) if written else pick.time if pick else None,
        optional_number(fields.get("period/value")),
        _status(fields),
        element.get("publicID"),
        OWN_METHOD if is_own else "",
        _noted_text(note, "remark") if is_own else "",
    )


def _mechanism(element: Element, fields: Flat) -> Mechanism | None:
    """One with only a moment tensor or axes stays in the XML. The uncertainty is the largest of the three angles'."""
    planes = [plane for name in "12" for plane in element.iterfind("{*}nodalPlanes/{*}nodalPlane" + name)]
    if not planes:
        return None
    angles = flatten(planes[-1 if planes[0].getparent().get("preferredPlane") == "2" else 0])
    plane = NodalPlane(*(parse_number(angles.get(f"{name}/value", ""), name, -360, 360) for name in NodalPlane._fields))
    errors = (optional_number(angles.get(f"{name}/uncertainty")) for name in NodalPlane._fields)
    note, count = decode_note(fields), optional_number(fields.get("stationPolarityCount"))
    return Mechanism(
        plane,
        max(filter(None, errors), default=None),
        _noted_text(note, "quality"),
        fields.get("triggeringOriginID", ""),
        _method(fields, note),
        element.get("publicID"),
        None if count is None else round(count),
        optional_number(fields.get("misfit")),
        optional_number(fields.get("stationDistributionRatio")),
        optional_number(str(note.get("probability"))),
    )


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
    method = _method(fields, decode_note(fields))
    return Magnitude(
        parse_number(fields.get("mag/value", ""), "value"),
        fields.get("type") or "M",
        optional_number(fields.get("mag/uncertainty")),
        tuple(stations[one] for one in contribution_ids(element) if one in stations),
        origin_id=fields.get("originID", ""),
        method=method,
        id=element.get("publicID"),
        agency="" if method == OWN_METHOD else fields.get("creationInfo/agencyID", ""),
    )
