"""Loads the compiled loops. They trust their callers for the arrays' sizes, and release the interpreter lock."""

import ctypes
import os
import threading
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.native.build import FOLDER, build, library_name

_building = threading.Lock()


class _Array:
    """The type of an argument that is a contiguous array. NumPy's `ndpointer` takes four times as long."""

    def __init__(self, dtype: type[np.generic]) -> None:
        self._dtype = np.dtype(dtype)

    def from_param(self, array: NDArray[Any]) -> Any:
        if array.dtype != self._dtype:
            raise TypeError(f"needs an array of {self._dtype}")
        try:
            return ctypes.byref(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
        except (TypeError, ValueError):  # read-only, empty or not contiguous
            if not array.flags.c_contiguous:
                raise
            return ctypes.c_void_p(array.ctypes.data)


_DOUBLES, _SINGLES, _INDICES, _WORDS, _FLAGS = map(_Array, (np.float64, np.float32, np.intp, np.int32, np.bool_))
_COUNT, _NUMBER = ctypes.c_ssize_t, ctypes.c_double
_ARGUMENTS: dict[str, list[Any]] = {
    "filter_rows": [_DOUBLES, _COUNT, _COUNT, _DOUBLES, _COUNT, _DOUBLES],
    "run_network": [_SINGLES, _INDICES, _COUNT, _SINGLES, _SINGLES],
    "close_up": [_DOUBLES, _DOUBLES, _SINGLES],
    "features": [_DOUBLES, _FLAGS, _COUNT, _DOUBLES, _SINGLES, _SINGLES, _SINGLES],
    "trace_rays": [_DOUBLES, _DOUBLES, _COUNT, _DOUBLES],
    "descend": [_DOUBLES, _DOUBLES, _COUNT, _DOUBLES, _COUNT, _COUNT, _FLAGS, _COUNT, *[_DOUBLES] * 4],
    "aic_curve": [_DOUBLES, _COUNT, _COUNT, _COUNT, _NUMBER, _DOUBLES],
    "best_cell": [
        *(_WORDS, _SINGLES, _COUNT, _NUMBER, _SINGLES),
        *(_INDICES, _SINGLES, _SINGLES, _COUNT, _COUNT),
        *(_NUMBER, _NUMBER, _SINGLES),
    ],
    "distance_azimuth": [_DOUBLES, _COUNT, _NUMBER, _NUMBER, _DOUBLES],
}


@cache
def kernels() -> ctypes.CDLL | None:
    """None where they cannot be had, or SEISVIEWER_NO_KERNELS is set. A checkout whose C has changed compiles it."""
    if os.environ.get("SEISVIEWER_NO_KERNELS"):
        return None
    path = FOLDER / library_name()
    with _building:
        if not (path.exists() or build()):
            return None
    try:
        library = ctypes.CDLL(str(path))
    except OSError:
        return None
    for name, arguments in _ARGUMENTS.items():
        function = getattr(library, name)
        function.argtypes, function.restype = arguments, _COUNT
    return library if library.suits_processor() else None
