"""`detect` and `pick --each` as whole commands on all cores, in turns with another checkout of this project.

python -m tests.benchmarks.beside DATA CHECKOUT [--rounds 3]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

HERE = Path(__file__).parents[2]


def run(checkout, words, scratch):
    """Seconds on the clock, and of processor time in all its processes."""
    environment = os.environ | {"PYTHONPATH": str(checkout), "SEISVIEWER_HOME": str(scratch)}
    command = [sys.executable, "-m", "seisviewer", *map(str, words), "-o", str(scratch / "picks.csv")]
    began, before = time.perf_counter(), psutil.Process().cpu_times()
    subprocess.run(command, cwd=checkout, env=environment, check=True, stdout=subprocess.DEVNULL)
    after = psutil.Process().cpu_times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - began, used


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of reference recordings")
    parser.add_argument("checkout", type=Path, help="the other one, which must run in this environment")
    parser.add_argument("--rounds", type=int, default=3, help="how often each runs; the median is given")
    arguments = parser.parse_args()
    data, checkouts = arguments.data.resolve(), (arguments.checkout.resolve(), HERE)
    hour, records = data / "ridgecrest-continuous", sorted((data / "ridgecrest-events" / "records").iterdir())
    network = ("--stations", hour / "stations.csv", "--model", hour / "model.csv")
    commands = {"detect": ("detect", hour / "waveforms"), "pick --each": ("pick", "--each", *records)}
    for checkout in checkouts:
        # As installing does.
        subprocess.run([sys.executable, "-m", "compileall", "-q", checkout / "seisviewer"], check=True)
    with tempfile.TemporaryDirectory() as scratch:
        for title, words in commands.items():
            rounds = [
                [run(each, (*words, *network), Path(scratch)) for each in checkouts] for _ in range(arguments.rounds)
            ]
            (wall_there, used_there), (wall, used) = np.median(rounds, axis=0)
            print(
                f"{title}: {wall:.1f} s against {wall_there:.1f} s, {wall_there / wall:.2f}× as fast "
                f"(processor time {used:.1f} s against {used_there:.1f} s, {used_there / used:.2f}×)",
                flush=True,
            )


if __name__ == "__main__":
    main()
