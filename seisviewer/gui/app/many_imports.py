"""Speeds up the imports that come before the window. It imports nothing of ours."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collection() -> Iterator[None]:
    """Importing makes many objects and next to no garbage, so collecting meanwhile only delays the window.

    They stay out of later collections too, until the window closes.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
        gc.freeze()
    finally:
        if was_enabled:
            gc.enable()
