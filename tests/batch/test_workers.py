import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from seisviewer.batch.cores import ONE_THREAD
from seisviewer.batch.pool import Pool, in_order, in_runs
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


def test_cancelling_ends_workers_in_the_middle_of_a_task(tmp_path, started):
    def tick(done):
        if (tmp_path / "started").exists():
            raise Cancelled

    with pytest.raises(Cancelled), Workers(2).start(tasks.never_end, 9) as pool:
        list(in_order(pool, [tmp_path / "started"] * 9, tick))
    assert [process.poll() is None for process in started] == [False, False]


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


def test_the_main_module_and_the_environment_are_never_touched(monkeypatch):
    def spy(*arguments, **options):
        seen.append((sys.modules["__main__"], dict(os.environ)))
        return popen(*arguments, **options)

    seen, popen = [], subprocess.Popen
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    monkeypatch.setattr(subprocess, "Popen", spy)
    with Workers(apart=True).start(abs, 1) as pool:
        assert pool.submit(-2).result() == 2
    assert seen == [(sys.modules["__main__"], dict(os.environ))]


def test_what_a_task_prints_or_raises_does_not_end_the_worker():
    with Workers(apart=True).start(tasks.noisy_inverse, 1) as pool:
        with pytest.raises(ZeroDivisionError):
            pool.submit(0).result()
        assert pool.submit(4).result() == 0.25


@pytest.mark.skipif(os.name != "posix", reason="the stand-in for a frozen program is a shell script")
def test_a_frozen_program_is_its_own_worker(tmp_path, monkeypatch):
    program = tmp_path / "seisviewer"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m seisviewer "$@"\n')
    program.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(program))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with Workers(apart=True).start(abs, 1) as pool:
        assert pool.submit(-2).result() == 2


@pytest.mark.parametrize(("size", "total", "share"), [(1, 5, 1), (2, 14, 6), (2, 31, 3), (3, 20, 6), (5, 5, 6)])
def test_runs_give_every_result_in_order_and_keep_a_worker_on_neighbouring_tasks(size, total, share):
    done_by = [[] for _ in range(size)]

    def submit_to(worker, task):
        done_by[worker].append(task)
        # The first worker is much the slowest.
        return threads.submit(lambda: time.sleep(0.02 if worker == 0 else 0) or task)

    with ThreadPoolExecutor(size) as threads:
        assert list(in_runs(Pool(None, size, submit_to), total, int, share, ignore)) == list(range(total))
    assert sorted(task for own in done_by for task in own) == list(range(total))
    jumps = sum(abs(later - task) != 1 for own in done_by for task, later in pairwise(own))
    assert jumps <= size * (max(round(total / (2 * share)), 1) - (size <= 2))


@pytest.mark.skipif(sys.platform != "linux", reason="forks only on Linux")
@pytest.mark.parametrize("has_thread", [False, True])
def test_a_command_forks_its_workers_unless_it_has_threads(has_thread):
    script = f"""
import os, sys, threading
from seisviewer.batch.workers import Workers
if {has_thread}:
    threading.Thread(target=threading.Event().wait, daemon=True).start()
sys.marked = True
print("once")
with Workers(2, may_fork=True).start(eval, 2) as pool:
    asked = "hasattr(__import__('sys'), 'marked'), __import__('os').getpid()"
    marks, pids = zip(*(pool.submit_to(worker, asked).result() for worker in (0, 1)))
print(*marks, len({{os.getpid(), *pids}}), any(os.path.exists(f"/proc/{{pid}}") for pid in pids))
"""
    printed = subprocess.check_output(
        [sys.executable, "-c", script], text=True, env=os.environ | ONE_THREAD | {"PYTHONUNBUFFERED": ""}
    )
    assert printed.split() == ["once", *[str(not has_thread)] * 2, "3", "False"]
