"""A worker that is a copy of this process, and so need not spend half a second on imports."""

import gc
import os
import signal
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import IO

from seisviewer.batch.worker import serve


def can_fork() -> bool:
    """Only on Linux, and with no other thread, since the copy would inherit its locks without it."""
    with suppress(OSError):
        return sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    return False


class Fork:
    """The part of `Popen` that a worker needs. The copy closes `others`, the pipes to the workers before it."""

    def __init__(self, others: Iterable[IO[bytes]]) -> None:
        (their_input, requests), (answers, their_output) = os.pipe(), os.pipe()
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        self._pid = os.fork()
        if not self._pid:
            try:
                os.setpgid(0, 0)
                for descriptor in (requests, answers, *(pipe.fileno() for pipe in others)):
                    os.close(descriptor)
                # The parent's objects are never collected, which would close its files and copy its pages.
                gc.freeze()
                serve(their_input, their_output)
            finally:
                os._exit(1)
        os.close(their_input)
        os.close(their_output)
        self.stdin, self.stdout = os.fdopen(requests, "wb"), os.fdopen(answers, "rb")

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self._pid, signal.SIGKILL)

    def wait(self) -> None:
        with suppress(ChildProcessError):
            os.waitpid(self._pid, 0)
