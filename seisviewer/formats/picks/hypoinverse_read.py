"""Reads Hypoinverse archives and summary files. A time is a reading only if it has a remark beside it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.hypoinverse_layout import (
    DEPTH_KIND,
    END_ID,
    EVENT_KINDS,
    FIXED_DEPTH,
    GEOID_DEPTH,
    MAGNITUDE_KINDS,
    OLD,
    Y2000,
    ArchiveLayout,
    Field,
    PhaseFields,
    SummaryLine,
)
from seisviewer.formats.report import FileReport
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import (
    BadValue,
    calendar_time,
    full_year,
    optional_number,
    parse_integer,
    parse_number,
    wrapped_longitude,
)
from seisviewer.model.arrivals import NO_WEIGHT_QUALITY
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.event import (
    CODA_DURATION,
    Arrival,
    Ellipse,
    Event,
    GenericAmplitude,
    Magnitude,
    Origin,
    SourceText,
)
from seisviewer.model.pick import Pick, Polarity, Status

_METHOD = "Hypoinverse"
_AFTER_YEAR = r"(?:[ 0][1-9]|1[0-2])(?:[ 0][1-9]|[12]\d|3[01])[ 0-2][ \d][ 0-6][ \d]"
_LONG_DATE, _SHORT_DATE = rf"(?:1[89]|2[01])\d\d{_AFTER_YEAR}", rf"[ \d]\d{_AFTER_YEAR}"
_PLACE = r"[ \d]{2}[NS ][ \d.]{4}[ \d]{3}[EW ][ \d.]{4}[ \d.-]{5}"
_SUMMARY = {
    Y2000.name: re.compile(rf"{_LONG_DATE}[ \d.-]{{4}}({_PLACE})?", re.ASCII),
    OLD.name: re.compile(rf"{_SHORT_DATE}[ \d.-]{{4}}({_PLACE})?", re.ASCII),
}
_Y2000_LINE = re.compile(rf"(?! {{4}}).{{7}} .{{4}} .{{3}}[ \d]{_LONG_DATE}[ \d.-]{{5}}", re.ASCII)
_OLD_LINE = re.compile(rf"(?! {{4}}).{{4}}\D{{3}}[ \d].{_SHORT_DATE}[ \d.-]{{5}}", re.ASCII)
# From the P time to the S time. A HYPO71 card has no residual or weight between them.
_COMPUTED_COLUMNS = re.compile(r"[ \d-]{4}\d[ \d-]{3}\d[ \d]{2}\d[ \d-]{4}\d", re.ASCII)
_BRANCH_REMARK = re.compile("[PS][GNBgnb]")
_ONE_LETTER_COMPONENTS = {"V": "Z", "Z": "Z", "N": "N", "E": "E"}
_NO_MAGNITUDE = -9.0


class _Channel(NamedTuple):
    """What one line holds."""

    picks: list[Pick]
    arrivals: list[Arrival]
    durations: list[GenericAmplitude]


def layout_of(head: str) -> ArchiveLayout | None:
    """None unless it is an archive or a summary file. Old phase cards with no summary line are HYPO71's."""
    lines = [line.ljust(40) for line in head.split("\n", 40)[:40] if line[:4].strip() and line[0] != "$"]

    def mostly(found: Sequence[object]) -> bool:
        return 2 * sum(map(bool, found)) >= len(found) > 0

    for layout, pattern in ((Y2000, _Y2000_LINE), (OLD, _OLD_LINE)):
        summaries = [found for line in lines if (found := _SUMMARY[layout.name].match(line))]
        others = [line for line in lines if not _SUMMARY[layout.name].match(line)]
        placed = [found for found in summaries if found[1] and found[1][:2].strip()]
        computed = [_COMPUTED_COLUMNS.match(line, 19) for line in others]
        if mostly([pattern.match(line) for line in others]) and (layout is Y2000 or placed or mostly(computed)):
            return layout
        if 2 * len(placed) > len(lines):
            return layout
    return None


def read(layout: ArchiveLayout, path: Path, report: FileReport) -> list[Event]:
    lines = numbered_lines(read_text(path, report))
    cards = [line for line in lines if not line[1].startswith("$")]
    if len(cards) < len(lines):
        report.warn("shadow cards, which begin with $, are not read, and are left out of any export")
    events = (read_event(layout, block, report) for block in _blocks(layout, cards))
    return [event for event in events if event.picks or event.origins]


