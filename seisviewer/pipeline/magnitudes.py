"""An event's own magnitudes, from the readings that it holds, and which magnitude is preferred. Reads no waveforms."""

from collections.abc import Sequence
from dataclasses import replace

from seisviewer.model.codes import StationId
from seisviewer.model.event import CODA_DURATION, OWN_METHOD, Event, GenericAmplitude, Magnitude, SpectralFit
from seisviewer.model.pick import Status
from seisviewer.model.times import seconds
from seisviewer.pipeline.setup import Setup
from seisviewer.source.duration_magnitude import following_p, is_coda, is_replaceable, station_codas, station_md
from seisviewer.source.local_magnitude import local_magnitude
from seisviewer.source.moment_magnitude import station_mw
from seisviewer.source.network_magnitude import MD, ML, MW, OUTDATED, StationEstimates
from seisviewer.source.paths import NoReading, first_picks


def own_magnitude(event: Event, kind: str = ML) -> Magnitude | None:
    return next((each for each in event.magnitudes if each.method == OWN_METHOD and each.kind == kind), None)


def choice_of(magnitude: Magnitude) -> str:
    """What `Event.chosen_magnitude` calls it. One of ours is made anew at each edit, so it goes by its kind."""
    return magnitude.kind if magnitude.method == OWN_METHOD else magnitude.id


def has_mw_or_md_readings(event: Event) -> bool:
    """Whether they were ever measured here, even if to no avail."""
    return bool(event.spectral_fits or event.unmeasured or _own_codas(event))


def station_estimates(event: Event, kind: str, setup: Setup) -> StationEstimates:
    """Of Mw or Md, for the preferred origin."""
    readings = event.spectral_fits if kind == MW else event.generic_amplitudes
    if not (readings and event.origin and event.origin.epicentre):
        return StationEstimates()
    picked = first_picks(event.picks)
    if kind == MW:
        return station_mw(event.spectral_fits, event.origin, picked, setup.stations, setup.model)
    return station_md(event.generic_amplitudes, event.origin, picked, setup.stations, setup.duration_scale)


def has_outdated_readings(event: Event, setup: Setup) -> bool:
    return any(OUTDATED in station_estimates(event, kind, setup).left_out.values() for kind in (MW, MD))


def has_lost_a_station_of_ml(before: Event, after: Event) -> bool:
    """Whether a station of our ML has just lost its last pick, so that its amplitudes may be another event's."""
    if (ml := own_magnitude(after)) is None or before.picks == after.picks:
        return False
    had, has = ({pick.channel[:2] for pick in each.picks if not pick.rejected} for each in (before, after))
    return any(each.station in had and each.station not in has for each in ml.stations)


def with_magnitudes(event: Event, setup: Setup) -> Event:
    """ML, Mw and Md, as far as the readings give them for the preferred origin."""
    if _own_codas(event):
        picked = first_picks(event.picks)
        event = replace(event, generic_amplitudes=tuple(following_p(each, picked) for each in event.generic_amplitudes))
    own = []
    if origin := event.origin:
        found = (
            local_magnitude(event.amplitudes, origin, setup.stations, setup.scale),
            *(station_estimates(event, kind, setup).magnitude(kind, origin) for kind in (MW, MD)),
        )
        own = [replace(new, id=(own_magnitude(event, new.kind) or new).id) for new in found if new]
    return _ordered(replace(event, magnitudes=(*own, *(m for m in event.magnitudes if m.method != OWN_METHOD))))


def choosing(event: Event, choice: str) -> Event:
    """With the analyst's preferred magnitude, as `choice_of` names it, or with none for the usual order."""
    return _ordered(replace(event, chosen_magnitude=choice))


def _ordered(event: Event) -> Event:
    """The analyst's choice; then those of an imported origin that is preferred; then ML, Mw, any imported one, and Md.

    Md comes last since its coefficients may never have been fitted to the network.
    """
    origin = event.origin
    is_imported = origin is not None and origin.method != OWN_METHOD and origin.epicentre is not None
    ranks, imported_rank = {ML: 1, MW: 2}, 0 if is_imported else 3

    def rank(each: Magnitude) -> tuple[bool, int]:
        usual = ranks.get(each.kind, 4) if each.method == OWN_METHOD else imported_rank
        return choice_of(each) != event.chosen_magnitude, usual

    return replace(event, magnitudes=tuple(sorted(event.magnitudes, key=rank)))


