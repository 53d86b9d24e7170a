"""Model values as JSON, by field name.

The names are therefore part of the review file format: renaming a field needs a migration.
"""

import json
import types
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

T = TypeVar("T")


def to_json(value: object) -> str:
    return json.dumps(value, default=_plain, separators=(",", ":"))


def from_json(kind: type[T], text: str) -> T:
    return cast(T, _reader(cast(Any, kind))(json.loads(text)))


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, complex):
        return value.real, value.imag
    return value.item()  # a NumPy scalar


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
        readers = {name: _reader(hint) for name, hint in get_type_hints(kind).items()}
        if is_dataclass(kind):
            return lambda values: build(**{name: readers[name](value) for name, value in values.items()})
        return lambda values: build(*(read(value) for read, value in zip(readers.values(), values, strict=True)))
    return cast(Callable[[Any], Any], kind)
