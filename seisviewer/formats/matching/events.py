"""Merges the events of different files that are the same earthquake."""

import math
from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.event import Amplitude, Event, EventState, GenericAmplitude, Magnitude, Origin
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Pick, Status, new_id
from seisviewer.model.times import SECOND, enclosing, seconds

Part = TypeVar("Part", Pick, Origin, Magnitude, Amplitude, GenericAmplitude, Mechanism)

_LONGEST_TRAVEL = 30 * 60 * SECOND
_LOCAL_TRAVEL_S = 60
_ORIGINS_APART_S, _ORIGINS_APART_KM = 3.0, 100.0
_ONSETS_APART_S = 1.0
# Phase files round to a hundredth of a second, and Nordic origins to a tenth.
_SAME_PICK, _SAME_ORIGIN = SECOND // 190, SECOND // 19
_SAME_AMPLITUDE, _SAME_PLANE_DEG = 0.01, 0.1


def merge_events(by_file: Iterable[Sequence[Event]]) -> list[Event]:
    """Events of one file are never merged with each other."""
    catalogue = _Catalogue()
    for events in by_file:
        partners = catalogue.partners(events)
        for number, event in enumerate(events):
            catalogue.add(event, partners.get(number))
    return catalogue.events


class _Catalogue:
    def __init__(self) -> None:
        self.events: list[Event] = []
        self._by_label: dict[str, list[int]] = {}
        self._by_time: list[tuple[int, int]] = []

    def add(self, event: Event, partner: int | None) -> None:
        if partner is None:
            partner = len(self.events)
            self.events.append(event)
        else:
            self.events[partner] = _merged(self.events[partner], event)
        for label in filter(None, (event.name, event.id)):
            self._by_label.setdefault(label, []).append(partner)
        if event.time is not None:
            insort(self._by_time, (event.time, partner))

    def partners(self, events: Sequence[Event]) -> dict[int, int]:
        """For each of one file's events that is already here, where. The best fits are paired first."""
        pairs = [
            (0.0, number, known)
            for number, event in enumerate(events)
            for known in (*self._by_label.get(event.id, ()), *self._by_label.get(event.name, ()))
            if event.id == self.events[known].id or _could_be_namesakes(event, self.events[known])
        ]
        # Files that share names use the same ones throughout: there, nearness in time alone proves nothing.
        by_name = {number for _, number, _ in pairs}
        for number, event in enumerate(events):
            if number not in by_name:
                misfits = ((_misfit(event, self.events[n], guess=not by_name), n) for n in self._near(event))
                pairs += [(1 + misfit, number, known) for misfit, known in misfits if misfit is not None]
        partners: dict[int, int] = {}
        taken: set[int] = set()
        for _, number, known in sorted(pairs):
            if number not in partners and known not in taken:
                partners[number] = known
                taken.add(known)
        return partners

    def _near(self, event: Event) -> set[int]:
        """The few events on either side in time."""
        if event.time is None:
            return set()
        at = bisect_left(self._by_time, (event.time, 0))
        return {
            known for time, known in self._by_time[max(at - 8, 0) : at + 8] if abs(time - event.time) < _LONGEST_TRAVEL
        }


def _could_be_namesakes(one: Event, other: Event) -> bool:
    """Two catalogues may each have an event `1`."""
    if one.time is None or other.time is None:
        return True
    return abs(one.time - other.time) < (30 * SECOND if one.origin and other.origin else _LONGEST_TRAVEL)


