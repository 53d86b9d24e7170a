"""Detection with station coordinates: onsets are associated by travel time, located and measured."""

from collections.abc import Callable, Iterator, Sequence

from seisviewer.model.codes import StationId
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, nanoseconds, seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.network.detection.association import Association, associate
from seisviewer.network.detection.events import detected_event, span_around, with_stable_ids
from seisviewer.network.detection.grid import Grid, Site, grid_for
from seisviewer.network.detection.onset_table import RATE_REACH_S, OnsetTable
from seisviewer.network.detection.scanning import Network, Scanner
from seisviewer.network.detection.settings import DetectionSettings
from seisviewer.network.location import CannotLocate, locate
from seisviewer.picking.auto.candidates import candidate_onsets
from seisviewer.picking.onset import describe_onset

FEWEST_SITES = 3
_PADDING_S = 10.0
_METHOD = "auto"


def placed_sites(network: Network, span: Span) -> dict[StationId, Site]:
    """The stations that record during `span` and have coordinates."""
    found = ((id_, network.stations.find(id_, span.start)) for id_ in network.recording(span))
    return {id_: (*station.position, station.elevation_m) for id_, station in found if station and station.position}


class TravelTimeDetector:
    def __init__(self, network: Network, model: VelocityModel, settings: DetectionSettings) -> None:
        self._network, self._model, self._settings = network, model, settings
        self._scanner = Scanner(network, candidate_onsets, _PADDING_S)

    def events(self, tile: Span, check: Callable[[], None]) -> Iterator[Event]:
        """Those that may start in `tile`. Events on either side compete for onsets, and are then dropped."""
        sites = placed_sites(self._network, tile.padded(RATE_REACH_S, RATE_REACH_S))
        if len(sites) < FEWEST_SITES:
            return
        grid = grid_for(tuple(sites.values()), self._model)
        anchors = tile.padded(grid.reach_s, grid.reach_s)
        seen = anchors.padded(RATE_REACH_S, max(RATE_REACH_S, grid.reach_s))
        scanned = []
        for station in sites:
            check()
            scanned.append(self._scanner.scan(station, seen))
        anchors_s = seconds(anchors.start - seen.start), seconds(anchors.end - seen.start)
        least_stations = min(self._settings.least_stations, len(sites))
        found = associate(OnsetTable(scanned, seen), grid, anchors_s, self._settings.least_score, least_stations, check)
        for association in found:
            check()
            near = tile.padded(1, 1).holds(_first_onset(association))
            if near and (event := self._event(association, list(sites), grid, seen)):
                yield event

    def _event(self, association: Association, ids: Sequence[StationId], grid: Grid, seen: Span) -> Event | None:
        first = _first_onset(association)
        span = span_around(first, max(onset.time for _, onset in association.onsets)).padded(5, 0)
        records, picks = [], list[Pick]()
        for number in sorted({number for number, _ in association.onsets}):
            records.append(self._network.read(ids[number], span))
            if motion := self._network.motion(records[-1]):
                own = (onset for at, onset in association.onsets if at == number and motion.span.holds(onset.time))
                picks += (describe_onset(motion, motion.index_of(onset.time), onset.phase, _METHOD) for onset in own)
        east, north, depth, origin_s = association.trial.tolist()
        latitude, longitude = map(float, grid.projection.to_degrees(east, north))
        start = Origin(seen.start + nanoseconds(origin_s), latitude, longitude, depth)
        named = with_stable_ids(picks, first)
        try:
            origin = locate(named, self._network.stations, self._model, start=start)
        except CannotLocate:
            return None
        return detected_event(named, origin, records, self._network.stations, self._model)


def _first_onset(association: Association) -> int:
    return min(onset.time for _, onset in association.onsets)
