"""The picks CSV: one row a pick or, on reading, one row a station with a P and an S column."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFit, PickFormat
from seisviewer.formats.picks.plausibility import split_by_time
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.tables import Cell, Row, Table, columns_in, write_table
from seisviewer.formats.text import read_text
from seisviewer.formats.values import BadValue
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.model.times import iso_time

EVENT_SYNONYMS = ("event_id", "event_name", "evid", "event_index", "event_idx", "source_id", "earthquake")
_WRITTEN = {
    "event": EVENT_SYNONYMS,
    "network": ("net", "network_code"),
    "station": ("sta", "stn", "station_code", "station_name", "station_id", "trace_id", "seed_id", "nslc"),
    "location": ("loc", "location_code"),
    "channel": ("chan", "cha", "channel_code", "component", "comp"),
    "phase": ("phase_type", "phase_hint", "phase_name", "iphase", "type"),
    "time": ("pick_time", "phase_time", "arrival_time", "peak_time", "datetime", "timestamp", "arrival", "utc"),
    "uncertainty_s": ("uncertainty", "uncertainty_sec", "time_uncertainty", "time_error", "error_s", "error", "sigma"),
    "quality": ("qual", "weight_code"),
    "polarity": ("first_motion", "pol", "fm"),
    "onset": (),
    "status": ("evaluation_status", "evaluation_mode", "mode"),
    "method": ("picker",),
    "auto_time": ("automatic_time",),
    "residual_s": (),
    "weight": (),
    "warning": (),
    "left_out": (),
}
# Why a weight is 0. Only the first is a choice that outlasts the origin.
_UNUSED, _REJECTED, _BY_LOCATOR = "unused", "rejected", "locator"
_OF_ONE_PHASE = ("uncertainty_s", "quality", "polarity", "onset")
_COLUMNS = {
    **_WRITTEN,
    "date": (),
    "uncertainty_ms": ("error_ms",),
    "p_time": ("p_arrival_time", "p_arrival", "p_pick", "tp", "p"),
    "s_time": ("s_arrival_time", "s_arrival", "s_pick", "ts", "s"),
    **{
        f"{phase}_{name}": tuple(f"{phase}_{other}" for other in _WRITTEN[name])
        for phase in "ps"
        for name in _OF_ONE_PHASE
    },
    # A picker's confidence. Nobody has reviewed a pick that still carries one.
    "score": (
        *("phase_score", "probability", "prob", "phase_prob", "peak_value", "confidence"),
        *("p_probability", "p_prob", "s_probability", "detection_probability"),
    ),
    # SeisBench and GaMMA name the station so.
    "label": ("id",),
}
_MATTERS = re.compile("weight|wt|corr|delay|shift|offset|qual|polar|zone", re.IGNORECASE)
_NO_EVENT = ("-1", "-1.0")
_QUALITIES = {"": None} | {str(quality): quality for quality in range(5)}
POLARITIES = (
    dict.fromkeys(("u", "up", "c", "compression", "positive", "+", "1", "+1"), Polarity.UP)
    | dict.fromkeys(("d", "down", "dilatation", "negative", "-", "-1"), Polarity.DOWN)
    | dict.fromkeys(("", "0", "x", "undecidable", "unknown"), Polarity.UNKNOWN)
)
_ONSETS = (
    dict.fromkeys(("impulsive", "i"), Onset.IMPULSIVE)
    | dict.fromkeys(("emergent", "e"), Onset.EMERGENT)
    | dict.fromkeys(("", "questionable", "q", "unknown"), Onset.UNKNOWN)
)
_STATUSES = (
    dict.fromkeys(("automatic", "auto", "preliminary"), Status.AUTOMATIC)
    | dict.fromkeys(("", "accepted", "manual", "confirmed", "reviewed", "final"), Status.ACCEPTED)
    | {"rejected": Status.REJECTED}
)
_ID_AS_NUMBER = re.compile(r"(\d{4,})\.0|(\d{1,3}(?:[,. ]\d{3}){2,})")


def event_name(row: Row) -> str:
    """A numeric id is the same after a spreadsheet has given it a point or thousands marks."""
    name = row.text("event")
    match = _ID_AS_NUMBER.fullmatch(name)
    return match[1] or re.sub(r"\D", "", name) if match else name


def _recognises(head: str) -> bool:
    found = columns_in(head, _COLUMNS, ("station", "phase", "time"))
    if {"label", "phase", "time"} <= found:
        return True
    # Two of the three are enough to know it, and reading then names the missing column.
    return any(pair <= found for pair in ({"station", "phase"}, {"phase", "time"}, {"station", "p_time"})) and (
        "station" in found or len(found) > 3
    )


def _read(path: Path, report: FileReport) -> list[Event]:
    table = Table(read_text(path, report), _COLUMNS, (), report, wanted=("station", "phase", "time"))
    if not (table.has("station") or (table.has("label") and table.has("score"))):
        raise FileError(path, "has no column named station")
    if not table.has("p_time") and (missing := [name for name in ("phase", "time") if not table.has(name)]):
        raise FileError(path, f"has no column named {', '.join(missing)}")
    events: dict[str, list[Pick]] = {}
    for name, picks in table.convert(lambda row: (event_name(row), _picks(row))):
        events.setdefault(name, []).extend(picks)
    table.tell_unused_columns(_MATTERS)
    if table.has("weight") and not table.has("warning"):
        report.warn(f"not used: the column {table.title_of('weight')}, in which 0 may be best or worst; see quality")
    if table.has("score") and not table.has("status"):
        report.note(f"the picks have a picker's {table.title_of('score')}, so they are taken as automatic")
    # An export of ours may hold an event that really has that name.
    if loose := [pick for name in _NO_EVENT if not table.has("auto_time") for pick in events.pop(name, ())]:
        report.warn(f"{counted(len(loose), 'unassociated pick')} (event −1) left out")
    networks = {pick.channel.network for picks in events.values() for pick in picks}
    slips = {code: usual for code in networks if (usual := code.upper().rstrip(".")) != code and usual in networks}
    groups = [(name, picks) for name, picks in events.items() if name] + _unnamed(events.get("", []), path, report)
    return [Event(name, tuple(_respelled(pick, slips) for pick in picks)) for name, picks in groups]


def _unnamed(picks: list[Pick], path: Path, report: FileReport) -> list[tuple[str, list[Pick]]]:
    if len(groups := split_by_time(picks)) < 2:
        return [(path.stem, picks)] if picks else []
    report.warn(
        f"no event is named, so the picks are split into {len(groups):,} by time. Events that overlap may be mixed"
    )
    return [("", group) for group in groups]


def _respelled(pick: Pick, slips: Mapping[str, str]) -> Pick:
    """`ci` or `CI.` in a table that also has `CI` is the same network."""
    usual = slips.get(pick.channel.network)
    return replace(pick, channel=pick.channel._replace(network=usual)) if usual else pick


def _picks(row: Row) -> list[Pick]:
    channel, status = _channel(row), row.choice("status", _STATUSES)
    if row.table.has("score") and not row.table.has("status"):
        status = Status.AUTOMATIC
    method = row.text("method") if row.table.has("method") else IMPORTED
    if not (row.table.has("phase") and row.table.has("time")):
        times = {phase: row.optional_time(f"{phase.lower()}_time", "date") for phase in "PS"}
        return [
            _described(Pick(channel, phase, t, status=status, method=method), row)
            for phase, t in times.items()
            if t is not None
        ]
    if not (phase := row.code("phase")):
        raise BadValue("no phase")
    milliseconds = row.optional_number("uncertainty_ms", 0)
    pick = Pick(
        channel,
        phase.upper() if phase in ("p", "s") else phase,
        row.time("time", "date"),
        uncertainty_s=row.optional_number("uncertainty_s", 0) if milliseconds is None else milliseconds / 1000,
        quality=row.choice("quality", _QUALITIES),
        polarity=row.choice("polarity", POLARITIES),
        onset=row.choice("onset", _ONSETS),
        status=status,
        method=method,
        auto_time=row.optional_time("auto_time", "date"),
        unused=_is_unused(row, status),
    )
    return [pick]


def _described(pick: Pick, row: Row) -> Pick:
    """In a row with a P and an S, a first motion, onset or quality that names no phase is the P's."""

    def column(name: str) -> str:
        own = f"{pick.phase.lower()}_{name}"
        return own if row.table.has(own) or pick.phase == "S" else name

    # EQTransformer's uncertainty is that of its probability.
    uncertainty_s = None if row.table.has("score") else row.optional_number(column("uncertainty_s"), 0)
    return replace(
        pick,
        uncertainty_s=uncertainty_s,
        quality=row.choice(column("quality"), _QUALITIES),
        polarity=row.choice(column("polarity"), POLARITIES),
        onset=row.choice(column("onset"), _ONSETS),
    )


