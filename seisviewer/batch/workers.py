"""Runs tasks here, in worker processes or on a cluster, and gives the results in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, TypeVar


Result = TypeVar("Result")

# Enough that one slow task does not idle the others, and few enough that memory stays flat.
_TASKS_A_WORKER = 3
_TICK_S = 0.05


class Pool(NamedTuple):
    """`submit` runs the pool's one function on a task."""

    submit: Callable[[Any], Future[Any]]
    size: int


@dataclass(frozen=True, slots=True)
class Workers:
    """With one job the work is done in this process, unless it must be kept `apart`."""

    jobs: int = 1
    scheduler: str | None = None
    apart: bool = False

    def start(self, work: Callable[[Any], Any], most_tasks: int) -> AbstractContextManager[Pool]:
        """`work` is pickled, and reaches each worker process once."""
        if self.scheduler:
            from seisviewer.batch.cluster import cluster_pool

            return cluster_pool(work, self.scheduler)
        if (size := min(self.jobs, most_tasks)) > 1 or self.apart:
            from seisviewer.batch.processes import process_pool

            return process_pool(work, max(size, 1))
        return nullcontext(Pool(lambda task: _finished(work(task)), 0))


def in_order(pool: Pool, tasks: Iterable[Any], tick: Callable[[], None]) -> Iterator[Any]:
    """Takes tasks only as workers need them. Calls `tick` while it waits, which may raise to stop it."""
    waiting = iter(tasks)
    running: deque[Future[Any]] = deque()
    while True:
        tick()
        running.extend(map(pool.submit, islice(waiting, max(_TASKS_A_WORKER * pool.size, 1) - len(running))))
        if not running:
            return
        while not wait([running[0]], _TICK_S).done:
            tick()
        yield running.popleft().result()


def _finished(result: Result) -> Future[Result]:
    future: Future[Result] = Future()
    future.set_result(result)
    return future
