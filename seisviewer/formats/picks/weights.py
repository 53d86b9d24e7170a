"""Weights and clocks in phase files, where one code stands for quality, "not used" and "S−P only"."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from seisviewer.formats.picks.columns import quality_digit
from seisviewer.formats.picks.format import Detail, PickFormat
from seisviewer.formats.picks.units import quality_of
from seisviewer.formats.report import counted
from seisviewer.model.arrivals import NO_WEIGHT_QUALITY
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, untimed_stations

_S_MINUS_P_CODE = 9


def with_weight_code(pick: Pick, digit: str) -> Pick:
    """Codes 0 to 3 are qualities, 4 gives no weight, and 9 leaves only the station's S−P."""
    if digit == str(_S_MINUS_P_CODE):
        return replace(pick, s_minus_p_only=True)
    quality = quality_digit(digit)
    return replace(pick, quality=quality, unused=quality == NO_WEIGHT_QUALITY)


def weight_code(pick: Pick) -> int | None:
    """The P carries the mark of an S−P, and the S its quality."""
    if pick.unused:
        return NO_WEIGHT_QUALITY
    if pick.s_minus_p_only and pick.wave == "P":
        return _S_MINUS_P_CODE
    return quality_of(pick.weight) if pick.quality is None and pick.weight else pick.quality


def with_shared_clocks(picks: Sequence[Pick]) -> tuple[Pick, ...]:
    """With every pick of a station that gives only S−P marked so."""
    untimed = untimed_stations(picks)
    return tuple(replace(pick, s_minus_p_only=True) if pick.station_id in untimed else pick for pick in picks)


def fit_weights(events: Sequence[Event], target: PickFormat) -> tuple[list[Event], list[str]]:
    """Changes picks so that no program is misled by what `target` cannot say, and tells of each change."""
    if Detail.QUAKEML in target.keeps or Detail.PICKS not in target.keeps:
        return list(events), []
    changes: Counter[str] = Counter()
    fitted = [replace(event, picks=_fitted_picks(event.picks, target, changes)) for event in events]
    return fitted, [f"{counted(count, 'pick')} {what}" for what, count in changes.items()]


def _fitted_picks(picks: Sequence[Pick], target: PickFormat, changes: Counter[str]) -> tuple[Pick, ...]:
    waves = {(pick.station_id, pick.wave) for pick in picks if pick.used}
    fitted = []
    for pick in picks:
        if pick.time_correction_s and Detail.TIME_CORRECTION not in target.keeps and not target.marks_waveforms:
            changes[f"with the time correction added to the time: {target.title} has no place for it"] += 1
            pick = pick.with_time_correction(0.0)
        if Detail.UNUSED in target.keeps:
            paired = {(pick.station_id, "P"), (pick.station_id, "S")} <= waves
            if pick.unused:
                if pick.quality not in (None, NO_WEIGHT_QUALITY) and Detail.QUALITY in target.keeps:
                    changes["with weight 0, which takes the place of the quality"] += 1
            elif pick.s_minus_p_only and not (paired and Detail.S_MINUS_P in target.keeps):
                changes["given weight 0: the station's clock is not trusted, and no S−P can be written"] += 1
                pick = replace(pick, unused=True, s_minus_p_only=False)
            elif weight_code(pick) == NO_WEIGHT_QUALITY:
                changes[f"of quality 4, which has no weight in {target.title}"] += 1
        fitted.append(pick)
    return tuple(fitted)
