"""K-NET and KiK-net ASCII: one component a file, under a header that has the station's place and the scale."""

import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from seisviewer.formats.obspy_plugins import guarded_obspy, plugin
from seisviewer.formats.stations.responses import displacement_response
from seisviewer.formats.stations.sites import Sensor, station_at
from seisviewer.formats.text import decode, numbered_lines, read_text
from seisviewer.formats.values import BadValue
from seisviewer.formats.waveforms.blocks import Block, Decoded, FileIndex
from seisviewer.formats.waveforms.streams import channel_of_trace
from seisviewer.model.errors import FileError, cause_of

if TYPE_CHECKING:
    from obspy import Trace

_HEADER = re.compile(r"\s*Origin Time\s.*^\s*Station Code\s", re.DOTALL | re.MULTILINE)


def is_knet(head: bytes) -> bool:
    return bool(_HEADER.match(decode(head)))


@dataclass(frozen=True, slots=True, eq=False)
class _KnetFile:
    path: Path

    def trace(self) -> "Trace":
        lines = (line.strip() for _, line in numbered_lines(read_text(self.path)))
        text = io.BytesIO("\n".join(filter(None, lines)).encode())
        try:
            with guarded_obspy():
                return plugin("waveform", "KNET", "readFormat")(text)[0]
        except Exception as error:
            raise FileError(self.path, f"cannot be read as K-NET ASCII: {cause_of(error)}") from error

    def decode(self, block: Block) -> Decoded:
        trace = self.trace()
        if (channel_of_trace(trace), trace.stats.starttime.ns) != (block.channel, block.start):
            raise FileError(self.path, "the file has changed since it was opened")
        return {0: trace.data}


def index_knet(path: Path) -> FileIndex:
    source = _KnetFile(path)
    trace = source.trace()
    stats, header, channel = trace.stats, trace.stats.get("knet"), channel_of_trace(trace)
    if header is None:
        raise FileError(path, "its K-NET header is cut short")
    index = FileIndex("K-NET", [Block(source, 0, channel, stats.starttime.ns, stats.sampling_rate, stats.npts)])
    index.assumed.append("its clock is Japan's, and its first sample 15 s before Record Time; shown in UTC")
    index.assumed.append("its origin is not used, since the time is given only to the minute")
    if stats.npts < (expected := round(header.duration * stats.sampling_rate)):
        index.warnings.append(f"is cut short: {stats.npts:,} of {expected:,} samples")
    # The accelerometers are flat from DC to beyond the band of local magnitudes.
    response = displacement_response([], stats.calib and 1 / stats.calib, None, "M/S**2")
    sensor = Sensor(channel.location, channel.channel, response=response)
    try:
        index.stations.append(station_at(channel.station_id, header.stla, header.stlo, header.stel, [sensor]))
    except BadValue as error:
        index.warnings.append(str(error))
    return index
