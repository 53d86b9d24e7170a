import socket
from dataclasses import replace

import pytest

from seisviewer.formats.fdsn import Circle, Request, download, request_around, search_events
from seisviewer.formats.fdsn_client import DataCentre, FdsnError, NoAnswerError, NoDataError
from seisviewer.formats.loading import load
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.progress import Cancelled
from seisviewer.model.station import ChannelInfo, Response, Station
from tests.formats.fdsn_server import BREAK_OFF, STALL, fdsn_server  # noqa: F401
from tests.formats.opening.samples import Z, at, between, network_traces

CODES = ("AAA", "BBB", "CCC", "DDD", "EEE")
QUAKE = Event("quake", origins=(Origin(at(40), 35.0, -117.0, 8.0),), magnitudes=(Magnitude(4.0),))
EVERYTHING = Request(between(0, 100))


@pytest.fixture
def server(fdsn_server):  # noqa: F811
    channels = tuple(ChannelInfo("", f"HH{axis}", response=Response((-1,), (0j,), 1e9)) for axis in "ZNE")
    fdsn_server.stations = [Station(StationId("XX", c), 35.1 + n / 2, -117, 0, channels) for n, c in enumerate(CODES)]
    fdsn_server.records = records_from_stream(network_traces(0, 200, CODES))
    fdsn_server.events = [QUAKE, Event("small", origins=(Origin(at(90), 50.0, 8.0),), magnitudes=(Magnitude(1.0),))]
    return fdsn_server


@pytest.fixture
def centre(server):
    return DataCentre(server.url)


def test_search(centre):
    def names(**criteria):
        return [event.name for event in search_events(centre, between(0, 100), **criteria)]

    assert names() == ["small", "quake"]
    assert names(min_magnitude=3) == names(area=Circle(35, -117, 50)) == ["quake"]
    assert names(min_magnitude=8) == []


def test_a_download_around_an_event_opens(centre, tmp_path):
    shares = []
    request = request_around(search_events(centre, between(0, 50))[0], 100, after_s=60)
    result = download(centre, request, tmp_path / "new", progress=lambda done, _: shares.append(done))
    loaded = load([result.folder])
    (event,) = loaded.events
    assert (result.summary, shares[-1]) == ("Waveforms for 2 of 2 stations", 0.5)
    assert all(line.read for line in (*result.report, *loaded.report))
    assert (event.name, event.origin.epicentre, event.span) == ("quake", (35, -117), between(10, 100))
    assert loaded.stations.find(Z.station_id).channel_info(Z, at(40)).response.gain == pytest.approx(1e9)


def test_the_nearest_stations_are_taken(centre, tmp_path):
    result = download(centre, replace(EVERYTHING, area=Circle(38, -117, 900), most_stations=2), tmp_path)
    assert [code.station for code in result.received] == ["EEE", "DDD"]
    assert result.report[0].text.startswith("3 more stations matched")


def test_partial_results_say_what_is_missing(server, centre, tmp_path):
    server.faults = {("dataselect", "BBB"): 204, ("dataselect", "CCC"): BREAK_OFF, ("dataselect", "DDD"): b"<html>"}
    server.faults["station", "EEE"] = 500
    server.records[0] = replace(server.records[0], channels=server.records[0].channels[1:])
    result = download(centre, EVERYTHING, tmp_path)
    assert [str(line) for line in result.report if not line.read] == [
        "XX.AAA: no data for HHE",
        "XX.BBB: no data",
        "XX.CCC: the connection broke off before the answer was complete",
        "XX.DDD: the answer is not miniSEED",
        "XX.EEE: no responses: the server failed (Internal Server Error Sorry)",
    ]
    assert sorted(file.name for file in (tmp_path / "waveforms").iterdir()) == ["XX.AAA.mseed", "XX.EEE.mseed"]
    assert result.summary == "Waveforms for 2 of 5 stations"


@pytest.mark.parametrize(
    ("request_", "cause"),
    [(replace(EVERYTHING, networks="zz"), "no stations match"), (Request(between(500, 600)), "no waveforms for any")],
)
def test_no_data(centre, tmp_path, request_, cause):
    with pytest.raises(NoDataError, match=cause):
        download(centre, request_, tmp_path)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(404, "has no event service"), (413, "too large"), (503, "unavailable"), (b"<html/>", "not a list of events")],
)
def test_refusals_are_one_line(server, centre, fault, cause):
    server.faults["event"] = fault
    with pytest.raises(FdsnError, match=f"^{server.url}: .*{cause}.*$"):
        search_events(centre, between(0, 100))


def test_time_out(server):
    server.faults["event"] = STALL
    with pytest.raises(NoAnswerError, match=r"no answer within 0\.1 s"):
        search_events(DataCentre(server.url, timeout_s=0.1), between(0, 100))


def test_a_server_that_keeps_failing_is_left_alone(server, centre, tmp_path):
    server.faults = {("dataselect", code): BREAK_OFF for code in CODES[:3]}
    with pytest.raises(NoDataError, match="broke off"):
        download(centre, EVERYTHING, tmp_path)
    assert [query["station"] for service, query in server.requests if service == "dataselect"] == list(CODES[:3])


def test_cancel_does_not_wait_for_the_server(server, centre, tmp_path):
    server.faults["dataselect", "BBB"] = STALL

    def cancel_once_stalled(done, message):
        if server.requests and server.requests[-1][1].get("station") == "BBB":
            raise Cancelled

    with pytest.raises(Cancelled):
        download(centre, EVERYTHING, tmp_path, progress=cancel_once_stalled)
    assert {extent.channel.station for extent in load([tmp_path]).waveforms.extents} == {"AAA"}


def test_a_port_that_refuses(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        with pytest.raises(NoAnswerError, match=r"cannot be reached: .*refused"):
            search_events(DataCentre(f"http://127.0.0.1:{not_listening.getsockname()[1]}"), between(0, 100))


@pytest.mark.parametrize("name", ["", "not a server"])
def test_a_bad_server_name(name):
    with pytest.raises(FdsnError, match="neither a known data centre"):
        search_events(DataCentre(name), between(0, 100))
