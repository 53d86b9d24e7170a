"""How right focal mechanisms are, and how long one takes.

python -m tests.benchmarks.mechanisms [hash] [grades] [waveforms] [speed] [panel]
"""

import csv
import os
import sys
import tempfile
import time
from collections import defaultdict
from functools import partial
from pathlib import Path

import numpy as np
from PyQt6.QtTest import QTest

from seisviewer.batch.review_file import write_review
from seisviewer.formats.first_motions import read_first_motions
from seisviewer.gui.app import running
from seisviewer.gui.app.window import MainWindow
from seisviewer.model.mechanism import NodalPlane
from seisviewer.pipeline.mechanism import focal_solution
from seisviewer.source.mechanism.double_couple import kagan_angle_deg
from seisviewer.source.mechanism.first_motion import FirstMotion
from seisviewer.source.mechanism.solver import is_unconstrained, solve
from seisviewer.synthetic.source import FaultSlip
from tests.conftest import REFERENCE_DATA
from tests.gui.driver import Driver
from tests.mechanism.sources import STYLES, flipped, picked_event, recorded_event

NETWORKS_A_STYLE, RANDOM_SOURCES = 6, 2000


def summary(title, outcomes):
    """Of pairs of the error and the stated uncertainty."""
    errors, stated = np.array(outcomes).T
    print(
        f"{title}: {len(errors)} events, Kagan angle median {np.median(errors):.1f}°, "
        f"90% {np.percentile(errors, 90):.1f}°, most {errors.max():.1f}°; "
        f"stated ± {np.median(stated):.0f}°, which holds {np.mean(errors <= stated):.0%}"
    )


def against_hash():
    folder = REFERENCE_DATA / "northridge-first-motions"
    ours = {name: solve(each).mechanisms[0] for name, each in read_first_motions(folder / "polarities.csv", []).items()}
    with open(folder / "mechanisms.csv") as file:
        pairs = [(ours[row["event"]], row) for row in csv.DictReader(file)]
    planes = [NodalPlane(*(float(row[name]) for name in NodalPlane._fields)) for _, row in pairs]
    summary(
        "Northridge",
        [(kagan_angle_deg(m.plane, p), m.uncertainty_deg) for (m, _), p in zip(pairs, planes, strict=True)],
    )
    print("  grades, ours and HASH's:", *(mechanism.quality + row["quality"] for mechanism, row in pairs))
    print(f"  HASH's median uncertainty: {np.median([float(row['uncertainty_deg']) for _, row in pairs]):.0f}°")


def by_grade():
    """Random faults under random networks, with 8% of first motions wrong and take-off angles 7° out."""
    random, outcomes = np.random.default_rng(1), defaultdict(list)
    for _ in range(RANDOM_SOURCES):
        count = random.choice([9, 12, 16, 22, 30, 50, 80])
        fault = FaultSlip(random.uniform(0, 360), np.degrees(np.arccos(random.uniform())), random.uniform(-180, 180))
        azimuths = random.uniform(0, random.choice([360, 360, 180, 90]), count)
        takeoffs = np.degrees(np.arctan2(random.uniform(2, 60, count), -random.choice([3, 10, 20])))
        takeoffs[random.uniform(size=count) < random.choice([0, 0.3])] = 60
        motions = [
            FirstMotion("", (fault.radiation(a, t + random.normal(0, 7))[0] > 0) != (random.uniform() < 0.08), a, t)
            for a, t in zip(azimuths.tolist(), takeoffs.tolist(), strict=True)
        ]
        found = solve(motions).mechanisms[0]
        title = "unconstrained" if is_unconstrained(found) else found.quality
        outcomes[title].append((kagan_angle_deg(found.plane, NodalPlane(*fault)), found.uncertainty_deg))
    for title in sorted(outcomes):
        summary(title, outcomes[title])


def from_waveforms():
    """Picked and located by the program, on 30 stations within 35 km."""
    random, every = np.random.default_rng(1), []
    for style, plane in STYLES.items():
        outcomes = []
        for seed in range(1, NETWORKS_A_STYLE + 1):
            turned = plane._replace(strike=random.uniform(0, 360))
            found = focal_solution(*recorded_event(turned, seed=seed, depth_km=random.uniform(5, 18))).mechanisms[0]
            outcomes.append((kagan_angle_deg(found.plane, turned), found.uncertainty_deg))
        summary(style, outcomes)
        every += outcomes
    summary("all styles", every)


def speed():
    for count in (12, 30, 80, 300):
        event, setup = picked_event(STYLES["oblique reverse"], count)
        focal_solution(event, setup)
        start = time.process_time()
        for _ in range(10):
            focal_solution(event, setup)
        print(f"{count} stations: {(time.process_time() - start) * 100:.0f} ms of CPU")


def panel():
    """From the key until the panel has the new solution and the window has painted it."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    running.application()
    for count in (30, 80, 300):
        with tempfile.TemporaryDirectory() as folder:
            os.environ["SEISVIEWER_HOME"] = folder
            event, setup = picked_event(STYLES["oblique reverse"], count)
            write_review(Path(folder, "r.seisviewer"), [event], setup, [])
            window = MainWindow()
            window.resize(1366, 768)
            window.show()
            driver = Driver(window)
            driver.open(review=Path(folder, "r.seisviewer"))
            shown = driver.panel("mechanism")
            commands, times = driver.services.picks, defaultdict(list)
            for pick in event.picks[:20:2]:
                driver.session.select_pick(pick)
                flip = partial(commands.describe, polarity=flipped(pick).polarity)
                for name, edit in (("flip", flip), ("move", partial(commands.nudge, 10))):
                    driver.settle()
                    before, start = shown.solution, time.process_time()
                    edit()
                    while shown.solution is before:
                        QTest.qWait(1)
                    shown.repaint()
                    times[name].append(1000 * (time.process_time() - start))
            print(
                f"{count} stations:",
                ", ".join(f"{name} {np.median(ms):.0f}" for name, ms in times.items()),
                "ms of CPU",
            )
            driver.services.stop_work()
            driver.session.review.close()
            window.dispose()


if __name__ == "__main__":
    parts = {"hash": against_hash, "grades": by_grade, "waveforms": from_waveforms, "speed": speed, "panel": panel}
    for name in sys.argv[1:] or parts:
        parts[name]()
