"""The file that says which events a run folder holds, and how its coordinates relate to the real ones."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from seisviewer.formats.text import read_text
from seisviewer.location.geodesy import Projection
from seisviewer.model.codec import from_json
from seisviewer.model.errors import FileError

# The files that every run folder has.
MANIFEST, README, SCRIPT, LABELS = "seisviewer-run.json", "README.txt", "run.sh", "labels.txt"


class RunEvent(NamedTuple):
    """`keys` are what the program's output knows it by. `time` is that of the starting origin."""

    id: str
    name: str
    time: int
    keys: tuple[str, ...]


class WrittenFile(NamedTuple):
    name: str
    digest: str


@dataclass(frozen=True, slots=True)
class Frame:
    """The program's depths count from `datum_km` above sea level.

    With a `nominal_centre`, its places lie around that as the real ones lie around `centre`.
    """

    datum_km: float = 0.0
    centre: Projection | None = None
    nominal_centre: Projection | None = None

    def to_program(self, latitude: float, longitude: float) -> tuple[float, float]:
        return _moved(latitude, longitude, self.centre, self.nominal_centre)

    def from_program(self, latitude: float, longitude: float) -> tuple[float, float]:
        return _moved(latitude, longitude, self.nominal_centre, self.centre)


@dataclass(frozen=True, slots=True)
class Manifest:
    """`format` is the name of the run format. `grid_centre_m` is that of stations on a local grid."""

    format: str
    frame: Frame
    files: tuple[WrittenFile, ...]
    events: tuple[RunEvent, ...]
    grid_centre_m: tuple[float, ...] = ()


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        return from_json(Manifest, read_text(path))
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError) as error:
        raise FileError(path, "is damaged, or from a later release, so the results cannot be placed") from error


def _moved(latitude: float, longitude: float, old: Projection | None, new: Projection | None) -> tuple[float, float]:
    if not (old and new):
        return latitude, longitude
    moved = new.to_degrees(*old.to_km(latitude, longitude))
    return float(moved[0]), float(moved[1])
