"""Picks unreviewed events again, with new corrections."""

from collections.abc import Sequence
from dataclasses import replace

from seisviewer.model import edits
from seisviewer.model.event import Event, EventState
from seisviewer.model.record import Waveforms
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup


def can_repick(event: Event, picker: Picker) -> bool:
    """Whether it is unreviewed, with untouched picks of this picker and of no other."""
    methods = {pick.method for pick in event.picks if edits.is_replaceable(pick)}
    return event.state is EventState.UNREVIEWED and event.span is not None and methods == {picker.method}


def repicked(event: Event, waveforms: Waveforms, setup: Setup, picker: Picker, others: Sequence[Event] = ()) -> Event:
    """Only untouched picks change. A pick that was neither there nor noted as missing was deleted, and stays away."""
    run = process_event(event, waveforms, setup, picker, others=others)
    assert run.found
    known = {(pick.station_id, pick.wave) for pick in event.picks} | {(m.station, m.phase) for m in event.missing_picks}
    picks = tuple(pick for pick in run.found.picks if (pick.station_id, pick.wave) in known)
    missing = tuple(each for each in run.found.missing if (each.station, each.phase) in known)
    if (picks, missing) == (run.found.picks, run.found.missing):
        return run.event
    return replace(run, found=replace(run.found, picks=picks, missing=missing)).applied_to(event, setup)
