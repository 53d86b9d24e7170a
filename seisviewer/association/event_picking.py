"""Picks one event on every station."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import mode
from typing import TypeVar

from seisviewer.association.guided.by_location import choose_by_location, choose_for_origin
from seisviewer.association.guided.by_wadati import choices_by_wadati
from seisviewer.association.guided.choice import Network, picks_of
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.location.default_models import default_model
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.model.codes import StationId
from seisviewer.model.errors import cause_of
from seisviewer.model.event import Origin
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Record
from seisviewer.model.station import Stations
from seisviewer.model.velocity import VelocityModel
from seisviewer.picking.auto.likelihood import DEFAULTS
from seisviewer.picking.auto.station import StationOnsets, station_onsets
from seisviewer.picking.auto.timing import NAME as AUTO
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.presets import choose_preset
from seisviewer.picking.registry import find_method, run_method

_NO_STATIONS = Stations()
_Found = TypeVar("_Found")
Skipped = dict[StationId, dict[str, str]]


@dataclass(frozen=True, slots=True)
class EventPicks:
    """`skipped` gives, by station and phase, why there is no pick. `origin` is where the `auto` picks locate."""

    picks: tuple[Pick, ...] = ()
    skipped: Skipped = field(default_factory=dict)
    origin: Origin | None = None


def pick_event(
    records: Sequence[Record],
    stations: Stations = _NO_STATIONS,
    model: VelocityModel | None = None,
    *,
    method: str = AUTO,
    variant: Variant = Variant.TUNED,
    preset: Preset | None = None,
    origin: Origin | None = None,
    progress: Progress = no_progress,
) -> EventPicks:
    """At most one P and one S a station. `auto` makes the stations agree on one event: that of `origin`, if given."""
    find_method(method)
    skipped: Skipped = {}

    def on_each(work: Callable[[Motion], _Found]) -> dict[StationId, _Found]:
        found = {}
        for done, record in enumerate(records):
            progress(done / (len(records) + 1), str(record.station))
            try:
                station = stations.find(record.station, span.start if (span := record.span) else None)
                found[record.station] = work(ground_motion(record, station))
            except Exception as error:  # a plug-in can raise anything, and one station must not stop the rest
                skipped[record.station] = dict.fromkeys("PS", cause_of(error))
        return found

    if method != AUTO:
        results = on_each(lambda motion: run_method(method, motion, variant, preset))
        skipped |= {station: dict(result.skipped) for station, result in results.items() if result.skipped}
        return EventPicks(tuple(pick for result in results.values() for pick in result.picks), skipped)

    presets = []

    def onsets(motion: Motion) -> StationOnsets:
        presets.append(Preset(preset or choose_preset(motion)))
        return station_onsets(motion, DEFAULTS[presets[-1]])

    network = on_each(onsets)
    if not network:
        return EventPicks((), skipped)
    progress(len(records) / (len(records) + 1), "comparing stations")
    # A flat, layered model says nothing about a teleseism's place.
    locatable = mode(presets) is not Preset.TELESEISMIC
    picked = _agreed_picks(network, stations, model or default_model(), origin, locatable)
    return EventPicks(picked.picks, skipped | picked.skipped, picked.origin)


def _agreed_picks(
    network: Network, stations: Stations, model: VelocityModel, known: Origin | None, locatable: bool
) -> EventPicks:
    starts = list(choices_by_wadati(network, known.time if known else None))
    if known:
        starts = [choose_for_origin(network, starts[0], stations, model, known)]
    located = choose_by_location(network, starts, stations, model) if locatable else None
    choices, origin = located or (starts[0], None)
    by_station = {station: picks_of(found, choices[station]) for station, found in network.items()}
    picks = tuple(pick for own in by_station.values() for pick in own)
    skipped = {station: why for station, own in by_station.items() if (why := network[station].reasons(own))}
    try:
        # Once more, so that its arrivals refer to these very picks.
        return EventPicks(picks, skipped, locate(picks, stations, model, start=origin) if origin else None)
    except CannotLocate:
        return EventPicks(picks, skipped)
