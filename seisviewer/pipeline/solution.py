"""Keeps an event's own origin and magnitudes in step with its picks. What came from a file is never changed."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from seisviewer.location.local_grid import grid_centre, grid_place
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.model.arrivals import with_preferred_picks
from seisviewer.model.codes import StationId
from seisviewer.model.edits import without_own_mechanisms
from seisviewer.model.event import OWN_METHOD, Amplitude, Event, Origin
from seisviewer.model.pick import Status
from seisviewer.model.record import Waveforms, read_records
from seisviewer.model.times import Span
from seisviewer.pipeline.magnitudes import choosing, has_mw_or_md_readings, own_magnitude, with_magnitudes
from seisviewer.pipeline.setup import Setup
from seisviewer.source.local_magnitude import MARGIN_S, measure_amplitudes

_CODA_S = 20.0


def own_origin(event: Event) -> Origin | None:
    return next((origin for origin in event.origins if origin.method == OWN_METHOD), None)


def imported_origin(event: Event) -> Origin | None:
    """The most preferred of those from a file that give a place."""
    return next((origin for origin in event.origins if origin.method != OWN_METHOD and origin.epicentre), None)


def fixed_depth_km(event: Event) -> float | None:
    """The analyst's choice. A file says it only through the origin that was made with it."""
    origin = own_origin(event)
    return origin.depth_km if origin and origin.fixed_depth else event.fixed_depth_km


def follows_picks(event: Event) -> bool:
    """An imported location serves until the analyst asks for a new one."""
    return event.origin is None or event.origin.method == OWN_METHOD or not event.origin.epicentre


def located(event: Event, setup: Setup, depth_km: float | None = None) -> Event:
    """With a new preferred origin, at a fixed depth if one is given. Raises `CannotLocate`."""
    old, centre = own_origin(event), grid_centre(setup.station_list)
    origin = locate(
        event.picks, setup.stations, setup.model, fixed_depth_km=depth_km, start=old, expected=imported_origin(event)
    )
    origin = replace(origin, grid_m=grid_place(origin, centre))
    origins = (replace(origin, id=old.id) if old else origin, *(kept for kept in event.origins if kept is not old))
    return _rescaled(replace(event, origins=origins, fixed_depth_km=depth_km), setup)


def relocated(event: Event, setup: Setup) -> Event:
    """After an edit. A location that the picks no longer support is taken away rather than left stale."""
    if follows_picks(event):
        with suppress(CannotLocate):
            return located(event, setup, fixed_depth_km(event))
        imported = tuple(origin for origin in event.origins if origin.method != OWN_METHOD)
        event = replace(event, origins=imported, fixed_depth_km=fixed_depth_km(event))
    return _rescaled(event, setup)


def preferring(event: Event, origin_id: str, setup: Setup) -> Event:
    """With that origin first, and with it the picks and magnitudes that belong to it."""
    origins = sorted(event.origins, key=lambda origin: origin.id != origin_id)
    magnitudes = sorted(event.magnitudes, key=lambda each: (each.method == OWN_METHOD, each.origin_id != origin_id))
    return relocated(with_preferred_picks(replace(event, origins=tuple(origins), magnitudes=tuple(magnitudes))), setup)


def read_amplitudes(
    event: Event, waveforms: Waveforms, setup: Setup
) -> tuple[tuple[Amplitude, ...], dict[StationId, str]]:
    """Amplitudes, and the reason for each station without one. Reads waveforms, so it can take a while."""
    if event.origin is None or event.origin.epicentre is None:
        return (), {}
    last = max((pick.time for pick in event.picks if pick.wave), default=event.origin.time)
    span = event.span or Span(event.origin.time, last).padded(0, _CODA_S)
    records = read_records(waveforms, span.padded(MARGIN_S, MARGIN_S))
    return measure_amplitudes(records, setup.stations, event.origin, event.picks, setup.model)


def with_amplitudes(event: Event, measured: Iterable[Amplitude], setup: Setup) -> Event:
    """Replaces this program's earlier, untouched measurements, and no others."""
    earlier = own_magnitude(event)
    ours = {id_ for station in earlier.stations for id_ in station.amplitude_ids} if earlier else set()
    kept = [each for each in event.amplitudes if each.status is not Status.AUTOMATIC or each.id not in ours]
    taken = {amplitude.channel for amplitude in kept}
    amplitudes = (*kept, *(amplitude for amplitude in measured if amplitude.channel not in taken))
    return with_magnitudes(replace(event, amplitudes=amplitudes), setup)


def _rescaled(event: Event, setup: Setup) -> Event:
    """A file's readings give no magnitude of ours until the event has an origin of ours."""
    event = without_own_mechanisms(event)
    has_own = has_mw_or_md_readings(event) or any(each.method == OWN_METHOD for each in event.magnitudes)
    wanted = has_own or ((event.amplitudes or event.generic_amplitudes) and own_origin(event))
    return replace(
        with_magnitudes(event, setup) if wanted else choosing(event, event.chosen_magnitude), setup_id=setup.id
    )
