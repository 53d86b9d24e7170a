"""Every other waveform format that ObsPy reads. Such a file is decoded whole."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from seisviewer.formats.obspy_plugins import guarded_obspy, is_format, plugin, waveform_formats
from seisviewer.formats.waveforms.blocks import Block, Decoded, FileIndex
from seisviewer.formats.waveforms.exploration import ANSWERED_WARNINGS, read_seg2_headers, read_segy_headers
from seisviewer.formats.waveforms.seisan import long_mark_order, with_short_marks
from seisviewer.formats.waveforms.streams import channel_of_trace, numeric_samples
from seisviewer.formats.waveforms.win import name_win_channels
from seisviewer.model.errors import FileError, cause_of

if TYPE_CHECKING:
    from obspy import Trace

# Their readers give the same traces with and without samples. The others must be decoded to be indexed.
_HEADERS_SUFFICE = {"GSE1", "GSE2", "SEISAN", "SACXY", "SH_ASC", "Q", "SEGY", "SU", "Y", "GCF"}
# For formats whose headers say more of names and times than ObsPy takes from them.
_CORRECTIONS: dict[str, Callable[[FileIndex, Sequence["Trace"]], None]] = {
    "SEG2": read_seg2_headers,
    "SEGY": read_segy_headers,
    "SU": read_segy_headers,
    "WIN": name_win_channels,
}


@dataclass(frozen=True, slots=True, eq=False)
class _ObspyFile:
    """A block's `place` is the number of its trace. `starts` are the traces' own, before any correction."""

    path: Path
    format: str
    starts: list[int] = field(default_factory=list)

    def traces(self, warnings: list[str] | None = None, **options: bool) -> "list[Trace]":
        readable = with_short_marks(self.path) if self.format == "SEISAN" else nullcontext(self.path)
        with readable as path, guarded_obspy(warnings):
            return list(plugin("waveform", self.format, "readFormat")(str(path), **options))

    def headers(self, warnings: list[str]) -> "list[Trace]":
        if self.format in _HEADERS_SUFFICE:
            # ObsPy cannot skip an odd number of SEISAN's 2-byte samples, though it can read them.
            with suppress(ValueError):
                return self.traces(warnings, headonly=True)
        return self.traces(warnings)

    def decode(self, block: Block) -> Decoded:
        traces = self.traces()
        if block.place >= len(traces) or traces[block.place].stats.starttime.ns != self.starts[block.place]:
            raise FileError(self.path, "the file has changed since it was opened")
        return {number: numeric_samples(trace.data) for number, trace in enumerate(traces) if _is_numeric(trace)}


def index_with_obspy(path: Path) -> FileIndex | None:
    """None if ObsPy knows no such format."""
    known = (name for name in waveform_formats() if is_format("waveform", name, path))
    name = "SEISAN" if long_mark_order(path) else next(known, None)
    if name is None:
        return None
    source, warnings = _ObspyFile(path, name), list[str]()
    try:
        traces = source.headers(warnings)
    except Exception as error:
        raise FileError(path, f"cannot be read as {name}: {cause_of(error)}") from error
    source.starts.extend(trace.stats.starttime.ns for trace in traces)
    blocks, notes = [], []
    for number, trace in enumerate(traces):
        channel, stats = channel_of_trace(trace), trace.stats
        if not channel.station:
            # Exploration formats name nothing; their traces would otherwise all be one channel.
            channel = channel._replace(station=path.stem if len(traces) == 1 or channel.channel else f"{number + 1:04}")
        if _is_numeric(trace):
            blocks.append(Block(source, number, channel, stats.starttime.ns, float(stats.sampling_rate), stats.npts))
        else:
            notes.append(f"{channel} holds text or no samples")
    unanswered = [text for text in warnings if not any(known in text for known in ANSWERED_WARNINGS)]
    index = FileIndex(name, blocks, tuple(dict.fromkeys(notes)), warnings=unanswered)
    if correct := _CORRECTIONS.get(name):
        correct(index, traces)
    return index


def _is_numeric(trace: "Trace") -> bool:
    return trace.data.dtype.kind in "iuf"
