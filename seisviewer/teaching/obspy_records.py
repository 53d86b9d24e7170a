"""Real records from among the files that ObsPy installs."""

from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from seisviewer.formats.obspy_plugins import guarded_obspy
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.stationxml import read_stationxml
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.errors import FileError, SeisViewerError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.ids import content_id
from seisviewer.model.pick import Pick, Status
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Record, WaveformsInMemory
from seisviewer.model.times import Span
from seisviewer.pipeline.setup import Setup
from seisviewer.teaching.material import Material, with_later_phases

# It holds bare samples, and only `obspy.read()` knows their codes and times.
_EXAMPLE_STREAM = "core/data/example.npz"


def obspy_path(name: str) -> Path:
    """Found without importing ObsPy, which is slow."""
    spec = find_spec("obspy")
    return Path(spec.origin if spec and spec.origin else "obspy/__init__.py").parent / name


@dataclass(frozen=True, slots=True)
class ObsPyRecord:
    """The first station in the file `waveforms`. It and the StationXML file `metadata` are named from ObsPy's folder.

    `arrivals` are the reference picks: phases and their times.
    """

    waveforms: str
    metadata: str = ""
    arrivals: tuple[tuple[str, int], ...] = ()
    span: Span | None = None

    @property
    def files(self) -> tuple[str, ...]:
        return (self.waveforms, self.metadata) if self.metadata else (self.waveforms,)

    @property
    def missing(self) -> list[str]:
        return [name for name in self.files if not obspy_path(name).is_file()]

    def load(self, progress: Progress = no_progress) -> Material:
        record = self._record()
        if (span := record.span) is None or not all(span.holds(time) for _, time in self.arrivals):
            raise FileError(obspy_path(self.waveforms), "has no samples at the times that the lesson gives")
        channels = [channel.id for channel in record.channels]
        upright_first = sorted(channels, key=lambda channel: not channel.channel.endswith("Z"))
        picks = tuple(
            Pick(
                upright_first[-1 if phase.endswith("S") else 0],
                phase,
                time,
                status=Status.ACCEPTED,
                id=content_id(self.waveforms, phase),
            )
            for phase, time in self.arrivals
        )
        path = obspy_path(self.metadata)
        listed = read_stationxml(path, FileReport(path)) if self.metadata else []
        setup = Setup(tuple(station for station in listed if station.id == record.station))
        event = Event(str(record.station), picks, span=span, id=content_id(self.waveforms))
        return with_later_phases(Material(WaveformsInMemory([record]), setup, event, span))

    def _record(self) -> Record:
        import obspy  # slow to import

        path = obspy_path(self.waveforms)
        try:
            with path.open("rb") as file, guarded_obspy():
                records = records_from_stream(obspy.read(None if self.waveforms == _EXAMPLE_STREAM else file))
            if not records:
                raise SeisViewerError("has no samples")
        except Exception as error:  # ObsPy's readers raise all kinds
            raise FileError(path, cause_of(error)) from error
        return records[0].cut(self.span) if self.span else records[0]
