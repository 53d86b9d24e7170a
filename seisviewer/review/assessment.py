"""How an event's picks agree with each other and with its origin. Each part is worked out when first asked for."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.locator import CannotLocate, arrivals_for, locate
from seisviewer.location.predicted import FLAT_EARTH_KM
from seisviewer.location.wadati import WadatiFit, fit_wadati
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import OWN_METHOD, Arrival, Event, Origin
from seisviewer.model.pick import Pick
from seisviewer.model.station import Station
from seisviewer.pipeline.setup import Setup
from seisviewer.review.warnings.case import Case
from seisviewer.review.warnings.missed import MissedOnset, missed_onsets, trial_picks
from seisviewer.review.warnings.timing import Timing, timing_by_location, timing_by_wadati
from seisviewer.review.warnings.verdict import PickWarning, cases_of, warning_of

AWAITS_LOCATING = "press L to locate"


class Bearing(NamedTuple):
    distance_km: float
    azimuth_deg: float
    back_azimuth_deg: float


class Suggestion(NamedTuple):
    """An onset on offer: in place of the pick of that id, or with none, for a phase that has no pick."""

    station: StationId
    wave: str
    time: int
    pick_id: str | None = None


class Assessment:
    """`distant_ready` says that TauP's times for this origin are cached, so that residuals from it cost nothing."""

    def __init__(
        self,
        event: Event | None,
        setup: Setup,
        stations: Sequence[StationId] = (),
        *,
        fixed_vp_vs: float | None = None,
        distant_ready: bool = False,
    ) -> None:
        self.picks: tuple[Pick, ...] = event.picks if event else ()
        self.origin: Origin | None = event.origin if event else None
        self._missing = event.missing_picks if event else ()
        self._time = event.time if event else None
        self._setup, self._stations = setup, stations
        self._fixed_vp_vs, self._distant_ready = fixed_vp_vs, distant_ready

    @classmethod
    def whole(cls, event: Event, setup: Setup) -> "Assessment":
        """For work that can wait for TauP, such as an export."""
        return cls(event, setup, distant_ready=True)

    @cached_property
    def picks_by_station(self) -> dict[StationId, list[Pick]]:
        by_station: dict[StationId, list[Pick]] = {}
        for pick in sorted(self.picks, key=lambda pick: pick.time):
            by_station.setdefault(pick.station_id, []).append(pick)
        return by_station

    def first_time(self, station: StationId, wave: str) -> int | None:
        picks = self.picks_by_station.get(station, ())
        return next((pick.time for pick in picks if pick.wave == wave and not pick.rejected), None)

    @cached_property
    def places(self) -> dict[StationId, Station]:
        """The stations that have coordinates, each at the place of the sensor that it was first picked on."""
        found = ((id_, self._sensor(id_)) for id_ in self._stations)
        return {id_: station for id_, station in found if station and station.position}

    def _sensor(self, station: StationId) -> Station | None:
        if self._time is None:
            return self._setup.stations.find(station)
        picks = self.picks_by_station.get(station)
        return self._setup.stations.find_sensor(picks[0].channel if picks else ChannelId(*station), self._time)

    @cached_property
    def bearings(self) -> dict[StationId, Bearing]:
        if not (self.origin and self.origin.epicentre and self.places):
            return {}
        latitudes, longitudes = zip(*(place.position or (0, 0) for place in self.places.values()), strict=True)
        columns = (column.tolist() for column in distance_azimuth(*self.origin.epicentre, latitudes, longitudes))
        return dict(zip(self.places, map(Bearing, *columns), strict=True))

    @property
    def distant(self) -> bool:
        """Whether any station is beyond the reach of the layered model."""
        return any(bearing.distance_km > FLAT_EARTH_KM for bearing in self.bearings.values())

    @cached_property
    def arrivals(self) -> dict[str, Arrival]:
        """By pick, rejected ones too. Against an imported origin they are recomputed, so that they follow edits."""
        stored = self._stored_arrivals if self.origin and self.origin.method == OWN_METHOD else {}
        if all(pick.id in stored for pick in self.picks):
            return stored
        return self._fresh_arrivals(self.picks) | stored

    @cached_property
    def _stored_arrivals(self) -> dict[str, Arrival]:
        return {arrival.pick_id: arrival for arrival in self.origin.arrivals} if self.origin else {}

    @property
    def _awaits_distant_times(self) -> bool:
        return bool(self.origin and self.origin.method != OWN_METHOD and not self._distant_ready and self.distant)

    def _fresh_arrivals(self, picks: Sequence[Pick]) -> dict[str, Arrival]:
        if self.origin is None or not picks or self._awaits_distant_times:
            return {}
        return {one.pick_id: one for one in arrivals_for(self.origin, picks, self._setup.stations, self._setup.model)}

    def weight(self, pick: Pick) -> float | None:
        """What it counted for in the preferred origin, as that origin states it. None if the origin does not say."""
        if not pick.used:
            return 0.0
        arrival = self._stored_arrivals.get(pick.id)
        return arrival.weight if arrival else None

    def residual_s(self, pick: Pick) -> float | None:
        arrival = self.arrivals.get(pick.id)
        return arrival.residual_s if arrival else None

    @cached_property
    def wadati(self) -> WadatiFit:
        return self._wadati(self._fixed_vp_vs)

    def _wadati(self, fixed_vp_vs: float | None) -> WadatiFit:
        origin = self.origin and replace(self.origin, arrivals=tuple(self.arrivals.values()))
        return fit_wadati(self.picks, fixed_vp_vs, origin=origin, stations=self._setup.stations)

    @cached_property
    def warnings(self) -> dict[str, PickWarning]:
        """By id, the picks that are probably wrong."""
        return {case.pick.id: warning for case in self.cases if (warning := warning_of(case))}

    @cached_property
    def missed(self) -> list[MissedOnset]:
        return missed_onsets(self._trials, self._timings)

    def keep_warnings_of(self, previous: "Assessment") -> None:
        """For the steps of a drag, which are judged anew only when the pointer rests."""
        self.warnings, self.missed = previous.warnings, previous.missed

    def withhold_warnings(self) -> None:
        """For a lesson in which the student is to find the wrong pick."""
        self.warnings, self.missed = {}, []

    def warns_as(self, other: "Assessment") -> bool:
        return (self.warnings, self.missed) == (other.warnings, other.missed)

    def suggestions_at(self, station: StationId, first_pick_id: str | None = None) -> list[Suggestion]:
        better = (
            Suggestion(station, pick.wave, warning.better_time, pick.id)
            for pick in self.picks_by_station.get(station, ())
            if (warning := self.warnings.get(pick.id)) and warning.better_time is not None
        )
        missed = (Suggestion(*one) for one in self.missed if one.station == station)
        return [*sorted(better, key=lambda one: one.pick_id != first_pick_id), *missed]

    @cached_property
    def cases(self) -> list[Case]:
        return cases_of(self.picks, self._timings)

    @cached_property
    def _trials(self) -> list[Pick]:
        return trial_picks(self.picks, self._missing)

    @cached_property
    def _timings(self) -> dict[str, Timing]:
        """They ignore how the Wadati panel is set, so that the window and an export agree."""
        found = {}
        if self.origin and self.origin.epicentre:
            arrivals = self.arrivals | self._fresh_arrivals(self._trials)
            found = timing_by_location([*self.picks, *self._trials], self.origin, arrivals, self._setup.model)
        if self._awaits_distant_times or all(pick.id in found for pick in self.picks if pick.wave):
            return found
        return timing_by_wadati(self.picks, self._wadati(None) if self._fixed_vp_vs else self.wadati) | found

    @cached_property
    def why_unlocated(self) -> str:
        if self.origin and self.origin.epicentre:
            return ""
        if not self.places:
            return "no station coordinates"
        try:
            locate(self.picks, self._setup.stations, self._setup.model)
        except CannotLocate as error:
            return str(error)
        return AWAITS_LOCATING
