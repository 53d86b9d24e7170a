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


class Bearing(NamedTuple):
    distance_km: float
    azimuth_deg: float
    back_azimuth_deg: float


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
        self._time = event.time if event else None
        self._setup, self._stations = setup, stations
        self._fixed_vp_vs, self._distant_ready = fixed_vp_vs, distant_ready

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
        """By pick. Against an imported origin they are recomputed, so that they follow the analyst's edits."""
        if self.origin is None:
            return {}
        if self.origin.method == OWN_METHOD:
            return {arrival.pick_id: arrival for arrival in self.origin.arrivals}
        if self.distant and not self._distant_ready:
            return {}
        arrivals = arrivals_for(self.origin, self.picks, self._setup.stations, self._setup.model)
        return {arrival.pick_id: arrival for arrival in arrivals}

    def residual_s(self, pick: Pick) -> float | None:
        arrival = self.arrivals.get(pick.id)
        return arrival.residual_s if arrival else None

    @cached_property
    def wadati(self) -> WadatiFit:
        origin = self.origin and replace(self.origin, arrivals=tuple(self.arrivals.values()))
        return fit_wadati(self.picks, self._fixed_vp_vs, origin=origin, stations=self._setup.stations)

    @cached_property
    def outliers(self) -> dict[str, str]:
        """Why each flagged pick is flagged."""
        flagged = dict.fromkeys(self.wadati.outlier_pick_ids, "off the Wadati line")
        for pick in self.picks:
            if (arrival := self.arrivals.get(pick.id)) and arrival.outlier and not pick.rejected:
                flagged[pick.id] = " and ".join(filter(None, (flagged.get(pick.id), "far from its predicted time")))
        return flagged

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
        return "press L to locate"