def _own_codas(event: Event) -> list[GenericAmplitude]:
    return [each for each in event.generic_amplitudes if each.method == OWN_METHOD and is_coda(each)]


def fit_at(event: Event, station: StationId) -> SpectralFit | None:
    return next((fit for fit in event.spectral_fits if fit.channel.station_id == station), None)


def with_fit(event: Event, fit: SpectralFit, setup: Setup) -> Event:
    """In place of its station's, if there is one."""
    station = fit.channel.station_id
    fits = {each.channel.station_id: each for each in event.spectral_fits} | {station: fit}
    unmeasured = tuple(each for each in event.unmeasured if (each.kind, each.station) != (MW, station))
    return with_magnitudes(replace(event, spectral_fits=tuple(fits.values()), unmeasured=unmeasured), setup)


def with_coda_end(event: Event, coda: GenericAmplitude, end: int, setup: Setup) -> Event:
    """`coda`, which may be new, as ending where the analyst says. Raises `NoReading`."""
    station = coda.channel.station_id
    start = first_picks(event.picks).get((station, "P"), coda.time)
    if start is None or end <= start:
        raise NoReading("A coda has to end after P.")
    placed = replace(coda, kind=CODA_DURATION, value=round(seconds(end - start), 6), time=start, remark="")
    unmeasured = tuple(each for each in event.unmeasured if (each.kind, each.station) != (MD, station))
    placed = replace(placed, status=Status.ACCEPTED, method=OWN_METHOD)
    return with_magnitudes(_with_coda(replace(event, unmeasured=unmeasured), placed), setup)


def toggling_station(event: Event, kind: str, station: StationId, setup: Setup) -> Event:
    """With the station dropped from that magnitude, or taken back in."""
    if kind == ML:
        own = [each for each in event.amplitudes if each.channel.station_id == station]
        status = Status.ACCEPTED if all(each.status is Status.REJECTED for each in own) else Status.REJECTED
        amplitudes = tuple(replace(each, status=status) if each in own else each for each in event.amplitudes)
        return with_magnitudes(replace(event, amplitudes=amplitudes), setup) if own else event
    if kind == MW:
        fit = fit_at(event, station)
        return with_fit(event, replace(fit, rejected=not fit.rejected), setup) if fit else event
    if coda := station_codas(event.generic_amplitudes).get(station):
        status = Status.ACCEPTED if coda.status is Status.REJECTED else Status.REJECTED
        return with_magnitudes(_with_coda(event, replace(coda, status=status)), setup)
    return event


def _with_coda(event: Event, coda: GenericAmplitude) -> Event:
    by_id = {each.id: each for each in event.generic_amplitudes} | {coda.id: coda}
    return replace(event, generic_amplitudes=tuple(by_id.values()))


def is_analysts(fit: SpectralFit) -> bool:
    return fit.window_by_hand or fit.band_by_hand or fit.rejected


def with_analysts_work_of(event: Event, other: Event, earlier: Sequence[Event] = ()) -> Event:
    """With the windows, bands, coda ends and choice that an analyst set in `other`.

    Where one was set in `event`, or in an `earlier` version of it, that decision stands.
    """
    mine = (event, *earlier)
    fitted = {fit.channel.station_id for each in mine for fit in each.spectral_fits if is_analysts(fit)}
    fits = {fit.channel.station_id: fit for fit in event.spectral_fits}
    fits |= {
        id_: fit for fit in other.spectral_fits if is_analysts(fit) and (id_ := fit.channel.station_id) not in fitted
    }
    placed = {coda.channel.station_id for each in mine for coda in _own_codas(each) if not is_replaceable(coda)}
    codas = {
        id_: coda
        for coda in _own_codas(other)
        if not is_replaceable(coda) and (id_ := coda.channel.station_id) not in placed
    }
    ids = {coda.id for coda in codas.values()}
    kept = (
        each
        for each in event.generic_amplitudes
        if each.id not in ids and not (is_replaceable(each) and each.channel.station_id in codas)
    )
    return replace(
        event,
        spectral_fits=tuple(fits.values()),
        generic_amplitudes=(*kept, *codas.values()),
        chosen_magnitude=event.chosen_magnitude
        if any(each.chosen_magnitude for each in mine)
        else other.chosen_magnitude,
    )
