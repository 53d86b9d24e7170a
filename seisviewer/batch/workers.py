"""Where tasks run: here, in worker processes or on a cluster."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any

from seisviewer.batch.cluster import cluster_pool
from seisviewer.batch.pool import Pool
from seisviewer.batch.processes import process_pool


@dataclass(frozen=True, slots=True)
class Workers:
    """With one job the work is done in this process, unless it must be kept `apart`. Only a command `may_fork`."""

    jobs: int = 1
    scheduler: str | None = None
    apart: bool = False
    may_fork: bool = False

    def start(self, work: Callable[[Any], Any], max_tasks: int) -> AbstractContextManager[Pool]:
        """`work` is pickled, and reaches each worker process once."""
        if self.scheduler:
            return cluster_pool(work, self.scheduler)
        if (size := min(self.jobs, max_tasks)) > 1 or self.apart:
            return process_pool(work, max(size, 1), self.may_fork)
        return nullcontext(Pool(lambda task: _finished(work(task)), 0))


def _finished(result: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(result)
    return future
