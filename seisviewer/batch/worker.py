"""The life of a worker process: it reads its work and then tasks from its input, and answers on its output."""

import os
import pickle
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from queue import SimpleQueue
from typing import IO, Any, NoReturn

from seisviewer.batch.cores import keep_freed_memory

# A frozen program is its own interpreter, and serves as a worker when this is its one argument.
WORKER_ARGUMENT = "--serve-as-worker"


def send(stream: IO[bytes], message: bytes) -> None:
    pickle.dump(message, stream)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes:
    """Raises `EOFError` once the other process has gone."""
    try:
        return pickle.load(stream)
    except pickle.UnpicklingError as error:
        raise EOFError from error


def serve(input_descriptor: int = 0, output_descriptor: int = 1) -> NoReturn:
    """An answer is an exception or None, and the result. The process ends when its input does, even in mid-task."""
    requests, answers = os.fdopen(os.dup(input_descriptor), "rb"), os.fdopen(os.dup(output_descriptor), "wb")
    # Whatever a plug-in reads or prints must not touch the messages.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2 if sys.stderr else nowhere, 1)
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    keep_freed_memory()
    messages: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, messages), daemon=True).start()
    pickled_work = messages.get()
    work: Callable[[], Callable[[Any], Any]] = cache(lambda: pickle.loads(pickled_work))
    while True:
        task = messages.get()
        try:
            answer = pickle.dumps((None, work()(pickle.loads(task))))
        except Exception as error:
            answer = _failure(error)
        if sys.stdout:
            sys.stdout.flush()
        with suppress(OSError):
            send(answers, answer)


def _listen(requests: IO[bytes], messages: SimpleQueue[bytes]) -> NoReturn:
    with suppress(EOFError, OSError):
        while True:
            messages.put(receive(requests))
    os._exit(0)


def _failure(error: Exception) -> bytes:
    error.add_note(f"In a worker process:\n{traceback.format_exc()}")
    try:
        pickle.loads(answer := pickle.dumps((error, None)))
    except Exception:  # not every exception survives pickling
        return pickle.dumps((RuntimeError(f"{type(error).__name__}: {error}"), None))
    return answer
