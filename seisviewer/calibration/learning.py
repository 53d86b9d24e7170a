"""Learns a set-up's corrections anew from events, keeping what the analyst has set."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from seisviewer.calibration.delays import CalibrationEvent, DelayFit, fit_delays, reading_counts, usable_picks
from seisviewer.calibration.ml_terms import MIN_STATIONS, fit_ml_terms
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.model import edits
from seisviewer.model.codes import StationId
from seisviewer.model.corrections import Corrections, StationCorrection, Term
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event, EventState, Origin
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.station import Stations
from seisviewer.pipeline import solution
from seisviewer.pipeline.event import measure
from seisviewer.pipeline.setup import Setup
from seisviewer.source.local_magnitude import local_magnitude

# More add little but time. They are taken evenly through the catalogue.
MAX_EVENTS = 1000
# An event's own four unknowns use up four picks; only the rest say anything about the stations.
_MIN_PICKS = 6
_MIN_DATUM_SHARE = 1 / 3

WaveformsOf = Callable[[Event], Waveforms]
_Key = tuple[StationId, str]


class CannotLearn(SeisViewerError):
    """No event says anything about the stations."""


@dataclass(frozen=True, slots=True)
class Calibration:
    """`events` are those that it was learnt from, in step with `sources`."""

    corrections: Corrections
    events: tuple[Event, ...]
    sources: tuple[CalibrationEvent, ...]
    delays: DelayFit


def catalogue_origin(event: Event) -> Origin | None:
    """The preferred origin, if it came from a file and has a place."""
    return None if solution.follows_picks(event) else event.origin


def trusted_events(events: Iterable[Event]) -> list[Event]:
    """Those confirmed, and those of an imported catalogue, the latter without our picker's unreviewed picks."""
    trusted = []
    for event in events:
        if event.state is EventState.CONFIRMED:
            trusted.append(event)
        elif event.state is EventState.UNREVIEWED and catalogue_origin(event):
            trusted.append(replace(event, picks=tuple(p for p in event.picks if not edits.is_replaceable(p))))
    return [event for event in trusted if event.picks]


def learn(
    events: Sequence[Event], setup: Setup, waveforms_of: WaveformsOf | None = None, progress: Progress = no_progress
) -> Calibration:
    """Origins that came from a file are held. Waveforms serve to measure the events that have no amplitudes.

    Earlier learnt terms play no part, so learning again and again does not drift. Raises `CannotLearn`.
    """
    events = sorted(events, key=lambda event: event.time or 0)
    if len(events) > MAX_EVENTS:
        events = [events[number * len(events) // MAX_EVENTS] for number in range(MAX_EVENTS)]
    old, fixes_only = setup.corrections, with_fixes_only(setup)
    taught, sources, magnitudes = [], [], []
    for number, event in enumerate(events):
        progress(number / (len(events) + 1), "Learning corrections")
        if source := _source(event, fixes_only):
            taught.append(event)
            sources.append(source)
            magnitudes.append(_station_magnitudes(event, source.origin, fixes_only, waveforms_of))
    if not sources:
        raise CannotLearn(
            f"no event has an origin from a catalogue, or {_MIN_PICKS} P or S picks at stations with coordinates"
        )
    magnitudes = [each for each in magnitudes if len(each) >= MIN_STATIONS]
    counts = reading_counts(sources, setup.stations) + Counter((id_, "ML") for each in magnitudes for id_ in each)
    kept = _kept_terms(old, setup.stations, counts)
    held = _datum(kept, [key for key in counts if key[1] != "ML"])
    delays = fit_delays(sources, Stations(setup.station_list, _keeping(old, held)), setup.model, held)
    kept_ml = {id_: term.value for (id_, _), term in _datum(kept, [key for key in counts if key[1] == "ML"]).items()}
    corrected = [{id_: value + kept_ml.get(id_, 0.0) for id_, value in each.items()} for each in magnitudes]
    ml_terms = {(station, "ML"): term for station, term in fit_ml_terms(corrected, kept_ml).items()}
    return Calibration(_merged(old, delays.terms | ml_terms | kept), tuple(taught), tuple(sources), delays)


def with_fixes_only(setup: Setup) -> Setup:
    return replace(setup, corrections=_keeping(setup.corrections, {}))


def _source(event: Event, setup: Setup) -> CalibrationEvent | None:
    held = catalogue_origin(event)
    try:
        origin = held or locate(event.picks, setup.stations, setup.model, fixed_depth_km=solution.fixed_depth_km(event))
    except CannotLocate:
        return None
    picks = usable_picks(event.picks, origin, setup.stations)
    return CalibrationEvent(picks, origin, held is not None) if len(picks) >= (1 if held else _MIN_PICKS) else None


def _station_magnitudes(
    event: Event, origin: Origin, setup: Setup, waveforms_of: WaveformsOf | None
) -> dict[StationId, float]:
    amplitudes = event.amplitudes
    if not amplitudes and waveforms_of and event.span:
        amplitudes = measure(replace(event, origins=(origin,)), waveforms_of(event), setup).amplitudes
    magnitude = local_magnitude(amplitudes, origin, setup.stations, setup.scale)
    return {setup.stations.listed_id(one.station): one.value for one in magnitude.stations} if magnitude else {}


def _kept_terms(old: Corrections, stations: Stations, counts: Mapping[_Key, int]) -> dict[_Key, Term]:
    """Those edited, and those imported for as long as they rest on more events than there are here."""
    terms = {(stations.listed_id(one.station), kind): term for one in old.stations for kind, term in one.terms.items()}
    return {key: t for key, t in terms.items() if t.edited or (t.imported and t.count >= counts.get(key, 0))}


def _datum(kept: Mapping[_Key, Term], read: Sequence[_Key]) -> dict[_Key, Term]:
    """The kept terms that the others are learnt relative to. A few are none: the rest would only follow an edit."""
    among = {key: kept[key] for key in read if key in kept}
    return among if len(among) >= _MIN_DATUM_SHARE * len(read) else {}


def _merged(old: Corrections, terms: Mapping[_Key, Term]) -> Corrections:
    """The switches and fixes of `old`, with these terms and no others."""
    entries = {one.station: replace(one, p=None, s=None, ml=None) for one in old.stations}
    for (station, kind), term in terms.items():
        known = old.find(station)
        id_ = known.station if known else station
        entries[id_] = entries.get(id_, StationCorrection(id_)).with_term(kind, term)
    return replace(old, stations=tuple(one for id_, one in sorted(entries.items()) if one != StationCorrection(id_)))


def _keeping(old: Corrections, terms: Mapping[_Key, Term]) -> Corrections:
    """All switched on, since a term must be right for when it is."""
    return Corrections(tuple(replace(one, off=False) for one in _merged(old, terms).stations))
