"""Reads a table of a lesson file, and says where and why a value will not do."""

import math
from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any, TypeVar

from seisviewer.model.errors import SeisViewerError

T = TypeVar("T")
_NAMES = {str: "text", bool: "true or false", float: "a number", int: "a whole number", list: "a list", dict: "a table"}


class Fields:
    """`where` names the table for the teacher, such as `step 3, task`."""

    def __init__(self, values: Mapping[str, Any], where: str = "") -> None:
        self._values, self._where = values, where
        self._known: set[str] = set()

    def __contains__(self, key: str) -> bool:
        self._known.add(key)
        return key in self._values

    @property
    def keys(self) -> list[str]:
        return list(self._values)

    def fault(self, cause: str) -> SeisViewerError:
        return SeisViewerError(f"{self._where}: {cause}" if self._where else cause)

    def get(self, key: str, kind: type[T], default: T | None = None) -> T:
        """Without a `default`, the key is required."""
        if key in self:
            return self._typed(key, self._values[key], kind)
        if default is None:
            raise self.fault(f"{key} is missing")
        return default

    def number(self, key: str, low: float, high: float, default: float | None = None) -> float:
        value = self.get(key, float, default)
        if not low <= value <= high:
            raise self.fault(f"{key} must be from {low:g} to {high:g}")
        return value

    def one_of(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        value = self.get(key, str, default)
        if value not in choices:
            raise self.fault(f"{key} must be one of {', '.join(choices)}")
        return value

    def several(self, key: str, kind: type[T], default: tuple[T, ...] | None = None) -> tuple[T, ...]:
        values = self.get(key, list, None if default is None else list(default))
        return tuple(self._typed(f"each of {key}", value, kind) for value in values)

    def table(self, key: str) -> "Fields":
        return Fields(self.get(key, dict, {}), self._within(key))

    def tables(self, key: str) -> list["Fields"]:
        return [Fields(each, self._within(f"{key} {n}")) for n, each in enumerate(self.several(key, dict, ()), 1)]

    def refuse_the_rest(self) -> None:
        """A misspelt key must not be passed over."""
        for key in self._values:
            if key not in self._known:
                close = get_close_matches(key, self._known, 1)
                raise self.fault(f"unknown key {key}" + (f"; is it {close[0]}?" if close else ""))

    def _within(self, name: str) -> str:
        return f"{self._where}, {name}" if self._where else name

    def _typed(self, name: str, value: Any, kind: type[T]) -> T:
        if kind is float and type(value) is int and abs(value) < 1e300:
            value = float(value)
        if type(value) is not kind or (isinstance(value, float) and not math.isfinite(value)):
            raise self.fault(f"{name} must be {_NAMES[kind]}")
        return value
