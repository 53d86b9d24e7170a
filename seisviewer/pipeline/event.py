"""Pick, locate, measure: the one chain behind the window, the commands, the API and detection."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from seisviewer.association.claims import Claims
from seisviewer.association.detection.events import with_stable_ids
from seisviewer.association.event_picking import EventPicks, pick_event
from seisviewer.location.locator import CannotLocate
from seisviewer.location.phase_names import named_by_locating, named_for_origin
from seisviewer.model import slots
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Amplitude, Event
from seisviewer.model.ids import content_id
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Channel, Waveforms, channels_by_station, read_records
from seisviewer.model.times import Span, seconds
from seisviewer.picking.picker import Picker
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup

_NO_PICK = "no pick, so its largest swing may be another event's"


@dataclass(frozen=True, slots=True)
class Measurement:
    """The amplitudes for ML, and the reason for each station without one."""

    amplitudes: tuple[Amplitude, ...] = ()
    unmeasured: Mapping[StationId, str] = field(default_factory=dict)

    def applied_to(self, event: Event, setup: Setup) -> Event:
        """Where there were no waveforms to read, the earlier amplitudes stand."""
        return solution.with_amplitudes(event, self.amplitudes, setup) if self.amplitudes or self.unmeasured else event


@dataclass(frozen=True, slots=True)
class Processed:
    """`found` is all that the picker gave, also where the event kept another pick; None if no picker ran.

    `claimants` name the other events whose arrivals it had to leave.
    """

    event: Event
    found: EventPicks | None
    measurement: Measurement
    claimants: Sequence[str] = ()

    def applied_to(self, event: Event, setup: Setup) -> Event:
        """The same findings, for an event or a set-up that has changed in the meantime."""
        return self.measurement.applied_to(_solved(event, self.found, setup), setup)


def process_event(
    event: Event,
    waveforms: Waveforms,
    setup: Setup,
    picker: Picker | None = None,
    *,
    span: Span | None = None,
    others: Sequence[Event] = (),
    outrank_imported: bool = False,
    progress: Progress = no_progress,
) -> Processed:
    """The event with its picks and their evidence, its origin and its ML, as far as each can be had.

    A `picker` searches `span`, or else the event's own, and replaces only a picker's untouched picks. It leaves the
    arrivals of the `others`. Without one, the picks stay as they are.
    An imported origin guides the picker and stays preferred, unless `outrank_imported` and the
    stations agree on a new one.
    """
    found, claims = None, Claims(event, others, setup.stations, setup.model)
    if picker:
        searched = span or event.span
        records = read_records(waveforms, searched) if searched else []
        found = pick_event(
            records, setup.stations, setup.model, picker, origin=event.origin, claims=claims, progress=progress
        )
    event = _solved(event, found, setup, outrank_imported)
    measurement = measure(event, waveforms, setup)
    return Processed(measurement.applied_to(event, setup), found, measurement, claims.owners)


def has_been_processed(event: Event) -> bool:
    """Whether a picker or an analyst has been at it, even if no pick is left."""
    return bool(event.picks or event.missing_picks or event.setup_id)


def measure(event: Event, waveforms: Waveforms, setup: Setup) -> Measurement:
    """The last step alone. If the event has picks, only their stations count. Reads waveforms, so it takes a while."""
    if event.origin is None or event.origin.epicentre is None:
        return Measurement()
    picks = [pick for pick in event.picks if pick.wave and not pick.rejected]
    unpicked: dict[StationId, str] = {}
    if picks:
        picked, last = {pick.station_id for pick in picks}, max(pick.time for pick in picks)
        # Where only P was picked, S and its peak come up to a travel time later.
        waves = Span(event.origin.time, last).padded(0, seconds(last - event.origin.time))
        unpicked = {id_: _NO_PICK for id_ in channels_by_station(waveforms, event.span or waves) if id_ not in picked}
        waveforms = _OnlyStations(waveforms, picked)
        if event.span:
            event = replace(event, span=Span(event.span.start, max(event.span.end, waves.end)))
    amplitudes, reasons = solution.read_amplitudes(event, waveforms, setup)
    # Two events that overlap may measure the very same swing.
    own = tuple(replace(amplitude, id=content_id(event.id, amplitude.id)) for amplitude in amplitudes)
    return Measurement(own, unpicked | reasons)


def _solved(event: Event, found: EventPicks | None, setup: Setup, outrank_imported: bool = False) -> Event:
    if found is None:
        if event.origin and not event.setup_id and all(pick.evidence for pick in event.picks):  # a new detection
            event = replace(event, picks=named_for_origin(event.picks, event.origin, setup.stations, setup.model))
        return solution.relocated(event, setup)
    event = _with_found(event, found if found.is_distant else _with_phase_names(event, found, setup))
    if found.is_distant and not solution.own_origin(event) and not event.origin:
        return replace(event, setup_id=setup.id)  # a layered model would put a teleseism somewhere nearby
    if found.origin and not solution.own_origin(event) and (outrank_imported or solution.follows_picks(event)):
        # The search also starts from where the stations agreed, so that it cannot settle in a worse minimum.
        start = replace(found.origin, id=content_id("origin", event.id))
        with suppress(CannotLocate):
            return solution.located(replace(event, origins=(start, *event.origins)), setup, event.fixed_depth_km)
    return solution.relocated(event, setup)


def _with_phase_names(event: Event, found: EventPicks, setup: Setup) -> EventPicks:
    """An imported origin is better than one from the picks alone, since it does not depend on their names."""
    if event.origin and not solution.follows_picks(event):
        return replace(found, picks=named_for_origin(found.picks, event.origin, setup.stations, setup.model))
    return replace(found, picks=named_by_locating(found.picks, found.origin, setup.stations, setup.model))


def _with_found(event: Event, found: EventPicks) -> Event:
    # Ids follow from content, so that a resumed or distributed run writes the same file. The event's present picks
    # are part of that content, or a new pick could take the id of one that the analyst has since renamed.
    picks = with_stable_ids(found.picks, content_id(event.id, *(pick.id for pick in event.picks)))
    searched = {pick.station_id for pick in picks} | {each.station for each in found.missing}
    elsewhere = (each for each in event.missing_picks if each.station not in searched)
    return replace(slots.with_automatic(event, picks, searched), missing_picks=(*elsewhere, *found.missing))


class _OnlyStations:
    def __init__(self, waveforms: Waveforms, stations: set[StationId]) -> None:
        self._waveforms = waveforms
        self.extents = [extent for extent in waveforms.extents if extent.channel.station_id in stations]

    def read(self, channel: ChannelId, span: Span) -> Channel:
        return self._waveforms.read(channel, span)
