"""HYPO71 phase files: a card a station, with its P and S. S counts from the minute on that card."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.report import FileReport
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, calendar_time, full_year, parse_integer, parse_number
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import SECOND, round_time, to_datetime

_CARD = re.compile(r"(?! {4}).{4}[A-Za-z ][Pp ].[\d ].[\d ]\d[01 ]\d[0-3 ]\d[0-2 ][\d ][0-6 ][\d ][\d. -]{5}", re.ASCII)
_END_OF_EVENT = " " * 17 + "10"
_CENTISECOND = SECOND // 100


def _recognises(head: str) -> bool:
    cards = [line for line in head.split("\n") if line[:4].strip()][:20]
    matching = [card for card in cards if _CARD.match(card) and (card[5] in "Pp" or card[37:38] in ("S", "s"))]
    return len(matching) * 2 >= len(cards) > 0


def _read(path: Path, report: FileReport) -> list[Event]:
    events = []
    # A card with no station and no date ends the event.
    for block in columns.blocks(numbered_lines(read_text(path, report)), ends=lambda line: not line[:15].strip()):
        if picks := tuple(pick for card in columns.convert_lines(block, _picks, report) for pick in card):
            events.append(Event("", picks))
    return events


def _picks(line: str) -> list[Pick]:
    card = line.ljust(40)
    if not card[:4].strip():
        raise BadValue("no station in columns 1–4")
    year, month, day = (parse_integer(card[at : at + 2], "date") for at in (9, 11, 13))
    hour, minute = (parse_integer(card[at : at + 2].strip() or "0", "time") for at in (15, 17))
    picks = []
    for phase, remark, field in (("P", card[4:8], card[19:24]), ("S", card[36:40], card[31:36])):
        second = _seconds(field, phase)
        # Zero seconds with no remark is how programs write "no reading".
        if second or (second is not None and remark[1].upper() == phase):
            pick = Pick(
                ChannelId("", card[:4].strip()),
                phase,
                calendar_time(full_year(year), month, day, hour, minute, second),
                quality=columns.quality_digit(remark[3]),
                polarity=columns.polarity_of(remark[2]),
                onset=columns.onset_of(remark[0]),
                status=Status.ACCEPTED,
                method=IMPORTED,
            )
            picks.append(pick)
    if not picks:
        raise BadValue("no P or S time")
    return picks


def _seconds(field: str, phase: str) -> float | None:
    """Fortran's F5.2: without a point, the last two digits are decimals."""
    return parse_number(field, f"{phase} seconds") / (1 if "." in field else 100) if field.strip() else None


def _write(events: Sequence[Event], export: Export) -> None:
    write_lines(export.path, (line for event in export.each(events) for line in (*_cards(event), _END_OF_EVENT)))


def _cards(event: Event) -> Iterator[str]:
    stations: dict[str, list[Pick]] = {}
    for pick in sorted(event.picks, key=lambda pick: pick.time):
        stations.setdefault(pick.channel.station, []).append(pick)
    for picks in stations.values():
        for p, s in zip_longest(*([pick for pick in picks if pick.wave == wave] for wave in "PS")):
            if p and s and not 0 <= _centiseconds(s, p) < 100_000:
                yield from (_card(p, None), _card(s, s))
            else:
                yield _card(p or s, s)


def _centiseconds(pick: Pick, first: Pick) -> int:
    minute = round_time(first.time, _CENTISECOND) // columns.MINUTE * columns.MINUTE
    return (round_time(pick.time, _CENTISECOND) - minute) // _CENTISECOND


def _card(first: Pick, s: Pick | None) -> str:
    """`first` is the P, or the S itself where there is none; the P columns are then marked unused."""
    fields, second = columns.split_minute(first.time, 2)
    minute = "".join(f"{field % 100:02}" for field in fields)
    remark, p_seconds = ("   4", "") if first is s else (columns.remark(first), f"{second:5.2f}")
    card = f"{first.channel.station:4}{remark} {minute}{p_seconds}"
    if s is None:
        return card
    count = _centiseconds(s, first)
    return card.ljust(31) + (f"{count / 100:5.2f}" if count < 10_000 else str(count)) + columns.remark(s)


def _refuses_pick(pick: Pick, event: Event) -> str:
    year = to_datetime(round_time(pick.time, _CENTISECOND)).year
    if full_year(year % 100) != year:
        return f"a two-digit year would read as {full_year(year % 100)}"
    return columns.not_p_or_s(pick) or columns.misfit(pick, 4, 2)


HYPO71 = PickFormat(
    "hypo71",
    "HYPO71",
    (".phs",),
    _recognises,
    _read,
    _write,
    keeps=frozenset({Detail.PICKS, Detail.QUALITY, Detail.POLARITY, Detail.ONSET}),
    refuses_pick=_refuses_pick,
    refuses_event=lambda event: "" if event.picks else "no picks",
)
