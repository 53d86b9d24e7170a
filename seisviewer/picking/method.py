"""What every picker takes and gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Generic, TypeVar

import numpy as np

from seisviewer.model.motion import Floats, Motion
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, seconds
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.offer import Offer

Parameters = TypeVar("Parameters")


class Variant(StrEnum):
    """A method at its best, and guided by the network; or as its paper has it, on each station alone."""

    TUNED = "tuned"
    PUBLISHED = "published"


class Preset(StrEnum):
    """The distance class of the event, which sets the bands and windows that suit it."""

    LOCAL = "local"
    REGIONAL = "regional"
    TELESEISMIC = "teleseismic"


@dataclass(frozen=True, slots=True, eq=False)
class Curve:
    """Evenly spaced values along the record.

    Args:
        start: the time of the first value, in nanoseconds since 1970.
        step_s: the seconds between values.
        values: NaN where there is none.
    """

    start: int
    step_s: float
    values: Floats

    def seconds_from(self, reference: int) -> Floats:
        return seconds(self.start - reference) + self.step_s * np.arange(len(self.values), dtype=np.float64)


@dataclass(frozen=True, slots=True)
class PickConstraints:
    """What the analyst or the network has settled. A method takes these in place of its own estimates.

    P is sought only within `p_search`, and S within `s_search`. `p_window_s` and `s_window` fix the windows over which
    polarization is measured.
    """

    p_time: int | None = None
    p_window_s: float | None = None
    s_window: Span | None = None
    back_azimuth_deg: float | None = None
    p_search: Span | None = None
    s_search: Span | None = None


NO_CONSTRAINTS = PickConstraints()


@dataclass(frozen=True, slots=True, eq=False)
class Result:
    """What a method found at one station.

    Args:
        picks: its own choice, usually one P and one S.
        curves: what led to them, by title, for a panel to draw.
        windows: stretches of the record that it used, by title.
        figures: single values, by title.
        skipped: for each phase not picked, the reason.
        candidates: every onset that it considered. With no picks and nothing skipped, the choice is left to us.
        searched: for each phase, the window within which its curve gave the onset.
        curve_onsets: for each phase, the time that its curve gave, before any refinement.
    """

    picks: tuple[Pick, ...] = ()
    curves: Mapping[str, Curve] = field(default_factory=dict)
    windows: Mapping[str, Span] = field(default_factory=dict)
    figures: Mapping[str, float | str] = field(default_factory=dict)
    skipped: Mapping[str, str] = field(default_factory=dict)
    candidates: Sequence[Candidate] = ()
    searched: Mapping[str, Span] = field(default_factory=dict)
    curve_onsets: Mapping[str, int] = field(default_factory=dict)

    def pick(self, phase: str) -> Pick | None:
        return next((pick for pick in self.picks if pick.phase == phase), None)


@dataclass(frozen=True)
class Method(Generic[Parameters]):
    """A picker. `Parameters` is a frozen dataclass whose fields are made with `parameter`.

    Args:
        name: as in `--method`.
        title: as in the window.
        defaults: gives the parameters for a variant and a preset.
        run: gives the result for a motion, parameters and constraints. It must not change the motion.
        continuous: whether its candidates cover every event in a record. If not, detection runs it on short windows.
    """

    name: str
    title: str
    defaults: Callable[[Variant, Preset], Parameters]
    run: Callable[[Motion, Parameters, PickConstraints], Result]
    continuous: bool = False


@dataclass(frozen=True, kw_only=True)
class OfferingMethod(Method[Parameters]):
    """A method that can `offer` its candidates down to a score, without curves, and times only those chosen."""

    offer: Callable[[Motion, Parameters, float], Offer]
