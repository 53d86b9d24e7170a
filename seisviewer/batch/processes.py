"""Worker processes that end the moment their parent lets go of them, or dies."""

import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any

from seisviewer.batch.cores import ONE_THREAD
from seisviewer.batch.pool import Pool
from seisviewer.model.errors import SeisViewerError

_starting = threading.Lock()
# Set once, in a worker process only.
_work: Callable[[Any], Any]


class _Worker(SpawnProcess):
    def start(self) -> None:
        with _starting, ExitStack() as undo:
            for name, value in ONE_THREAD.items():
                old = os.environ.get(name)
                undo.callback(partial(os.environ.pop, name) if old is None else partial(os.environ.update, {name: old}))
                os.environ[name] = value
            # A spawned process first runs the main script again, and a user's script may well open the window.
            undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
            sys.modules["__main__"] = ModuleType("__main__")
            if hasattr(signal, "pthread_sigmask"):
                # Inherited, so that Ctrl-C cannot catch a worker while it is still importing.
                mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
                undo.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            super().start()


class _Context(SpawnContext):
    Process = _Worker


@contextmanager
def process_pool(work: Callable[[Any], Any], size: int) -> Iterator[Pool]:
    context = _Context()
    lifeline, held = context.Pipe(duplex=False)
    with lifeline, ProcessPoolExecutor(size, context, _set_up, (lifeline, pickle.dumps(work))) as executor, held:
        try:
            yield Pool(lambda task: executor.submit(_run, task), size)
        except BrokenProcessPool as error:
            raise SeisViewerError("a worker process was killed, perhaps for lack of memory; try fewer jobs") from error


def _set_up(lifeline: Any, pickled_work: bytes) -> None:
    global _work
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    _work = pickle.loads(pickled_work)


def _end_with(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(0)


def _run(task: Any) -> Any:
    return _work(task)
