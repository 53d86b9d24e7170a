"""Chooses the events and first arrivals that a run is given, and labels their stations."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from seisviewer.formats.picks.selection import LeftOut, left_out_notes
from seisviewer.formats.report import counted
from seisviewer.formats.runs.labels import station_labels
from seisviewer.location.geodesy import Projection, distance_azimuth
from seisviewer.location.locator import CannotLocate, locate
from seisviewer.location.observations import observations_of
from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.codes import StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress
from seisviewer.model.station import Place, Stations
from seisviewer.model.times import seconds
from seisviewer.model.velocity import VelocityModel

MIN_READINGS, _MIN_SITES = 4, 3
# Epochs and sensors of a station that lie this close are one site, so that hypoDD can pair their readings.
_SAME_SITE_KM = 0.02
# A Pg or Sg that the model puts further than this behind the first arrival would be mistaken for it.
_FIRST_ARRIVAL_S = 0.1
_LONGEST_TRAVEL_S = 600
# A larger delay stands for a wrong clock, and would overflow HYPO71's columns.
_LARGEST_DELAY_S = 10.0
# The largest uncertainties of qualities 0, 1 and 2, for a pick that has no quality.
_QUALITY_LIMITS_S = (0.04, 0.08, 0.16)
_WIDEST_REGION_KM = 1500.0


class Site(NamedTuple):
    """A station in one place, with the delays that hold for a source anywhere."""

    station: StationId
    place: Place
    p_delay_s: float
    s_delay_s: float


class Reading(NamedTuple):
    """The pick's time correction holds all that its site's delay does not. It is named P or S."""

    pick: Pick
    site: Site
    distance_km: float


class Locatable(NamedTuple):
    """`start` is the event's origin, or one found here if it has none. Readings are nearest first."""

    event: Event
    start: Origin
    place: tuple[float, float, float]
    readings: list[Reading]


class Limits(NamedTuple):
    """What a program can take. `refuses` says why it cannot use a pick, or gives the empty string."""

    label_width: int
    refuses: Callable[[Pick], str]
    readings: int | None = None
    sites: int | None = None


@dataclass(frozen=True, slots=True)
class RunInput:
    """Events are in time order. `centre` lies among them and their stations."""

    events: list[Locatable]
    labels: dict[Site, str]
    model: VelocityModel
    centre: Projection
    notes: list[str]

    @property
    def readings(self) -> Iterator[Reading]:
        return (reading for event in self.events for reading in event.readings)

    @property
    def places(self) -> list[tuple[float, float]]:
        """Of the stations and the epicentres."""
        return _places(self.events)


def run_input(
    events: Sequence[Event], stations: Stations, model: VelocityModel, limits: Limits, progress: Progress
) -> RunInput:
    """Raises `SeisViewerError` if no event can be given to the program."""
    if not any(station.position for station in stations):
        raise SeisViewerError("a run needs station coordinates, and there are none")
    chooser = _Chooser(stations, model, limits)
    found: list[Locatable] = []
    for done, event in enumerate(events):
        progress(done / len(events), "Choosing the readings")
        found += filter(None, [chooser.locatable(event)])
    chosen = sorted(chooser.within_limits(found), key=lambda each: each.start.time)
    notes = left_out_notes(chooser.left_out)
    if not chosen:
        raise SeisViewerError("; ".join(["no event can be located", *notes[:3]]))
    if located := sum(each.event.origin is None or each.event.origin.epicentre is None for each in chosen):
        notes.append(f"{counted(located, 'event')} with no origin located here, as a starting point")
    latitudes, longitudes = np.array(_places(chosen)).T
    centre = Projection.around(latitudes, longitudes)
    if (reach_km := np.hypot(*centre.to_km(latitudes, longitudes)).max()) > _WIDEST_REGION_KM:
        raise SeisViewerError(f"events and stations lie up to {reach_km:,.0f} km from their centre; take one region")
    sites = sorted({reading.site for each in chosen for reading in each.readings})
    labels = station_labels([site.station for site in sites], limits.label_width)
    return RunInput(chosen, dict(zip(sites, labels, strict=True)), model, centre, notes)


def _places(events: Sequence[Locatable]) -> list[tuple[float, float]]:
    sites = dict.fromkeys(reading.site for event in events for reading in event.readings)
    return [*(site.place[:2] for site in sites), *(event.place[:2] for event in events)]


