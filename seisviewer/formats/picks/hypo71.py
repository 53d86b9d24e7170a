"""HYPO71 phase files: a card a station, with its P and S. S counts from the minute on that card.

HYPO71 deletes a card whose date and hour are not those of the event's first, so minutes run on past 59.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.columns import CENTISECOND, MINUTE
from seisviewer.formats.picks.first_arrivals import later_arrivals, not_p_or_s
from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.picks.hypoinverse_read import layout_of
from seisviewer.formats.picks.weights import weight_code, with_shared_clocks, with_weight_code
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, calendar_time, full_year, is_number, parse_integer, parse_number
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import CODA_DURATION, Event, GenericAmplitude
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import round_time, to_datetime

_CARD = re.compile(r"(?! {4}).{4}[A-Za-z ][Pp ].[\d ].[\d ]\d[01 ]\d[0-3 ]\d[0-2 ][\d ][\d ]{2}[\d. -]{5}", re.ASCII)
_END_OF_EVENT = " " * 17 + "10"
_HOUR = 60 * MINUTE
_LAST_MINUTE = 99
_CORRECTION, _DURATION = slice(65, 70), slice(70, 75)
_CORRECTION_RANGE_S = (-9.99, 99.99)
# The most that five columns hold without an exponent.
_MAX_CORRECTION_S = 10_000


def _recognises(head: str) -> bool:
    cards = [line for line in head.split("\n") if line[:4].strip()][:20]
    matching = [card for card in cards if _CARD.match(card) and (card[5] in "Pp" or card[37:38] in ("S", "s"))]
    return len(matching) * 2 >= len(cards) > 0 and layout_of(head) is None


def _read(path: Path, report: FileReport) -> list[Event]:
    events = []
    # A card with no station and no date ends the event.
    for block in columns.blocks(numbered_lines(read_text(path, report)), ends=lambda line: not line[:15].strip()):
        if cards := columns.convert_lines(block, partial(_read_card, report), report):
            picks = with_shared_clocks([pick for picks, _ in cards for pick in picks])
            events.append(Event("", picks, generic_amplitudes=tuple(coda for _, coda in cards if coda)))
    return events


def _read_card(report: FileReport, line: str) -> tuple[list[Pick], GenericAmplitude | None]:
    card = line.ljust(_DURATION.stop)
    correction, duration = card[_CORRECTION].strip(), card[_DURATION].strip()
    if correction and not is_number(correction):
        report.note("columns 66–70 hold something other than a time correction, and are ignored")
    correction_s = (is_number(correction) and columns.fortran_number(correction, "correction", 2)) or 0.0
    if abs(correction_s) > _MAX_CORRECTION_S:
        raise BadValue(f"a time correction of {correction} s is too large")
    picks = _picks(card, correction_s, report)
    if not is_number(duration) or (duration_s := parse_number(duration, "duration")) <= 0:
        return picks, None
    return picks, GenericAmplitude(picks[0].channel, CODA_DURATION, duration_s, "s", picks[0].time)


def _picks(card: str, correction_s: float, report: FileReport) -> list[Pick]:
    if not card[:4].strip():
        raise BadValue("no station in columns 1–4")
    year, month, day = (parse_integer(card[at : at + 2], "date") for at in (9, 11, 13))
    hour, minute = (parse_integer(card[at : at + 2].strip() or "0", "time") for at in (15, 17))
    picks = []
    for phase, remark, field in (("P", card[4:8], card[19:24]), ("S", card[36:40], card[31:36])):
        second = columns.fortran_number(field, f"{phase} seconds", 2)
        # Zero seconds with no remark is how programs write "no reading".
        if second or (second is not None and remark[1].upper() == phase):
            pick = Pick(
                ChannelId("", card[:4].strip()),
                phase,
                calendar_time(full_year(year), month, day, hour, 0, 60 * minute + second),
                polarity=columns.polarity_of(remark[2]),
                onset=columns.onset_of(remark[0]),
                status=Status.ACCEPTED,
                method=IMPORTED,
                time_correction_s=correction_s,
            )
            # HYPO71 takes any P code above 4 as 9, and knows no such code for S.
            code = remark[3] if remark[3] not in "56789" else "9" if phase == "P" else "4"
            picks.append(with_weight_code(pick, code))
    if not picks:
        raise BadValue("no P or S time")
    if picks[-1].time < picks[0].time and not card[36:38].strip():
        report.warn("a number in the S columns with no S remark, and earlier than its P, is not read as an S")
        return picks[:1]
    return picks


def _write(events: Sequence[Event], export: Export) -> None:
    write_lines(export.path, (line for event in export.each(events) for line in (*phase_cards(event), _END_OF_EVENT)))


def phase_cards(event: Event) -> Iterator[str]:
    stations, durations = _on_card_clocks(event), _durations(event)
    hour = _first_hour(stations)
    for code, picks in stations.items():
        for card in _station_cards(picks, hour):
            correction = columns.fixed(picks[0].time_correction_s or None, 5, 2)
            ending = correction + columns.fixed(durations.pop(code, None), 5, 1)
            yield f"{card:{_CORRECTION.start}}{ending}".rstrip() if ending.strip() else card


def _on_card_clocks(event: Event) -> dict[str, list[Pick]]:
    """The picks by station. A card has one correction, and what does not fit its columns is added to the times."""
    stations: dict[str, list[Pick]] = {}
    for pick in sorted(event.picks, key=lambda pick: pick.time):
        picks = stations.setdefault(pick.channel.station, [])
        correction_s = round((picks[0] if picks else pick).time_correction_s, 2)
        fits = _CORRECTION_RANGE_S[0] <= correction_s <= _CORRECTION_RANGE_S[1]
        picks.append(pick.with_time_correction(correction_s if fits else 0.0))
    return stations


def _first_hour(stations: Mapping[str, Sequence[Pick]]) -> int:
    return min((_minute(pick) for picks in stations.values() for pick in picks), default=0) // _HOUR * _HOUR


def _too_late(event: Event) -> dict[str, str]:
    stations = _on_card_clocks(event)
    last = _first_hour(stations) + _LAST_MINUTE * MINUTE
    reason = f"an event's cards share one hour, and count its minutes only to {_LAST_MINUTE}"
    return {pick.id: reason for picks in stations.values() for pick in picks if _minute(pick) > last}


def _station_cards(picks: Sequence[Pick], hour: int) -> list[str]:
    p, s = (next((pick for pick in picks if pick.wave == wave), None) for wave in "PS")
    if p and s and not 0 <= _centiseconds(s, p) < 100_000:
        return [_card(p, None, hour), _card(s, s, hour)]
    return [_card(p or picks[0], s, hour)]


def _durations(event: Event) -> dict[str, float]:
    """One for each station that has a card."""
    picked = {pick.channel.station for pick in event.picks}
    return {
        one.channel.station: one.value
        for one in reversed(event.generic_amplitudes)
        if one.kind == CODA_DURATION and one.status is not Status.REJECTED and one.channel.station in picked
    }


def _minute(pick: Pick) -> int:
    return round_time(pick.time, CENTISECOND) // MINUTE * MINUTE


def _centiseconds(pick: Pick, first: Pick) -> int:
    return (round_time(pick.time, CENTISECOND) - _minute(first)) // CENTISECOND


def _card(first: Pick, s: Pick | None, hour: int) -> str:
    """`first` is the P, or the S itself where there is none; the P columns are then marked unused."""
    minute = f"{to_datetime(hour):%y%m%d%H}{(_minute(first) - hour) // MINUTE:02}"
    second = _centiseconds(first, first) / 100
    remark, p_seconds = ("   4", "") if first is s else (columns.remark(first, weight_code(first)), f"{second:5.2f}")
    card = f"{first.channel.station:4}{remark} {minute}{p_seconds}"
    if s is None:
        return card
    count = _centiseconds(s, first)
    return (
        card.ljust(31) + (f"{count / 100:5.2f}" if count < 10_000 else str(count)) + columns.remark(s, weight_code(s))
    )


def _refuses_pick(pick: Pick, event: Event) -> str:
    return columns.two_digit_year_misfit(pick.time) or not_p_or_s(pick) or columns.misfit(pick, 4, 2)


def _caveats(events: Sequence[Event]) -> list[str]:
    count = sum(one.kind == CODA_DURATION for event in events for one in event.generic_amplitudes)
    count -= sum(len(_durations(event)) for event in events)
    return [f"{counted(count, 'coda duration')} left out: a station's card holds one"] if count else []


HYPO71 = PickFormat(
    "hypo71",
    "HYPO71",
    (".phs",),
    _recognises,
    _read,
    _write,
    keeps=frozenset(
        {Detail.PICKS, Detail.QUALITY, Detail.POLARITY, Detail.ONSET}
        | {Detail.UNUSED, Detail.WEIGHT, Detail.S_MINUS_P, Detail.TIME_CORRECTION, Detail.DURATIONS}
    ),
    refuses_pick=_refuses_pick,
    refuses_event=lambda event: "" if event.picks else "no picks",
    caveats=_caveats,
    clashing_picks=lambda events: [later_arrivals(event) | _too_late(event) for event in events],
)
