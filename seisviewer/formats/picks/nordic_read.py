"""Reads SEISAN's Nordic format, classic and Nordic2. Column 80 gives each line's type."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.units import WOOD_ANDERSON_GAIN
from seisviewer.formats.picks.weights import with_shared_clocks, with_weight_code
from seisviewer.formats.report import FileReport
from seisviewer.formats.text import numbered_lines, printable, read_text
from seisviewer.formats.values import (
    BadValue,
    calendar_time,
    full_year,
    optional_number,
    parse_integer,
    parse_number,
    wrapped_longitude,
)
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.event import (
    CODA_DURATION,
    OWN_METHOD,
    Amplitude,
    Arrival,
    Event,
    GenericAmplitude,
    Magnitude,
    Origin,
    SourceText,
)
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import SECOND

NAME = "nordic"
HOUR = 3600 * SECOND
DAY = 24 * HOUR
# A fault plane solution has seven columns for the name of its program.
OWN_PROGRAM = "SEISVWR"
NAME_COMMENT = " EVENT NAME: "
MAGNITUDE_LETTERS = {
    "L": "ML",
    "b": "mb",
    "B": "mB",
    "s": "Ms",
    "S": "MS",
    "W": "Mw",
    "G": "MbLg",
    "C": "Mc",
    "N": "MN",
}
KIND_LETTERS = {
    "Q": "earthquake",
    "E": "explosion",
    "P": "explosion",
    "I": "induced or triggered event",
    "L": "landslide",
}

_HEADER = re.compile(r" [ \d]{2}\d\d [ 01]\d[ 0-3]\d.[ 0-2][ \d][ 0-6][ \d] [ \d.]{4}.[LRD ].{57}[1 ] *", re.ASCII)
_NORDIC2_PICK = re.compile(r".{26}[ \d]{4} [ \d]{2}\.\d", re.ASCII)
_OTHER_LINE_TYPES = "2356EHIMPS"
NOT_PHASES = ("IA", "IV", "A", "BAZ", "END", "SPEC")
# IASPEI's amplitude names, which Nordic spells with a leading I, tell by their first letter what is measured.
IASPEI_UNITS = {"A": "m", "V": "m/s"}
NANO = 1e-9


@dataclass(frozen=True, slots=True)
class _Reading:
    """The columns of a phase line, which the two versions place differently."""

    channel: ChannelId
    onset: str
    phase: str
    weight: str
    automatic: str
    polarity: str
    clock: tuple[str, str, str]
    amplitude: str
    period: str
    takeoff: str
    duration: str


class FiledLine(NamedTuple):
    """A line of 80 columns, and what was read from it. Only a phase line has a `time`."""

    text: str
    time: int | None = None
    origin_id: str = ""
    pick: Pick | None = None
    amplitudes: tuple[Amplitude | GenericAmplitude, ...] = ()


class Filed(NamedTuple):
    """An event as its file has it. The times on its phase lines count from `day`."""

    event: Event
    lines: list[FiledLine]
    day: int
    nordic2: bool


@dataclass(slots=True)
class _Draft:
    """`time` is the first header's: phase lines have no date, and count from its day."""

    time: int
    kind: str
    name: str = ""
    nordic2: bool | None = None
    origins: list[Origin] = field(default_factory=list)
    magnitudes: list[Magnitude] = field(default_factory=list)
    picks: list[Pick] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)
    amplitudes: list[Amplitude] = field(default_factory=list)
    generic_amplitudes: list[GenericAmplitude] = field(default_factory=list)
    mechanisms: list[Mechanism] = field(default_factory=list)
    lines: list[FiledLine] = field(default_factory=list)

    def event(self) -> Event:
        # A header without a place mostly gives the start of the waveforms, not an origin.
        origins = self.origins or ([] if self.picks else [Origin(self.time, method=IMPORTED)])
        origins[:1] = [replace(origin, arrivals=tuple(self.arrivals)) for origin in origins[:1]]
        parts = with_shared_clocks(self.picks), tuple(origins), tuple(self.magnitudes), tuple(self.amplitudes)
        others, mechanisms = tuple(self.generic_amplitudes), tuple(self.mechanisms)
        event = Event(self.name, *parts, kind=self.kind, generic_amplitudes=others, mechanisms=mechanisms)
        return replace(event, source_texts=(SourceText(NAME, "\n".join(line.text.rstrip() for line in self.lines)),))


def recognises(head: str) -> bool:
    return any(_is_header(line) for line in head.lstrip("\n").split("\n", 4)[:4])


def _is_header(line: str) -> bool:
    return _HEADER.fullmatch(line.ljust(80)) is not None and (line[79:80] == "1" or line[21:22] in ("L", "R", "D"))


def read(path: Path, report: FileReport) -> list[Event]:
    events: list[Event] = []
    for block in columns.blocks(numbered_lines(read_text(path, report)), ends=lambda line: not line.strip()):
        events += (draft.event() for draft in _drafts(block, report))
    return events


