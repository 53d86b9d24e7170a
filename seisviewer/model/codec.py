"""Model values as JSON, by field name.

The names are therefore part of the review file format: renaming a field needs a migration. A field that is at an
empty default is left out, so that adding one changes neither old text nor its digest.
"""

import hashlib
import json
import types
from collections.abc import Callable, Collection
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")


def to_json(value: object) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"))


def digest(value: object) -> str:
    """Short, and the same for equal values."""
    return hashlib.sha256(to_json(value).encode()).hexdigest()[:20]


def from_json(kind: type[T], text: str) -> T:
    return cast(T, _reader(cast(Any, kind))(json.loads(text)))


def fields_to_json(value: object, without: Collection[str]) -> str:
    """A dataclass but for the fields that are stored elsewhere."""
    return to_json({name: part for name, part in _plain(value).items() if name not in without})


def fields_from_json(kind: type, text: str) -> dict[str, Any]:
    readers = _field_readers(kind)
    return {name: readers[name](value) for name, value in json.loads(text).items()}


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        pairs = ((name, getattr(value, name), empty) for name, empty in _empty_defaults(cast(Any, type(value))))
        return {name: part for name, part, empty in pairs if empty is MISSING or part != empty}
    if isinstance(value, complex):
        return value.real, value.imag
    return value.item()  # a NumPy scalar


@cache
def _empty_defaults(kind: Any) -> list[tuple[str, object]]:
    return [(field.name, MISSING if field.default else field.default) for field in fields(kind)]


@cache
def _field_readers(kind: Any) -> dict[str, Callable[[Any], Any]]:
    return {name: _reader(hint) for name, hint in get_type_hints(kind).items()}


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    if get_origin(kind) is types.UnionType:
        present = _reader(get_args(kind)[0])
        return lambda value: None if value is None else present(value)
    if get_origin(kind) is tuple:
        item = _reader(get_args(kind)[0])
        return lambda values: tuple(map(item, values))
    if kind is complex:
        return lambda parts: complex(*parts)
    if is_dataclass(kind) or issubclass(kind, tuple):
        build = cast(Callable[..., Any], kind)
        readers = _field_readers(kind)
        if is_dataclass(kind):
            return lambda values: build(**{name: readers[name](value) for name, value in values.items()})
        return lambda values: build(*(read(value) for read, value in zip(readers.values(), values, strict=True)))
    return cast(Callable[[Any], Any], kind)
