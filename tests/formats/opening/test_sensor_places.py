"""A place belongs to a channel and an epoch."""

import numpy as np
import obspy
import pytest

from seisviewer.formats.loading import load, load_stations
from seisviewer.formats.stations.inventories import stations_from_inventory
from seisviewer.formats.stations.merging import merge_stations
from seisviewer.formats.stations.write import write_stations
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.station import Station
from seisviewer.model.times import parse_iso_time

# Location, channel, latitude, elevation, depth, first and last year. The ground is at 800 m.
CHANNELS = (
    ("00", "HHZ", 46.5, 800, 0, 2001, 2012),
    ("00", "HHZ", 46.5, 650, 150, 2012, 2100),
    ("10", "HHZ", 46.52, 830, 0, 2001, 2100),
    ("20", "DPZ", 46.5, 0, 800, 2001, 2100),
    ("30", "HNZ", 46.5, 800, 0, 2001, 2100),
    ("40", "EHZ", 46.5, 800, 300, 2001, 2100),
)
PLACES = {
    ("00", "HHZ", 2005): (46.5, 800),
    ("00", "HHZ", 2020): (46.5, 650),
    ("", "", 2005): (46.5, 800),
    ("10", "HHZ", 2020): (46.52, 830),
    ("10", "HHE", 2020): (46.52, 830),
    ("20", "DPZ", 2020): (46.5, 0),
    ("", "DPZ", 2020): (46.5, 0),
    ("30", "HNZ", 2020): (46.5, 800),
    ("40", "EHZ", 2020): (46.5, 500),
}
HEADER = "#Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|StartTime|EndTime\n"


def fdsn_text(channels):
    return HEADER + "".join(
        f"XX|AAA|{location}|{code}|{latitude}|7|{elevation}|{depth}|{start}-01-01T00:00:00|{end}-01-01T00:00:00\n"
        for location, code, latitude, elevation, depth, start, end in channels
    )


def stationxml():
    channels = "".join(
        f'<Channel code="{code}" locationCode="{location}" startDate="{start}-01-01T00:00:00" '
        f'endDate="{end}-01-01T00:00:00"><Latitude>{latitude}</Latitude><Longitude>7</Longitude>'
        f"<Elevation>{elevation}</Elevation><Depth>{depth}</Depth></Channel>"
        for location, code, latitude, elevation, depth, start, end in CHANNELS
    )
    return (
        '<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.2"><Source>t</Source>'
        '<Created>2020-01-01T00:00:00Z</Created><Network code="XX"><Station code="AAA"><Latitude>46.5</Latitude>'
        f"<Longitude>7</Longitude><Elevation>800</Elevation><Site><Name>t</Name></Site>{channels}</Station></Network>"
        "</FDSNStationXML>"
    )


def places(stations):
    found = (
        stations.find_sensor(ChannelId("XX", "AAA", *key[:2]), parse_iso_time(f"{key[2]}-06-01T00:00:00"))
        for key in PLACES
    )
    return {key: (sensor.latitude, sensor.elevation_m) for key, sensor in zip(PLACES, found, strict=True)}


@pytest.fixture
def xml_file(tmp_path):
    (tmp_path / "in.xml").write_text(stationxml())
    return tmp_path / "in.xml"


def test_stationxml_in_and_out_and_through_obspy(xml_file, tmp_path):
    stations = load_stations(xml_file)
    write_stations(stations, tmp_path / "out.xml")
    assert places(stations) == places(load_stations(tmp_path / "out.xml")) == PLACES
    assert places(merge_stations(stations_from_inventory(obspy.read_inventory(xml_file)))) == PLACES
    assert merge_stations(stations) == stations


def test_fdsn_text(tmp_path):
    (tmp_path / "in.txt").write_text(fdsn_text(CHANNELS))
    stations = load_stations(tmp_path / "in.txt")
    assert places(stations) == places(merge_stations(stations, stations)) == PLACES


def test_a_lone_buried_channel_is_at_its_stated_elevation_and_the_report_says_so(tmp_path):
    (tmp_path / "in.txt").write_text(fdsn_text([("20", "DPZ", 46.5, -400, 1200, 2001, 2100)]))
    (station,) = load_stations(tmp_path / "in.txt", report := [])
    assert station.elevation_m == -400
    assert any("Depth is not taken off" in line.text for line in report)


def test_sac_headers_place_each_level_of_a_borehole(tmp_path):
    for location, depth_m in (("00", 0), ("10", 400)):
        codes = {"network": "XX", "station": "AAA", "location": location, "channel": "HHZ"}
        sac = {"stla": 46.5, "stlo": 7, "stel": 800, "stdp": depth_m}
        obspy.Trace(np.ones(50, np.float32), {**codes, "sac": sac}).write(str(tmp_path / f"{location}.sac"), "SAC")
    stations = load([tmp_path]).stations
    sensors = (stations.find_sensor(ChannelId("XX", "AAA", location, "HHZ"), 0) for location in ("00", "10"))
    assert [sensor.elevation_m for sensor in sensors] == [800, 400]


def test_a_station_list_overrules_channels_only_if_it_names_another_site(xml_file):
    same, elsewhere = (Station(StationId("XX", "AAA"), latitude, 7, 800) for latitude in (46.5, 47))
    assert places(merge_stations([same], load_stations(xml_file))) == PLACES
    assert set(places(merge_stations([elsewhere], load_stations(xml_file))).values()) == {(47, 800)}
