"""Station corrections as a CSV table: one row a term, a source region or a fix."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from typing import NamedTuple

from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.sites import ALWAYS, epoch_of, epoch_time
from seisviewer.formats.stations.station_table import code_in
from seisviewer.formats.tables import Cell, Row, Table, columns_in, write_table
from seisviewer.formats.text import read_text
from seisviewer.formats.values import BadValue, wrapped_longitude
from seisviewer.model.codes import StationId, tidy_channel
from seisviewer.model.corrections import (
    LARGEST,
    ChannelFix,
    ClockFix,
    Corrections,
    RegionalDelay,
    StationCorrection,
    Term,
)
from seisviewer.model.errors import FileError
from seisviewer.model.times import Span, iso_time

_COLUMNS = {
    "network": ("net", "network_code"),
    "station": ("sta", "station_code", "stn"),
    "term": ("phase",),
    "value": ("delay_s", "delay", "correction_s", "correction"),
    "events": (),
    "scatter": (),
    "edited": (),
    "used": (),
    "latitude": ("lat",),
    "longitude": ("lon",),
    "radius_km": ("radius",),
    "location": ("loc",),
    "channel": ("cha",),
    "start": (),
    "end": (),
}
# A table may instead have one row a station, with these columns.
_BY_KIND = {"P": "p_delay_s", "S": "s_delay_s", "ML": "ml_term"}
_WIDE_COLUMNS = {
    "p_delay_s": ("p_delay", "p_correction_s", "p_correction"),
    "s_delay_s": ("s_delay", "s_correction_s", "s_correction"),
    "ml_term": ("ml_correction",),
}
_READ_COLUMNS = {**_COLUMNS, **_WIDE_COLUMNS, "time": ()}
_CLOCK, _REVERSED, _ROTATION = "clock", "reversed", "rotation"
_KINDS = {kind.lower(): kind for kind in (*_BY_KIND, _CLOCK, _REVERSED, _ROTATION)}
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), "yes") | dict.fromkeys(("no", "n", "false", "0"), "no")
_LARGEST_CLOCK_ERROR_S = 86_400.0


class _Region(NamedTuple):
    line: int
    station: StationId
    kind: str
    delay: RegionalDelay


def is_corrections_table(head: str) -> bool:
    """Not a table of picks or of stations that has such columns too."""
    columns = columns_in(head, _READ_COLUMNS, ("station", "term", "value"))
    wide = not columns.isdisjoint(_WIDE_COLUMNS) and "latitude" not in columns
    return "station" in columns and "time" not in columns and (wide or columns >= {"term", "value"})


def read_corrections(path: str | PathLike[str], report: FileReport) -> Corrections:
    """A term that gives no count of events was set by hand, so it counts as edited. Raises `FileError`."""
    text = read_text(path, report)
    columns = columns_in(text, _READ_COLUMNS, ("station", "term", "value"))
    is_long = columns >= {"term", "value"}
    if "station" not in columns or not (is_long or columns & set(_WIDE_COLUMNS)):
        raise FileError(path, "holds no station corrections: it needs the columns station, term and value")
    reader = _Reader()
    table = Table(text, _READ_COLUMNS, ("station",), report, wanted=("term", "value"))
    table.convert(reader.take_term if is_long else reader.take_station)
    corrections = reader.corrections(report)
    report.close(anything_read=bool(corrections))
    if not corrections:
        raise FileError(path, "holds no station corrections")
    return corrections


def write_corrections(corrections: Corrections, path: str | PathLike[str]) -> None:
    def rows() -> Iterator[list[Cell]]:
        for one in corrections.stations:
            shared = {"network": one.station.network, "station": one.station.station, "used": _yes_no(not one.off)}
            yield from ([{**shared, **cells}.get(column) for column in _COLUMNS] for cells in _cells(one))

    write_table(path, list(_COLUMNS), rows())


def _cells(one: StationCorrection) -> Iterator[dict[str, Cell]]:
    for kind, term in one.terms.items():
        figures: dict[str, Cell] = {"value": term.value, "events": term.count, "scatter": term.scatter}
        yield {"term": kind, "edited": _yes_no(term.edited), **figures}
        for latitude, longitude, radius_km, delay_s, events in term.regions:
            place: dict[str, Cell] = {"latitude": latitude, "longitude": longitude, "radius_km": radius_km}
            yield {"term": kind, "value": delay_s, "events": events, **place}
    for clock in one.clock_fixes:
        yield {"term": _CLOCK, "value": clock.correction_s, **_epoch_cells(clock.epoch)}
    for fix in one.channel_fixes:
        channel = {"location": fix.location, "channel": fix.channel, **_epoch_cells(fix.epoch)}
        if fix.is_reversed:
            yield {"term": _REVERSED, **channel}
        if fix.rotation_deg:
            yield {"term": _ROTATION, "value": fix.rotation_deg, **channel}


def _epoch_cells(epoch: Span | None) -> dict[str, Cell]:
    ends = zip(("start", "end"), epoch or ALWAYS, ALWAYS, strict=True)
    return {column: iso_time(time) for column, time, open_end in ends if time != open_end}


def _yes_no(flag: bool) -> str:
    return "yes" if flag else "no"


class _Reader:
    def __init__(self) -> None:
        self._stations: dict[StationId, StationCorrection] = {}
        self._regions: list[_Region] = []

    def take_station(self, row: Row) -> None:
        one = self._entry(row)
        for kind, column in _BY_KIND.items():
            if (value := row.optional_number(column, -LARGEST[kind], LARGEST[kind])) is not None:
                one = _with_new_term(one, kind, Term(value, edited=True))
                self._stations[one.station] = one

    def take_term(self, row: Row) -> None:
        one, kind = self._entry(row), row.choice("term", _KINDS)
        if kind not in _BY_KIND:
            self._stations[one.station] = _with_fix(one, kind, row)
            return
        if _epoch(row):
            raise BadValue(f"{kind} terms hold at all times; only clock, reversed and rotation take a start or end")
        value = row.number("value", -LARGEST[kind], LARGEST[kind], unit="s")
        events = round(row.optional_number("events", 0, 1e9) or 0)
        if (radius_km := row.optional_number("radius_km", 0.001, 20_000)) is None:
            edited = row.choice("edited", {**_YES_NO, "": _yes_no(not events)}) == "yes"
            term = Term(value, events, row.optional_number("scatter", 0), edited, imported=not edited)
            self._stations[one.station] = _with_new_term(one, kind, term)
        elif kind == "ML":
            raise BadValue("only P and S delays can vary with the source region")
        else:
            place = row.number("latitude", -90, 90), wrapped_longitude(row.number("longitude", -180, 360))
            delay = RegionalDelay(*place, radius_km, value, events or 1)
            self._regions.append(_Region(row.line, one.station, kind, delay))

    def corrections(self, report: FileReport) -> Corrections:
        for line, station, kind, delay in self._regions:
            if (one := self._stations.get(station)) and (term := one.terms.get(kind)):
                self._stations[station] = one.with_term(kind, replace(term, regions=(*term.regions, delay)))
            else:
                report.skip(line, f"{station} has a regional {kind} delay, but no overall one without radius_km")
        return Corrections(tuple(one for _, one in sorted(self._stations.items())))

    def _entry(self, row: Row) -> StationCorrection:
        """A station is off if any of its rows says so."""
        network, code = code_in(row, "network"), code_in(row, "station")
        if not network and "." in code:
            network, code = code.split(".")[:2]
        if not code:
            raise BadValue("no station code")
        one = self._stations.get(station := StationId(network, code), StationCorrection(station))
        return replace(one, off=one.off or row.choice("used", {**_YES_NO, "": "yes"}) == "no")


def _with_new_term(one: StationCorrection, kind: str, term: Term) -> StationCorrection:
    if (earlier := one.terms.get(kind)) and earlier.value != term.value:
        raise BadValue(f"{one.station} has another {kind} term on an earlier line")
    return one.with_term(kind, term)


def _with_fix(one: StationCorrection, kind: str, row: Row) -> StationCorrection:
    """A repeated row counts once, or it would double the fix."""
    if kind == _CLOCK:
        clock = ClockFix(row.number("value", -_LARGEST_CLOCK_ERROR_S, _LARGEST_CLOCK_ERROR_S, unit="s"), _epoch(row))
        return replace(one, clock_fixes=tuple(dict.fromkeys((*one.clock_fixes, clock))))
    location, channel = tidy_channel("", "", row.code("location"), row.code("channel"))[2:]
    if not channel:
        raise BadValue(f"{kind} needs a channel")
    rotation_deg = row.number("value", -360, 360) if kind == _ROTATION else 0.0
    fix = ChannelFix(location, channel.upper(), kind == _REVERSED, rotation_deg, _epoch(row))
    return replace(one, channel_fixes=tuple(dict.fromkeys((*one.channel_fixes, fix))))


def _epoch(row: Row) -> Span | None:
    def time(column: str) -> int | None:
        cell = row.code(column)
        return epoch_time(cell) if cell[4:5] == "-" else row.optional_time(column)

    epoch = epoch_of(time("start"), time("end"))
    if epoch and epoch.end <= epoch.start:
        raise BadValue("end is not after start")
    return epoch
