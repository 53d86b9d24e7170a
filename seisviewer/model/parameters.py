"""Describes the fields of a parameter dataclass, so that a form can be generated from it."""

from collections.abc import Callable, Sequence
from dataclasses import Field, dataclass, field, replace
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
    choices: Sequence[str] | Callable[[], Sequence[str]] = (),
) -> T:
    """A field of a frozen dataclass, with what a form needs to show it.

    Args:
        default: a bool, an int, a float, or one string of `choices`.
        label: the name in the form.
        help: its tooltip.
        unit: shown after a number.
        low: the smallest number allowed.
        high: the largest number allowed.
        choices: the strings allowed, or a function that lists them when a form is made.
    """
    info = ParameterInfo(label, help, unit, low, high)
    return field(default=default, metadata={"info": info, "choices": choices})


def info_of(described: Field[Any]) -> ParameterInfo:
    info = described.metadata.get("info") or ParameterInfo(described.name.replace("_", " ").capitalize())
    choices = described.metadata.get("choices", ())
    return replace(info, choices=tuple(choices() if callable(choices) else choices))
