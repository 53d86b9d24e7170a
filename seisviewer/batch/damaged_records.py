"""Waveforms in which a damaged or vanished file is a gap and a line in the report."""

from seisviewer.formats.report import ReportLine
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.record import Channel, Waveforms
from seisviewer.model.times import Span


class SkipDamagedRecords:
    def __init__(self, waveforms: Waveforms) -> None:
        self._waveforms = waveforms
        self.extents = waveforms.extents
        self.faults: dict[ReportLine, None] = {}

    def read(self, channel: ChannelId, span: Span) -> Channel:
        try:
            return self._waveforms.read(channel, span)
        except FileError as error:
            self.faults[ReportLine(error.path, False, error.cause)] = None
            return Channel(channel, ())
