"""Describes the fields of a parameter dataclass, so that a form can be generated from it."""

from collections.abc import Sequence
from dataclasses import Field, dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class ParameterInfo:
    label: str
    help: str = ""
    unit: str = ""
    low: float = 0.0
    high: float = 1e6
    choices: tuple[str, ...] = ()


def parameter(
    default: T,
    label: str,
    help: str = "",
    *,
    unit: str = "",
    low: float = 0.0,
    high: float = 1e6,
    choices: Sequence[str] = (),
) -> T:
    """A dataclass field holding a bool, int, float, or one string of `choices`."""
    return field(default=default, metadata={"info": ParameterInfo(label, help, unit, low, high, tuple(choices))})


def info_of(described: Field[Any]) -> ParameterInfo:
    return described.metadata.get("info") or ParameterInfo(described.name.replace("_", " ").capitalize())
