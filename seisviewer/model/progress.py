"""How long work reports progress and learns that it was cancelled."""

from collections.abc import Callable

# Called with the share done (0 to 1) and what is being worked on. It raises `Cancelled` to stop the work.
Progress = Callable[[float, str], None]


class Cancelled(BaseException):
    """Not an `Exception`, so that handlers which skip one bad file do not swallow it."""


def no_progress(done: float, message: str) -> None:
    """The default for callers that do not watch."""
