"""Compares a file's version of an event with the review's, and with what the two last had in common."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from seisviewer.formats.matching.events import same_generic_amplitude, same_magnitude, same_mechanism, same_origin
from seisviewer.model import edits, slots
from seisviewer.model.event import OWN_METHOD, Amplitude, Event, EventState, GenericAmplitude, Magnitude, Origin
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Pick, Status, new_id
from seisviewer.model.times import SECOND
from seisviewer.pipeline import solution
from seisviewer.pipeline.magnitudes import with_analysts_work_of, with_magnitudes
from seisviewer.pipeline.setup import Setup
from seisviewer.review.currency import OUTDATED
from seisviewer.review.imports.differences import TEXT_TOPICS, Changed, Difference, Topic, Version, amplitude_on, taken
from seisviewer.review.imports.pick_comparison import changed_to, changes, is_complete, pair_picks, same_time

_Part = TypeVar("_Part", Origin, Magnitude, GenericAmplitude, Mechanism)
# Nordic files round an amplitude to three or four digits, and its time to a hundredth of a second.
_SAME_AMPLITUDE, _SAME_AMPLITUDE_TIME = 0.02, SECOND // 100


@dataclass(frozen=True, slots=True)
class Ancestor:
    """An event as it was last read from this file, or exported. The file would repeat all of a `whole` one."""

    event: Event
    whole: bool


class EventComparison:
    """`event` is ours with what could be taken without asking, and `differences` are what could not.

    `own_edits` counts what differs only because it was changed here. With `ask_all`, nothing is taken unasked.
    """

    def __init__(
        self, mine: Event, theirs: Event, ancestors: Sequence[Ancestor], setup: Setup, *, ask_all: bool = False
    ) -> None:
        self.event = mine
        self.differences: list[Difference] = []
        self.own_edits = self.picks_taken = self.others_taken = 0
        self._mine, self._theirs, self._ancestors, self._setup = mine, theirs, ancestors, setup
        self._earlier = [ancestor.event for ancestor in ancestors]
        # All of an event that the analyst has judged is their work, even a pick that they passed over.
        self._finished = ask_all or mine.state is not EventState.UNREVIEWED
        self._ids: dict[str, str] = {}
        if theirs.picks:
            self._compare_picks()
        for amplitude in theirs.amplitudes:
            self._compare_amplitude(amplitude)
        self._compare_solutions()
        for topic in TEXT_TOPICS:
            self._compare_text(topic)
        self._add_the_rest()
        self._add_magnitude_work()
        # An event that was made here has nothing more in its XML when it comes back.
        quakeml = mine.quakeml or ("" if theirs.id == mine.id else theirs.quakeml)
        self.event = replace(self.event, span=mine.span or theirs.span, quakeml=quakeml)
        # Nor have the lines of a phase file that says nothing new. Those of any other are the latest of their format.
        if self.picks_taken or self.others_taken or self.differences:
            formats = {source.format for source in theirs.source_texts}
            others = (source for source in mine.source_texts if source.format not in formats)
            self.event = replace(self.event, source_texts=(*theirs.source_texts, *others))

    def _offer(self, topic: Topic, mine: Version, theirs: Version, changed: Changed, *, ask: bool) -> None:
        difference = Difference(topic, mine, theirs, changed, self._mine.id)
        if ask or self._finished:
            self.differences.append(difference)
        else:
            self.event = taken(self.event, difference, self._setup)
            self.picks_taken += topic is Topic.PICK
            self.others_taken += topic is not Topic.PICK

    def _changed(self, mine_is_as_before: Callable[[Event], object]) -> Changed:
        if not self._earlier:
            return Changed.UNKNOWN
        return Changed.THERE if any(map(mine_is_as_before, self._earlier)) else Changed.BOTH

    def _compare_picks(self) -> None:
        theirs, mine = self._theirs.picks, self._mine.picks
        pairs, earlier = pair_picks(theirs, mine), [pair_picks(theirs, event.picks) for event in self._earlier]
        superseded = pair_picks(theirs, self._mine.superseded_picks)
        for pick in theirs:
            before = [each[pick.id] for each in earlier if pick.id in each]
            if (old := superseded.get(pick.id)) and same_time(pick, old) and not _is_among(pick, mine):
                self._ids[pick.id] = old.id
            elif old := pairs.get(pick.id):
                self._ids[pick.id] = old.id
                self._compare_pick(pick, old, before)
            elif any(not changes(pick, each) for each in before):
                self.own_edits += 1
            else:
                new = replace(pick, id=new_id()) if any(each.id == pick.id for each in mine) else pick
                self._ids[pick.id] = new.id
                changed = Changed.BOTH if before else self._changed(lambda event: True)
                self._offer(Topic.PICK, Version(), Version(pick=new), changed, ask=bool(before))
        paired = {pick.id for pick in pairs.values()}
        for ancestor in (each for each in self._ancestors if each.whole):
            for old in pair_picks(ancestor.event.picks, mine).values():
                if old.id not in paired and not old.rejected:
                    paired.add(old.id)
                    self._offer(Topic.PICK, Version(pick=old), Version(), Changed.THERE, ask=True)

    def _compare_pick(self, theirs: Pick, mine: Pick, before: Sequence[Pick]) -> None:
        differing = changes(theirs, mine)
        news = {name: value for name, value in differing.items() if all(name in changes(theirs, b) for b in before)}
        judged = mine.status is not Status.AUTOMATIC
        self.own_edits += bool(differing and not news)
        if not news or (theirs.status is Status.AUTOMATIC and judged):
            return
        if not judged and edits.is_replaceable(theirs) and not edits.is_replaceable(mine):
            return
        if judged or "time" not in news:
            new = changed_to(mine, news, theirs.author)
            new = replace(new, status=Status.AUTOMATIC) if theirs.status is Status.AUTOMATIC else new
        else:
            ghost = theirs.auto_time or (mine.time if edits.is_replaceable(mine) else None)
            evidence = mine.evidence if ghost == mine.auto_time else None
            new = replace(theirs, id=mine.id, auto_time=ghost, evidence=theirs.evidence or evidence)
        untouched = any(not news.keys() & changes(each, mine).keys() for each in before)
        changed = Changed.UNKNOWN if not before else Changed.THERE if untouched else Changed.BOTH
        # At the same time as ours, a pick that says nothing of its maker may well be our own come back.
        doubtful = "time" not in news and not is_complete(theirs)
        self._offer(Topic.PICK, Version(pick=mine), Version(pick=new), changed, ask=judged or doubtful)

    def _compare_amplitude(self, theirs: Amplitude) -> None:
        mine = amplitude_on(self._mine, theirs)
        if mine and (theirs.status is Status.AUTOMATIC or _same_amplitude(theirs, mine)):
            return
        if any(_same_amplitude(theirs, amplitude_on(event, theirs)) for event in self._earlier):
            self.own_edits += 1
            return
        changed = self._changed(lambda event: mine is None or _same_amplitude(mine, amplitude_on(event, theirs)))
        new = replace(theirs, id=mine.id) if mine else theirs
        judged = mine is not None and mine.status is not Status.AUTOMATIC
        self._offer(Topic.AMPLITUDE, Version(amplitude=mine), Version(amplitude=new), changed, ask=judged)

    def _compare_solutions(self) -> None:
        """Another's origins and magnitudes go behind ours. Those that this program made follow from the picks."""
        mine, theirs = self._mine, self._theirs
        picked = {pick.id for pick in (*self.event.all_picks, *theirs.superseded_picks)}

        def relinked(origin: Origin) -> Origin:
            arrivals = (replace(each, pick_id=self._ids.get(each.pick_id, each.pick_id)) for each in origin.arrivals)
            return replace(origin, arrivals=tuple(each for each in arrivals if each.pick_id in picked))

        origins = self._added([relinked(each) for each in theirs.origins], lambda e: e.origins, same_origin)
        magnitudes = self._added(theirs.magnitudes, lambda e: e.magnitudes, same_magnitude)
        self.event = replace(
            self.event, origins=(*self.event.origins, *origins), magnitudes=(*self.event.magnitudes, *magnitudes)
        )
        if solution.own_origin(theirs) and self.event.picks and not self.event.origins:
            self.event = replace(self.event, setup_id=OUTDATED)
        if mine.origin and theirs.origin:
            self._compare_preferred(mine.origin, theirs.origin)
        depth_km, my_depth_km = solution.fixed_depth_km(theirs), solution.fixed_depth_km(mine)
        before = [solution.fixed_depth_km(event) for event in self._earlier]
        if solution.own_origin(theirs) and depth_km not in (my_depth_km, *before):
            changed = self._changed(lambda event: solution.fixed_depth_km(event) == my_depth_km)
            self._offer(Topic.FIXED_DEPTH, Version(depth_km=my_depth_km), Version(depth_km=depth_km), changed, ask=True)

    def _added(
        self, parts: Sequence[_Part], of: Callable[[Event], Sequence[_Part]], same: Callable[[_Part, _Part], bool]
    ) -> list[_Part]:
        known = [part for event in (self._mine, *self._earlier) for part in of(event)]
        foreign = (part for part in parts if getattr(part, "method", "") != OWN_METHOD)
        new = [part for part in foreign if not any(same(part, old) for old in known)]
        self.others_taken += len(new)
        return [replace(part, id=new_id()) if any(old.id == part.id for old in known) else part for part in new]

    def _compare_preferred(self, mine: Origin, theirs: Origin) -> None:
        """Only a change of mind is a difference: any two catalogues prefer different origins."""

        def alike(one: Origin, other: Origin | None) -> bool:
            return other is not None and (one.method == other.method == OWN_METHOD or same_origin(one, other))

        if not self._earlier or any(alike(theirs, old) for old in (mine, *(event.origin for event in self._earlier))):
            return
        offered = next((each for each in self.event.origins if same_origin(theirs, each)), theirs)
        changed = self._changed(lambda event: alike(mine, event.origin))
        self._offer(Topic.ORIGIN, Version(origin=mine), Version(origin=offered), changed, ask=True)

    def _add_the_rest(self) -> None:
        """What the analyst cannot have edited: other kinds of amplitude, mechanisms and other origins' picks."""
        event, theirs = self.event, self._theirs
        ids = {pick.id for each in (event, *self._earlier) for pick in each.all_picks}
        amplitudes = self._added(theirs.generic_amplitudes, lambda e: e.generic_amplitudes, same_generic_amplitude)
        self.event = replace(
            event,
            superseded_picks=(*event.superseded_picks, *(p for p in theirs.superseded_picks if p.id not in ids)),
            generic_amplitudes=(*event.generic_amplitudes, *amplitudes),
            mechanisms=(*event.mechanisms, *self._added(theirs.mechanisms, lambda e: e.mechanisms, same_mechanism)),
        )

    def _add_magnitude_work(self) -> None:
        """Another analyst's windows, bands, coda ends and choice, where none was set here, now or before."""
        if (event := with_analysts_work_of(self.event, self._theirs, self._earlier)) != self.event:
            self.event = with_magnitudes(event, self._setup)
            self.others_taken += 1

    def _compare_text(self, topic: Topic) -> None:
        mine, theirs = (str(getattr(event, topic)) for event in (self._mine, self._theirs))
        before = [str(getattr(event, topic)) for event in self._earlier]
        blank = ("", EventState.UNREVIEWED if topic is Topic.STATE else "")
        # Only a file that holds our very event can say that it has no type or comment, or another name.
        speaks = self._theirs.id == self._mine.id and (before or theirs not in blank)
        if theirs == mine or not (speaks or (theirs not in blank and topic is not Topic.NAME)):
            return
        if theirs in before:
            self.own_edits += 1
            return
        worked_on = topic is Topic.STATE and any(pick.status is not Status.AUTOMATIC for pick in self._mine.picks)
        changed = self._changed(lambda event: str(getattr(event, topic)) == mine)
        ask = mine not in blank or worked_on or changed is Changed.BOTH
        self._offer(topic, Version(mine), Version(theirs), changed, ask=ask)


def _is_among(pick: Pick, picks: Sequence[Pick]) -> bool:
    return any(each.id == pick.id or (slots.slot(each) == slots.slot(pick) and same_time(pick, each)) for each in picks)


def _same_amplitude(one: Amplitude, other: Amplitude | None) -> bool:
    if other is None or (one.status is Status.REJECTED) != (other.status is Status.REJECTED):
        return False
    close = math.isclose(one.millimetres, other.millimetres, rel_tol=_SAME_AMPLITUDE)
    return close and abs(one.time - other.time) <= _SAME_AMPLITUDE_TIME
