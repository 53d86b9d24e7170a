from dataclasses import replace

import numpy as np
import obspy
import pytest

from seisviewer.formats.picks.registry import write_events
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError
from seisviewer.model.pick import Status
from seisviewer.model.record import Channel, Record, Segment, WaveformsInMemory
from seisviewer.model.station import ChannelInfo, Station, Stations
from tests.formats.picks.samples import at, full_event, pick

ALPS = StationId("XX", "ALPS")
SAMPLES = np.arange(2000, dtype=np.int32)
SEGMENTS = (Segment(at(-5.0004), 100.0, SAMPLES), Segment(at(20), 100.0, SAMPLES))
WAVEFORMS = WaveformsInMemory([Record(ALPS, (Channel(ChannelId(*ALPS, "00", "HHZ"), SEGMENTS),))])


def test_obspy_finds_the_picks_origin_and_station_in_the_headers(tmp_path):
    event = full_event()
    event = replace(
        event, picks=(*event.picks, pick(phase="PmP", time=at(5)), pick(status=Status.REJECTED, time=at(1)))
    )
    stations = Stations([Station(ALPS, 46.0, -7.0, 1200.0, (ChannelInfo("00", "HHZ", 0.0, -90.0),))])
    notes = write_events([event], tmp_path, "sac", waveforms=WAVEFORMS, stations=stations)
    assert notes[-1].startswith("1 pick left out: no trace")
    for name, segment in zip(("XX.ALPS.00.HHZ.sac", "XX.ALPS.00.HHZ.2.sac"), SEGMENTS, strict=True):
        (trace,) = obspy.read(tmp_path / "1001" / name)
        header = trace.stats.sac
        assert (trace.id, trace.stats.starttime.ns) == ("XX.ALPS.00.HHZ", pytest.approx(segment.start, abs=1000))
        np.testing.assert_array_equal(trace.data, SAMPLES)
        delays = [header[field] - header.o for field in ("a", "t0", "t1")]
        assert delays == pytest.approx([3.12, 7.45, 5], abs=1e-5)
        assert trace.stats.starttime.ns + round(float(header.o - header.b) * 1e9) == pytest.approx(at(0), abs=1e4)
        assert (header.ka, header.kt0, header.kt1, header.kevnm) == ("IPU0", "ESD2", "PmP", "1001")
        assert (header.evla, header.evdp, header.stla, header.stel, header.cmpinc) == (46.25, 8.5, 46, 1200, 0)


def test_an_event_name_cannot_lead_out_of_the_folder(tmp_path):
    write_events([replace(full_event(), name="../up")], tmp_path / "out", "sac", waveforms=WAVEFORMS)
    assert {file.parent for file in tmp_path.rglob("*.sac")} == {tmp_path / "out" / "_up"}


def test_nothing_is_written_if_a_copy_would_replace_an_input(tmp_path):
    source = tmp_path / "1001" / "XX.ALPS.00.HHZ.2.sac"
    source.parent.mkdir()
    source.write_text("precious")
    with pytest.raises(FileError, match="is an input file"):
        write_events([full_event()], tmp_path, "sac", waveforms=WAVEFORMS, protected=[source])
    assert [file.read_text() for file in source.parent.iterdir()] == ["precious"]


@pytest.mark.parametrize("waveforms", [None, WaveformsInMemory()])
def test_without_waveforms_it_says_so(tmp_path, waveforms):
    with pytest.raises(FileError, match="waveforms"):
        write_events([full_event()], tmp_path, "sac", waveforms=waveforms)
