"""Reads the waveforms for Mw and Md. That takes some milliseconds a station, so it is done only when asked for."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from seisviewer.location.predicted import FLAT_EARTH_KM
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import CODA_LOWER_BOUND, Event, EventState, GenericAmplitude, SpectralFit, Unmeasured
from seisviewer.model.ids import content_id
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Record, Waveforms, channels_by_station, read_record
from seisviewer.model.station import Stations
from seisviewer.model.times import Span, enclosing, nanoseconds, seconds
from seisviewer.pipeline.magnitudes import fit_at, is_analysts, with_magnitudes
from seisviewer.pipeline.setup import Setup
from seisviewer.source.coda import BEFORE_P_S, IN_EARLIER_CODA, RECORD_ENDS, measure_coda
from seisviewer.source.duration_magnitude import is_replaceable, station_codas, usual_coda_s
from seisviewer.source.moment_magnitude import s_due
from seisviewer.source.network_magnitude import MD, MW
from seisviewer.source.paths import NoReading, Path, distances, first_picks, path_to
from seisviewer.source.s_spectrum import Band, SSpectrum, fit_station, s_spectrum, s_window, span_to_read

# Most codas end within the first of these times after S, which spares reading the second.
_CODA_SEARCHES_S = (90.0, 900.0)
# A large event's coda can last for an hour, so the usual noise is also sampled this long before P.
_PROBES_AGO_S, _PROBE_S = (600.0, 3600.0), 10.0
# The waves of an event that is smaller by this much do not show in another's spectrum.
_NEGLIGIBLE_MAGNITUDES = 1.0
# An event shows this many times as far as its farthest pick.
_REACH_FACTOR = 2.0
_USUAL_SPEEDS_KM_S = (6.5, 3.4)
# Longer than S takes to the farthest station that counts.
_LONGEST_TRAVEL_S = 340.0


def neighbourhood(time: int) -> Span:
    """The origin times of all events that `may_interfere` with one at `time`."""
    return Span(time, time).padded(usual_coda_s(math.inf), _CODA_SEARCHES_S[-1])


def may_interfere(time: int, other_time: int, other_magnitude: float | None) -> bool:
    """Whether the other event's waves or coda may lie where those of one at `time` are measured."""
    lasts_s = max(_LONGEST_TRAVEL_S, 0 if other_magnitude is None else usual_coda_s(other_magnitude))
    return -_CODA_SEARCHES_S[-1] < seconds(time - other_time) < lasts_s


@dataclass(frozen=True, slots=True)
class Readings:
    fits: tuple[SpectralFit, ...] = ()
    codas: tuple[GenericAmplitude, ...] = ()
    unmeasured: tuple[Unmeasured, ...] = ()

    def applied_to(self, event: Event, setup: Setup) -> Event:
        """Replaces automatic readings, and no others. Where there were no waveforms to read, the earlier ones stand."""
        if self == Readings():
            return event
        fits = {fit.channel.station_id: fit for fit in self.fits}
        for mine in filter(is_analysts, event.spectral_fits):
            new = fits.get(station := mine.channel.station_id)
            fits[station] = replace(new, rejected=mine.rejected) if new and _by_hand(new) == _by_hand(mine) else mine
        kept = [each for each in event.generic_amplitudes if not is_replaceable(each)]
        held = {MW: fits.keys(), MD: station_codas(kept).keys()}
        event = replace(
            event,
            spectral_fits=tuple(fits.values()),
            generic_amplitudes=(*kept, *(coda for coda in self.codas if coda.channel.station_id not in held[MD])),
            unmeasured=tuple(each for each in self.unmeasured if each.station not in held[each.kind]),
        )
        return with_magnitudes(event, setup)


def _by_hand(fit: SpectralFit | None) -> tuple[Span | None, Band | None]:
    if fit is None:
        return None, None
    return fit.window if fit.window_by_hand else None, (fit.low_hz, fit.high_hz) if fit.band_by_hand else None


