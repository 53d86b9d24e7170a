"""The two examples, written into the user's folder so that they open, and reopen, like any data."""

from pathlib import Path

from seisviewer._version import __version__
from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.user_folder import user_folder


def demo_folder() -> Path:
    """A synthetic network event. Its true picks are kept beside the folder, so that they do not open with it."""
    from seisviewer.synthetic.demo import demo_event

    folder = _folder("synthetic-demo")
    if not (waveforms := folder / "synthetic-demo.mseed").exists():
        event = demo_event()
        write_stations(event.stations, folder / "stations.xml")
        write_events([event.truth], demo_truth())
        write_miniseed(event.records, waveforms)
    return folder


def demo_truth() -> Path:
    return _folder() / "synthetic-demo-true-picks.csv"


def obspy_example_folder() -> Path:
    """The local earthquake at station BW.RJOB that ships with ObsPy."""
    import obspy

    folder = _folder("obspy-example")
    if not (waveforms := folder / "obspy-example.mseed").exists():
        with atomic_path(folder / "stations.xml") as draft:
            obspy.read_inventory().select(station="RJOB").write(str(draft), "STATIONXML")
        write_miniseed(records_from_stream(obspy.read()), waveforms)
    return folder


def _folder(*name: str) -> Path:
    # By version, so that a review of an example keeps the very samples it was made on.
    folder = user_folder("examples", __version__, *name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(folder, cause_of(error)) from error
    return folder
