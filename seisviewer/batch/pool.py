"""Feeds tasks to workers a few at a time, and gives the results in order."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import count, islice
from typing import Any, NamedTuple

# Enough that one slow task does not idle the others, and few enough that memory stays flat.
_TASKS_A_WORKER = 3
_TICK_S = 0.05


class Pool(NamedTuple):
    """`submit` runs the pool's one function on a task, and `submit_to` does so in the worker of that number."""

    submit: Callable[[Any], Future[Any]]
    size: int
    submit_to: Callable[[int, Any], Future[Any]] | None = None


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


def in_runs(
    pool: Pool, total: int, task_at: Callable[[int], Any], usual_share: int, tick: Callable[[int], None]
) -> Iterator[Any]:
    """As `in_order`, for numbered tasks that are quicker in a worker that has just done the one before or after.

    Two workers start from the ends of a run of tasks and meet wherever they do, so an uneven load leaves neither idle.
    A run is about twice `usual_share` tasks long.
    """
    assert pool.submit_to
    # All of one length, since a short one at the end would start afresh, and for one worker.
    runs = max(round(total / (2 * usual_share)), math.ceil(pool.size / 2))
    length, untaken = math.ceil(total / runs), range(total)
    # For each worker, what is left of its run, and whether it works from the end of that.
    places: list[tuple[deque[int], bool]] = [(deque(), False)] * pool.size
    running: dict[Future[Any], int] = {}
    results: dict[int, Future[Any]] = {}
    given = finished = 0
    while given < total:
        tick(finished)
        for worker in sorted(set(range(pool.size)) - set(running.values())):
            if not places[worker][0]:
                lone = [place for place in places if place[0] and sum(place[0] is other for other, _ in places) == 1]
                if lone:
                    places[worker] = lone[0][0], not lone[0][1]
                elif untaken and untaken.start - given < pool.size * length:
                    places[worker], untaken = (deque(untaken[:length]), False), untaken[length:]
                else:
                    continue
            run, from_end = places[worker]
            number = run.pop() if from_end else run.popleft()
            results[number] = pool.submit_to(worker, task_at(number))
            running[results[number]] = worker
        if given in results and results[given] not in running:
            yield results.pop(given).result()
            given += 1
        else:
            for future in wait(running, _TICK_S, FIRST_COMPLETED).done:
                del running[future]
                finished += 1
