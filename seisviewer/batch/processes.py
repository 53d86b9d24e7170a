"""Worker processes that end the moment their parent lets go of them, or dies.

They are plain subprocesses or forks. `multiprocessing` would first run the user's script again in each, and that script
may well open the window.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import SimpleQueue
from typing import Any

from seisviewer.batch.cores import ONE_THREAD
from seisviewer.batch.forks import Fork, can_fork
from seisviewer.batch.pool import Pool
from seisviewer.batch.worker import WORKER_ARGUMENT, receive, send
from seisviewer.model.errors import SeisViewerError

_START = "import sys; sys.path[:] = sys.argv[1:]; from seisviewer.batch.worker import serve; serve()"
# Ctrl-C is for the parent alone, which then ends its workers. On Windows, having no console does that.
_WINDOWS_FLAGS = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class _Worker:
    def __init__(self, pickled_work: bytes, process: "subprocess.Popen[bytes] | Fork") -> None:
        assert process.stdin
        assert process.stdout
        self._unsent, self._process = [pickled_work], process
        self.pipes = self._requests, self._answers = process.stdin, process.stdout

    def run(self, task: Any) -> Any:
        messages, self._unsent = [*self._unsent, pickle.dumps(task)], []
        try:
            for message in messages:
                send(self._requests, message)
            answer = receive(self._answers)
        except (EOFError, OSError) as cause:
            raise SeisViewerError("a worker process was killed, perhaps for lack of memory; try fewer jobs") from cause
        error, result = pickle.loads(answer)
        if error is not None:
            raise error
        return result

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        for pipe in self.pipes:
            # Closing flushes what a dead worker can no longer take.
            with suppress(OSError):
                pipe.close()
        self._process.wait()


def _subprocess() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        _command(),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | ONE_THREAD,
        process_group=0,
        creationflags=_WINDOWS_FLAGS,
    )


def _command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, WORKER_ARGUMENT]
    return [sys.executable, *(f"-W{option}" for option in sys.warnoptions), "-c", _START, *map(str, sys.path)]


@contextmanager
def process_pool(work: Callable[[Any], Any], size: int, may_fork: bool = False) -> Iterator[Pool]:
    pickled_work = pickle.dumps(work)
    idle: SimpleQueue[_Worker] = SimpleQueue()

    def run(task: Any) -> Any:
        worker = idle.get()
        try:
            return worker.run(task)
        finally:
            idle.put(worker)

    with ExitStack() as ending:
        workers: list[_Worker] = []
        for _ in range(size):
            others = [pipe for worker in workers for pipe in worker.pipes]
            workers.append(worker := _Worker(pickled_work, Fork(others) if may_fork and can_fork() else _subprocess()))
            ending.callback(worker.close)
            idle.put(worker)
        threads = ThreadPoolExecutor(size, "worker")
        ending.callback(threads.shutdown, cancel_futures=True)
        # First of all, which frees the threads that wait for an answer.
        for worker in workers:
            ending.callback(worker.kill)
        yield Pool(lambda task: threads.submit(run, task), size, lambda at, task: threads.submit(workers[at].run, task))
