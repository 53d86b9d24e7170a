import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.io.stationxml.core import validate_stationxml

from seisviewer.formats.loading import load, load_model, load_stations
from seisviewer.formats.stations.merging import merge_stations
from seisviewer.formats.stations.responses import AnalogueStage, displacement_response
from seisviewer.formats.stations.write import write_stations
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError
from seisviewer.model.station import ChannelInfo, Response, Station, Stations
from tests.formats.opening import samples
from tests.formats.opening.samples import T0, Z, at, between

OBSPY = Path(obspy.__file__).parent


@pytest.fixture
def file_with(tmp_path):
    def write(text, name="file", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return tmp_path / name

    return write


def places(stations):
    return {str(s.id): (round(s.latitude, 6), round(s.longitude, 6), s.elevation_m) for s in stations}


def evaluate(response, frequencies):
    s = 2j * np.pi * np.asarray(frequencies, dtype=float)[:, None]
    return response.gain * np.prod(s - np.array(response.zeros), 1) / np.prod(s - np.array(response.poles), 1)


def worst_misfit_to_obspy(path):
    """Of the amplitude from 0.2 Hz to a fifth of the sampling rate, over the seismometers of a file."""
    stations, misfits = load_stations(path), []
    for network in obspy.read_inventory(path):
        for site in network:
            for channel in (c for c in site if c.code[1] in "HN" and (c.sample_rate or 20) >= 20):
                code, time = ChannelId(network.code, site.code, channel.location_code, channel.code), channel.start_date
                ours = stations.find(code.station_id).channel_info(code, (time + 1).ns).response
                frequencies = np.geomspace(0.2, (channel.sample_rate or 20) / 5, 8)
                theirs = channel.response.get_evalresp_response_for_frequencies(frequencies, "DISP")
                ratio = evaluate(ours, frequencies) / theirs
                assert abs(np.angle(ratio[0])) < 0.2
                misfits.append(np.abs(np.abs(ratio) - 1).max())
    return max(misfits)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name",
    [
        "core/data/BW_GR_misc.xml",
        "io/stationxml/tests/data/IRIS_single_channel_with_response.xml",
        "io/xseed/tests/data/dataless.seed.BW_FURT",
        "io/xseed/tests/data/RESP.BW.FURT..EHZ",
    ],
)
def test_responses_agree_with_obspy(name):
    assert worst_misfit_to_obspy(OBSPY / name) < 0.03


@pytest.mark.filterwarnings("ignore")
def test_real_responses_agree_with_obspy(reference_data):
    paths = [
        *(reference_data / "ridgecrest-events/stationxml").iterdir(),
        *reference_data.glob("as-found/*/*inventory*"),
    ]
    assert max(map(worst_misfit_to_obspy, paths)) < 0.05


@pytest.mark.parametrize(
    ("unit", "metres", "derivatives"),
    [("M", 1, 0), ("m/s", 1, 1), ("M/S**2", 1, 2), ("m/s/s", 1, 2), ("m/s²", 1, 2), ("NM", 1e-9, 0), ("nm/s", 1e-9, 1)],
)
def test_input_units(file_with, unit, metres, derivatives):
    (station,) = load_stations(file_with(samples.stationxml(unit)))
    expected = 2e8 / metres * (2 * math.pi * 10) ** derivatives
    assert abs(evaluate(station.channels[0].response, [10])[0]) == pytest.approx(expected)


def test_roots_in_hertz(file_with):
    (in_radians,) = load_stations(file_with(samples.stationxml()))
    (in_hertz,) = load_stations(file_with(samples.stationxml(kind="LAPLACE (HERTZ)", pole=4.44 / 2 / math.pi)))
    assert np.allclose(*(evaluate(s.channels[0].response, [0.1, 1, 30]) for s in (in_radians, in_hertz)))


