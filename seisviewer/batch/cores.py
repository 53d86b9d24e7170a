"""How many workers a machine can run, and how each keeps to one core."""

import ctypes
import os
import sys

# Read by the linear-algebra libraries as they load.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Windows cannot wait on more processes than this.
_MAX_ON_WINDOWS = 61
# glibc's numbers for two settings of its allocator, with sizes above those of a station's working arrays.
_ALLOCATOR = {"M_TRIM_THRESHOLD": (-1, 64 * 2**20), "M_MMAP_THRESHOLD": (-3, 16 * 2**20)}


def keep_freed_memory() -> None:
    """Or glibc gives each station's arrays back to the system, and getting new pages doubles the features' time."""
    if sys.platform == "linux" and (set_option := getattr(ctypes.CDLL(None), "mallopt", None)):
        for option, size in _ALLOCATOR.values():
            set_option(option, size)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, _MAX_ON_WINDOWS)
