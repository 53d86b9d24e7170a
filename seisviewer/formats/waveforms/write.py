"""Writes records as miniSEED."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.obspy_plugins import guarded_obspy, plugin
from seisviewer.formats.waveforms.streams import stream_from_records
from seisviewer.model.errors import FileError
from seisviewer.model.record import Record

_LONGEST_CODES = {"network": 2, "station": 5, "location": 2, "channel": 3}


def write_miniseed(records: Iterable[Record], path: str | PathLike[str]) -> None:
    """Without loss: integers as Steim-2 where they fit, floats as they are. Codes that do not fit are refused."""
    stream = stream_from_records(records)
    if not stream:
        raise FileError(path, "there are no samples to write")
    for trace in stream:
        for name, longest in _LONGEST_CODES.items():
            if len(code := trace.stats[name]) > longest or not (code.isascii() and code.isprintable()):
                raise FileError(path, f"miniSEED holds {longest} plain characters of a {name} code, not {code!r}")
        trace.data, encoding = _encoded(trace.data)
        trace.stats.mseed = {"encoding": encoding}
    with atomic_path(path) as draft, guarded_obspy():
        # ObsPy writes from a C callback that would swallow a full disk's error.
        packed = _Packed()
        plugin("waveform", "MSEED", "writeFormat")(stream, packed)
        with draft.open("wb") as file:
            file.writelines(packed)


class _Packed(list[bytes]):
    write = list.append


def _encoded(samples: NDArray[Any]) -> tuple[NDArray[Any], str]:
    if samples.dtype.kind in "iu":
        peak = max(-int(samples.min()), int(samples.max()))
        if peak < 2**31:
            # Steim-2 holds differences of 30 bits.
            return samples.astype(np.int32), "STEIM2" if peak < 2**28 else "INT32"
    if samples.dtype == np.float32:
        return samples, "FLOAT32"
    return samples.astype(np.float64), "FLOAT64"
