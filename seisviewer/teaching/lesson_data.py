"""Reads the `data` table of a lesson file."""

from dataclasses import fields as dataclass_fields
from pathlib import Path
from typing import Any

from seisviewer.location.travel_times import MANTLE_VP
from seisviewer.model.times import Span, parse_iso_time
from seisviewer.synthetic.source import FaultSlip
from seisviewer.teaching.fields import Fields
from seisviewer.teaching.material import Data, Network, OneStation, TeachersFiles
from seisviewer.teaching.obspy_records import ObsPyRecord
from seisviewer.teaching.phase_data import Profile, Teleseism

_Synthetic = type[OneStation | Network | Profile | Teleseism]
_KIND_BY_KEY: dict[str, _Synthetic] = {"stations": Network, "distances_km": Profile, "distance_deg": Teleseism}
_LIMITS = {
    "distance_km": (0.1, 1000),
    "distance_deg": (30, 90),
    "depth_km": (0, 300),
    "back_azimuth_deg": (0, 360),
    "magnitude": (-1, 7),
    "noise": (0, 10_000),
    "seed": (0, 2**31),
    "stations": (1, 60),
    "aperture_km": (1, 600),
    "east_km": (-500, 500),
    "north_km": (-500, 500),
    "crust_km": (5, 80),
    "crust_vp": (4, 7.5),
    # From here up, the locator takes a layer for the mantle.
    "mantle_vp": (MANTLE_VP, 9),
}
_TELESEISM_LIMITS = _LIMITS | {"depth_km": (1, 700)}


def read_data(fields: Fields, folder: Path) -> Data:
    """A teacher's files are named from `folder`."""
    data: Data
    if "files" in fields:
        if not (names := fields.several("files", str)):
            raise fields.fault("files is empty")
        data = TeachersFiles(tuple(folder / name for name in names), fields.get("event", str, ""))
    elif "obspy" in fields:
        data = _obspy_record(fields)
    else:
        data = _synthetic(fields, next((kind for key, kind in _KIND_BY_KEY.items() if key in fields), OneStation))
    fields.refuse_the_rest()
    return data


def _synthetic(fields: Fields, kind: _Synthetic) -> Data:
    limits = _TELESEISM_LIMITS if kind is Teleseism else _LIMITS
    readers = {"fault": _fault, "distances_km": _distances, "site_gains": _site_gains}
    values: dict[str, Any] = {}
    for field in (field for field in dataclass_fields(kind) if field.name in fields):
        name = field.name
        values[name] = readers[name](fields) if name in readers else fields.get(name, type(field.default))
        if name in limits:
            fields.number(name, *limits[name])
    return kind(**values)


def _fault(fields: Fields) -> FaultSlip:
    angles = fields.several("fault", float)
    if len(angles) != 3 or not (0 <= angles[0] <= 360 and 0 <= angles[1] <= 90 and abs(angles[2]) <= 180):
        raise fields.fault("fault must be [strike, dip, rake]: 0 to 360, 0 to 90 and -180 to 180 degrees")
    return FaultSlip(*angles)


def _distances(fields: Fields) -> tuple[int, ...]:
    distances = tuple(sorted(set(fields.several("distances_km", int))))
    most, farthest = _LIMITS["stations"][1], _LIMITS["distance_km"][1]
    if not 0 < len(distances) <= most or distances[0] < 1 or distances[-1] > farthest:
        raise fields.fault(f"distances_km must be 1 to {most} distances, each from 1 to {farthest}")
    return distances


def _site_gains(fields: Fields) -> tuple[tuple[str, float], ...]:
    table = fields.table("site_gains")
    return tuple((code, table.number(code, 0.01, 100)) for code in table.keys)


def _obspy_record(fields: Fields) -> ObsPyRecord:
    table, ends = fields.table("arrivals"), [_time(fields, "span", text) for text in fields.several("span", str, ())]
    if ends and (len(ends) != 2 or ends[0] >= ends[1]):
        raise fields.fault("span must be [start, end]")
    arrivals = tuple((phase, _time(table, phase, table.get(phase, str))) for phase in table.keys)
    return ObsPyRecord(
        fields.get("obspy", str), fields.get("metadata", str, ""), arrivals, Span(*ends) if ends else None
    )


def _time(fields: Fields, key: str, text: str) -> int:
    try:
        return parse_iso_time(text)
    except ValueError:
        raise fields.fault(f'{key} needs a time such as "2009-08-24T00:20:07.7Z"') from None
