import socket
from dataclasses import replace
from email.utils import formatdate

import pytest

from seisviewer.formats import fdsn_client
from seisviewer.formats.fdsn import DownloadRequest, download, request_around
from seisviewer.formats.fdsn_client import DataCentre, FdsnError, Login, NoAnswerError, NoDataError, known_servers
from seisviewer.formats.fdsn_events import Circle, search_events
from seisviewer.formats.loading import load
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Cancelled
from seisviewer.model.station import ChannelInfo, Response, Station
from tests.formats.fdsn_server import BREAK_OFF, LOGIN, STALL, TOKEN, fdsn_server  # noqa: F401
from tests.formats.opening.samples import Z, at, between, network_traces

CODES = ("AAA", "BBB", "CCC", "DDD", "EEE")
QUAKE = Event("quake", origins=(Origin(at(40), 35.0, -117.0, 8.0),), magnitudes=(Magnitude(4.0),))
EVERYTHING = DownloadRequest(between(0, 100))


@pytest.fixture
def server(fdsn_server):  # noqa: F811
    channels = tuple(ChannelInfo("", f"HH{axis}", response=Response((-1,), (0j,), 1e9)) for axis in "ZNE")
    fdsn_server.stations = [Station(StationId("XX", c), 35.1 + n / 2, -117, 0, channels) for n, c in enumerate(CODES)]
    fdsn_server.records = records_from_stream(network_traces(0, 200, CODES))
    fdsn_server.events = [QUAKE, Event("small", origins=(Origin(at(90), 50.0, 8.0),), magnitudes=(Magnitude(1.0),))]
    return fdsn_server


@pytest.fixture(autouse=True)
def waited(monkeypatch):
    """The seconds that the client has slept, on a clock that only its sleeping moves."""

    class Clock:
        seconds = 0.0

        def sleep(self, seconds):
            self.seconds += seconds

        def monotonic(self):
            return self.seconds

        time = monotonic

    monkeypatch.setattr(fdsn_client, "time", clock := Clock())
    return clock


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
    result = download(centre, replace(EVERYTHING, area=Circle(38, -117, 900), max_stations=2), tmp_path)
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
        "XX.EEE: no responses: the server failed (Sorry)",
    ]
    assert sorted(file.name for file in (tmp_path / "waveforms").iterdir()) == ["XX.AAA.mseed", "XX.EEE.mseed"]
    assert result.summary == "Waveforms for 2 of 5 stations"


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (replace(EVERYTHING, networks="zz"), "no stations match"),
        (DownloadRequest(between(500, 600)), "no waveforms for any"),
    ],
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


def test_limit_is_dropped_where_it_is_refused(server, centre):
    server.unsupported["limit"] = 400
    assert [event.name for event in search_events(centre, between(0, 100), limit=1)] == ["small"]


@pytest.mark.parametrize(
    ("unsupported", "picks"),
    [({}, 1), ({"includearrivals": 400}, 1), ({"eventid": 400}, 1), ({"includearrivals": 501, "eventid": 501}, 0)],
)
def test_the_chosen_event_comes_with_its_picks_or_a_warning(server, centre, tmp_path, unsupported, picks):
    server.events[0], server.unsupported = replace(QUAKE, picks=(Pick(Z, "P", at(43)),)), unsupported
    (listed,) = search_events(centre, between(0, 50))
    result = download(centre, request_around(listed, 50, after_s=60), tmp_path)
    assert (listed.picks, len(load([tmp_path]).events[0].picks)) == ((), picks)
    assert [line.text for line in result.report if line.warning] == ["no picks for event quake: it gives none"][picks:]


def test_events_and_waveforms_may_come_from_different_centres(server, centre, tmp_path):
    server.events[0] = replace(QUAKE, picks=(Pick(Z, "P", at(43)),))
    request = replace(request_around(QUAKE, 50, after_s=60), event_centre=DataCentre(f"{server.url}/elsewhere"))
    asked, ask = [], DataCentre.ask
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DataCentre, "ask", lambda self, *a: asked.append((self.name, a[0])) or ask(self, *a))
        download(centre, request, tmp_path)
    assert set(asked) == {(request.event_centre.name, "event"), (centre.name, "station"), (centre.name, "dataselect")}


@pytest.mark.parametrize(
    ("busy", "wait_s"), [([(429, "7")], 7), ([(503, formatdate(30, usegmt=True))], 30), ([(503, ""), (503, "soon")], 3)]
)
def test_a_busy_server_is_given_the_time_that_it_asks_for(server, centre, tmp_path, waited, busy, wait_s):
    server.busy = list(busy)
    assert download(centre, EVERYTHING, tmp_path).summary == "Waveforms for 5 of 5 stations"
    assert waited.seconds == pytest.approx(wait_s, abs=0.11)


def test_a_server_that_stays_busy_is_left_alone(server, centre, tmp_path, waited):
    server.busy = [(429, "3600")] * 9
    with pytest.raises(NoDataError, match="too many requests"):
        download(centre, EVERYTHING, tmp_path)
    assert (len(server.busy), waited.seconds) == (6, 0)


@pytest.mark.parametrize("status", [301, 307, 308])
def test_a_move_is_followed(server, centre, tmp_path, status):
    server.moved = status
    assert len(download(centre, EVERYTHING, tmp_path).received) == 5


@pytest.mark.parametrize("declared", [True, False])
def test_restricted_stations_give_their_places_to_open_ones(server, centre, tmp_path, declared):
    server.closed, server.declares_closed = {"AAA", "BBB"}, declared
    result = download(centre, replace(EVERYTHING, area=Circle(35, -117, 900), max_stations=2), tmp_path)
    assert [code.station for code in result.received] == ["CCC", "DDD"]
    assert any("restricted" in line.text for line in result.report)
    assert any(query.get("station") == "AAA" for _, query in server.requests) is not declared


def test_a_password_or_a_token_opens_them(server, centre, tmp_path):
    server.closed = {"AAA"}
    (tmp_path / "token").write_bytes(TOKEN)
    assert centre.login_from_token(tmp_path / "token", lambda: None) == Login(*LOGIN)
    assert len(download(replace(centre, login=Login(*LOGIN)), EVERYTHING, tmp_path / "data").received) == 5


def test_a_wrong_password_is_tried_at_one_station_only(server, centre, tmp_path):
    with pytest.raises(FdsnError, match="login was not accepted"):
        download(replace(centre, login=Login("analyst", "wrong")), EVERYTHING, tmp_path)
    assert {query["station"] for service, query in server.requests if service == "dataselect"} == {"AAA"}


def test_the_lists_hold_no_retired_centre_and_none_that_lacks_the_service():
    events, waveforms = set(known_servers("event")), set(known_servers("dataselect"))
    assert ({"USGS", "EARTHSCOPE"} & events, {"USGS", "EARTHSCOPE"} & waveforms) == ({"USGS"}, {"EARTHSCOPE"})
    assert (events | waveforms).isdisjoint({"IRISPH5", "RESIF"})
    with pytest.raises(FdsnError, match="retired; its data are at EPOSFR"):
        DataCentre("resif")._address("event")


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
