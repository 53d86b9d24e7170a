"""What the readers of exercises and hand-ins share."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from seisviewer.formats import limits
from seisviewer.model.codec import fields_from_json, fields_to_json
from seisviewer.model.errors import FileError
from seisviewer.model.times import to_datetime

T = TypeVar("T")
FORMAT_VERSION = 1
# What JSON of the wrong shape, or with impossible values, raises on its way to becoming a model value.
MALFORMED = (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)


def versioned_json(key: str, value: object) -> str:
    """A dataclass, with the format's version first, under `key`."""
    return json.dumps({key: FORMAT_VERSION} | json.loads(fields_to_json(value, ())))


def from_versioned_json(key: str, kind: type[T], text: str | bytes, path: Path) -> T:
    """Raises one of `MALFORMED` if it is not what `versioned_json` writes."""
    fields: dict[str, Any] = json.loads(text, parse_constant=_refuse_constant)
    if fields.pop(key) > FORMAT_VERSION:
        raise FileError(path, "was made by a later version of SeisViewer; update this one to open it")
    return kind(**fields_from_json(kind, json.dumps(fields)))


def check_times(times: Iterable[int]) -> None:
    if not all(limits.FIRST_YEAR <= to_datetime(time).year <= limits.LAST_YEAR for time in times):
        raise ValueError("a time is out of range")


def _refuse_constant(name: str) -> float:
    raise ValueError(f"{name} is not a number")
