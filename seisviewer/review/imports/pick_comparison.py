"""Pairs the picks of two versions of an event, and says in what a file's pick really differs from ours."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.source_lines import may_be_one_site
from seisviewer.model import edits, slots
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import SECOND

_CENTISECOND = SECOND // 100
# Half a step of the format, and a little for its rounding: to 0.01 s, to 0.001 s or finer, and our own microseconds.
_COARSE, _FINE, _EXACT = SECOND // 190, SECOND // 900, SECOND // 1_000_000
# Locators' formats give an uncertainty three digits.
_SAME_UNCERTAINTY = 0.01
_DESCRIPTION = ("uncertainty_s", "quality", "polarity", "onset")
_USE = ("unused", "s_minus_p_only", "time_correction_s")
_WORST_QUALITY = 4


def is_complete(pick: Pick) -> bool:
    """Whether its file says who made it. One that does not may have had no place for its status or description."""
    return pick.method != IMPORTED


def same_time(theirs: Pick, mine: Pick) -> bool:
    rounding = _EXACT if is_complete(theirs) else _FINE if theirs.time % _CENTISECOND else _COARSE
    return min(abs(theirs.time - mine.time), abs(theirs.corrected_time - mine.corrected_time)) <= rounding


def pair_picks(theirs: Sequence[Pick], mine: Sequence[Pick]) -> dict[str, Pick]:
    """By the id of each of `theirs`, the one of `mine` that is a reading of the same arrival."""
    free: dict[str, list[Pick]] = {}
    for pick in mine:
        free.setdefault(pick.channel.station.upper(), []).append(pick)
    tests: tuple[Callable[[Pick, Pick], bool], ...] = (
        lambda new, old: new.id == old.id,
        lambda new, old: _same_phase(new, old) and same_time(new, old),
        lambda new, old: new.phase == old.phase,
        _same_phase,
        same_time,
    )
    pairs: dict[str, Pick] = {}
    for test in tests:
        for new in (pick for pick in theirs if pick.id not in pairs):
            here = free.get(new.channel.station.upper(), [])
            if fitting := [old for old in here if may_be_one_site(new, old) and test(new, old)]:
                pairs[new.id] = min(fitting, key=lambda old: abs(old.time - new.time))
                here.remove(pairs[new.id])
    return pairs


def changes(theirs: Pick, mine: Pick) -> dict[str, Any]:
    """The fields in which `theirs` says something else. What its format rounds, omits or makes up does not count."""
    found: dict[str, Any] = {}
    if not same_time(theirs, mine):
        found["time"] = theirs.with_time_correction(theirs.time_correction_s or mine.time_correction_s).time
    # Most formats cannot say these, so only our very pick come back can say that one has been lifted.
    for name in _USE:
        if getattr(theirs, name) != getattr(mine, name) and (getattr(theirs, name) or theirs.id == mine.id):
            found[name] = getattr(theirs, name)
    if not mine.used or mine.s_minus_p_only or mine.weight is not None or mine.quality == _WORST_QUALITY:
        # Locators' formats have one weight code for a pick's quality and its use.
        theirs = theirs if is_complete(theirs) else replace(theirs, quality=None)
        if mine.quality == _WORST_QUALITY and not is_complete(theirs):
            found.pop("unused", None)
    if is_complete(theirs):
        names = ("phase", "status", *_DESCRIPTION)
        return found | {name: getattr(theirs, name) for name in names if not _agree(name, theirs, mine)}
    if theirs.phase not in (mine.phase, mine.wave):
        found["phase"] = theirs.phase
    if theirs.rejected != mine.rejected and (theirs.rejected or found):
        found["status"] = theirs.status
    for name in _DESCRIPTION:
        # Where we have no uncertainty or quality, a format that needs one has been given a usual value.
        if (
            getattr(theirs, name) not in (None, "")
            and getattr(mine, name) is not None
            and not _agree(name, theirs, mine)
        ):
            found[name] = getattr(theirs, name)
    return found


def changed_to(mine: Pick, fields: dict[str, Any], author: str) -> Pick:
    """`mine` with these fields, as if `author` had set them here."""
    described = {name: value for name, value in fields.items() if name not in ("time", "status")}
    pick = edits.moved(mine, fields["time"]) if "time" in fields else mine
    pick = edits.described(pick, **described) if described else pick
    status = fields.get("status", Status.REJECTED if mine.rejected else Status.ACCEPTED)
    return replace(edits.rejected(pick) if status is Status.REJECTED else edits.accepted(pick), author=author)


def _agree(name: str, theirs: Pick, mine: Pick) -> bool:
    one, other = getattr(theirs, name), getattr(mine, name)
    if name == "uncertainty_s" and one and other:
        return math.isclose(one, other, rel_tol=_SAME_UNCERTAINTY)
    return bool(one == other)


def _same_phase(one: Pick, other: Pick) -> bool:
    return slots.slot(one)[1] == slots.slot(other)[1] and not slots.are_named_apart(one, other)