def _blocks(layout: ArchiveLayout, lines: Sequence[columns.Line]) -> Iterator[list[columns.Line]]:
    """Each event's lines, with its last."""
    block: list[columns.Line] = []
    for line in lines:
        if block and _is_summary(layout, line[1]):
            yield block
            block = []
        block.append(line)
        if not line[1][:4].strip():
            yield block
            block = []
    yield block


def _is_summary(layout: ArchiveLayout, line: str) -> bool:
    return _SUMMARY[layout.name].match(line.ljust(40)) is not None


def channel_lines(layout: ArchiveLayout, lines: Sequence[str]) -> list[str]:
    return [line for line in lines if line[:4].strip() and not _is_summary(layout, line)]


def read_event(layout: ArchiveLayout, block: Sequence[columns.Line], report: FileReport) -> Event:
    summary = block[0][1] if block and _is_summary(layout, block[0][1]) else ""
    end = block[-1][1] if block and not block[-1][1][:4].strip() else ""
    lines = (line for line in block[bool(summary) :] if line[1][:4].strip())
    channels = columns.convert_lines(lines, partial(_channel, layout, report), report)
    ids = (END_ID.of(end).strip(), layout.summary.event_id.of(summary).strip())
    event = Event(
        next((name for name in ids if name.isdecimal() and int(name)), ""),
        tuple(pick for channel in channels for pick in channel.picks),
        kind=EVENT_KINDS.get(layout.summary.remark.of(summary), ""),
        generic_amplitudes=tuple(coda for channel in channels for coda in channel.durations),
        source_texts=(SourceText(layout.name, "\n".join(line for _, line in block)),),
    )
    # Without a location, the place is left blank or zero.
    if not layout.summary.place.of(summary).strip(" 0."):
        return event
    try:
        origin = _origin(layout, summary, report)
    except BadValue as error:
        report.skip(block[0][0], f"origin: {error}")
        return event
    origin = replace(origin, arrivals=tuple(arrival for channel in channels for arrival in channel.arrivals))
    return replace(event, origins=(origin,), magnitudes=_magnitudes(layout.summary, summary, origin))


def _number(field: Field, line: str, name: str) -> float:
    return columns.fortran_number(field.of(line), name, field.decimals) or 0.0


def _measure(field: Field, line: str) -> float | None:
    """For values that only describe, so that one which overflowed is unknown."""
    known = optional_number(field.of(line)) is not None
    return _number(field, line, "value") if known else None


def _time(minute: str, second: float) -> int:
    parts = (minute[:-8], *(minute[-8:][at : at + 2] for at in range(0, 8, 2)))
    year, month, day, hour, minutes = (parse_integer(part.strip() or "0", "date") for part in parts)
    return calendar_time(full_year(year), month, day, hour, minutes, second)


def _origin(layout: ArchiveLayout, line: str, report: FileReport) -> Origin:
    fields, place = layout.summary, layout.summary.place.of(line)
    if place[2] not in "NS " or place[10] not in "EW ":
        raise BadValue("the latitude and longitude are not in their columns")
    latitude = degrees_and_minutes(place[:2], place[3:7], 2, 90)
    longitude = degrees_and_minutes(place[7:10], place[11:], 2, 360)
    depth_km = _measure(fields.depth, line)
    if layout is Y2000 and DEPTH_KIND.of(line) == "M" and (below_sea_km := _measure(GEOID_DEPTH, line)) is not None:
        report.note("depths are those below sea level, from columns 175–179, not those below the model's top")
        depth_km = below_sea_km
    radius_km = _measure(fields.horizontal_error, line)
    return Origin(
        _time(fields.minute.of(line), _number(fields.seconds, line, "seconds")),
        -latitude if place[2] == "S" else latitude,
        wrapped_longitude(longitude if place[10] == "E" else -longitude),
        depth_km,
        depth_error_km=_measure(fields.depth_error, line) or None,
        ellipse=Ellipse(radius_km, radius_km, 0.0) if radius_km else None,
        rms_s=_measure(fields.rms, line),
        gap_deg=_measure(fields.gap, line) or None,
        fixed_depth=fields.fix.of(line) in (FIXED_DEPTH, "X"),
        method=_METHOD if fields.gap.of(line).strip() else IMPORTED,
    )


