"""Arrivals that have no pick, though the picker saw a clear onset where the location expects them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.evidence import MissingPick
from seisviewer.model.pick import Pick
from seisviewer.review.warnings.case import tolerance_s
from seisviewer.review.warnings.timing import Timing

_CLEAR_SCORE = 0.4
# In tolerances: a time that the other picks fix less well than this predicts nothing.
_WIDEST_SIGMA = 2.0


class MissedOnset(NamedTuple):
    station: StationId
    phase: str
    time: int

    @property
    def reason(self) -> str:
        return f"{self.phase} is not picked, but a clear onset lies at its predicted time"


def trial_picks(picks: Sequence[Pick], missing: Iterable[MissingPick]) -> list[Pick]:
    """Without weight, one on each clear onset of a phase that has no pick. A rejected pick is the analyst's answer."""
    taken = {(pick.station_id, pick.wave) for pick in picks}
    clocks = {pick.station_id: pick.time_correction_s for pick in picks}
    return [
        Pick(ChannelId(*one.station), one.phase, rival.time, unused=True, time_correction_s=clocks.get(one.station, 0))
        for one in missing
        if (one.station, one.phase) not in taken
        for rival in one.evidence.rivals
        if rival.score >= _CLEAR_SCORE
    ]


def missed_onsets(trials: Sequence[Pick], timings: Mapping[str, Timing]) -> list[MissedOnset]:
    """The likeliest for each station and phase."""
    found: dict[tuple[StationId, str], MissedOnset] = {}
    for trial in trials:
        if (timing := timings.get(trial.id)) and not timing.by_s_minus_p:
            allowed_s = tolerance_s(timing.path_s)
            if abs(timing.late_s) <= allowed_s and timing.sigma_s <= _WIDEST_SIGMA * allowed_s:
                found.setdefault(
                    (trial.station_id, trial.phase), MissedOnset(trial.station_id, trial.phase, trial.time)
                )
    return list(found.values())
