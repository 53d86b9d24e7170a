"""Feeds tasks to workers a few at a time, and gives the results in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from itertools import count, islice
from typing import Any, NamedTuple

# Enough that one slow task does not idle the others, and few enough that memory stays flat.
_TASKS_A_WORKER = 3
_TICK_S = 0.05


class Pool(NamedTuple):
    """`submit` runs the pool's one function on a task."""

    submit: Callable[[Any], Future[Any]]
    size: int


def in_order(pool: Pool, tasks: Iterable[Any], tick: Callable[[int], None]) -> Iterator[Any]:
    """Takes tasks only as workers need them. While it waits it tells `tick`, which may raise, how many are done."""
    waiting = iter(tasks)
    running: deque[Future[Any]] = deque()
    for done in count():
        tick(done)
        running.extend(map(pool.submit, islice(waiting, max(_TASKS_A_WORKER * pool.size, 1) - len(running))))
        if not running:
            return
        while not wait([running[0]], _TICK_S).done:
            tick(done)
        yield running.popleft().result()
