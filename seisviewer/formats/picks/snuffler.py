"""Snuffler marker files. Phase markers belong to the event marker whose hash they carry."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.text import numbered_lines, printable, read_text
from seisviewer.formats.values import BadValue, optional_number, parse_number, parse_time, wrapped_longitude
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.pick import Pick, Polarity, Status
from seisviewer.model.times import clock_time, seconds

_HEADER = "# Snuffler Markers File Version"
_WORD = re.compile(r"""'((?:\\.|[^'\\])*+)'|"((?:\\.|[^"\\])*+)"|(\S+)""")
_POLARITIES = {"1": Polarity.UP, "-1": Polarity.DOWN}
_POLARITY_NUMBERS = {polarity: number for number, polarity in _POLARITIES.items()}


def _read(path: Path, report: FileReport) -> list[Event]:
    lines = [line for line in numbered_lines(read_text(path, report)) if line[1].strip()[:1] not in ("", "#")]
    events: dict[str, Event] = {}
    picks: dict[str, list[Pick]] = {}
    for key, marker in columns.convert_lines(lines, _marker, report):
        if isinstance(marker, Pick):
            events.setdefault(key, Event(""))
            picks.setdefault(key, []).append(marker)
        else:
            taken = key in events and events[key].origins
            events[marker.id if taken or not key else key] = marker
    return [replace(event, picks=tuple(picks.get(key, ()))) for key, event in events.items()]


def _marker(line: str) -> tuple[str, Event | Pick]:
    """With its event's hash."""
    words = [re.sub(r"\\(.)", r"\1", single or double) or bare for single, double, bare in _WORD.findall(line)]
    words = ["" if word == "None" else word for word in words]
    if words[0] == "event:" and len(words) == 12:
        return words[4], _event(words)
    if words[0] == "phase:" and len(words) in (11, 12, 14, 15):
        return _pick(words)
    if words[0] in ("event:", "phase:"):
        raise BadValue(f"{len(words)} fields do not make a marker")
    raise BadValue("a marker that is neither a phase nor an event")


def _event(words: Sequence[str]) -> Event:
    latitude, longitude, depth, magnitude, _, name = words[5:11]
    origin = Origin(parse_time(f"{words[1]} {words[2]}"), method=IMPORTED)
    # Snuffler puts an event that has not been located at 0°, 0°.
    if optional_number(latitude) or optional_number(longitude):
        metres = optional_number(depth)
        origin = replace(
            origin,
            latitude=parse_number(latitude, "latitude", -90, 90),
            longitude=wrapped_longitude(parse_number(longitude, "longitude", -360, 360)),
            depth_km=None if metres is None else metres / 1000,
        )
    value = optional_number(magnitude)
    magnitudes = () if value is None else (Magnitude(value, "M", origin_id=origin.id, method=IMPORTED),)
    return Event(name, origins=(origin,), magnitudes=magnitudes)


def _pick(words: Sequence[str]) -> tuple[str, Pick]:
    is_span = len(words) >= 14
    start = parse_time(f"{words[1]} {words[2]}")
    half = (parse_time(f"{words[3]} {words[4]}") - start) // 2 if is_span else 0
    channels, event_hash, _, _, phase, polarity, automatic, *uncertainty = words[7 if is_span else 4 :]
    codes = channels.split(",")[0].replace("*", "").split(".")
    if len(codes) != 4 or not codes[1].strip():
        raise BadValue("a phase marker on no station")
    is_automatic = automatic.lower() in ("true", "t", "1")
    return event_hash, Pick(
        tidy_channel(*codes),
        phase or "?",
        start + half,
        uncertainty_s=abs(seconds(half) or optional_number("".join(uncertainty)) or 0) or None,
        polarity=_POLARITIES.get(polarity, Polarity.UNKNOWN),
        status=Status.AUTOMATIC if is_automatic else Status.ACCEPTED,
        method=IMPORTED,
        auto_time=start + half if is_automatic else None,
    )


def _write(events: Sequence[Event], export: Export) -> None:
    write_lines(export.path, (f"{_HEADER} 0.2", *(line for event in export.each(events) for line in _lines(event))))


def _lines(event: Event) -> Iterator[str]:
    event_hash = hashlib.sha256(event.id.encode(errors="replace")).hexdigest()[:16]
    when = "None None"
    if origin := event.origin:
        when = clock_time(origin.time, 6, date=True)
        latitude, longitude = origin.epicentre or (0.0, 0.0)
        depth = None if origin.depth_km is None else round(origin.depth_km * 1000, 3)
        magnitude = event.magnitude.value if event.magnitude else None
        yield f"event: {when} 0 {event_hash} {latitude} {longitude} {depth} {magnitude} None {_quoted(event.name)} None"
    for pick in event.picks:
        yield (
            f"phase: {clock_time(pick.time, 6, date=True)} 0 {_pattern(pick.channel)} {event_hash} {when} "
            f"{pick.phase} {_POLARITY_NUMBERS.get(pick.polarity)} {pick.status is Status.AUTOMATIC}"
        )


def _pattern(channel: ChannelId) -> ChannelId:
    """Snuffler draws a marker only on traces that match all four codes, so what is not known becomes a wildcard."""
    if channel.network and channel.channel and not _is_abbreviated(channel):
        return channel
    code = f"*{channel.direction}" if _is_abbreviated(channel) else channel.channel
    return ChannelId(channel.network or "*", channel.station, channel.location or "*", code or "*")


def _is_abbreviated(channel: ChannelId) -> bool:
    """As `Z` and SEISAN's `SZ` are. Of such a code only the direction can be relied on."""
    return len(channel.channel) < 3 and channel.channel[-1:].upper() == channel.direction != ""


def _quoted(text: str) -> str:
    return "'{}'".format(re.sub(r"(['\\])", r"\\\1", " ".join(printable(text).split())))


def _refuses_pick(pick: Pick, event: Event) -> str:
    codes = "".join(pick.channel)
    return columns.misfit(pick, 20, 20) or (
        "" if columns.is_plain(codes) and not re.search("[.,*]", codes) else "a code has a space, point, comma or star"
    )


def _caveats(events: Sequence[Event]) -> list[str]:
    unnamed = any(not event.origin for event in events)
    notes = ["An event with no origin loses its name: only event markers have one"] if unnamed else []
    channels = (pick.channel for event in events for pick in event.picks)
    if count := sum(len(channel.channel) == 2 and _is_abbreviated(channel) for channel in channels):
        notes.append(f"{counted(count, 'pick')} with a two-letter channel marked on every channel of that direction")
    return notes


SNUFFLER = PickFormat(
    "snuffler",
    "Snuffler",
    (".markers", ".pf"),
    lambda head: _HEADER in head[:200],
    _read,
    _write,
    keeps=frozenset(
        {Detail.PICKS, Detail.NETWORK, Detail.LOCATION, Detail.CHANNEL, Detail.PHASE_NAME, Detail.POLARITY}
        | {Detail.STATUS, Detail.NAME, Detail.ORIGIN, Detail.MAGNITUDE}
    ),
    marks_waveforms=True,
    refuses_pick=_refuses_pick,
    refuses_event=lambda event: "" if event.picks or event.origin else "no picks and no origin",
    caveats=_caveats,
)
