"""NonLinLoc observation files (NLLOC_OBS): a line a pick, and a blank line after each event."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from urllib.parse import quote, unquote

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.picks.names import name_from_id
from seisviewer.formats.picks.nonlinloc_labels import Labels, channel_of_label
from seisviewer.formats.picks.source_lines import originals
from seisviewer.formats.picks.weights import weight_code
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.text import numbered_lines, printable, read_text
from seisviewer.formats.values import BadValue, calendar_time, optional_number, parse_number
from seisviewer.model.arrivals import NO_WEIGHT_QUALITY
from seisviewer.model.event import Event, SourceText
from seisviewer.model.pick import Pick, Status

_NAME = "nonlinloc"
_OBSERVATION = re.compile(
    r"^[ \t]*(?:\S+[ \t]+){6}\d{8}[ \t]+\d{1,4}[ \t]+\S+[ \t]+(?:GAU|BOX|QUAL)[ \t]", re.MULTILINE
)
# NonLinLoc weighs a pick by its error, so zero would mean a perfect one.
_ERROR_BY_QUALITY_S = {0: 0.02, 1: 0.05, 2: 0.1, 3: 0.2, 4: 0.5, None: 0.1}
# A quality code in place of an error, which the control file's LOCQUAL2ERR turns into seconds.
_QUALITY_CODE = "QUAL"
_LABEL, _INSTRUMENT, _ERROR_TYPE, _ERROR, _PRIOR_WEIGHT = 0, 1, 9, 10, 14
_CODA_AMPLITUDE_PERIOD = slice(11, 14)
# Words that change together: component, onset, first motion, time, error, and the phase, which may carry the weight.
_WORD_GROUPS = ((2,), (3,), (5,), (6, 7, 8), (_ERROR_TYPE, _ERROR), (4, _PRIOR_WEIGHT))


def _words(line: str) -> list[str]:
    """Without what NonLinLoc computed."""
    return line.partition(">")[0].split()


def read_observation(line: str) -> Pick:
    words = _words(line)
    if len(words) < 11:
        raise BadValue(f"an observation has at least 11 fields, not {len(words)}")
    label, _, component, onset, phase, motion, date, clock, second, error_type, error_text = words[:11]
    if not re.fullmatch(r"[0-9]{8} [0-9]{1,4}", f"{date} {clock}"):
        raise BadValue("the date and time are not written yyyymmdd hhmm")
    day = int(date[:4]), int(date[4:6]), int(date[6:])
    is_code = error_type == _QUALITY_CODE
    error = parse_number(error_text, "quality", 0, 9) if is_code else parse_number(error_text, "error")
    quality = min(round(error), NO_WEIGHT_QUALITY) if is_code else None
    prior = optional_number(words[_PRIOR_WEIGHT]) if words[_PRIOR_WEIGHT:] else None
    unused = prior == 0 or phase.startswith("*") or quality == NO_WEIGHT_QUALITY
    return Pick(
        channel_of_label(label, component.strip("?")),
        phase.removeprefix("*") or "?",
        calendar_time(*day, *divmod(int(clock), 100), parse_number(second, "seconds")),
        uncertainty_s=error if error > 0 and not is_code else None,
        quality=NO_WEIGHT_QUALITY if unused and not is_code else quality,
        polarity=columns.polarity_of(motion),
        onset=columns.onset_of(onset),
        status=Status.ACCEPTED,
        method=IMPORTED,
        unused=unused,
        weight=prior if prior and 0 < prior < 1 else None,
    )


def source_texts(observations: Iterable[str]) -> tuple[SourceText, ...]:
    """These readable lines, if any says more than its pick does."""
    rows = [_words(line) for line in observations]
    says_more = any(
        channel_of_label(words[_LABEL]).network
        or (words[_INSTRUMENT], words[_ERROR_TYPE]) != ("?", "GAU")
        or any((optional_number(word) or 0) > 0 for word in words[_CODA_AMPLITUDE_PERIOD])
        for words in rows
    )
    return (SourceText(_NAME, "\n".join(map(" ".join, rows))),) if says_more else ()


def read_name(lines: Sequence[columns.Line]) -> str:
    ids = [words[1] for _, line in lines if (words := line.split())[:1] == ["PUBLIC_ID"] and words[1:]]
    if not ids or ids[0] == "None":
        return ""
    return name_from_id(ids[0]) if ":" in ids[0] else printable(unquote(ids[0]))


def _read(path: Path, report: FileReport) -> list[Event]:
    events = []
    for block in columns.blocks(numbered_lines(read_text(path, report)), ends=lambda line: not line.strip()):
        lines = [line for line in block if not line[1].lstrip().startswith(("#", "!", "PUBLIC_ID"))]
        if read := columns.convert_lines(lines, lambda line: (read_observation(line), line), report):
            picks, texts = zip(*read, strict=True)
            events.append(Event(read_name(block), picks, source_texts=source_texts(texts)))
    return events


def _write(events: Sequence[Event], export: Export) -> None:
    labels = _labels(events, [station.label for station in export.stations if station.label])
    write_lines(export.path, (line for event in export.each(events) for line in _lines(event, labels)))


def _imported_lines(event: Event) -> list[str]:
    return [line for source in event.source_texts if source.format == _NAME for line in source.text.split("\n")]


def _labels(events: Sequence[Event], of_stations: Sequence[str] = ()) -> Labels:
    return Labels([*of_stations, *(line.partition(" ")[0] for event in events for line in _imported_lines(event))])


def _lines(event: Event, labels: Labels) -> Iterator[str]:
    yield id_line(event.name)
    yield from (observation_line(words) for words, _ in _observations(event, labels))
    yield ""


def id_line(name: str) -> str:
    return f"PUBLIC_ID {quote(printable(name), safe='')}"


def observation_line(words: Sequence[str]) -> str:
    return "{:6} {:4} {:4} {} {:6} {} {} {} {:>7} {} {:>9} {:>9} {:>9} {:>9} {:>9}".format(*words)


def _observations(event: Event, labels: Labels) -> Iterator[tuple[list[str], bool]]:
    """The words of each pick's line, and whether its error had to be made up."""
    filed = [(read_observation(line), line.split()) for line in _imported_lines(event)]
    pairs, words_by_id = originals(event.picks, [pick for pick, _ in filed]), {pick.id: words for pick, words in filed}
    for pick in event.picks:
        words = observation_words(pick, labels.of(pick.channel))
        made_up = not pick.uncertainty_s
        if old := pairs.get(pick.id):
            imported = words_by_id[old.id]
            as_code = imported[_ERROR_TYPE] == _QUALITY_CODE
            before, after = (observation_words(one, imported[_LABEL], as_code=as_code) for one in (old, pick))
            words = [*imported, *before[len(imported) :]][: len(before)]
            for index in (i for group in _WORD_GROUPS if any(before[n] != after[n] for n in group) for i in group):
                words[index] = after[index]
            made_up &= words[_ERROR_TYPE] != _QUALITY_CODE and words[_ERROR] != imported[_ERROR]
        yield words, made_up


