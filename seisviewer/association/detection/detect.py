"""Finds the events in continuous records.

Time is divided into five-minute tiles counted from 1970. A tile's events follow from the data in and around it
alone, and a chunk is a run of tiles, so the result is the same however the work is split.
"""

from collections.abc import Iterator
from functools import partial

from seisviewer.association.detection.by_coincidence import CoincidenceDetector
from seisviewer.association.detection.by_travel_time import FEWEST_SITES, TravelTimeDetector, placed_sites
from seisviewer.association.detection.scanning import Network, cells
from seisviewer.association.detection.settings import COINCIDENCE, TRAVEL_TIME, DetectionSettings
from seisviewer.location.default_models import default_model
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, Span, clock_time, enclosing
from seisviewer.model.velocity import VelocityModel

_TILE_MINUTES = 5
_TILE = _TILE_MINUTES * 60 * SECOND


def detect(
    waveforms: Waveforms,
    stations: Stations,
    model: VelocityModel | None,
    settings: DetectionSettings,
    *,
    span: Span | None = None,
    progress: Progress = no_progress,
) -> Iterator[Event]:
    """Events as they are found, by first pick. With `span`, only those whose first pick lies in it."""
    parts = _tiles(waveforms, span)
    kind = TravelTimeDetector if association_for(waveforms, stations, settings) == TRAVEL_TIME else CoincidenceDetector
    detector = kind(Network(waveforms, stations), model or default_model(), settings)
    for done, part in enumerate(parts):
        check = partial(progress, done / len(parts), f"Detecting at {clock_time(part.start, 0, date=True)}")
        tile = next(cells(part, _TILE))
        own = (event for event in detector.events(tile, check) if part.holds(event.picks[0].time))
        yield from sorted(own, key=lambda event: (event.picks[0].time, event.name))


def plan_chunks(waveforms: Waveforms, settings: DetectionSettings, span: Span | None = None) -> list[Span]:
    """Stretches that do not overlap and skip time without data. Their events, in order, are those of `detect`."""
    length = max(round(settings.chunk_minutes / _TILE_MINUTES), 1) * _TILE
    chunks: dict[int, Span] = {}
    for tile in _tiles(waveforms, span):
        number = tile.start // length
        chunks[number] = Span(chunks.get(number, tile).start, tile.end)
    return list(chunks.values())


def detect_chunk(
    waveforms: Waveforms, chunk: Span, stations: Stations, model: VelocityModel | None, settings: DetectionSettings
) -> list[Event]:
    """One job for a batch runner. It reads a little beyond `chunk` on both sides."""
    return list(detect(waveforms, stations, model, settings, span=chunk))


def association_for(waveforms: Waveforms, stations: Stations, settings: DetectionSettings) -> str:
    """`TRAVEL_TIME` or `COINCIDENCE`: which one these settings use on these stations."""
    whole = enclosing([extent.span for extent in waveforms.extents])
    if whole is None or settings.association == COINCIDENCE:
        return COINCIDENCE
    network = Network(waveforms, stations)
    placed = len(placed_sites(network, whole))
    if settings.association != TRAVEL_TIME:
        return TRAVEL_TIME if placed >= max(FEWEST_SITES, len(network.recording(whole)) / 2) else COINCIDENCE
    if placed < FEWEST_SITES:
        raise SeisViewerError(f"association by travel time needs coordinates for {FEWEST_SITES} stations; has {placed}")
    return TRAVEL_TIME


def _tiles(waveforms: Waveforms, span: Span | None) -> list[Span]:
    """Those that hold data, cut to `span`."""
    recorded = {extent.span for extent in waveforms.extents if span is None or extent.span.overlaps(span)}
    tiles = {tile for each in recorded for tile in cells(each.within(span or each), _TILE)}
    return [tile.within(span or tile) for tile in sorted(tiles)]