def degrees_and_minutes(degrees: str, minutes: str, decimals: int, most: float) -> float:
    """Without a sign. Blanks are zeros, as Hypoinverse reads them."""
    part = columns.fortran_number(minutes, "minutes", decimals) or 0.0
    angle = parse_number(degrees.strip() or "0", "degrees", 0, most) + part / 60
    if not 0 <= part <= 60 or angle > most:
        raise BadValue(f"{degrees.strip()}° {part:g}′ is no latitude or longitude")
    return angle


def _magnitudes(fields: SummaryLine, line: str, origin: Origin) -> tuple[Magnitude, ...]:
    """Zero is none. The preferred one repeats another, which in the old layout may have a digit fewer."""
    found: list[Magnitude] = []
    for number, (label, field) in enumerate(fields.magnitudes):
        value, is_of_durations = _measure(field, line), number in (2, 5)
        kind = MAGNITUDE_KINDS.get(label.of(line), "Md" if is_of_durations else "M")
        if not value or value <= _NO_MAGNITUDE:
            continue
        if not any(abs(one.value - value) < 0.6 / 10**field.decimals and one.kind in (kind, "M") for one in found):
            found.append(Magnitude(value, kind, origin_id=origin.id, method=IMPORTED))
    return tuple(found)


def _codes(layout: ArchiveLayout, line: str) -> ChannelId:
    component = layout.channel.of(line).strip() or _ONE_LETTER_COMPONENTS.get(layout.component_letter.of(line), "")
    station = "".join(field.of(line) for field in layout.station)
    return tidy_channel(layout.network.of(line), station, layout.location.of(line), component)


def _channel(layout: ArchiveLayout, report: FileReport, line: str) -> _Channel:
    minute = _time(layout.minute.of(line), 0)
    held = _Channel([], [], [])
    for wave, fields in (("P", layout.p), ("S", layout.s)):
        remark = fields.remark.of(line) + (layout.first_motion.of(line) if wave == "P" else "")
        if remark.strip() and (wave == "P" or fields.seconds.of(line).strip()):
            held.picks.append(pick := _pick(layout, fields, wave, line))
            held.arrivals.extend(_arrivals(layout, fields, pick, line))
        # Where there is no reading, Hypoinverse leaves the whole minutes by which it shifted the line.
        elif (_measure(fields.seconds, line) or 0) % 60:
            report.warn(f"{wave} times with no remark beside them are not readings, to Hypoinverse or here")
    if _measure(layout.amplitude, line):
        report.note("amplitudes are not read; they are written back to an archive of the same layout")
    if (duration_s := _measure(layout.duration, line) or 0) > 0:
        unused = (columns.quality_digit(layout.duration_weight.of(line)) or 0) == NO_WEIGHT_QUALITY
        status, time = Status.REJECTED if unused else Status.ACCEPTED, held.picks[0].time if held.picks else minute
        held.durations.append(
            GenericAmplitude(_codes(layout, line), CODA_DURATION, duration_s, "s", time, None, status)
        )
    return held


def _pick(layout: ArchiveLayout, fields: PhaseFields, wave: str, line: str) -> Pick:
    remark = fields.remark.of(line)
    # Every code from 4 to 9 gives no weight: unlike HYPO71, Hypoinverse has none for S−P.
    quality = columns.quality_digit(fields.weight_code.of(line))
    return Pick(
        _codes(layout, line),
        remark.capitalize() if _BRANCH_REMARK.fullmatch(remark) and remark[0] == wave else wave,
        _time(layout.minute.of(line), _number(fields.seconds, line, f"{wave} seconds")),
        quality=quality,
        polarity=columns.polarity_of(layout.first_motion.of(line)) if wave == "P" else Polarity.UNKNOWN,
        onset=columns.onset_of(remark[0]),
        status=Status.ACCEPTED,
        method=IMPORTED,
        unused=quality == NO_WEIGHT_QUALITY,
    )


def _arrivals(layout: ArchiveLayout, fields: PhaseFields, pick: Pick, line: str) -> list[Arrival]:
    """One, if the line has been through a location."""
    residual, weight, distance, azimuth, takeoff = (
        _measure(field, line)
        for field in (fields.residual, fields.used_weight, layout.distance, layout.azimuth, layout.takeoff)
    )
    located = residual or weight or distance
    return [Arrival(pick.id, pick.phase, residual, distance, azimuth, takeoff, weight)] if located else []
