"""Indexed waveform files, read on demand."""

import threading
from collections import OrderedDict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from seisviewer.formats.waveforms.blocks import Block, SampleSource
from seisviewer.formats.waveforms.holding import Holding
from seisviewer.formats.waveforms.timeline import Timeline
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.record import Channel
from seisviewer.model.times import Span

CACHE_BYTES = 256 * 2**20


class Archive:
    """A `Waveforms` that any thread may read. It pickles without its cache.

    `files` are the user's own paths: for waveforms out of a zip or tar file, that file. `holdings` are by those.
    `scratch` owns the folder that those were unpacked into, so a pickled copy can read them only while the original
    lives.
    """

    def __init__(
        self,
        blocks: Iterable[Block] = (),
        holdings: Mapping[Path, Holding] | None = None,
        *,
        scratch: object = None,
        cache_bytes: int = CACHE_BYTES,
    ) -> None:
        by_channel: dict[ChannelId, list[Block]] = {}
        for block in blocks:
            by_channel.setdefault(block.channel, []).append(block)
        self._timelines = {channel: Timeline(by_channel[channel]) for channel in sorted(by_channel)}
        self.extents = tuple(extent for timeline in self._timelines.values() for extent in timeline.extents)
        self.holdings = holdings or {}
        self.files = tuple(self.holdings)
        self._scratch = scratch
        self._cache = _Cache(cache_bytes)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_scratch": None}

    @property
    def cached_bytes(self) -> int:
        return self._cache.size

    def read(self, channel: ChannelId, span: Span) -> Channel:
        """Raises `FileError` if a file that holds these samples is gone or damaged."""
        timeline = self._timelines.get(channel)
        return Channel(channel, timeline.segments(span, self._samples) if timeline else ())

    def _samples(self, block: Block) -> NDArray[Any]:
        samples = self._cache.get((block.source, block.place))
        if samples is None:
            try:
                decoded = block.source.decode(block)
                samples = decoded[block.place]
            except Exception as error:
                raise FileError(block.source.path, cause_of(error)) from error
            for place, others in decoded.items():
                self._cache.put((block.source, place), others)
        if len(samples) != block.count:
            raise FileError(block.source.path, f"{block.channel} has {len(samples)} of its {block.count} samples")
        return samples


class _Cache:
    """Drops the least recently used arrays to stay within `limit` bytes."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.size = 0
        self._arrays: OrderedDict[tuple[SampleSource, Any], NDArray[Any]] = OrderedDict()
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type["_Cache"], tuple[int]]:
        return _Cache, (self.limit,)

    def get(self, key: tuple[SampleSource, Any]) -> NDArray[Any] | None:
        with self._lock:
            if key in self._arrays:
                self._arrays.move_to_end(key)
            return self._arrays.get(key)

    def put(self, key: tuple[SampleSource, Any], samples: NDArray[Any]) -> None:
        with self._lock:
            if key not in self._arrays and samples.nbytes <= self.limit:
                self._arrays[key] = samples
                self.size += samples.nbytes
            while self.size > self.limit:
                self.size -= self._arrays.popitem(last=False)[1].nbytes
