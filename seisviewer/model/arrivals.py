"""What an origin's arrivals say of an event's picks: which are in use, as what phase, and with what weight."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from seisviewer.model.event import OWN_METHOD, Event, Origin
from seisviewer.model.pick import Pick

# The quality that phase files give a reading which is not to be used.
NO_WEIGHT_QUALITY = 4


class Usage(NamedTuple):
    """The fields of a pick that follow an origin's arrival."""

    phase: str
    unused: bool = False
    weight: float | None = None

    @classmethod
    def of(cls, pick: Pick) -> "Usage":
        return cls(pick.phase, pick.unused, pick.weight)


def usages(origin: Origin | None) -> dict[str, Usage]:
    """By pick id. The weights of our own origins are results, so only a zero that is no outlier's says anything."""
    if origin is None:
        return {}
    # Some locators scale their weights to a mean of 1.
    full = max([1.0, *(arrival.weight or 0 for arrival in origin.arrivals)])
    found = {}
    for arrival in origin.arrivals:
        share = (arrival.weight or 0) / full
        weight = round(share, 6) if 0 < share < 1 and origin.method != OWN_METHOD else None
        found[arrival.pick_id] = Usage(arrival.phase, arrival.weight == 0 and not arrival.outlier, weight)
    return found


def governing_origin(origins: Sequence[Origin]) -> Origin | None:
    """The preferred origin or, where that lists no arrivals, the one that lists most."""
    if origins and origins[0].arrivals:
        return origins[0]
    return max((one for one in origins if one.arrivals), key=lambda one: (len(one.arrivals), one.id), default=None)


def superseded_ids(origins: Sequence[Origin], governing: Origin | None) -> set[str]:
    """The picks that only other imported origins use. Our own origin is made of whatever is in use, so it has none."""
    if governing is None or governing.method == OWN_METHOD:
        return set()
    return set().union(*(_pick_ids(one) for one in origins if one.method != OWN_METHOD)) - _pick_ids(governing)


def with_usage(pick: Pick, usage: Usage | None) -> Pick:
    """What the analyst has set stays."""
    if usage is None:
        return pick
    usage = usage._replace(phase=usage.phase or pick.phase)
    return replace(pick, **{name: value for name, value in usage._asdict().items() if name not in pick.edited})


def with_superseded(event: Event, ids: set[str]) -> Event:
    """With the picks of these ids set aside, and all others in use."""
    return replace(
        event,
        picks=tuple(pick for pick in event.all_picks if pick.id not in ids),
        superseded_picks=tuple(pick for pick in event.all_picks if pick.id in ids),
    )


def with_preferred_picks(event: Event) -> Event:
    """After another origin is preferred. One that lists no arrivals leaves the picks as they are."""
    origin = event.origin
    if origin is None or not origin.arrivals:
        return event
    own = _pick_ids(origin) if origin.method == OWN_METHOD else set()
    # Ours has no arrival for a pick that it could not use, so those come from the imported origin that it was made of.
    imported = [one for one in event.origins if one.method != OWN_METHOD and _pick_ids(one) & own]
    basis = max(imported, key=lambda one: len(_pick_ids(one) & own), default=origin)
    by_id = usages(basis)
    if basis is not origin:
        by_id |= {key: one._replace(weight=by_id.get(key, one).weight) for key, one in usages(origin).items()}
    event = with_superseded(event, superseded_ids(event.origins, basis) - own)
    return replace(event, picks=tuple(_reweighted(pick, by_id.get(pick.id)) for pick in event.picks))


def _reweighted(pick: Pick, usage: Usage | None) -> Pick:
    """A weight code in a phase file belongs to the reading, whichever origin is preferred."""
    coded = pick.s_minus_p_only or (pick.unused and pick.quality == NO_WEIGHT_QUALITY)
    return with_usage(pick, usage._replace(unused=pick.unused) if usage and coded else usage)


def _pick_ids(origin: Origin) -> set[str]:
    return {arrival.pick_id for arrival in origin.arrivals}
