"""ObsPy's FDSN client, made cancellable, with one-line errors."""

import io
import re
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from http.client import HTTPException
from typing import Any

from seisviewer.formats.text import printable
from seisviewer.formats.waveforms.obspy_plugins import guarded_obspy
from seisviewer.model.errors import SeisViewerError, cause_of

_METHODS = {"event": "get_events", "station": "get_stations", "dataselect": "get_waveforms"}
_POLL_S = 0.05
# By the HTTP status that ObsPy's exception stands for.
_REFUSALS = {
    400: "the server does not accept the request",
    401: "these data are restricted",
    403: "these data are restricted",
    413: "the request is too large; shorten the time or take fewer stations",
    429: "too many requests; wait a little and try again",
    500: "the server failed",
    503: "the service is unavailable at present",
}


class FdsnError(SeisViewerError):
    def __init__(self, server: str, cause: str) -> None:
        super().__init__(server, cause)
        self.cause = " ".join(printable(cause).split())

    def __str__(self) -> str:
        return f"{self.args[0]}: {self.cause}"


class NoDataError(FdsnError):
    """The server has nothing that matches."""


class NoAnswerError(FdsnError):
    """The server could not be reached, or took too long."""


def known_servers() -> list[str]:
    """The short names that `DataCentre` takes in place of an address."""
    from obspy.clients.fdsn.header import URL_MAPPINGS

    return sorted(URL_MAPPINGS)


@dataclass(frozen=True, slots=True)
class DataCentre:
    """`name` is one of `known_servers`, or an http(s) address. Nothing is contacted until `ask`."""

    name: str
    timeout_s: float = 60.0

    def ask(self, service: str, query: Mapping[str, Any], waiting: Callable[[], None]) -> bytes:
        """Calls `waiting` until the answer comes. If that raises, the request is abandoned at once."""
        waiting()
        method = getattr(self._client(), _METHODS[service])
        outcome: Future[bytes] = Future()

        def request() -> None:
            try:
                method(**query, filename=(answer := io.BytesIO()))
                outcome.set_result(answer.getvalue())
            except Exception as error:
                outcome.set_exception(self._explained(error, service))

        thread = threading.Thread(target=request, name="fdsn", daemon=True)
        thread.start()
        while thread.is_alive():
            waiting()
            thread.join(_POLL_S)
        if not (answer := outcome.result()):
            raise NoDataError(self.name, "no data")
        return answer

    def _client(self) -> Any:
        from obspy.clients.fdsn import Client

        name = self.name.strip()
        address = re.match("https?://", name, re.IGNORECASE)
        try:
            if not address and name.upper() not in known_servers():
                raise ValueError(name)
            # Discovery would cost several requests, and hides why a server cannot be reached.
            with guarded_obspy():
                return Client(re.sub("/fdsnws.*", "", name), timeout=self.timeout_s, _discover_services=False)
        except ValueError as error:
            raise FdsnError(self.name, "is neither a known data centre nor an http(s) address") from error

    def _explained(self, error: Exception, service: str) -> FdsnError:
        from obspy.clients.fdsn.header import FDSNException, FDSNNoDataException, FDSNTimeoutException

        text = cause_of(error)
        if isinstance(error, FDSNNoDataException):
            return NoDataError(self.name, "no data")
        if isinstance(error, FDSNTimeoutException | TimeoutError):
            return NoAnswerError(self.name, f"no answer within {self.timeout_s:g} s")
        if isinstance(error, HTTPException | OSError | EOFError):
            return NoAnswerError(self.name, "the connection broke off before the answer was complete")
        if isinstance(error, FDSNException) and text.startswith("Unknown Error"):
            return NoAnswerError(self.name, f"cannot be reached: {text.rpartition(']')[2].strip(' >')}")
        if "HTTP code: 404" in text:
            return FdsnError(self.name, f"has no {service} service")
        refusal = _REFUSALS.get(getattr(error, "status_code", None) or 0)
        details = text.partition("Detailed response of server:")[2].strip()[:160]
        return FdsnError(self.name, f"{refusal} ({details})" if refusal and details else refusal or text)
