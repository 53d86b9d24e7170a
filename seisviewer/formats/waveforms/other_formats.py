"""Every other waveform format that ObsPy reads. Such a file is decoded whole."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from seisviewer.formats.waveforms.blocks import Block, Decoded, FileIndex
from seisviewer.formats.waveforms.obspy_plugins import guarded_obspy, is_format, plugin, waveform_formats
from seisviewer.formats.waveforms.streams import channel_of_trace, numeric_samples
from seisviewer.model.errors import FileError, cause_of

if TYPE_CHECKING:
    from obspy import Trace

# Their readers give the same traces with and without samples. The others must be decoded to be indexed.
_HEADERS_SUFFICE = {"GSE1", "GSE2", "SEISAN", "SACXY", "SH_ASC", "Q", "SEGY", "SU", "Y", "GCF"}


@dataclass(frozen=True, slots=True, eq=False)
class _ObspyFile:
    """A block's `place` is the number of its trace."""

    path: Path
    format: str

    def traces(self, **options: bool) -> "list[Trace]":
        with guarded_obspy():
            return list(plugin("waveform", self.format, "readFormat")(str(self.path), **options))

    def decode(self, block: Block) -> Decoded:
        traces = self.traces()
        if block.place >= len(traces) or traces[block.place].stats.starttime.ns != block.start:
            raise FileError(self.path, "the file has changed since it was opened")
        return {number: numeric_samples(trace.data) for number, trace in enumerate(traces) if _is_numeric(trace)}


def index_with_obspy(path: Path) -> FileIndex | None:
    """None if ObsPy knows no such format."""
    name = next((name for name in waveform_formats() if is_format("waveform", name, path)), None)
    if name is None:
        return None
    source = _ObspyFile(path, name)
    try:
        traces = source.traces(headonly=True) if name in _HEADERS_SUFFICE else source.traces()
    except Exception as error:
        raise FileError(path, f"cannot be read as {name}: {cause_of(error)}") from error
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
    return FileIndex(name, blocks, tuple(dict.fromkeys(notes)))


def _is_numeric(trace: "Trace") -> bool:
    return trace.data.dtype.kind in "iuf"