class Reader:
    """Measures one event at its preferred origin. `others` may be any events; those that are near in time matter."""

    def __init__(self, event: Event, waveforms: Waveforms, setup: Setup, others: Iterable[Event] = ()) -> None:
        self._event, self._waveforms, self._setup = event, waveforms, setup
        self._time = time = event.time or 0
        self._others = [
            other
            for other in others
            if other.id != event.id
            and other.state is not EventState.FALSE
            and may_interfere(time, other.time or 0, other.magnitude.value if other.magnitude else None)
        ]
        waves = Span(time, time).padded(0, _LONGEST_TRAVEL_S)
        self._channels = channels_by_station(waveforms, enclosing([waves, event.span or waves]))
        self._picked = first_picks(event.picks)

    def read_all(self, progress: Progress = no_progress) -> Readings:
        """If the event has picks, only their stations count, since the waves elsewhere may be another event's."""
        if not (self._event.origin and self._event.origin.epicentre):
            return Readings()
        fits, codas, unmeasured = [], [], []
        picked = {station for station, _ in self._picked}
        stations = [station for station in self._channels if station in picked or not picked]
        for done, station in enumerate(stations):
            progress(done / len(stations), "")
            try:
                fits.append(self.fit(station, *_by_hand(fit_at(self._event, station))))
            except NoReading as error:
                unmeasured.append(Unmeasured(MW, station, str(error)))
            try:
                codas.append(self.coda(station))
            except NoReading as error:
                unmeasured.append(Unmeasured(MD, station, str(error)))
        return Readings(tuple(fits), tuple(codas), tuple(unmeasured))

    def fit(self, station: StationId, window: Span | None = None, band: Band | None = None) -> SpectralFit:
        """In the analyst's window and band, if they are given. Raises `NoReading`."""
        path, origin, size = self.path(station), self._event.origins[0], self._event.magnitude

        def matters(other: Event) -> bool:
            return not (size and other.magnitude) or other.magnitude.value > size.value - _NEGLIGIBLE_MAGNITUDES

        record = self._record(station, span_to_read(path, origin, window))
        s_time, intruders = s_due(station, path.distance, origin, self._picked), self._intruders(station, matters)
        fit = fit_station(
            record, path, origin, self._setup.model, s_time, window=window, band=band, intruders=intruders
        )
        return replace(fit, id=content_id(self._event.id, "spectrum", station))

    def adjusted_fit(self, station: StationId, window: Span | None = None, band: Band | None = None) -> SpectralFit:
        """With a new window or band, and the other as the analyst had it."""
        old_window, old_band = _by_hand(fit_at(self._event, station))
        return self.fit(station, window or old_window, band or old_band)

    def window(self, station: StationId) -> Span:
        """That of the station's fit, or the one that was tried first. Raises `NoReading`."""
        fit = fit_at(self._event, station)
        return fit.window if fit else s_window(self.path(station), self._event.origins[0])

    def spectrum(self, station: StationId) -> SSpectrum:
        """To draw, also where nothing could be fitted. Raises `NoReading`."""
        path, window = self.path(station), self.window(station)
        return s_spectrum(self._record(station, span_to_read(path, self._event.origins[0], window)), path, window)

    def coda(self, station: StationId) -> GenericAmplitude:
        """Raises `NoReading`."""
        path, intruders = self.path(station), self._intruders(station)
        for after_s in _CODA_SEARCHES_S:
            record = self._record(station, Span(path.p, max(path.p, path.s)).padded(BEFORE_P_S, after_s))
            probes = (Span(path.p, path.p).padded(ago_s, _PROBE_S - ago_s) for ago_s in _PROBES_AGO_S)
            coda = measure_coda(record, path, intruders, (self._record(station, span) for span in probes))
            if coda.remark != RECORD_ENDS:
                break
        if not coda.remark and any(map(self._comes_in_coda_of, self._others)):
            coda = replace(coda, kind=CODA_LOWER_BOUND, remark=IN_EARLIER_CODA)
        return replace(coda, id=content_id(self._event.id, "coda", station))

    def _comes_in_coda_of(self, other: Event) -> bool:
        size = other.magnitude
        return size is not None and 0 < seconds(self._time - (other.time or 0)) < usual_coda_s(size.value)

    def path(self, station: StationId) -> Path:
        """Raises `NoReading`."""
        if not self._event.origin:
            raise NoReading("the event is not located")
        return path_to(station, self._event.origin, self._event.picks, self._setup.stations, self._setup.model)

    def _record(self, station: StationId, span: Span) -> Record:
        if station not in self._channels:
            raise NoReading("no waveform at that time")
        return read_record(self._waveforms, self._channels[station], span)

    @cached_property
    def _others_waves(self) -> list[dict[StationId, Span]]:
        return [_waves_of(other, list(self._channels), self._setup.stations) for other in self._others]

    def _intruders(self, station: StationId, matters: Callable[[Event], bool] = bool) -> list[Span]:
        pairs = zip(self._others, self._others_waves, strict=True)
        return [waves[station] for other, waves in pairs if station in waves and matters(other)]


def _waves_of(event: Event, wanted: Sequence[StationId], stations: Stations) -> dict[StationId, Span]:
    """From P to S at each station that the event reaches: as picked, or else roughly as its origin predicts."""
    times: dict[StationId, list[int]] = {}
    for (station, _), time in first_picks(event.picks).items():
        times.setdefault(station, []).append(time)
    if origin := event.origin:
        farthest_km = max((each.distance_km or 0 for each in origin.arrivals), default=0)
        reach_km = min(_REACH_FACTOR * farthest_km or math.inf, FLAT_EARTH_KM)
        unpicked = [ChannelId(*station) for station in wanted if station not in times]
        for channel, distance in zip(unpicked, distances(unpicked, origin, stations), strict=True):
            if distance and distance.epicentral_km < reach_km:
                travel_s = (distance.hypocentral_km / speed for speed in _USUAL_SPEEDS_KM_S)
                times[channel.station_id] = [origin.time + nanoseconds(each) for each in travel_s]
    return {station: Span(min(each), max(each) + 1) for station, each in times.items()}


def with_mw_and_md(event: Event, waveforms: Waveforms, setup: Setup, others: Iterable[Event] = ()) -> Event:
    return Reader(event, waveforms, setup, others).read_all().applied_to(event, setup)
