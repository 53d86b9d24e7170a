"""Detection with station coordinates: onsets are associated by travel time."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from seisviewer.association.detection.association import Association, associate
from seisviewer.association.detection.events import detected_event, with_stable_ids
from seisviewer.association.detection.grid import Grid, Site, grid_for
from seisviewer.association.detection.onset_table import OnsetTable
from seisviewer.association.detection.onsets import chosen_pick, onset_scanner, unpicked
from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.declaration import Declaration, StationSupport, TravelTimeSupport
from seisviewer.model.event import OWN_METHOD, Event, Origin
from seisviewer.model.evidence import MissingPick, Rule
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, nanoseconds, seconds
from seisviewer.model.velocity import VelocityModel

MIN_SITES = 3
# How often a station shows onsets is judged over at least this long on either side.
_MIN_RATE_REACH_S = 60.0
# Even an onset this faint counts for something, if it lies on a predicted time.
_FAINTEST = 0.03
# In resolution steps: timing moves an onset by much less than this.
_TIMING_STEPS = 50


def placed_sites(data: ContinuousData, span: Span) -> dict[StationId, Site]:
    """The stations that record during `span` and have coordinates."""
    found = ((id_, data.stations.find_sensor(ChannelId(*id_), span.start)) for id_ in data.recording(span))
    return {id_: (*station.position, station.elevation_m) for id_, station in found if station and station.position}


def _may_start_in(tile: Span, association: Association) -> bool:
    """Timing onsets is slow, so it is not done for the events of the tiles on either side."""
    onsets = [arrival.onset.candidate for arrival in association.arrivals if arrival.onset]
    slack_s = _TIMING_STEPS * max(onset.resolution_s for onset in onsets)
    return tile.padded(slack_s, slack_s).holds(min(onset.time for onset in onsets))


class TravelTimeDetector:
    def __init__(self, data: ContinuousData, model: VelocityModel, settings: DetectionSettings) -> None:
        self._data, self._model, self._settings = data, model, settings
        self._scanner = onset_scanner(data, settings.method, _FAINTEST)

    def events(self, tile: Span, check: Callable[[], None]) -> Iterator[Event]:
        """Those that start in `tile`. Events on either side compete for onsets, and are then dropped."""
        sites = placed_sites(self._data, tile.padded(_MIN_RATE_REACH_S, _MIN_RATE_REACH_S))
        if len(sites) < MIN_SITES:
            return
        grid = grid_for(tuple(sites.values()), self._model)
        anchors = tile.padded(grid.reach_s, grid.reach_s)
        # A wide network's loose timing is made up for by knowing its stations to be quiet for longer.
        rate_reach_s = max(_MIN_RATE_REACH_S, 1.5 * grid.reach_s)
        seen = anchors.padded(rate_reach_s, rate_reach_s)
        grid = grid.corrected(map(self._data.stations.correction, sites), seen.start, (tile.start + tile.end) // 2)
        scanned = []
        for station in sites:
            check()
            scanned.append(self._scanner.scan(station, seen))
        anchors_s = seconds(anchors.start - seen.start), seconds(anchors.end - seen.start)
        min_stations = min(self._settings.min_stations, len(sites))
        table = OnsetTable(scanned, seen, rate_reach_s)
        for association in associate(table, grid, anchors_s, self._settings.min_score, min_stations, check):
            check()
            if _may_start_in(tile, association):
                event = self._event(association, table, list(sites), grid)
                if tile.holds(event.picks[0].time):
                    yield event

    def _event(self, association: Association, table: OnsetTable, stations: list[StationId], grid: Grid) -> Event:
        east, north, depth, origin_s = association.trial.tolist()
        latitude, longitude = map(float, grid.projection.to_degrees(east, north))
        start = Origin(table.start + nanoseconds(origin_s), latitude, longitude, depth, method=OWN_METHOD)
        timed, missing = [], []
        for row, predicted, onset, reason in association.arrivals:
            if onset:
                timed.append(chosen_pick(onset, table.onsets[row], Rule.ASSOCIATION, predicted))
            else:
                evidence = unpicked(reason, table.onsets[row], Rule.ASSOCIATION, predicted)
                missing.append(MissingPick(stations[row // 2], "PS"[row % 2], evidence))
        named = (self._named(pick, start) for pick in timed)
        picks = with_stable_ids(named, min(pick.time for pick in timed))
        support = tuple(StationSupport(stations[each[0]], *each[1:]) for each in association.support)
        why = TravelTimeSupport(self._settings.method, support, round(association.score, 3), association.score_needed)
        return detected_event(picks, missing, start, Declaration(travel_time=why))

    def _named(self, pick: Pick, origin: Origin) -> Pick:
        """An S that is nearer to Sg than to the first S is called so, or location would take it for Sn."""
        station = self._data.stations.find_sensor(pick.channel, pick.time)
        expected = dict(predicted_arrivals(origin, station, self._model)) if station and pick.phase == "S" else {}
        is_sg = "Sg" in expected and pick.time > (expected["S"] + expected["Sg"]) // 2
        return replace(pick, phase="Sg") if is_sg else pick
