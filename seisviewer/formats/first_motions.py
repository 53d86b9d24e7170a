"""Tables of first motions with their rays' angles, and of the focal mechanisms that come of them."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from seisviewer.formats.picks.picks_csv import EVENT_SYNONYMS, POLARITIES
from seisviewer.formats.picks.registry import recognise
from seisviewer.formats.report import FileReport, ReportLine, counted
from seisviewer.formats.tables import Row, Table, columns_in, write_table
from seisviewer.formats.text import printable, read_head, read_text
from seisviewer.formats.values import BadValue
from seisviewer.model.errors import FileError
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Polarity
from seisviewer.source.mechanism.first_motion import DOUBTFUL_WEIGHT, FirstMotion

_COLUMNS = {
    "event": EVENT_SYNONYMS,
    "station": ("sta", "station_code"),
    "polarity": ("first_motion", "p_polarity", "pol"),
    "weight": ("quality", "weight_code"),
    "distance_km": ("distance", "dist", "dist_km"),
    "azimuth_deg": ("azimuth", "azi", "az"),
    "takeoff_deg": ("takeoff", "takeoff_angle"),
    "azimuth_error_deg": ("azimuth_uncertainty",),
    "takeoff_error_deg": ("takeoff_uncertainty",),
}
_REQUIRED = ("polarity", "azimuth_deg", "takeoff_deg")
_WEIGHT_BY_CODE = {0: 1.0, 1: DOUBTFUL_WEIGHT}
_WRITTEN = ("event", "strike", "dip", "rake", "uncertainty_deg", "quality")


def is_first_motion_table(path: Path) -> bool:
    """Also one that lacks a column, so that reading it can say which. A pick file with angles stays a pick file."""
    try:
        return len(columns_in(read_head(path), _COLUMNS, _REQUIRED).intersection(_REQUIRED)) > 1 and not recognise(path)
    except FileError:
        return False


def read_first_motions(path: Path, report: list[ReportLine]) -> dict[str, list[FirstMotion]]:
    """By event. Without that column they are all of one event, which is named after the file."""
    file_report = FileReport(path, report)
    table = Table(read_text(path, file_report), _COLUMNS, _REQUIRED, file_report)
    events: dict[str, list[FirstMotion]] = {}
    for name, motion in filter(None, table.convert(_first_motion)):
        events.setdefault(name or printable(path.stem), []).append(motion)
    table.tell_unused_columns()
    file_report.close(anything_read=bool(events))
    if not events:
        raise FileError(path, "holds no first motions")
    report.append(ReportLine(str(path), True, f"first motions of {counted(len(events), 'event')}"))
    return events


def write_mechanisms(path: str | PathLike[str], mechanisms: Iterable[tuple[str, Mechanism]]) -> None:
    """Each with the name of its event, in whole degrees."""
    write_table(path, _WRITTEN, ([name, *_degrees(one), one.quality] for name, one in mechanisms))


def _degrees(mechanism: Mechanism) -> list[int | None]:
    return [None if angle is None else round(angle) for angle in (*mechanism.plane, mechanism.uncertainty_deg)]


def _first_motion(row: Row) -> tuple[str, FirstMotion] | None:
    if not (polarity := row.choice("polarity", POLARITIES)):
        return None
    if row.table.has("event") and not row.text("event"):
        raise BadValue("no event")
    code = row.optional_number("weight", 0, 9) or 0
    if code != int(code):
        raise BadValue(f"weight {code:g} is not a code from 0 (best) to 4")
    motion = FirstMotion(
        row.text("station"),
        polarity is Polarity.UP,
        row.number("azimuth_deg", -360, 360) % 360,
        row.number("takeoff_deg", 0, 180),
        row.optional_number("distance_km", 0, 20_100),
        _WEIGHT_BY_CODE.get(int(code), 0.0),
        "" if code in _WEIGHT_BY_CODE else "a weight code above 1",
    )
    azimuth_error, takeoff_error = (row.optional_number(f"{name}_error_deg", 0, 90) for name in ("azimuth", "takeoff"))
    return row.text("event"), motion._replace(
        azimuth_error_deg=motion.azimuth_error_deg if azimuth_error is None else azimuth_error,
        takeoff_error_deg=motion.takeoff_error_deg if takeoff_error is None else takeoff_error,
    )
