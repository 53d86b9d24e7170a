"""Errors whose text is meant for the user."""

from os import PathLike


class SeisViewerError(Exception):
    """Something the user can understand and act on; the message is one line."""


class FileError(SeisViewerError):
    """A file could not be read or written."""

    def __init__(self, path: str | PathLike[str], cause: str) -> None:
        super().__init__(str(path), cause)
        self.path = str(path)
        self.cause = " ".join(cause.split())

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}"


def cause_of(error: BaseException) -> str:
    """One line on what went wrong, without the path that an `OSError` repeats."""
    if isinstance(error, FileError):
        return error.cause
    if isinstance(error, OSError) and error.strerror:
        return error.strerror.lower()
    return " ".join(str(error).split())[:300] or type(error).__name__
