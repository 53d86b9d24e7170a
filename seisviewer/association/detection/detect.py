"""Groups the picks of continuous records into events.

Time is divided into five-minute tiles counted from 1970. A tile's events follow from the data in and around it
alone, and a chunk is a run of tiles, so the result is the same however the work is split.
"""

from collections.abc import Iterator
from functools import partial

from seisviewer.association.detection.by_coincidence import CoincidenceDetector
from seisviewer.association.detection.by_travel_time import MIN_SITES, TravelTimeDetector, placed_sites
from seisviewer.association.detection.levels import with_other_levels
from seisviewer.association.detection.scanning import ContinuousData, cells
from seisviewer.association.detection.settings import COINCIDENCE, TRAVEL_TIME, DetectionSettings
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.times import SECOND, Span, clock_time, enclosing
from seisviewer.model.velocity import VelocityModel

_TILE_MINUTES = 5
_TILE = _TILE_MINUTES * 60 * SECOND


class EventFinder:
    """Remembers the onsets around the last tile, so that the one before or after it need not find them again."""

    def __init__(self, data: ContinuousData, model: VelocityModel, settings: DetectionSettings) -> None:
        self._data, self._method = data, settings.method
        by_travel_time = association_for(data, settings) == TRAVEL_TIME
        self._detector = (
            TravelTimeDetector(data, model, settings) if by_travel_time else CoincidenceDetector(data, settings)
        )

    def events(self, span: Span | None = None, progress: Progress = no_progress) -> Iterator[Event]:
        """Unnamed, with a first estimate of their origin, by first pick. With `span`, those that start in it."""
        parts = tiles(self._data.waveforms, span)
        for done, part in enumerate(parts):
            check = partial(progress, done / len(parts), f"Detecting at {clock_time(part.start, 0, date=True)}")
            tile = next(cells(part, _TILE))
            own = (event for event in self._detector.events(tile, check) if part.holds(event.picks[0].time))
            for event in sorted(own, key=lambda event: (event.picks[0].time, event.id)):
                yield with_other_levels(event, self._data, self._method)


def tiles_a_chunk(settings: DetectionSettings) -> int:
    return max(round(settings.chunk_minutes / _TILE_MINUTES), 1)


def plan_chunks(waveforms: Waveforms, settings: DetectionSettings, span: Span | None = None) -> list[Span]:
    """Stretches that do not overlap and skip time without data. Their events, in order, are those of the whole."""
    length = tiles_a_chunk(settings) * _TILE
    chunks: dict[int, Span] = {}
    for tile in tiles(waveforms, span):
        number = tile.start // length
        chunks[number] = Span(chunks.get(number, tile).start, tile.end)
    return list(chunks.values())


def association_for(data: ContinuousData, settings: DetectionSettings) -> str:
    """`TRAVEL_TIME` or `COINCIDENCE`: which one these settings use on these stations."""
    whole = enclosing([extent.span for extent in data.waveforms.extents])
    if whole is None or settings.association == COINCIDENCE:
        return COINCIDENCE
    placed = len(placed_sites(data, whole))
    if settings.association != TRAVEL_TIME:
        return TRAVEL_TIME if placed >= max(MIN_SITES, len(data.recording(whole)) / 2) else COINCIDENCE
    if placed < MIN_SITES:
        raise SeisViewerError(f"association by travel time needs coordinates for {MIN_SITES} stations; has {placed}")
    return TRAVEL_TIME


def tiles(waveforms: Waveforms, span: Span | None) -> list[Span]:
    """Those that hold data, cut to `span`."""
    recorded = {extent.span for extent in waveforms.extents if span is None or extent.span.overlaps(span)}
    touched = {tile for each in recorded for tile in cells(each.within(span or each), _TILE)}
    return [tile.within(span or tile) for tile in sorted(touched)]
