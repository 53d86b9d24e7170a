"""An event's own focal mechanisms.

They follow from its picks, origin and set-up alone, so they are solved where they are shown or written, in some tens
of milliseconds an event, and never on the way of an edit. An event holds any of its own only as they came from a
file, and only until one of those three changes. Another program's are never touched.
"""

from collections.abc import Sequence
from dataclasses import replace

from seisviewer.formats.picks.format import Detail, PickFormat
from seisviewer.model.edits import without_own_mechanisms
from seisviewer.model.event import Event, EventState
from seisviewer.model.ids import content_id
from seisviewer.model.progress import Progress, no_progress
from seisviewer.pipeline.setup import Setup
from seisviewer.source.mechanism.rays import first_motions_of, has_first_motion
from seisviewer.source.mechanism.solver import FEWEST_FIRST_MOTIONS, FocalSolution, is_unconstrained, solve


def focal_solution(event: Event, setup: Setup) -> FocalSolution:
    """From the picks as they stand and the preferred origin. If it has no mechanism, it has the reason."""
    origin = event.origin
    if origin is None or origin.epicentre is None:
        return FocalSolution(reason="the event is not located")
    solution = solve(*first_motions_of(event.picks, origin, setup.stations, setup.model))
    mechanisms = tuple(
        replace(mechanism, origin_id=origin.id, id=content_id("mechanism", event.id, number))
        for number, mechanism in enumerate(solution.mechanisms)
    )
    doubts = ("the picks also fit another hypocentre",) if mechanisms and origin.rivals else ()
    return replace(solution, mechanisms=mechanisms, doubts=(*solution.doubts, *doubts))


def with_mechanisms(event: Event, setup: Setup) -> Event:
    """For a catalogue, a map or a report: with its own mechanisms, behind any that were imported."""
    if sum(map(has_first_motion, event.picks)) < FEWEST_FIRST_MOTIONS:
        return event
    return with_solution(event, focal_solution(event, setup))


def for_export(
    events: Sequence[Event], target: PickFormat | None, setup: Setup, progress: Progress = no_progress
) -> list[Event]:
    """With their own mechanisms, if the format has a place for them."""
    if target is None or Detail.MECHANISMS not in target.keeps:
        return list(events)
    solved = []
    for done, event in enumerate(events):
        progress(done / len(events), "Focal mechanisms")
        solved.append(with_mechanisms(event, setup))
    return solved


def with_solution(event: Event, solution: FocalSolution) -> Event:
    if not solution.mechanisms:
        return event
    imported = without_own_mechanisms(event).mechanisms
    return replace(event, mechanisms=imported + (() if why_withheld(event, solution) else solution.mechanisms))


def why_withheld(event: Event, solution: FocalSolution) -> str:
    """Why a solution stays out of the catalogue, where others would take it at its face value."""
    if event.state is EventState.FALSE:
        return "the event is false"
    if any(word in event.kind for word in ("explosion", "blast")):
        return f"the event's type is {event.kind}"
    return "it is unconstrained" if solution.mechanisms and is_unconstrained(solution.mechanisms[0]) else ""