def _is_unused(row: Row, status: Status) -> bool:
    """In other programs' tables `weight` may be a code in which 0 is best, so it counts only beside our `warning`."""
    if not row.table.has("warning") or row.optional_number("weight") != 0:
        return False
    if row.table.has("left_out"):
        return row.code("left_out").lower() not in (_REJECTED, _BY_LOCATOR)
    return status is not Status.REJECTED and not row.text("warning")


def _channel(row: Row) -> ChannelId:
    codes = [
        row.code(column)
        for column in ("network", "station" if row.table.has("station") else "label", "location", "channel")
    ]
    if not row.table.has("network") and 2 <= len(parts := codes[1].split(".")) <= 4:
        codes[: len(parts)] = parts
    if not codes[1].strip():
        raise BadValue("no station")
    # Codes typed in lower case mean capitals, but an export of ours spells them as the waveforms do.
    if not row.table.has("auto_time"):
        codes = [code.upper() if code.islower() else code for code in codes]
    return tidy_channel(*codes)


def _write(events: Sequence[Event], export: Export) -> None:
    write_table(export.path, list(_WRITTEN), (row for event in export.each(events) for row in _rows(event, export)))


def _rows(event: Event, export: Export) -> Iterator[list[Cell]]:
    fits = export.fits(event)
    for pick in event.picks:
        auto_time = None if pick.auto_time is None else iso_time(pick.auto_time)
        described: list[Cell] = [pick.uncertainty_s, pick.quality, pick.polarity, pick.onset, pick.status, pick.method]
        fit = _fit_cells(pick, fits.get(pick.id, PickFit()))
        yield [event.name, *pick.channel, pick.phase, iso_time(pick.time), *described, auto_time, *fit]


def _fit_cells(pick: Pick, fit: PickFit) -> list[Cell]:
    why = _UNUSED if pick.unused else _REJECTED if pick.rejected else _BY_LOCATOR if fit.weight == 0 else ""
    return [fit.residual_s, 0 if why else fit.weight, fit.warning, why]


PICKS_CSV = PickFormat(
    "csv",
    "Picks CSV",
    (".csv",),
    _recognises,
    _read,
    _write,
    keeps=frozenset(
        {Detail.PICKS, Detail.REJECTED, Detail.NETWORK, Detail.LOCATION, Detail.CHANNEL, Detail.PHASE_NAME}
        | {Detail.UNCERTAINTY, Detail.QUALITY, Detail.POLARITY, Detail.ONSET, Detail.STATUS, Detail.HISTORY}
        | {Detail.NAME}
    ),
    refuses_pick=lambda pick, event: "" if pick.channel.station and pick.phase else "no station or no phase",
    writes_fits=True,
)
