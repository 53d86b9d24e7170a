import multiprocessing
import os
import subprocess
import sys

import pytest

from seisviewer.batch.pool import in_order
from seisviewer.batch.workers import Workers
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.progress import Cancelled
from tests.batch import tasks


def ignore(done):
    pass


def test_results_come_in_order_and_tasks_are_taken_a_few_at_a_time(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    taken, results, ahead = [], [], []
    with Workers(2).start(tasks.describe, 20) as pool:
        for result in in_order(pool, (taken.append(task) or task for task in range(20)), ignore):
            ahead.append(len(taken) - len(results))
            results.append(result)
    numbers, processes, threads = zip(*results, strict=True)
    assert numbers == tuple(range(20))
    assert max(ahead) == 6
    assert os.getpid() not in processes
    assert (set(threads), os.environ["OPENBLAS_NUM_THREADS"]) == ({"1"}, "8")


def test_a_single_task_starts_no_process():
    with Workers(8).start(lambda task: os.getpid(), 1) as pool:
        assert list(in_order(pool, [None], ignore)) == [os.getpid()]


def test_cancelling_ends_workers_in_the_middle_of_a_task(tmp_path):
    def tick(done):
        if (tmp_path / "started").exists():
            raise Cancelled

    with pytest.raises(Cancelled), Workers(2).start(tasks.never_end, 9) as pool:
        list(in_order(pool, [tmp_path / "started"] * 9, tick))
    assert multiprocessing.active_children() == []


def test_a_killed_worker_is_a_one_line_error():
    with pytest.raises(SeisViewerError, match="was killed"), Workers(1, apart=True).start(tasks.die, 1) as pool:
        list(in_order(pool, [1], ignore))


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    (tmp_path / "script.py").write_text(
        "from seisviewer.batch.workers import Workers\n"
        "print('started')\n"
        "with Workers(apart=True).start(abs, 1) as pool:\n"
        "    print(pool.submit(-2).result())\n"
    )
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True).split() == ["started", "2"]