class _Chooser:
    def __init__(self, stations: Stations, model: VelocityModel, limits: Limits) -> None:
        self._stations, self._model, self._limits = stations, model, limits
        self._sites: dict[StationId, dict[Place, Site]] = {}
        self.left_out: LeftOut = {}

    def locatable(self, event: Event) -> Locatable | None:
        start = event.origin
        if not (start and start.epicentre):
            try:
                start = locate(event.picks, self._stations, self._model, fixed_depth_km=event.fixed_depth_km)
            except CannotLocate:
                self._leave_out("event", event.name, "no origin to start from, and the picks give none")
                return None
        assert start.epicentre
        place = (*start.epicentre, assumed_depth_km(start))
        return Locatable(event, start, place, list(self._first_arrivals(event, start.time, place)))

    def within_limits(self, events: Sequence[Locatable]) -> Iterator[Locatable]:
        """The sites with most readings stay, and of each event's readings the nearest."""
        most_sites, most_readings = self._limits.sites, self._limits.readings
        uses = Counter(reading.site for event in events for reading in event.readings)
        sites = {site for site, _ in uses.most_common(most_sites)}
        for event in events:
            kept: list[Reading] = []
            for reading in sorted(event.readings, key=lambda reading: (reading.distance_km, reading.site)):
                if reading.site not in sites:
                    self._leave_out_pick(reading.pick, f"the program takes {most_sites} stations, the most used")
                elif len(kept) == most_readings:
                    self._leave_out_pick(reading.pick, f"the program takes {most_readings} an event, the nearest")
                else:
                    kept.append(reading)
            kept = list(self._without_lone_untimed(kept))
            untimed = {reading.site for reading in kept if reading.pick.s_minus_p_only}
            if len(kept) - len(untimed) >= MIN_READINGS and len({reading.site for reading in kept}) >= _MIN_SITES:
                yield event._replace(readings=kept)
            else:
                self._leave_out("event", event.event.name, f"under {MIN_READINGS} readings or {_MIN_SITES} stations")

    def _first_arrivals(self, event: Event, time: int, place: tuple[float, float, float]) -> Iterator[Reading]:
        observed = observations_of(event.picks, self._stations).from_source(place[:2])
        placed = {pick.id for pick in observed.picks}
        for pick in (pick for pick in event.picks if pick.id not in placed):
            self._leave_out_pick(pick, "no station coordinates" if pick.wave else "not a direct P or S")
        if not placed:
            return
        km = distance_azimuth(*place[:2], observed.latitudes, observed.longitudes)[0]
        behind_s = np.zeros_like(km)
        if observed.branches.any():
            first = trace_rays(self._model, observed.shear, km, place[2], observed.elevations_m)
            behind_s = observed.rays(self._model, km, place[2]).time_s - first.time_s
        travel_s = observed.times_s + seconds(observed.start - time)
        taken = set()
        for number, pick in enumerate(observed.picks):
            at = (float(each[number]) for each in (observed.latitudes, observed.longitudes, observed.elevations_m))
            site = self._site(pick.station_id, Place(*at))
            reasons = {
                "weight 0": pick.unused,
                f"over {FLAT_EARTH_KM:,.0f} km away, too far for a flat model": km[number] > FLAT_EARTH_KM,
                f"over {_LONGEST_TRAVEL_S} s from the origin time": abs(travel_s[number]) > _LONGEST_TRAVEL_S,
                "a later branch, such as Pg behind Pn, and not the first arrival": behind_s[number] > _FIRST_ARRIVAL_S,
                "a station gives one P and one S, the first in use": (site, pick.wave) in taken,
            }
            lag_s = seconds(pick.time - observed.start) - observed.times_s[number]
            corrected = replace(
                pick,
                phase=pick.wave,
                time_correction_s=round((site.s_delay_s if pick.wave == "S" else site.p_delay_s) - float(lag_s), 6),
                quality=_quality(pick),
                uncertainty_s=float(observed.uncertainties_s[number]),
            )
            if reason := next((text for text, holds in reasons.items() if holds), self._limits.refuses(corrected)):
                self._leave_out_pick(pick, reason)
            else:
                taken.add((site, pick.wave))
                yield Reading(corrected, site, float(km[number]))

    def _without_lone_untimed(self, readings: Sequence[Reading]) -> Iterator[Reading]:
        waves = Counter(reading.site for reading in readings)
        for reading in readings:
            if reading.pick.s_minus_p_only and waves[reading.site] < 2:
                self._leave_out_pick(reading.pick, "the station's clock is not trusted, and it has no S−P")
            else:
                yield reading

    def _site(self, picked: StationId, place: Place) -> Site:
        station = self._stations.listed_id(picked)
        known = self._sites.setdefault(station, {})
        if place not in known:
            correction = self._stations.correction(station)
            delays = [correction.delay_s(wave) if correction else 0.0 for wave in "PS"]
            new = Site(station, place, *(delay if abs(delay) <= _LARGEST_DELAY_S else 0.0 for delay in delays))
            known[place] = next((site for site in known.values() if _km_apart(site.place, place) <= _SAME_SITE_KM), new)
        return known[place]

    def _leave_out_pick(self, pick: Pick, reason: str) -> None:
        self._leave_out("pick", str(pick.station_id), reason)

    def _leave_out(self, noun: str, name: str, reason: str) -> None:
        self.left_out.setdefault((noun, reason), []).append(name)


def _quality(pick: Pick) -> int | None:
    """The older programs weigh by quality alone, so an uncertainty has to become one."""
    if pick.quality is None and pick.uncertainty_s and not pick.weight:
        return bisect_left(_QUALITY_LIMITS_S, pick.uncertainty_s)
    return pick.quality


def _km_apart(one: Place, other: Place) -> float:
    across_km = distance_azimuth(*one[:2], *other[:2])[0]
    return float(np.hypot(across_km, (one.elevation_m - other.elevation_m) / 1000))
