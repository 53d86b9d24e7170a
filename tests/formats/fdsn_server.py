"""An FDSN data centre on the loopback interface. Import the `fdsn_server` fixture into a test module to use it."""

import hashlib
import threading
from dataclasses import replace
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
LOGIN, TOKEN = ("analyst", "secret"), b"-----BEGIN PGP MESSAGE----- made up"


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
        # Parameters that get an error, by its status; times to be busy first; stations that need the login.
        self.unsupported, self.busy, self.closed = {}, [], set()
        self.declares_closed, self.moved = True, None
        self.closing = threading.Event()
        self._folder = folder

    def answer(self, service, query):
        if refused := self.unsupported.keys() & query.keys():
            return self.unsupported[refused.pop()]
        span = Span(
            *(parse_iso_time(query.get(*end)) for end in (("starttime", "1970-01-01"), ("endtime", "2100-01-01")))
        )
        path = self._folder / f"{threading.get_ident()}.xml"
        if service == "event":
            least = float(query.get("minmagnitude", -9))
            found = [e for e in self.events if span.holds(e.time) and _inside(e.origin.epicentre, query)]
            found, write = [e for e in found if (e.magnitude.value if e.magnitude else -9) >= least], write_events
            found = [e for e in found if e.id.endswith(query.get("eventid", ""))]
            if not (
                query.get("includearrivals") == "true" or ("eventid" in query and "includearrivals" in self.unsupported)
            ):
                found = [replace(e, picks=()) for e in found]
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
        body = path.read_bytes()
        for code in self.closed if self.declares_closed and service == "station" else ():
            body = body.replace(f'code="{code}"'.encode(), f'code="{code}" restrictedStatus="closed"'.encode())
        return body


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
        service, query = url.path.split("/")[-3], dict(parse_qsl(url.query))
        if server.moved and not url.path.startswith("/moved"):
            return self._send(server.moved, Location=f"/moved{self.path}")
        server.requests.append((service, query))
        if service == "dataselect" and server.busy:
            status, retry_after = server.busy.pop(0)
            return self._send(status, **{"Retry-After": retry_after})
        if url.path.endswith("queryauth") and not self._is_logged_in():
            return self._send(401, **{"WWW-Authenticate": 'Digest realm="FDSN", nonce="once"'})
        if service == "dataselect" and url.path.endswith("query") and query["station"] in server.closed:
            return self._send(403)
        answer = server.faults.get((service, query.get("station")), server.faults.get(service))
        if answer == STALL:
            return server.closing.wait(30)
        answer = answer or server.answer(service, query)
        status, body = (answer, b"" if answer == 204 else b"Sorry") if isinstance(answer, int) else (200, answer)
        self.send_response(status)
        self.send_header("Content-Length", "4096" if answer == BREAK_OFF else str(len(body)))
        self.end_headers()
        return self.wfile.write(b"000001D " if answer == BREAK_OFF else body)

    def do_POST(self):
        token = self.rfile.read(int(self.headers["Content-Length"]))
        self._send(*((200, ":".join(LOGIN).encode()) if token == TOKEN else (401,)))

    def _is_logged_in(self):
        """By HTTP digest authentication (RFC 2617), without its quality-of-protection options."""

        def digest(*parts):
            return hashlib.md5(":".join(parts).encode()).hexdigest()

        wanted = digest(digest(LOGIN[0], "FDSN", LOGIN[1]), "once", digest("GET", self.path))
        return f'response="{wanted}"' in self.headers.get("Authorization", "")

    def _send(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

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
