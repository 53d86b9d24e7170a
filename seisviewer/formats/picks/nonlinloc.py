"""NonLinLoc observation files (NLLOC_OBS): a line a pick, and a blank line after each event."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote, unquote

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.picks.names import name_from_id
from seisviewer.formats.picks.weights import weight_code
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.text import numbered_lines, printable, read_text
from seisviewer.formats.values import BadValue, calendar_time, optional_number, parse_number
from seisviewer.model.arrivals import NO_WEIGHT_QUALITY
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Status

_OBSERVATION = re.compile(r"^[ \t]*(?:\S+[ \t]+){6}\d{8}[ \t]+\d{1,4}[ \t]+\S+[ \t]+(?:GAU|BOX)[ \t]", re.MULTILINE)
_LABEL = re.compile(r"([A-Za-z0-9]{1,2})_([^_]{1,6})(?:_([^_]{0,2}|__))?")
# NonLinLoc weighs a pick by its error, so zero would mean a perfect one.
_ERROR_BY_QUALITY_S = {0: 0.02, 1: 0.05, 2: 0.1, 3: 0.2, 4: 0.5, None: 0.1}


def channel_of_label(label: str, component: str = "") -> ChannelId:
    """A label is a station code, or network, station and perhaps location joined by underscores."""
    match = _LABEL.fullmatch(label)
    network, station, location = match.groups("") if match else ("", label, "")
    return tidy_channel(network, station, location, component)


def read_observation(line: str) -> Pick:
    words = line.partition(">")[0].split()
    if len(words) < 11:
        raise BadValue(f"an observation has at least 11 fields, not {len(words)}")
    label, _, component, onset, phase, motion, date, clock, second, _, error = words[:11]
    if not re.fullmatch(r"[0-9]{8} [0-9]{1,4}", f"{date} {clock}"):
        raise BadValue("the date and time are not written yyyymmdd hhmm")
    day = int(date[:4]), int(date[4:6]), int(date[6:])
    uncertainty = parse_number(error, "error")
    unused = bool(words[14:]) and optional_number(words[14]) == 0
    return Pick(
        channel_of_label(label, component.strip("?")),
        phase,
        calendar_time(*day, *divmod(int(clock), 100), parse_number(second, "seconds")),
        uncertainty_s=uncertainty if uncertainty > 0 else None,
        quality=NO_WEIGHT_QUALITY if unused else None,
        polarity=columns.polarity_of(motion),
        onset=columns.onset_of(onset),
        status=Status.ACCEPTED,
        method=IMPORTED,
        unused=unused,
    )


def read_name(lines: Sequence[columns.Line]) -> str:
    ids = [words[1] for _, line in lines if (words := line.split())[:1] == ["PUBLIC_ID"] and words[1:]]
    if not ids or ids[0] == "None":
        return ""
    return name_from_id(ids[0]) if ":" in ids[0] else printable(unquote(ids[0]))


def _read(path: Path, report: FileReport) -> list[Event]:
    events = []
    for block in columns.blocks(numbered_lines(read_text(path, report)), ends=lambda line: not line.strip()):
        lines = [line for line in block if not line[1].lstrip().startswith(("#", "!", "PUBLIC_ID"))]
        if picks := columns.convert_lines(lines, read_observation, report):
            events.append(Event(read_name(block), tuple(picks)))
    return events


def _write(events: Sequence[Event], export: Export) -> None:
    write_lines(export.path, (line for event in export.each(events) for line in _lines(event)))


def _lines(event: Event) -> Iterator[str]:
    yield f"PUBLIC_ID {quote(printable(event.name), safe='')}"
    for pick in event.picks:
        (year, month, day, hour, minute), second = columns.split_minute(pick.time, 4)
        component = pick.channel.channel if columns.is_plain(pick.channel.channel) else "?"
        onset = columns.ONSET_LETTERS[pick.onset].strip().lower() or "?"
        error = pick.uncertainty_s or _ERROR_BY_QUALITY_S[pick.quality]
        yield (
            f"{pick.channel.station:6} ?    {component:4} {onset} {pick.phase:6} {pick.polarity or '?'} "
            f"{year}{month:02}{day:02} {hour:02}{minute:02} {second:7.4f} GAU {error:9.2e} "
            f"-1.00e+00 -1.00e+00 -1.00e+00 {0 if weight_code(pick) == NO_WEIGHT_QUALITY else 1:9.2e}"
        )
    yield ""


def _refuses_pick(pick: Pick, event: Event) -> str:
    station = pick.channel.station
    if station.startswith(("!", "PUBLIC_ID")) or ">" in f"{station}{pick.channel.channel}{pick.phase}":
        return "a code has a character that NonLinLoc reserves"
    return columns.misfit(pick, 20, 20)


def _caveats(events: Sequence[Event]) -> list[str]:
    count = sum(not pick.uncertainty_s for event in events for pick in event.picks)
    return [f"{counted(count, 'pick')} with no uncertainty given one by quality, 0.02 to 0.5 s"] if count else []


NONLINLOC = PickFormat(
    "nonlinloc",
    "NonLinLoc",
    (".obs", ".nll"),
    lambda head: _OBSERVATION.search(head) is not None,
    _read,
    _write,
    keeps=frozenset(
        {
            Detail.PICKS,
            Detail.CHANNEL,
            Detail.PHASE_NAME,
            Detail.UNCERTAINTY,
            Detail.UNUSED,
            Detail.POLARITY,
            Detail.ONSET,
            Detail.NAME,
        }
    ),
    refuses_pick=_refuses_pick,
    refuses_event=lambda event: "" if event.picks else "no picks",
    caveats=_caveats,
)