def _misfit(one: Event, other: Event, *, guess: bool) -> float | None:
    """Seconds by which two events differ; None if they are different earthquakes."""
    onsets, other_onsets = _onsets(one), _onsets(other)
    if differences := sorted(abs(onsets[key] - other_onsets[key]) for key in onsets.keys() & other_onsets.keys()):
        median = seconds(differences[(len(differences) - 1) // 2])
        return median / 1000 if median <= _ONSETS_APART_S else None
    if one.origin and other.origin:
        apart = abs(seconds(one.origin.time - other.origin.time))
        return apart if apart <= _ORIGINS_APART_S and _km_apart(one.origin, other.origin) <= _ORIGINS_APART_KM else None
    located, picked = (one, other) if one.origin else (other, one)
    if not guess or not picked.picks or located.time is None or picked.time is None:
        return None
    delay = seconds(picked.time - located.time)
    if not located.origin:
        return 10 + abs(delay) if abs(delay) <= 10 else None
    in_its_waveforms = located.span is not None and located.span.holds(picked.time)
    return 10 + abs(delay) if delay >= -1 and (delay <= _LOCAL_TRAVEL_S or in_its_waveforms) else None


def _onsets(event: Event) -> dict[tuple[str, str], int]:
    return {(pick.channel.station.upper(), pick.wave): pick.time for pick in reversed(event.picks) if pick.wave}


def _km_apart(one: Origin, other: Origin) -> float:
    return float(distance_azimuth(*one.epicentre, *other.epicentre)[0]) if one.epicentre and other.epicentre else 0.0


def _merged(first: Event, second: Event) -> Event:
    """The one that came from XML leads, since its element can be written back only under its own ids."""
    lead, other = (second, first) if second.quakeml and not first.quakeml else (first, second)
    ids: dict[str, str] = {}
    picks = _union(lead.picks, other.picks, _same_pick, ids)
    in_use = {pick.id for pick in picks}
    superseded = _union(lead.superseded_picks, other.superseded_picks, _same_pick, ids)
    amplitudes = _union(lead.amplitudes, other.amplitudes, _same_amplitude, ids)
    relinked = [
        replace(origin, arrivals=tuple(replace(a, pick_id=ids.get(a.pick_id, a.pick_id)) for a in origin.arrivals))
        for origin in other.origins
    ]
    origins = _union(lead.origins, relinked, same_origin, ids)
    magnitudes = _union(lead.magnitudes, [_relinked(m, ids) for m in other.magnitudes], same_magnitude, ids)
    mechanisms = [replace(one, origin_id=ids.get(one.origin_id, one.origin_id)) for one in other.mechanisms]
    return replace(
        lead,
        name=lead.name or other.name,
        picks=picks,
        superseded_picks=tuple(pick for pick in superseded if pick.id not in in_use),
        generic_amplitudes=_union(lead.generic_amplitudes, other.generic_amplitudes, same_generic_amplitude, ids),
        mechanisms=_union(lead.mechanisms, mechanisms, same_mechanism, ids),
        origins=tuple(sorted(origins, key=lambda origin: origin.epicentre is None)),
        magnitudes=magnitudes,
        spectral_fits=lead.spectral_fits or other.spectral_fits,
        chosen_magnitude=lead.chosen_magnitude or ids.get(other.chosen_magnitude, other.chosen_magnitude),
        amplitudes=amplitudes,
        span=enclosing([span for span in (lead.span, other.span) if span]),
        state=other.state if lead.state is EventState.UNREVIEWED else lead.state,
        kind=lead.kind or other.kind,
        source_texts=tuple(dict.fromkeys(lead.source_texts + other.source_texts)),
        comment="\n".join(dict.fromkeys(filter(None, (lead.comment, other.comment)))),
    )


def _union(
    kept: Sequence[Part], more: Sequence[Part], same: Callable[[Part, Part], bool], ids: dict[str, str]
) -> tuple[Part, ...]:
    """A part of `more` that repeats one of `kept` only fills its blanks, and `ids` learns which that was."""
    parts, free = list(kept), list(range(len(kept)))
    taken_ids = {part.id for part in kept}
    for part in more:
        twin = next((number for number in free if same(kept[number], part)), None)
        if twin is not None:
            free.remove(twin)
            parts[twin] = _filled(kept[twin], part)
        else:
            # Two versions of one file give one id to things that now differ; both are kept.
            parts.append(replace(part, id=new_id()) if part.id in taken_ids else part)
        ids[part.id] = parts[-1 if twin is None else twin].id
    return tuple(parts)


def _filled(part: Part, other: Part) -> Part:
    blank = (field.name for field in fields(part) if getattr(part, field.name) in (None, "", (), IMPORTED))
    changes: dict[str, Any] = {name: value for name in blank if (value := getattr(other, name)) not in (None, "", ())}
    if isinstance(part, Pick):
        changes["channel"] = max(part.channel, other.channel, key=lambda channel: len("".join(channel)))
        changes["unused"] = part.unused or other.unused
        changes["s_minus_p_only"] = part.s_minus_p_only or other.s_minus_p_only
        # A format with no status calls every pick accepted; one that says otherwise knows more.
        if part.status is Status.ACCEPTED and part.method == IMPORTED:
            changes["status"] = other.status
        if not part.time_correction_s and other.time_correction_s:
            changes |= {"time": other.time, "time_correction_s": other.time_correction_s}
    return replace(part, **changes)


def _relinked(magnitude: Magnitude, ids: dict[str, str]) -> Magnitude:
    stations = (
        replace(s, amplitude_ids=tuple(ids.get(one, one) for one in s.amplitude_ids)) for s in magnitude.stations
    )
    return replace(magnitude, stations=tuple(stations), origin_id=ids.get(magnitude.origin_id, magnitude.origin_id))


def _same_pick(one: Pick, other: Pick) -> bool:
    apart = min(abs(one.time - other.time), abs(one.corrected_time - other.corrected_time))
    if apart > _SAME_PICK or one.channel.station.upper() != other.channel.station.upper():
        return False
    networks = {one.channel.network, other.channel.network} - {""}
    plain = {one.phase, other.phase} & {one.wave} and one.wave == other.wave
    return len(networks) < 2 and (one.phase == other.phase or bool(plain))


def _same_amplitude(one: Amplitude, other: Amplitude) -> bool:
    return one.channel == other.channel and abs(one.time - other.time) <= _SAME_PICK


def same_generic_amplitude(one: GenericAmplitude, other: GenericAmplitude) -> bool:
    alike = (one.channel.station, one.kind, one.unit) == (other.channel.station, other.kind, other.unit)
    return alike and math.isclose(one.value, other.value, rel_tol=_SAME_AMPLITUDE)


def same_mechanism(one: Mechanism, other: Mechanism) -> bool:
    return math.dist(one.plane, other.plane) <= _SAME_PLANE_DEG


def same_origin(one: Origin, other: Origin) -> bool:
    depths_agree = one.depth_km is None or other.depth_km is None or abs(one.depth_km - other.depth_km) <= 0.051
    return abs(one.time - other.time) <= _SAME_ORIGIN and depths_agree and _km_apart(one, other) <= 0.1


def same_magnitude(one: Magnitude, other: Magnitude) -> bool:
    return abs(one.value - other.value) <= 0.0051 and len({one.kind.upper(), other.kind.upper()} - {"", "M"}) < 2
