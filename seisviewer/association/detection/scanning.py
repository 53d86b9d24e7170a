"""Runs a one-station function over continuous data, in pieces that lie on an absolute time grid."""

from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar

from seisviewer.dsp.filters import BandError
from seisviewer.dsp.ground_motion import NoMotionError, ground_motion
from seisviewer.model.codes import StationId
from seisviewer.model.errors import cause_of
from seisviewer.model.motion import Motion
from seisviewer.model.record import Record, Waveforms, channels_by_station, read_record
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, Span

_FIRST_PIECE = Span(0, 100 * SECOND)


class Timed(Protocol):
    @property
    def time(self) -> int: ...


Found = TypeVar("Found", bound=Timed)


class Scanned(NamedTuple, Generic[Found]):
    """What one station showed, and when it was recording."""

    found: list[Found]
    live: list[Span]


def cells(span: Span, length: int, offset: int = 0) -> Iterator[Span]:
    """The cells that `span` touches, of a grid counted from `offset` after 1970."""
    first = span.start - (span.start - offset) % length
    return (Span(start, start + length) for start in range(first, span.end, length))


class ContinuousData:
    """The waveforms and stations that detection reads. `on_failure` is told where a picker raised, and why."""

    def __init__(
        self, waveforms: Waveforms, stations: Stations, on_failure: Callable[[StationId, str], None] | None = None
    ) -> None:
        self.waveforms, self.stations, self.on_failure = waveforms, stations, on_failure
        self._channels = channels_by_station(waveforms)
        self.station_count = len(self._channels)
        self.with_several_locations = {
            id_ for id_, own in self._channels.items() if own[0].location != own[-1].location
        }

    def recording(self, span: Span) -> list[StationId]:
        return list(channels_by_station(self.waveforms, span))

    def read(self, station: StationId, span: Span) -> Record:
        return read_record(self.waveforms, self._channels[station], span)

    def motion(self, record: Record) -> Motion | None:
        try:
            return ground_motion(record, self.stations.find(record.station, record.span.start if record.span else None))
        except NoMotionError:
            return None


class Scanner(Generic[Found]):
    """A piece is always read with the same padding, so what is found in it never depends on who asks.

    The pieces follow on from `first_piece`, and `find` gives what lies within the piece.
    Pieces outside the latest request are forgotten.
    """

    def __init__(
        self,
        data: ContinuousData,
        find: Callable[[Motion, Span], list[Found]],
        padding_s: float,
        first_piece: Span = _FIRST_PIECE,
    ) -> None:
        self._data, self._find, self._padding_s, self._first_piece = data, find, padding_s, first_piece
        self._pieces: dict[StationId, dict[Span, Scanned[Found]]] = {}

    def scan(self, station: StationId, span: Span) -> Scanned[Found]:
        known, (offset, end) = self._pieces.get(station, {}), self._first_piece
        pieces = {
            piece: known.get(piece) or self._scan_piece(station, piece) for piece in cells(span, end - offset, offset)
        }
        self._pieces[station] = pieces
        found = [each for piece in pieces.values() for each in piece.found if span.holds(each.time)]
        return Scanned(found, [live for piece in pieces.values() for live in piece.live])

    def _scan_piece(self, station: StationId, piece: Span) -> Scanned[Found]:
        record = self._data.read(station, piece.padded(self._padding_s, self._padding_s))
        motion = self._data.motion(record)
        if motion is None:
            return Scanned([], [])
        try:
            found = self._find(motion, piece)
        except BandError:
            return Scanned([], [])
        except Exception as error:  # a plug-in can raise anything, and one station must not stop the rest
            if self._data.on_failure is None:
                raise
            self._data.on_failure(station, cause_of(error))
            return Scanned([], [])
        used = next(channel for channel in record.channels if channel.id == motion.channel_of(0))
        return Scanned(found, [segment.span.within(piece).within(motion.span) for segment in used.segments])