def observation_words(pick: Pick, label: str, *, as_code: bool = False) -> list[str]:
    (year, month, day, hour, minute), second = columns.split_minute(pick.time, 4)
    component = pick.channel.channel if columns.is_plain(pick.channel.channel) else "?"
    onset = columns.ONSET_LETTERS[pick.onset].strip().lower() or "?"
    error = "GAU", f"{pick.uncertainty_s or _ERROR_BY_QUALITY_S[pick.quality]:.2e}"
    if as_code and not pick.uncertainty_s and pick.quality is not None:
        error = _QUALITY_CODE, str(pick.quality)
    prior = 0 if weight_code(pick) == NO_WEIGHT_QUALITY else pick.weight or 1
    when = f"{year}{month:02}{day:02}", f"{hour:02}{minute:02}", f"{second:.4f}"
    return [
        label,
        "?",
        component,
        onset,
        pick.phase,
        pick.polarity or "?",
        *when,
        *error,
        *["-1.00e+00"] * 3,
        f"{prior:.2e}",
    ]


def _refuses_pick(pick: Pick, event: Event) -> str:
    station = pick.channel.station
    if (
        station.startswith(("!", "PUBLIC_ID"))
        or pick.phase.startswith("*")
        or ">" in f"{station}{pick.channel.channel}{pick.phase}"
    ):
        return "a code has a character that NonLinLoc reserves"
    return columns.misfit(pick, 20, 20)


def _also_keeps(events: Sequence[Event]) -> list[Detail]:
    """Codes that every label holds, and qualities if every line gives a code."""
    labels = _labels(events)
    if not labels:
        return []
    written = [
        (pick, read_observation(" ".join(words)))
        for event in events
        for pick, (words, _) in zip(event.picks, _observations(event, labels), strict=True)
        if not _refuses_pick(pick, event)
    ]
    kept = {
        Detail.NETWORK: all(pick.channel.network == back.channel.network for pick, back in written),
        Detail.LOCATION: all(pick.channel.location == back.channel.location for pick, back in written),
        Detail.QUALITY: all(pick.quality in (None, back.quality) for pick, back in written),
    }
    return [detail for detail, is_kept in kept.items() if is_kept]


def _caveats(events: Sequence[Event]) -> list[str]:
    labels, notes = _labels(events), []
    channels = {pick.channel for event in events for pick in event.picks}
    if guessed := sorted({labels.of(one) for one in channels if not labels.known(one)} - {c.station for c in channels}):
        notes.append(f"{counted(len(guessed), 'station')} labelled like the imported ones, such as {guessed[0]}")
    if count := sum(made_up for event in events for _, made_up in _observations(event, labels)):
        notes.append(f"{counted(count, 'pick')} with no uncertainty given one by quality, 0.02 to 0.5 s")
    return notes


NONLINLOC = PickFormat(
    _NAME,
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
            Detail.WEIGHT,
            Detail.NONLINLOC_LINES,
        }
    ),
    refuses_pick=_refuses_pick,
    refuses_event=lambda event: "" if event.picks else "no picks",
    caveats=_caveats,
    also_keeps=_also_keeps,
)
