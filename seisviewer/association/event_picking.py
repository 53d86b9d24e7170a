"""Picks one event on every station."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from seisviewer.association.claims import Claims
from seisviewer.association.guided.by_location import choose_by_location, choose_for_origin
from seisviewer.association.guided.by_wadati import MIN_STATIONS, choices_by_wadati
from seisviewer.association.guided.by_wavefront import choose_by_wavefront
from seisviewer.association.guided.fit import Choices, Offers
from seisviewer.association.guided.second_pass import with_second_pass
from seisviewer.association.levels import pick_other_levels
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.location.default_models import default_model
from seisviewer.model.codes import StationId
from seisviewer.model.errors import cause_of
from seisviewer.model.event import Origin
from seisviewer.model.evidence import Evidence, MissingPick
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Record
from seisviewer.model.station import Stations
from seisviewer.model.velocity import VelocityModel
from seisviewer.picking.choice import StationChoice, picks_of
from seisviewer.picking.method import Preset
from seisviewer.picking.offer import Offer
from seisviewer.picking.picker import Picker
from seisviewer.picking.presets import choose_preset
from seisviewer.picking.registry import find_method

_NO_STATIONS = Stations()
_DEFAULT_PICKER = Picker()


@dataclass(frozen=True, slots=True)
class EventPicks:
    """`origin` is the one that the stations agreed on, if they did. `is_distant` says that they saw a teleseism."""

    picks: tuple[Pick, ...] = ()
    missing: tuple[MissingPick, ...] = ()
    origin: Origin | None = None
    is_distant: bool = False


def pick_event(
    records: Sequence[Record],
    stations: Stations = _NO_STATIONS,
    model: VelocityModel | None = None,
    picker: Picker = _DEFAULT_PICKER,
    *,
    origin: Origin | None = None,
    claims: Claims | None = None,
    progress: Progress = no_progress,
) -> EventPicks:
    """A P and an S a station. With a guided picker the stations agree on one event: that of `origin`, if given."""
    find_method(picker.method)
    seek_rivals = picker.is_guided and (len(records) >= MIN_STATIONS or origin is not None)
    motions, presets, offers = {}, {}, {}
    failed: list[MissingPick] = []

    @contextmanager
    def failure_noted(station: StationId) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # a plug-in can raise anything, and one station must not stop the rest
            failed.extend(MissingPick(station, phase, Evidence(cause_of(error))) for phase in "PS")

    for record in records:
        with failure_noted(record.station):
            motion = ground_motion(record, stations.find(record.station, span.start if (span := record.span) else None))
            presets[record.station], motions[record.station] = picker.preset or choose_preset(motion), motion
    is_distant = 2 * list(presets.values()).count(Preset.TELESEISMIC) > len(presets)
    for done, (station, motion) in enumerate(motions.items()):
        progress(done / (len(records) + 1), str(station))
        # A noisy station may not see for itself that the event is a distant one.
        preset = Preset.TELESEISMIC if is_distant and picker.is_guided else presets[station]
        with failure_noted(station):
            offers[station] = replace(picker, preset=preset).offer(motion, seek_rivals=seek_rivals)
    if not offers:
        return EventPicks(missing=tuple(failed))
    progress(len(records) / (len(records) + 1), "comparing stations")
    free_part = claims.free_part if claims else lambda offer: offer
    offers = {station: free_part(offer) for station, offer in offers.items()}
    if picker.is_guided:
        model = model or default_model()
        choices, agreed = _agreed_choices(offers, stations, model, origin, is_distant)
        if more := _around_predictions(offers, choices):
            offers |= {station: free_part(offer) for station, offer in more.items()}
            choices, agreed = _agreed_choices(offers, stations, model, origin, is_distant)
        if agreed:
            choices = with_second_pass(offers, choices, agreed, free_part)
    else:
        choices, agreed = {id_: StationChoice(offer.best, checked=False) for id_, offer in offers.items()}, None
    by_station = [picks_of(offer, choices[station]) for station, offer in offers.items()]
    picks = tuple(pick for own in by_station for pick in own.picks)
    missing = (claims.explained(each) if claims else each for own in by_station for each in own.missing)
    levels = [pick_other_levels(record, picks, stations, picker) for record in records]
    picks += tuple(pick for level in levels for pick in level.picks)
    return EventPicks(picks, (*failed, *missing, *(each for one in levels for each in one.missing)), agreed, is_distant)


def _around_predictions(offers: Offers, choices: Choices) -> Offers:
    """Asks again, in windows about the predicted times, wherever those do not bear out the station's own P and S."""
    return {
        station: offer.around(choice.predicted)
        for station, offer in offers.items()
        if offer.around and "P" in (choice := choices[station]).predicted and not _is_borne_out(offer, choice)
    }


def _is_borne_out(offer: Offer, choice: StationChoice) -> bool:
    return choice.trusted == offer.best.onsets and len(choice.trusted) == (2 if offer.motion.three_component else 1)


def _agreed_choices(
    offers: Offers, stations: Stations, model: VelocityModel, known: Origin | None, is_distant: bool
) -> tuple[Choices, Origin | None]:
    starts = list(choices_by_wadati(offers, known.time if known else None))
    if known:
        starts = [choose_for_origin(offers, starts[0], stations, model, known)]
    if is_distant:  # a flat, layered model says nothing about a teleseism's place
        is_placed = bool(known and known.epicentre)
        return (None if is_placed else choose_by_wavefront(offers, starts[0], stations)) or starts[0], None
    return choose_by_location(offers, starts, stations, model) or (starts[0], None)