def test_only_ground_motion_has_a_response_and_its_sign_is_kept():
    stage = AnalogueStage([-1], [], 1.0, in_hertz=False)
    assert displacement_response([stage], 5.0, 1.0, "PA") is None
    usual, turned = (displacement_response([stage], sensitivity, 1.0, "M/S") for sensitivity in (5.0, -5.0))
    assert (usual.reversed, turned.reversed, turned.gain) == (False, True, usual.gain)


@pytest.mark.parametrize("channel_elevation", [500, 350])
def test_burial_counts_once(file_with, channel_elevation):
    (station,) = load_stations(file_with(samples.stationxml(elevation=channel_elevation, depth=150)))
    assert (station.elevation_m, station.channels[0].dip_deg) == (350, 90)


def test_an_end_date_far_ahead_is_open(file_with):
    text = samples.stationxml(dates='startDate="2021-12-31T23:59:30Z" endDate="2599-12-31T23:59:59"')
    (station,) = load_stations(file_with(text))
    assert (station.epoch.start, station.epoch.holds(at(3e9))) == (T0, True)


def test_written_stationxml_is_valid_and_reads_back(tmp_path):
    response = Response((-4.44 + 4.44j, -4.44 - 4.44j), (0j, 0j, 0j), 3e8)
    channels = (ChannelInfo("00", "HH1", 12.5, 0.0, response, between(0, 99)), ChannelInfo("", "HHZ"))
    station = Station(StationId("XX", "A<&B"), -43.25, 170.5, -12.0, channels, between(-5, 500))
    write_stations([station], tmp_path / "a.xml")
    (read,) = load_stations(tmp_path / "a.xml")
    again = read.channels[0].response
    assert validate_stationxml(str(tmp_path / "a.xml"))[0]
    assert replace(again, gain=pytest.approx(3e8)) == replace(response, gain=again.gain)
    assert read == replace(station, channels=(replace(channels[0], response=again), channels[1]))
    theirs = obspy.read_inventory(tmp_path / "a.xml")[0][0][0].response
    assert np.allclose(theirs.get_evalresp_response_for_frequencies([0.3, 5], "DISP"), evaluate(response, [0.3, 5]))


def test_a_station_without_a_place_is_not_written(tmp_path):
    with pytest.raises(FileError, match=r"XX\.AAA has no coordinates"):
        write_stations([Station(Z.station_id)], tmp_path / "a.xml")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Our stations\n\nLon;LAT;Sta;Net;Elev (m)\n-117,5;35,25;AAA;XX;670\n;;;;\n", "utf-16"),
        ("id\tlatitude\tlongitude\televation_km\nXX.AAA\t35.25\t242.5\t0.67\n", "utf-8-sig"),
        ("net,code,lat,long,altitude,depth\nXX,AAA,35.25 N,117.5°W,700,30\n", "cp1252"),
        ("network station latitude longitude elevation depth_km\nxx. aaa 35.25 -117.5 770 0.1\n", "ascii"),
    ],
)
def test_tables_as_people_save_them(file_with, text, encoding):
    assert places(load_stations(file_with(text, encoding=encoding))) == {"XX.AAA": (35.25, -117.5, 670)}


def test_bad_rows_are_reported_and_the_rest_load(file_with):
    report = []
    stations = load_stations(file_with(f"{samples.STATION_TABLE}XX,DDD,-117,35,0\nXX,AAA,1,2,3\n"), report)
    assert places(stations)["XX.AAA"] == (35.52495, -117.36453, 670.5)
    assert [line.text for line in report if not line.read] == [
        "line 5: latitude -117 is not between -90 and 90",
        "line 6: XX.AAA is listed earlier at another place",
    ]


def test_fdsn_text(file_with):
    (station,) = load_stations(file_with(samples.FDSN_TEXT))
    assert (station.position, station.elevation_m) == ((34.9, -106.4), 1671)
    assert [(info.channel, info.azimuth_deg, info.dip_deg) for info in station.channels] == [
        ("BH1", 58, 0),
        ("BHZ", 0, 90),
    ]


