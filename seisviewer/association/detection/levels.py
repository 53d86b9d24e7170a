"""Gives a detected event the picks of every level of its geophone strings. Association sees one level of each."""

from dataclasses import replace

from seisviewer.association.detection.events import with_stable_ids
from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.association.levels import pick_other_levels
from seisviewer.model.event import Event
from seisviewer.picking.method import Preset
from seisviewer.picking.picker import Picker


def with_other_levels(event: Event, data: ContinuousData, method: str) -> Event:
    stations = sorted(data.with_several_locations.intersection(pick.station_id for pick in event.picks))
    if not (stations and event.span):
        return event
    picker = Picker(method, preset=Preset.LOCAL)
    found = [pick_other_levels(data.read(each, event.span), event.picks, data.stations, picker) for each in stations]
    picks = with_stable_ids((pick for level in found for pick in level.picks), event.id)
    missing = dict.fromkeys([*event.missing_picks, *(each for level in found for each in level.missing)])
    return replace(event, picks=(*event.picks, *picks), missing_picks=tuple(missing))
