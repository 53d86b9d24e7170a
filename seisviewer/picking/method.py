"""What every picker takes and gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Generic, TypeVar

import numpy as np

from seisviewer.model.motion import Floats, Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, seconds

Parameters = TypeVar("Parameters")


class Variant(StrEnum):
    TUNED = "tuned"
    PUBLISHED = "published"


class Preset(StrEnum):
    LOCAL = "local"
    REGIONAL = "regional"
    TELESEISMIC = "teleseismic"


@dataclass(frozen=True, slots=True, eq=False)
class Curve:
    """Evenly spaced values along the record; NaN where there is none."""

    start: int
    step_s: float
    values: Floats

    def seconds_from(self, reference: int) -> Floats:
        return seconds(self.start - reference) + self.step_s * np.arange(len(self.values), dtype=np.float64)


@dataclass(frozen=True, slots=True)
class Given:
    """What the analyst or the network has settled. A method takes these in place of its own estimates."""

    p_time: int | None = None
    p_window_s: float | None = None
    s_window: Span | None = None
    back_azimuth_deg: float | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Result:
    """Picks, with the curves, windows and figures that led to them, and for each phase not picked, the reason."""

    picks: tuple[Pick, ...] = ()
    curves: Mapping[str, Curve] = field(default_factory=dict)
    windows: Mapping[str, Span] = field(default_factory=dict)
    figures: Mapping[str, float | str] = field(default_factory=dict)
    skipped: Mapping[str, str] = field(default_factory=dict)

    def pick(self, phase: str) -> Pick | None:
        return next((pick for pick in self.picks if pick.phase == phase), None)


@dataclass(frozen=True)
class Method(Generic[Parameters]):
    """`Parameters` is a frozen dataclass whose fields are made with `parameter`."""

    name: str
    title: str
    defaults: Callable[[Variant, Preset], Parameters]
    run: Callable[[Motion, Parameters, Given], Result]
