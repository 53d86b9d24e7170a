"""An FDSN data centre on the loopback interface. Import the `fdsn_server` fixture into a test module to use it."""

import threading
from fnmatch import fnmatch
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.record import Record
from seisviewer.model.times import Span, parse_iso_time

STALL = "stall"
BREAK_OFF = "break off"


class FdsnServer(ThreadingHTTPServer):
    """Serves `events`, `stations` and `records`, and lists what was asked in `requests`.

    `faults` maps a service (`event`, `station`, `dataselect`), or a service and a station code, to what is sent
    instead: an HTTP status, bytes, STALL or BREAK_OFF.
    """

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.events, self.stations, self.records = [], [], []
        self.faults, self.requests = {}, []
        self.closing = threading.Event()
        self._folder = folder

    def answer(self, service, query):
        span = Span(parse_iso_time(query["starttime"]), parse_iso_time(query["endtime"]))
        path = self._folder / f"{threading.get_ident()}.xml"
        if service == "event":
            least = float(query.get("minmagnitude", -9))
            found = [e for e in self.events if span.holds(e.time) and _inside(e.origin.epicentre, query)]
            found, write = [e for e in found if (e.magnitude.value if e.magnitude else -9) >= least], write_events
        elif service == "station":
            found = [s for s in self.stations if _named(s.id, query) and _inside(s.position, query)]
            write = write_stations
        else:
            cuts = (record.cut(span) for record in self.records)
            found = [Record(r.station, (c,)) for r in cuts for c in r.channels if _named(c.id, query)]
            write = write_miniseed
        if not found:
            return 204
        write(found, path)
        return path.read_bytes()


def _named(code, query):
    patterns = ((value, query.get(name, "*").split(",")) for name, value in code._asdict().items())
    return all(any(fnmatch(value or "--", pattern) for pattern in some) for value, some in patterns)


def _inside(place, query):
    if "maxradius" not in query:
        return True
    km = distance_azimuth(float(query["latitude"]), float(query["longitude"]), *place)[0]
    return km <= 111.2 * float(query["maxradius"])


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        service, query = url.path.split("/")[2], dict(parse_qsl(url.query))
        server.requests.append((service, query))
        answer = server.faults.get((service, query.get("station")), server.faults.get(service))
        if answer == STALL:
            server.closing.wait(30)
            return
        answer = answer or server.answer(service, query)
        status, body = (answer, b"" if answer == 204 else b"Sorry") if isinstance(answer, int) else (200, answer)
        self.send_response(status)
        self.send_header("Content-Length", "4096" if answer == BREAK_OFF else str(len(body)))
        self.end_headers()
        self.wfile.write(b"000001D " if answer == BREAK_OFF else body)

    def log_message(self, *_):
        """Keeps the test output clean."""


@pytest.fixture
def fdsn_server(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with FdsnServer(tmp_path_factory.mktemp("fdsn")) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield server
        server.closing.set()
        server.shutdown()
        thread.join()
