"""How many workers a machine can run, and how each keeps to one core."""

import os

# Read by the linear-algebra libraries as they load.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# Windows cannot wait on more processes than this.
_MAX_ON_WINDOWS = 61


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, _MAX_ON_WINDOWS)
