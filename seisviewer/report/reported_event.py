"""An event with all that its pages are made from."""

import math
from dataclasses import dataclass
from functools import cached_property

from seisviewer.location.local_grid import grid_centre
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event
from seisviewer.model.record import Waveforms
from seisviewer.model.times import Span
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.wording import distance_text
from seisviewer.review.assessment import Assessment
from seisviewer.review.coverage import Coverage
from seisviewer.review.ordering import Sort, sorted_stations

# Around the origin and the picks of an event that has no span of its own.
_LEAD_S, _CODA_S = 10, 30


@dataclass(frozen=True)
class ReportedEvent:
    event: Event
    setup: Setup
    waveforms: Waveforms
    coverage: Coverage

    @cached_property
    def span(self) -> Span | None:
        if self.event.span or self.event.time is None:
            return self.event.span
        times = [self.event.time, *(pick.time for pick in self.event.picks)]
        return Span(min(times), max(times)).padded(_LEAD_S, _CODA_S)

    @cached_property
    def is_on_grid(self) -> bool:
        return bool(grid_centre(self.setup.station_list))

    @property
    def time_decimals(self) -> int:
        """Of an origin time or a residual. The waves cross a mine's array in milliseconds."""
        return 4 if self.is_on_grid else 2

    def distance_text(self, station: StationId) -> str:
        km = self.distance_and_azimuth(station)[0]
        return "" if km is None else f"{1000 * km:.0f} m" if self.is_on_grid else distance_text(km)

    @cached_property
    def recorded(self) -> set[StationId]:
        """The stations with seismic waveforms at its time."""
        span = self.span
        return {id_ for id_ in self.coverage.stations(span) if self.coverage.sensors(id_, span)} if span else set()

    @cached_property
    def assessment(self) -> Assessment:
        return Assessment(self.event, self.setup, sorted(self._picked_or_recorded), distant_ready=True)

    @cached_property
    def stations(self) -> list[StationId]:
        """The nearest first."""
        stations = sorted_stations(self._picked_or_recorded, Sort.DISTANCE, self.assessment)
        return sorted(stations, key=lambda id_: math.inf if (km := self.distance_and_azimuth(id_)[0]) is None else km)

    def distance_and_azimuth(self, station: StationId) -> tuple[float | None, float | None]:
        """In km and degrees from the epicentre. Without coordinates, they are what the origin's arrivals state."""
        if bearing := self.assessment.bearings.get(station):
            return bearing.distance_km, bearing.azimuth_deg
        picks = {pick.id for pick in self.assessment.picks_by_station.get(station, ())}
        arrivals = self.event.origin.arrivals if self.event.origin else ()
        return next(((each.distance_km, each.azimuth_deg) for each in arrivals if each.pick_id in picks), (None, None))

    @property
    def _picked_or_recorded(self) -> set[StationId]:
        return self.recorded.union(pick.station_id for pick in self.event.picks)