def read_filed(lines: Sequence[str]) -> Filed:
    """From the lines that were kept of one event."""
    draft = _drafts(list(enumerate(lines)), FileReport(""), one_event=True)[0]
    readings = [line.text for line in draft.lines if line.time is not None]
    nordic2 = any(map(_NORDIC2_PICK.match, readings)) if draft.nordic2 is None else draft.nordic2
    return Filed(draft.event(), draft.lines, draft.time // DAY * DAY, nordic2)


def _drafts(block: Sequence[columns.Line], report: FileReport, *, one_event: bool = False) -> list[_Draft]:
    """A compact catalogue has nothing but headers, one an event."""
    compact = not one_event and len(block) > 1 and all(line[79:80] == "1" for _, line in block)
    drafts: list[_Draft] = []
    for number, text in block:
        line = text.ljust(80)
        try:
            if compact or not drafts or (line[79] == "1" and drafts[-1].picks):
                if line[79] not in "1 " or not (line[79] == "1" or _is_header(line)):
                    raise BadValue("comes before its event's header line")
                drafts.append(_Draft(_header_time(line), KIND_LETTERS.get(line[22], "")))
                drafts[-1].lines.append(FiledLine(line))
                _add_header(drafts[-1], line)
            else:
                drafts[-1].lines.append(FiledLine(line))
                _add_line(drafts[-1], line)
        except BadValue as error:
            report.skip(number, error)
    return drafts


def _add_line(draft: _Draft, line: str) -> None:
    kind = line[79]
    if kind == "1":
        _add_header(draft, line)
    elif kind in "HE" and draft.origins:
        _refine_origin(draft, line)
    elif kind == "3" and line.startswith(NAME_COMMENT):
        draft.name = printable(unquote(line[len(NAME_COMMENT) : 79].strip()))
    elif kind == "I" and line[57:60] == "ID:":
        draft.name = draft.name or line[60:74].strip()
    elif kind == "F":
        draft.mechanisms.append(_mechanism(line, draft.origins[0].id if draft.origins else ""))
    elif kind == "7":
        draft.nordic2 = "NTLO" in line
    elif kind in " 4":
        nordic2 = bool(_NORDIC2_PICK.match(line)) if draft.nordic2 is None else draft.nordic2
        _add_reading(draft, _nordic2_reading(line) if nordic2 else _classic_reading(line), line)
    elif kind not in _OTHER_LINE_TYPES:
        raise BadValue(f"column 80 holds {kind!r}, which is no line type")


def _time(day: int, hour: str, minute: str, second: str) -> int:
    hours, minutes = (parse_integer(part.strip() or "0", "time") for part in (hour, minute))
    return day + calendar_time(1970, 1, 1, hours, minutes, parse_number(second.strip() or "0", "seconds"))


def _header_time(line: str, seconds_end: int = 20) -> int:
    year, month, day = (parse_integer(part, "date") for part in (line[1:5], line[6:8], line[8:10]))
    return _time(calendar_time(full_year(year), month, day), line[11:13], line[13:15], line[16:seconds_end])


def _place(latitude: str, longitude: str) -> tuple[float, float]:
    return parse_number(latitude, "latitude", -90, 90), wrapped_longitude(
        parse_number(longitude, "longitude", -360, 360)
    )


def _add_header(draft: _Draft, line: str) -> None:
    if line[23:38].strip():
        origin = Origin(
            _header_time(line),
            *_place(line[23:30], line[30:38]),
            optional_number(line[38:43]),
            rms_s=optional_number(line[51:55]),
            fixed_depth=line[43] == "F",
            method=IMPORTED,
        )
        draft.origins.append(origin)
        draft.lines[-1] = FiledLine(line, origin_id=origin.id)
    origin_id = draft.origins[-1].id if draft.origins else ""
    for at in (55, 63, 71):
        if (value := optional_number(line[at : at + 4])) is not None:
            kind = MAGNITUDE_LETTERS.get(line[at + 4]) or MAGNITUDE_LETTERS.get(line[at + 4].upper(), "M")
            agency = line[at + 5 : at + 8].strip()
            draft.magnitudes.append(Magnitude(value, kind, origin_id=origin_id, method=IMPORTED, agency=agency))


def _refine_origin(draft: _Draft, line: str) -> None:
    """An H line repeats an origin with more digits. An E line gives the errors of the first."""
    if line[79] == "E" and line[1:5] == "GAP=" and draft.origins[0].gap_deg is None:
        gap, time_error, depth_error = (optional_number(part) for part in (line[5:8], line[14:20], line[38:43]))
        draft.origins[0] = replace(draft.origins[0], gap_deg=gap, time_error_s=time_error, depth_error_km=depth_error)
    elif line[79] == "H" and line[23:43].strip():
        time, (latitude, longitude) = _header_time(line, 22), _place(line[23:32], line[33:43])
        index = min(range(len(draft.origins)), key=lambda at: abs(draft.origins[at].time - time) > SECOND // 10)
        depth, rms = optional_number(line[44:52]), optional_number(line[53:59])
        origin = draft.origins[index]
        draft.origins[index] = replace(
            origin, time=time, latitude=latitude, longitude=longitude, depth_km=depth, rms_s=rms
        )


def _mechanism(line: str, origin_id: str) -> Mechanism:
    """Its uncertainty is the largest of those of strike, dip and rake."""
    plane = NodalPlane(
        parse_number(line[0:10], "strike", -360, 360),
        parse_number(line[10:20], "dip", 0, 90),
        parse_number(line[20:30], "rake", -360, 360),
    )
    errors = (optional_number(line[at : at + 5]) for at in (30, 35, 40))
    uncertainty = max(filter(None, errors), default=None)
    program = line[70:77].strip()
    return Mechanism(
        plane,
        uncertainty,
        line[77].strip(),
        origin_id,
        OWN_METHOD if program == OWN_PROGRAM else program or IMPORTED,
        misfit=optional_number(line[45:50]),
        station_distribution_ratio=optional_number(line[50:55]),
    )


def _classic_reading(line: str) -> _Reading:
    # A phase name of over four letters runs over the weight, which moves to column 9.
    long_name = line[14] not in " 0123456789"
    return _Reading(
        tidy_channel("", line[1:6], "", line[6:8]),
        onset=line[9],
        phase=line[10 : 18 if long_name else 14].strip(),
        weight=line[8 if long_name else 14],
        automatic="" if long_name else line[15],
        polarity="" if long_name else line[16],
        clock=(line[18:20], line[20:22], line[22:29]),
        amplitude=line[33:40],
        period=line[41:45],
        takeoff=line[56:60],
        duration=line[29:33],
    )


def _nordic2_reading(line: str) -> _Reading:
    is_coda = line[16:24].strip() == CODA_DURATION
    return _Reading(
        tidy_channel(line[10:12], line[1:6], line[12:14], line[6:9].replace(" ", "")),
        onset=line[15],
        phase=line[16:24].strip(),
        weight=line[24],
        automatic=line[25],
        polarity=line[43],
        clock=(line[26:28], line[28:30], line[31:37]),
        amplitude="" if is_coda else line[37:44],
        period=line[44:50],
        takeoff=line[58:63],
        duration=line[37:44] if is_coda else "",
    )


def _add_reading(draft: _Draft, reading: _Reading, line: str) -> None:
    if not reading.channel.station or not "".join(reading.clock).strip():
        raise BadValue("a phase line with no station or no time")
    time = _time(draft.time // DAY * DAY, *reading.clock)
    # Hours from 24 on mean the next day, but many files just wrap at midnight.
    if abs(time - draft.time) > 12 * HOUR and time - draft.time // DAY * DAY < DAY:
        time += DAY if time < draft.time else -DAY
    status = Status.AUTOMATIC if reading.automatic == "A" else Status.ACCEPTED
    amplitudes = tuple(_amplitudes(reading, time, status))
    draft.amplitudes += (one for one in amplitudes if isinstance(one, Amplitude))
    draft.generic_amplitudes += (one for one in amplitudes if isinstance(one, GenericAmplitude))
    draft.lines[-1] = FiledLine(line, time, amplitudes=amplitudes)
    if not reading.phase.startswith(NOT_PHASES):
        pick = Pick(
            reading.channel,
            reading.phase or "?",
            time,
            polarity=columns.polarity_of(reading.polarity),
            onset=columns.onset_of(reading.onset),
            status=status,
            method=IMPORTED,
            auto_time=time if status is Status.AUTOMATIC else None,
        )
        draft.picks.append(with_weight_code(pick, reading.weight))
        draft.lines[-1] = draft.lines[-1]._replace(pick=pick)
        fit = [optional_number(part) for part in (line[63:68], line[70:75], line[76:79], reading.takeoff)]
        if fit[0] is not None or fit[1] is not None:
            tenths = optional_number(line[68:70])
            weight = None if tenths is None else tenths / 10
            draft.arrivals.append(Arrival(pick.id, pick.phase, fit[0], fit[1], fit[2], fit[3], weight))


def _amplitudes(reading: _Reading, time: int, status: Status) -> Iterator[Amplitude | GenericAmplitude]:
    channel, name, period = reading.channel, reading.phase, optional_number(reading.period)
    if duration_s := optional_number(reading.duration):
        yield GenericAmplitude(channel, CODA_DURATION, duration_s, "s", time, None, status)
    value = optional_number(reading.amplitude)
    if not value or name.startswith(("BAZ", "SPEC")):
        return
    if name in ("IAML", "AML"):
        yield Amplitude(channel, time, value * 1e-6 * WOOD_ANDERSON_GAIN, period, status)
        return
    # Only IASPEI's names fix the unit: any other amplitude may be in nanometres or in counts.
    kind, unit = name if name.startswith("A") else "A", ""
    if name.startswith(("IA", "IV")):
        kind, unit, value = name[1:], IASPEI_UNITS[name[1]], float(f"{value * NANO:.12g}")
    yield GenericAmplitude(channel, kind, value, unit, time, period, status)
