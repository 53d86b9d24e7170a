"""The window's speed and memory, beside stock pyqtgraph and Snuffler: `python -m tests.benchmarks.window [PART...]`.

Each part runs in a process of its own, on a 1600 × 1000 virtual screen. Nothing else should be running.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import seisviewer
from tests.benchmarks.window import loads

HERE = Path(__file__).parent
LAUNCHES = 5


def probe(environment, *command):
    """What the process prints as its last line. It gets a user's folder of its own, and is told when it began."""
    with tempfile.TemporaryDirectory() as home:
        environment = {**environment, "SEISVIEWER_HOME": home, "LAUNCHED_AT": repr(time.time())}
        run = subprocess.run(list(map(str, command)), env=environment, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(run.stdout.splitlines()[-1])


def main():
    parts = ("launch", "frames", "baseline", "snuffler", "ten-times", "drag", "stalls", "large-review", "memory")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--loads", type=Path, default=Path(tempfile.gettempdir(), "seisviewer-loads"), help="kept here")
    parser.add_argument("--snuffler-python", help="an interpreter that has Pyrocko and PyQt5")
    arguments = parser.parse_args()
    wanted, folder = arguments.parts or parts, arguments.loads

    compileall.compile_dir(Path(seisviewer.__file__).parent, quiet=1)  # as an installed package is
    xvfb = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(xvfb, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        screen = {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}

        def ours(name, *paths):
            return probe(screen, sys.executable, "-m", "tests.benchmarks.window.probes", name, *paths)

        def launches(path):
            runs = [ours("launch", path) for _ in range(LAUNCHES)]
            return {name: median(run[name] for run in runs) for name in runs[0]}

        runs = {
            "launch": lambda: {"event": launches(loads.event(folder)), "load": launches(loads.hours(folder, 1))},
            "frames": lambda: ours("frames", loads.hours(folder, 1)),
            "baseline": lambda: probe(screen, sys.executable, HERE / "baseline.py", loads.hours(folder, 1)),
            "snuffler": lambda: (
                probe(screen, arguments.snuffler_python, HERE / "snuffler.py", loads.hours(folder, 1))
                if arguments.snuffler_python
                else "not run: give --snuffler-python"
            ),
            "ten-times": lambda: ours("frames", loads.hours(folder, 10)),
            "drag": lambda: ours("drag", loads.event(folder)),
            "stalls": lambda: ours("stalls", loads.event(folder), loads.hours(folder, 1), loads.swarm(folder)),
            "large-review": lambda: {
                "large": ours("review", loads.review(folder, 5000)),
                "small": ours("review", loads.review(folder, 20)),
            },
            "memory": lambda: ours("memory", loads.review(folder, 5000)),
        }
        try:
            for part in wanted:
                print(part, json.dumps(runs[part](), indent=2, ensure_ascii=False), flush=True)
        finally:
            server.terminate()


main()
