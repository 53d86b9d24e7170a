"""Calls ObsPy's format plug-ins directly.

`obspy.read` would expand a path as a glob, fetch it as a URL or unpack it; a plug-in only opens the file.
"""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from seisviewer.formats.report import counted
from seisviewer.formats.text import printable

_MOST_WARNINGS, _LONGEST_WARNING = 5, 300
# libmseed keeps its logging callbacks in globals, and Python its warning filters.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def guarded_obspy(told: list[str] | None = None) -> Iterator[None]:
    """One thread at a time, and no warnings on the terminal. Those about the data are added to `told`."""
    with _ONE_AT_A_TIME, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore" if told is None else "always")
        yield
    if told is not None:
        texts = list(dict.fromkeys(" ".join(str(each.message).split()) for each in caught if _is_about_data(each)))
        told += (f"ObsPy warns: {printable(text)[:_LONGEST_WARNING]}" for text in texts[:_MOST_WARNINGS])
        if more := texts[_MOST_WARNINGS:]:
            told.append(f"ObsPy gives {counted(len(more), 'more warning')}")


def _is_about_data(warning: warnings.WarningMessage) -> bool:
    """Other threads' warnings are caught too, and so are those meant for programmers."""
    is_deprecation = "Deprecation" in warning.category.__name__
    source = Path(warning.filename)
    # ObsPy may complain of its own installation as it is first imported.
    is_obspys = "obspy" in source.parts and source.name != "version.py"
    return issubclass(warning.category, UserWarning) and not is_deprecation and is_obspys


@cache
def plugin(kind: str, name: str, job: str) -> Callable[..., Any]:
    """`kind` is `waveform` or `inventory`; `job` is `isFormat`, `readFormat` or `writeFormat`."""
    return _entry_points()[f"obspy.plugin.{kind}.{name}", job].load()


def is_format(kind: str, name: str, path: Path) -> bool:
    with guarded_obspy():
        try:
            return bool(plugin(kind, name, "isFormat")(str(path)))
        except Exception:
            return False


def waveform_formats() -> list[str]:
    """In ObsPy's order of detection. Reading a pickle, or merely testing for one, would run its code."""
    from obspy.core.util.base import ENTRY_POINTS

    return [name for name in ENTRY_POINTS["waveform"] if name != "PICKLE"]


@cache
def _entry_points() -> dict[tuple[str, str], Any]:
    from importlib.metadata import distributions

    points = (point for distribution in distributions() for point in distribution.entry_points)
    return {(point.group, point.name): point for point in points if point.group.startswith("obspy.plugin.")}
