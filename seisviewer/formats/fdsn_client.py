"""Requests to an FDSN data centre: cancellable, patient with a busy server, and with one-line errors."""

import re
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from seisviewer._version import __version__
from seisviewer.formats.text import printable, read_bytes
from seisviewer.model.errors import FileError, SeisViewerError, cause_of

if TYPE_CHECKING:
    from requests import Response

_POLL_S = 0.05
_BUSY, _ATTEMPTS = (429, 503), 4
# Where a busy server names no time, the wait starts at this and doubles. A longer wait than the second is declined.
_FIRST_WAIT_S, _LONGEST_WAIT_S = 1.0, 120.0
_LARGEST_TOKEN_BYTES = 65_536
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_REFUSALS = {
    400: "the server does not accept the request",
    401: "these data are restricted",
    403: "these data are restricted",
    413: "the request is too large; shorten the time or take fewer stations",
    429: "too many requests; wait a little and try again",
    500: "the server failed",
    501: "the server does not offer this",
    503: "the service is unavailable at present",
}
_RETIRED = {"IRISPH5": "EARTHSCOPE", "RESIF": "EPOSFR"}
# Still understood, but not listed. The pair's events come from USGS.
_FORMER_NAMES = ("IRIS", "IRISDMC", "EARTHSCOPE+USGS")
_EVENTS_ONLY, _WITHOUT_EVENTS = ("USGS", "EMSC", "ISC"), ("EARTHSCOPE",)


class FdsnError(SeisViewerError):
    """`status` is the HTTP status, if the server gave one."""

    def __init__(self, server: str, cause: str, status: int | None = None) -> None:
        super().__init__(server, cause)
        self.cause, self.status = " ".join(printable(cause).split()), status

    def __str__(self) -> str:
        return f"{self.args[0]}: {self.cause}"

    @property
    def is_about_the_request(self) -> bool:
        """Whether asking with fewer parameters may help."""
        return self.status in (400, 422, 501)

    @property
    def is_restricted(self) -> bool:
        return self.status in (401, 403)


class NoDataError(FdsnError):
    """The server has nothing that matches."""


class NoAnswerError(FdsnError):
    """The server could not be reached, took too long, or stayed busy."""


@dataclass(frozen=True, slots=True)
class Login:
    user: str
    password: str = field(repr=False)


def known_servers(service: str) -> list[str]:
    """The short names that `DataCentre` takes in place of an address, without those known to lack `service`."""
    from obspy.clients.fdsn.header import URL_MAPPINGS

    lacking = _WITHOUT_EVENTS if service == "event" else _EVENTS_ONLY
    return sorted(URL_MAPPINGS.keys() - {*_RETIRED, *_FORMER_NAMES, *lacking})