def test_station0(file_with):
    path = file_with(samples.STATION0)
    expected = {"AAA": (-43.25, 170.5, 60), "FIVER": (43.125, -6.05, 1190), "DEEP": (10, 20, -4682)}
    assert places(load_stations(path)) == expected
    assert load_model(path).layers == ((0, 5.5, 5.5 / 1.75), (35, 8, 4.5))


def test_gtsrce(file_with):
    loaded = load([file_with(samples.GTSRCE)])
    expected = {"XX.AAA": (61.25, -149.5, 290), "BBB": (-43.5, 5.25, 200), "CCC": (10.51, -20.005, 0)}
    assert places(loaded.stations) == expected
    assert loaded.report[-1].text.startswith("line 5: coordinates of type 'XYZ'")


def test_hypodd(file_with):
    assert places(load_stations(file_with(samples.HYPODD))) == {"AAA": (35.25, -117.5, 670), "B921": (-5, 17.25, 0)}


def test_hypo71_printout(file_with):
    loaded = load([file_with(samples.HYPO71_PRINTOUT)])
    (event,) = loaded.events
    origin = event.origin
    assert places(loaded.stations) == {"AAA": (40.25, 12.05, 50), "BBBB": (-5.1, -121.5, 1065)}
    assert loaded.model.layers == ((0, 4.5, 2.5), (11, 6.3, 3.5))
    assert (origin.time, origin.epicentre, origin.depth_km) == (at(2.5), (40.5, -121.75), 9.25)
    assert (origin.gap_deg, origin.rms_s, origin.depth_error_km, event.magnitude.value) == (101, 0.11, 0.7, 2.1)


def test_a_place_from_one_file_and_a_response_from_another(file_with, tmp_path):
    file_with("station,latitude,longitude\nAAA,10,20\n", "list")
    file_with(samples.SACPZ, "response")
    samples.save_sac(tmp_path / "trace", stla=11.0, stlo=21.0, cmpaz=0.0, cmpinc=180.0)
    (station,) = load([tmp_path]).stations
    info = station.channel_info(Z, T0)
    assert (station.id, station.position, info.dip_deg) == (Z.station_id, (10, 20), 90)
    assert info.response == Response((-4.44 + 4.44j, -4.44 - 4.44j), (0, 0, 0), 2e8)


def test_a_bare_channel_code_gets_the_only_response_that_fits(file_with, tmp_path):
    file_with(samples.stationxml())
    samples.save_sac(tmp_path / "trace", "XX.AAA..Z")
    (station,) = load([tmp_path]).stations
    assert (
        station.channel_info(Z._replace(channel="Z"), T0).response == station.channel_info(Z, T0).response is not None
    )


def test_a_station_that_moved_keeps_its_epochs():
    moves = [Station(Z.station_id, north, 0, epoch=between(s, s + 10)) for s, north in ((0, 1), (10, 2), (20, 1))]
    merged = merge_stations(moves, [Station(Z.station_id, 9, 9)])
    assert [merged.find(Z.station_id, at(s)).latitude for s in (5, 15, 25)] == [1, 2, 1]


def test_a_code_in_two_networks_is_not_guessed_at():
    entries = [Station(StationId(network, "AAA"), north, 0) for north, network in enumerate(("XX", "YY", ""))]
    assert merge_stations(entries) == Stations(entries)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("station,latitude\nA,1\n", "has no column named longitude"),
        ("words", "holds no stations"),
        (samples.stationxml()[:400], "damaged XML"),
    ],
)
def test_no_stations_is_an_error(file_with, text, cause):
    with pytest.raises(FileError, match=f"file: {cause}"):
        load_stations(file_with(text))


def test_a_binary_file_that_starts_like_a_table_holds_no_stations(tmp_path):
    (tmp_path / "file").write_bytes(b'"a",b\rc,d' + bytes(99))
    with pytest.raises(FileError, match="holds no stations"):
        load_stations(tmp_path / "file")
