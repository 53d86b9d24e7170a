"""A student's picks against the reference."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from statistics import fmean
from typing import Any

from seisviewer.model.codes import StationId
from seisviewer.model.pick import Pick, Polarity
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span, seconds
from seisviewer.teaching.hints import Filtering, Ground, missing_hint, timing_hint
from seisviewer.teaching.material import Material, first_arrivals

_TOLERANCE_S = {"P": 0.05, "S": 0.1}
# Beyond this S−P, onsets are slower and the tolerance grows in proportion.
_LOCAL_LAG_S = 15.0
_PULSE_S = 0.25
_NOTHING_AT_TOLERANCES = 5
_WRONG_MOTION_SHARE = 0.75
_WORDS = {Polarity.UP: "up", Polarity.DOWN: "down"}


@dataclass(frozen=True, slots=True)
class Mark:
    """One reference pick, and the student's reading of it, if any."""

    reference: Pick
    pick: Pick | None
    tolerance_s: float
    hint: str = ""

    @property
    def error_s(self) -> float | None:
        """Positive is late."""
        return seconds(self.pick.time - self.reference.time) if self.pick else None

    @property
    def on_time(self) -> bool:
        return self.error_s is not None and abs(self.error_s) <= self.tolerance_s

    @property
    def wrong_first_motion(self) -> bool:
        """Giving none is not wrong."""
        given = self.pick.polarity if self.pick and self.reference.wave == "P" else None
        return bool(given and self.reference.polarity and given != self.reference.polarity)

    @property
    def score(self) -> int:
        """100 within the tolerance, falling evenly to 0 at five times it."""
        if self.error_s is None:
            return 0
        share = (_NOTHING_AT_TOLERANCES - abs(self.error_s) / self.tolerance_s) / (_NOTHING_AT_TOLERANCES - 1)
        return round(100 * min(max(share, 0), 1) * (_WRONG_MOTION_SHARE if self.wrong_first_motion else 1))

    @property
    def accepted_span(self) -> Span:
        return Span(self.reference.time, self.reference.time).padded(self.tolerance_s, self.tolerance_s)

    @property
    def outcome(self) -> str:
        if self.error_s is None:
            return "not picked"
        if abs(self.error_s) < 0.005:
            return "on the onset"
        return f"{abs(self.error_s):.2f} s {'late' if self.error_s > 0 else 'early'}"


def total_score(marks: Iterable[Mark]) -> int:
    return round(fmean(mark.score for mark in marks))


class Examiner:
    """Marks any number of students' picks on one event, and reads each station's motion once."""

    def __init__(self, material: Material) -> None:
        self._material = material
        self._ground = cache(partial(_ground, material))

    def mark(
        self,
        picks: Iterable[Pick],
        references: Iterable[Pick] | None = None,
        *,
        tolerance_s: float | None = None,
        leniency: float = 1.0,
        filtering: Filtering | None = None,
        progress: Progress = no_progress,
    ) -> list[Mark]:
        """A mark for each of `references`, or of all the material's, in order of station and then time."""
        own, marks = first_arrivals(picks), []
        wanted = sorted(self._material.reference.picks if references is None else references, key=lambda p: p.time)
        stations = list(dict.fromkeys(reference.station_id for reference in wanted))
        for done, station in enumerate(stations):
            progress(done / len(stations), "")
            ground, slowness = self._ground(station)
            for reference in (each for each in wanted if each.station_id == station):
                usual_s = max(_TOLERANCE_S[reference.wave] * slowness * leniency, reference.uncertainty_s or 0)
                mark = Mark(reference, own.get((station, reference.wave)), tolerance_s or round(usual_s, 3))
                marks.append(replace(mark, hint=_hint(mark, ground, filtering or Filtering())))
        return marks


def mark_picks(
    picks: Iterable[Pick], material: Material, references: Iterable[Pick] | None = None, **how: Any
) -> list[Mark]:
    """As `Examiner.mark`, for one student."""
    return Examiner(material).mark(picks, references, **how)


def _ground(material: Material, station: StationId) -> tuple[Ground | None, float]:
    """And how many times slower its onsets are than a local earthquake's at 40 Hz or more."""
    p, s = (pick.time if (pick := material.pick(station, wave)) else None for wave in "PS")
    motion, origin = material.motion(station), material.reference.origin
    # Without an S, S−P is about three quarters of P's travel time.
    lag_s = seconds(s - p) if p and s else 0.75 * seconds(p - origin.time) if p and origin else 0
    slowness = max(1, lag_s / _LOCAL_LAG_S, 2 / motion.rate / _TOLERANCE_S["P"] if motion else 0)
    return Ground(motion, p, s, _PULSE_S * slowness) if motion else None, slowness


def _hint(mark: Mark, ground: Ground | None, filtering: Filtering) -> str:
    if mark.pick is None:
        return missing_hint(mark.reference, ground)
    if not mark.on_time:
        return timing_hint(mark.pick, mark.reference, ground, filtering)
    if mark.wrong_first_motion:
        return f"The first motion is {_WORDS[mark.reference.polarity]}. Read the very first swing on Z, however small."
    return ""