@dataclass(frozen=True, slots=True)
class DataCentre:
    """`name` is one of `known_servers`, or an http(s) address. The `login` is for waveforms."""

    name: str
    timeout_s: float = 60.0
    login: Login | None = None

    def ask(self, service: str, query: Mapping[str, Any], waiting: Callable[[], None]) -> bytes:
        """Calls `waiting` until the answer comes. If that raises, the request is abandoned at once."""
        login = self.login if service == "dataselect" else None
        url = f"{self._address(service)}/{'queryauth' if login else 'query'}"
        parameters = {name: str(v).lower() if isinstance(v, bool) else v for name, v in query.items() if v is not None}
        return self._answer(service, waiting, "GET", url, params=parameters, auth=login and _digest_auth(login, url))

    def login_from_token(self, token_file: Path, waiting: Callable[[], None]) -> Login:
        """An EIDA node gives a passing user name and password for a token."""
        url, token = f"{self._address('dataselect')}/auth", read_bytes(token_file, _LARGEST_TOKEN_BYTES)
        if b"BEGIN PGP" not in token:
            raise FileError(token_file, "is not an EIDA token")
        # The token is as good as a password, so it never travels in the clear, nor on to another address.
        if urlsplit(url).hostname not in _LOOPBACK:
            url = re.sub("^http:", "https:", url, flags=re.IGNORECASE)
        answer = self._answer("login", waiting, "POST", url, data=token, allow_redirects=False)
        user, colon, password = answer.decode(errors="replace").strip().partition(":")
        if not colon or len(user.split()) != 1:
            raise FdsnError(self.name, "the answer to the token is not a login")
        return Login(user, password)

    def _address(self, service: str) -> str:
        from obspy.clients.fdsn.header import URL_MAPPINGS

        name = self.name.strip()
        if successor := _RETIRED.get(name.upper()):
            raise FdsnError(self.name, f"has been retired; its data are at {successor}")
        if name.upper() == "EARTHSCOPE+USGS" and service == "event":
            name = "USGS"
        base = URL_MAPPINGS.get(name.upper(), name)
        if not re.match(r"https?://[^\s/]", base, re.IGNORECASE):
            raise FdsnError(self.name, "is neither a known data centre nor an http(s) address")
        return f"{re.sub('/fdsnws.*', '', base).rstrip('/')}/fdsnws/{service}/1"

    def _answer(self, service: str, waiting: Callable[[], None], method: str, url: str, **options: Any) -> bytes:
        for attempt in range(_ATTEMPTS):
            response = self._response(waiting, method, url, **options)
            wait_s = _wait_s(response, attempt)
            if response.status_code not in _BUSY or wait_s > _LONGEST_WAIT_S or attempt == _ATTEMPTS - 1:
                break
            until = time.monotonic() + wait_s
            while time.monotonic() < until:
                waiting()
                time.sleep(_POLL_S)
        if response.status_code != 200 or not response.content:
            raise self._refusal(response, service)
        return response.content

    def _response(self, waiting: Callable[[], None], method: str, url: str, **options: Any) -> "Response":
        import requests

        waiting()
        outcome: Future[Response] = Future()

        def request() -> None:
            try:
                headers = {"User-Agent": f"SeisViewer/{__version__}"}
                outcome.set_result(requests.request(method, url, headers=headers, timeout=self.timeout_s, **options))
            except Exception as error:
                outcome.set_exception(self._failure(error))

        thread = threading.Thread(target=request, name="fdsn", daemon=True)
        thread.start()
        while thread.is_alive():
            waiting()
            thread.join(_POLL_S)
        return outcome.result()

    def _failure(self, error: BaseException) -> FdsnError:
        from requests import exceptions

        root = error
        while inner := root.__cause__ or root.__context__:
            root = inner
        if isinstance(error, exceptions.Timeout) or isinstance(root, TimeoutError):
            return NoAnswerError(self.name, f"no answer within {self.timeout_s:g} s")
        if isinstance(error, exceptions.ChunkedEncodingError | exceptions.ContentDecodingError):
            return NoAnswerError(self.name, "the connection broke off before the answer was complete")
        if isinstance(error, exceptions.ConnectionError):
            return NoAnswerError(self.name, f"cannot be reached: {cause_of(root)}")
        return FdsnError(self.name, cause_of(error))

    def _refusal(self, response: "Response", service: str) -> FdsnError:
        status = response.status_code
        if status in (200, 204):
            return NoDataError(self.name, "no data")
        if status in (404, 410):
            # Some centres answer 404 for no data, whatever was asked.
            cause = f"has no {service} service" + (", or no such data" if status == 404 else " any more")
            return FdsnError(self.name, cause, status)
        logged_in = service == "login" or (service == "dataselect" and self.login)
        cause = "the login was not accepted" if status == 401 and logged_in else _REFUSALS.get(status, f"HTTP {status}")
        is_page = "html" in response.headers.get("Content-Type", "") or response.content.lstrip().startswith(b"<")
        details = "" if is_page else " ".join(response.content[:1000].decode(errors="replace").split())[:160]
        kind = NoAnswerError if status in _BUSY else FdsnError
        return kind(self.name, f"{cause} ({details})" if details else cause, status)


def _wait_s(response: "Response", attempt: int) -> float:
    """`Retry-After` is seconds or a date."""
    asked = response.headers.get("Retry-After", "").strip()
    with suppress(ValueError, TypeError, OverflowError):
        return float(asked) if asked.isdigit() else parsedate_to_datetime(asked).timestamp() - time.time()
    return _FIRST_WAIT_S * 2.0**attempt


def _digest_auth(login: Login, url: str) -> Any:
    from requests.auth import HTTPDigestAuth

    class ForOneHost(HTTPDigestAuth):
        def handle_401(self, r: "Response", **kwargs: Any) -> "Response":
            """A redirect may lead to a host that the user did not name."""
            same = urlsplit(r.url).hostname == urlsplit(url).hostname
            return super().handle_401(r, **kwargs) if same else r

    return ForOneHost(login.user, login.password)
