"""A student's pick of a phase that follows the first P or S, such as Pg behind Pn, or pP."""

from collections.abc import Iterable
from dataclasses import replace

from seisviewer.model.pick import Pick
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.teaching.material import Material
from seisviewer.teaching.scoring import Mark

# Without a tolerance in the lesson: this share of the phase's lag behind P, and never less than the least.
_LAG_SHARE, _LEAST_TOLERANCE_S = 0.03, 0.1
# A pick this many tolerances behind another phase's onset, or fewer, was meant for that phase.
_OTHER_PHASE_TOLERANCES = 3
_ONSET_HINT = "Pick where its first swing begins."
_KEYS = {"Pg": "Shift+P", "Sg": "Shift+S"}


def mark_later_phase(picks: Iterable[Pick], material: Material, reference: Pick, tolerance_s: float | None) -> Mark:
    """Only a pick with the phase's own name counts."""
    station = reference.station_id
    own = (pick for pick in picks if (pick.station_id, pick.phase) == (station, reference.phase) and not pick.rejected)
    first = material.pick(station, "P") or reference
    tolerance_s = tolerance_s or max(round(_LAG_SHARE * seconds(reference.time - first.time), 2), _LEAST_TOLERANCE_S)
    return with_phase_named(Mark(reference, next(own, None), tolerance_s, _ONSET_HINT), material)


def with_phase_named(mark: Mark, material: Material) -> Mark:
    """If the pick missed, and lies on the onset of another phase, its hint says which."""
    pick, reference, reach = mark.pick, mark.reference, nanoseconds(mark.tolerance_s)
    if pick is None or mark.on_time:
        return mark
    # The usual hints already tell the first P from the first S, and say how.
    rivals = material.arrivals if reference in material.later else material.later
    near = (
        other
        for other in rivals
        if other.station_id == pick.station_id and -reach <= pick.time - other.time <= _OTHER_PHASE_TOLERANCES * reach
    )
    nearest = min((reference, *near), key=lambda arrival: abs(pick.time - arrival.time))
    return mark if nearest is reference else replace(mark, hint=f"That is {nearest.phase}.")


def how_to_pick(phase: str) -> str:
    if key := _KEYS.get(phase):
        return f"Point at its onset and press {key}."
    return f"Right-click its onset, and choose Place another phase › {phase}."
