"""The events CSV: one row an event, with its preferred origin and magnitude, and its ML, Mw and Md."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from seisviewer.formats.picks.format import IMPORTED, Detail, Export, PickFormat
from seisviewer.formats.picks.picks_csv import EVENT_SYNONYMS, event_name
from seisviewer.formats.report import FileReport
from seisviewer.formats.tables import Cell, Row, Table, columns_in, write_table
from seisviewer.formats.text import read_text
from seisviewer.formats.values import BadValue, calendar_time, parse_integer, wrapped_longitude
from seisviewer.model.errors import FileError
from seisviewer.model.event import Ellipse, Event, EventState, Magnitude, Origin
from seisviewer.model.times import iso_time

_WRITTEN = {
    "event": (*EVENT_SYNONYMS, "id", "public_id", "name"),
    "time": ("origin_time", "event_time", "datetime", "timestamp", "otime", "ot", "utc"),
    "latitude": ("lat", "evla"),
    "longitude": ("lon", "long", "lng", "evlo"),
    "depth_km": ("depth", "dep", "evdp"),
    "magnitude": ("mag",),
    "time_error_s": (),
    "ellipse_major_km": (),
    "ellipse_minor_km": (),
    "ellipse_azimuth_deg": (),
    "depth_error_km": ("depth_error", "erz"),
    "rms_s": ("rms",),
    "gap_deg": ("gap", "azimuthal_gap"),
    "stations": (),
    "picks": (),
    "magnitude_type": ("mag_type",),
    "state": ("review_state",),
    "type": ("event_type",),
    "comment": (),
    "used_stations": ("nst",),
    "magnitude_stations": (),
    "location_doubts": (),
    "x_m": (),
    "y_m": (),
    "z_m": (),
    "ml": (),
    "mw": (),
    "md": ("mc",),
}
_DATE_PARTS = {"year": ("yr",), "month": ("mo",), "day": ("dy",), "hour": ("hr",), "minute": ("min", "mi", "mn")}
_COLUMNS = {
    **_WRITTEN,
    **_DATE_PARTS,
    "second": ("sec", "seconds", "sc"),
    "date": (),
    "depth_m": (),
    "status": ("evaluation_status",),
    "station": ("sta", "station_code"),
}
# The kind that each column is read as, and how the kinds that go into it begin: MLv is an ML, and Mc an Md.
_MAGNITUDE_COLUMNS = {"ml": ("ML", ("ML",)), "mw": ("Mw", ("MW",)), "md": ("Md", ("MD", "MC"))}
_AGENCY_STATUSES = ("preliminary", "confirmed", "reviewed", "final", "rejected")
_STATES = {state.value: state for state in EventState}


def _recognises(head: str) -> bool:
    found = columns_in(head, _COLUMNS, ("latitude", "longitude", "time"))
    return (
        {"latitude", "longitude"} <= found
        and "station" not in found
        and bool(found & {"time", "second"})
        and bool(found & {"event", "depth_km", "depth_m", "magnitude", "ml", "mw"})
    )


def _read(path: Path, report: FileReport) -> list[Event]:
    table = Table(read_text(path, report), _COLUMNS, ("latitude", "longitude"), report, wanted=("time",))
    if not table.has("time") and not all(map(table.has, (*_DATE_PARTS, "second"))):
        raise FileError(path, "has no column named time")
    table.tell_unused_columns()
    return table.convert(_event)


def _event(row: Row) -> Event:
    origin = _origin(row)
    # Other catalogues use `state` for a place.
    state = _STATES.get(row.text("state").lower(), EventState.UNREVIEWED)
    return Event(
        event_name(row),
        origins=(origin,),
        magnitudes=tuple(Magnitude(*each, origin_id=origin.id, method=IMPORTED) for each in _magnitudes(row)),
        state=state,
        kind=row.text("type"),
        comment=row.text("comment"),
    )


def _magnitudes(row: Row) -> list[tuple[float, str]]:
    """The preferred one, and those in the columns of their kinds that do not repeat it."""
    preferred, kind = row.optional_number("magnitude", -10, 11), row.text("magnitude_type") or "M"
    others = [
        (value, name)
        for column, (name, starts) in _MAGNITUDE_COLUMNS.items()
        if (value := row.optional_number(column, -10, 11)) is not None
        and not (value == preferred and kind.upper().startswith(starts))
    ]
    return others if preferred is None else [(preferred, kind), *others]


def _origin(row: Row) -> Origin:
    latitude, longitude = row.optional_number("latitude", -90, 90), row.optional_number("longitude", -180, 360)
    if (latitude is None) != (longitude is None):
        raise BadValue("no latitude" if latitude is None else "no longitude")
    metres = row.optional_number("depth_m", -10_000, 1_000_000)
    major, minor, azimuth = (row.optional_number(f"ellipse_{name}") for name in ("major_km", "minor_km", "azimuth_deg"))
    return Origin(
        _time(row),
        latitude,
        None if longitude is None else wrapped_longitude(longitude),
        row.optional_number("depth_km", -10, 1000) if metres is None else metres / 1000,
        time_error_s=row.optional_number("time_error_s"),
        depth_error_km=row.optional_number("depth_error_km"),
        ellipse=None if major is None or minor is None or azimuth is None else Ellipse(major, minor, azimuth),
        rms_s=row.optional_number("rms_s"),
        gap_deg=row.optional_number("gap_deg"),
        method=IMPORTED,
        agency_status=status if (status := row.text("status").lower()) in _AGENCY_STATUSES else "",
        used_stations=round(row.optional_number("used_stations", 0) or 0),
    )


def _time(row: Row) -> int:
    if row.table.has("time"):
        return row.time("time", "date")
    year, month, day, hour, minute = (parse_integer(row.code(column), column) for column in _DATE_PARTS)
    return calendar_time(year, month, day, hour, minute, row.number("second", 0, 61))


def write_events_csv(events: Sequence[Event], path: str | PathLike[str]) -> None:
    """An event without an origin has the time of its first pick, and no place."""
    write_table(path, list(_WRITTEN), (_cells(event, event.time) for event in events if event.time is not None))


def _cells(event: Event, time: int) -> list[Cell]:
    origin, magnitude = event.origin or Origin(time), event.magnitude
    ellipse = origin.ellipse
    axes = (ellipse.major_km, ellipse.minor_km, ellipse.azimuth_deg) if ellipse else (None, None, None)
    errors = (origin.time_error_s, *axes, origin.depth_error_km, origin.rms_s, origin.gap_deg)
    picks = [pick for pick in event.picks if not pick.rejected]
    return [
        event.name,
        iso_time(time),
        _rounded(origin.latitude, 6),
        _rounded(origin.longitude, 6),
        _rounded(origin.depth_km, 4),
        _rounded(magnitude.value, 3) if magnitude else None,
        *(_rounded(error, 4) for error in errors),
        len({pick.station_id for pick in picks}),
        len(picks),
        magnitude.kind if magnitude else None,
        event.state,
        event.kind,
        event.comment,
        origin.used_stations or None,
        (len(magnitude.stations) or None) if magnitude else None,
        "; ".join(_doubts(origin)),
        *(_rounded(metres, 4) for metres in origin.grid_m or (None, None, None)),
        *(_first_value(event.magnitudes, starts) for _, starts in _MAGNITUDE_COLUMNS.values()),
    ]


def _first_value(magnitudes: Sequence[Magnitude], starts: tuple[str, ...]) -> float | None:
    return next((round(each.value, 3) for each in magnitudes if each.kind.upper().startswith(starts)), None)


def _doubts(origin: Origin) -> list[str]:
    doubts = {
        "depth at limit": origin.depth_at_limit,
        "depth unconstrained": origin.depth_unconstrained,
        "rival minimum": origin.rivals,
    }
    return [name for name, holds in doubts.items() if holds]


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def _write(events: Sequence[Event], export: Export) -> None:
    write_events_csv(events, export.path)


EVENTS_CSV = PickFormat(
    "events-csv",
    "Events CSV",
    (".csv",),
    _recognises,
    _read,
    _write,
    keeps=frozenset({Detail.FALSE_EVENTS, Detail.NAME, Detail.ORIGIN, Detail.ELLIPSE, Detail.MAGNITUDE, Detail.REVIEW}),
    refuses_event=lambda event: "no time" if event.time is None else "",
)
