"""Real folders open by their name alone."""

import pytest

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load
from seisviewer.model.record import channels_by_station, read_records


@pytest.mark.parametrize(
    ("folder", "events", "picks", "origins", "stations", "layers"),
    [
        ("as-found/alaska-2018", 10, 314, 1, 80, 0),
        ("as-found/antilles-2010", 1, 79, 11, 4, 0),
        ("as-found/corinth-2010", 2, 67, 1, 34, 7),
        ("as-found/germany-regional", 5, 0, 5, 5, 0),
        ("as-found/izu-teleseism", 1, 0, 1, 5, 0),
        ("as-found/new-zealand-2013", 3, 24, 3, 204, 4),
        ("ncedc", 77, 154, 0, 0, 0),
        ("sichuan-yunnan", 103, 206, 0, 0, 0),
        ("ridgecrest-events", 19, 652, 19, 22, 10),
        ("ridgecrest-events/records", 19, 0, 0, 0, 0),
        ("ridgecrest-continuous", 64, 1738, 64, 22, 10),
        ("ridgecrest-continuous/waveforms", 0, 0, 0, 0, 0),
    ],
)
def test_folder(reference_data, capfd, recwarn, folder, events, picks, origins, stations, layers):
    loaded = load([reference_data / folder])
    assert [str(line) for line in loaded.report if not line.read] == []
    assert (len(loaded.events), len({station.id for station in loaded.stations})) == (events, stations)
    assert (sum(len(e.picks) for e in loaded.events), sum(len(e.origins) for e in loaded.events)) == (picks, origins)
    assert len(loaded.model.layers if loaded.model else ()) == layers
    assert (len(recwarn), *capfd.readouterr()) == (0, "", "")
    for event in loaded.events if loaded.waveforms.extents else ():
        recorded = channels_by_station(loaded.waveforms, event.span)
        codes = {station.station for station in recorded}
        assert recorded
        assert all(
            p.station_id in recorded and event.span.holds(p.time) for p in event.picks if p.channel.station in codes
        )


@pytest.mark.parametrize("folder", ["antilles-2010", "corinth-2010", "germany-regional", "izu-teleseism"])
def test_every_station_has_a_place_and_an_orientation(reference_data, folder):
    loaded = load([reference_data / "as-found" / folder])
    unplaced, unoriented = set(), set()
    for event in loaded.events:
        for record in read_records(loaded.waveforms, event.span):
            station = loaded.stations.find(record.station, event.time)
            motion = ground_motion(record, station)
            unplaced.update([] if station and station.position else [record.station.station])
            unoriented.update([record.station.station] if motion.three_component and not motion.oriented else [])
    # No file of the Corinth folder says where these two are.
    assert (unplaced - {"KALI", "LTK"}, unoriented) == (set(), set())
