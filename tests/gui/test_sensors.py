"""The traces on show are those that were picked."""

import pytest

from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.station import ChannelInfo, Station
from tests.association.sensor_sites import CODE, channel, record, sensor, string


def opened(driver, folder, recorded):
    write_miniseed([recorded], folder / "event.mseed")
    driver.open(folder)
    return driver.window.services.session


def shown(session):
    return " ".join(f"{each.location}.{each.channel}".lstrip(".") for each in session.sensor(CODE) if each)


@pytest.mark.parametrize(
    ("channels", "expected", "other"),
    [
        ([channel("EHZ", 60), *sensor("EN", 0)], "EHZ", "ENZ ENN ENE"),
        ([channel("EHZ", 0), *sensor("EN", 0)], "EHZ", "ENZ ENN ENE"),
        ([channel("EHZ", 200), *sensor("EN", 20)], "EHZ ENN ENE", "ENZ ENN ENE"),
        ([*sensor("HH", 0), *sensor("HN", 40)], "HNZ HNN HNE", "HHZ HHN HHE"),
    ],
)
def test_the_pickers_sensor_is_shown_and_v_goes_round(empty, tmp_path, channels, expected, other):
    session = opened(empty, tmp_path, record(*channels))
    assert shown(session) == expected
    assert all(pick.channel in session.sensor(CODE) for pick in session.committed.picks)
    empty.press("V")
    assert shown(session) == other
    empty.press("V")
    assert shown(session) == expected


def test_the_vertical_is_on_top(empty, tmp_path):
    write_stations(
        [Station(CODE, 1, 2, 0, (ChannelInfo("", "DH1", 90, 0), ChannelInfo("", "DH2", 0, 0)))], tmp_path / "s"
    )
    session = opened(empty, tmp_path, record(*(channel(f"DH{n}", 60, vertical=n == 3) for n in (1, 2, 3))))
    assert shown(session) == "DH3 DH1 DH2"


def test_each_level_is_shown_with_its_own_picks(empty, tmp_path):
    session = opened(empty, tmp_path, string(3))
    seen = set()
    for _ in session.committed.picks:
        empty.press("Tab")
        assert session.selected_pick.channel in session.sensor(CODE)
        assert [pick.channel.location for pick in session.picks_on_show(CODE)] == [shown(session)[:2]] * 2
        seen.add(session.pick_id)
    assert len(seen) == 6
