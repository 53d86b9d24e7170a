"""Turns the picks of a detection into an event, ready to be located and measured."""

from collections.abc import Iterable
from dataclasses import replace

from seisviewer.model.declaration import Declaration
from seisviewer.model.event import Event, Origin
from seisviewer.model.evidence import MissingPick
from seisviewer.model.ids import content_id
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span

# An event's waveforms hold some noise before it, and its coda, which lasts longer the wider its picks are spread.
_BEFORE_FIRST_PICK_S, _AFTER_LAST_PICK_S, _CODA_SHARE = 5.0, 8.0, 0.2


def with_stable_ids(picks: Iterable[Pick], event_key: object) -> tuple[Pick, ...]:
    """In time order. `event_key` keeps apart the picks that two overlapping events made on one sample."""
    ordered = sorted(picks, key=lambda pick: (pick.time, pick.channel, pick.phase))
    return tuple(replace(pick, id=content_id(event_key, pick.channel, pick.phase, pick.time)) for pick in ordered)


def detected_event(
    picks: tuple[Pick, ...], missing: Iterable[MissingPick], estimate: Origin, declaration: Declaration
) -> Event:
    """`picks` have their stable ids. `estimate` is the association's own origin, which may be a time alone."""
    picked, id_ = Span(picks[0].time, picks[-1].time), content_id("event", picks[0].id)
    span = picked.padded(_BEFORE_FIRST_PICK_S, _AFTER_LAST_PICK_S + _CODA_SHARE * picked.duration_s)
    origin = replace(estimate, id=content_id("origin", id_))
    picker = picks[0].evidence.picker if picks[0].evidence else None
    signed = (replace(each, evidence=replace(each.evidence, picker=picker)) for each in missing)
    return Event("", picks, (origin,), span=span, id=id_, missing_picks=tuple(signed), declaration=declaration)
