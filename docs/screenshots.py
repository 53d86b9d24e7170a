"""Retakes the pictures in docs/images, from synthetic data. It needs Poppler's `pdftoppm`, and no display.

python docs/screenshots.py [overview] [first_review] [comparison] [methods] [catalogue] [teaching] [class_results]
"""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import numpy as np
from PIL import Image
from scipy.spatial import KDTree

from seisviewer.formats.picks.registry import FORMATS, write_events
from seisviewer.formats.picks.selection import Selection
from seisviewer.gui.app import running
from seisviewer.gui.base.theme import DARK
from seisviewer.model import edits
from seisviewer.model.event import EventState
from seisviewer.model.pick import Status
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND, nanoseconds
from seisviewer.model.user_folder import user_folder
from seisviewer.pipeline.setup import Setup
from seisviewer.review.examples import demo_folder
from seisviewer.review.imports.reading import Request
from seisviewer.review.review import Review
from seisviewer.synthetic.demo import demo_event
from seisviewer.teaching.classwork.hand_in import EventAttempt, WorkInProgress, write_hand_in
from seisviewer.teaching.classwork.making import ExerciseOrder, make_exercise
from tests.gui.driver import Driver
from tests.gui.first_review import walk
from tests.review.catalogues import sequence

IMAGES = Path(__file__).with_name("images")
LAPTOP, LARGE = (1366, 768), (1500, 1000)
REPORT_DPI = 80
EXACT_COLOURS = 64
STUDENT_ERROR_S = {"P": 0.04, "S": 0.1}


def store(name, image):
    """With a palette, for a third of the size. The commonest colours stay exact, so that no background is tinted."""
    image = image.convert("RGB")
    colours = [colour for _, colour in sorted(image.getcolors(image.width * image.height), reverse=True)]
    others = np.reshape(image.quantize(256 - EXACT_COLOURS, Image.Quantize.MAXCOVERAGE).getpalette(), (-1, 3))
    palette = np.vstack([colours[:EXACT_COLOURS], others]).astype(np.uint8)
    indexed = Image.fromarray(KDTree(palette).query(np.asarray(image))[1].astype(np.uint8))
    indexed.putpalette(palette.tobytes())
    indexed.save(IMAGES / f"{name}.png", optimize=True)


def grab(name, driver, widget=None):
    driver.services.notices.withdraw("example")
    driver.services.notices.hint("")
    driver.settle()
    store(name, Image.fromqpixmap((widget or driver.window).grab()))


@contextmanager
def new_user(size):
    """A window with no preferences or layouts from the pictures before."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["SEISVIEWER_HOME"] = home
        with running.shown_window(size) as window:
            yield Driver(window)


def open_demo(driver):
    driver.open(shutil.copytree(demo_folder(), user_folder("quake")), review=user_folder("quake.seisviewer"))


def overview():
    """The Review layout, with Panels › Picking methods › All four opened and six stations a page."""
    with new_user(LARGE) as driver:
        open_demo(driver)
        driver.press("Tab", *["Return"] * 8)
        driver.choose("panel-curves")
        driver.choose("rows-6")
        driver.window.traces.share(0.5)
        driver.press("Esc", "Up", "Down")
        grab("overview", driver)


def first_review():
    with new_user(LAPTOP) as driver:
        open_demo(driver)
        for stage in walk(driver):
            grab(stage, driver)
        report, stem = user_folder("quake.pdf"), user_folder("page")
        command = ["report", user_folder("quake.seisviewer"), "-o", report]
        subprocess.run([sys.executable, "-m", "seisviewer", *command], check=True, cwd=IMAGES.parents[1])
        subprocess.run(["pdftoppm", "-png", "-r", str(REPORT_DPI), "-l", "2", report, stem], check=True)
        first, second = map(Image.open, sorted(user_folder().glob("page-*.png")))
        spread = Image.new("RGB", (2 * first.width + 3, first.height + 2), "grey")
        spread.paste(first, (1, 1))
        spread.paste(second, (first.width + 2, 1))
        store("report", spread)


def comparison():
    with new_user(LAPTOP) as driver:
        open_demo(driver)
        driver.press("Tab", *["Return"] * 9)
        ours = driver.session.committed
        a, b, c, *_ = (pick for pick in ours.picks if pick.status is Status.ACCEPTED)
        corrected = edits.moved(a, a.time + SECOND // 20), edits.rejected(b), edits.described(c, quality=3)
        theirs = replace(edits.with_picks(ours, corrected), state=EventState.CONFIRMED)
        driver.services.exporting.export(user_folder("sent.xml"), FORMATS["quakeml"], Selection.EVERYTHING)
        write_events([theirs], user_folder("colleague.xml"))
        driver.settle()
        driver.services.files.add_paths([user_folder("colleague.xml")])
        driver.settle()
        grab("comparison", driver, driver.dialog())


def methods():
    with new_user(LARGE) as driver:
        open_demo(driver)
        driver.view.set_theme(DARK)
        driver.press("F6", "Down")
        grab("methods", driver)


def catalogue():
    with new_user(LAPTOP) as driver:
        review = Review()
        review.change("Add", sequence(1500))
        review.save_as(user_folder("synthetic-sequence.seisviewer"))
        review.close()
        driver.open(review=user_folder("synthetic-sequence.seisviewer"))
        driver.press("F8")
        grab("catalogue", driver)


def teaching():
    with new_user(LAPTOP) as driver:
        running.begin(driver.window, Request(), lesson="particle-motion")
        grab("teaching", driver)


def class_results():
    """Twelve simulated students, whose picks scatter and run a little late."""
    with new_user(LAPTOP) as driver:
        demo, random = demo_event(), np.random.default_rng(0)
        event = replace(demo.truth, picks=tuple(replace(pick, status=Status.ACCEPTED) for pick in demo.truth.picks))
        order = ExerciseOrder(user_folder("lab.seisviewer-exercise"), "Lab 1", nearest=4)
        setup, waveforms = Setup(tuple(demo.stations), demo.model), WaveformsInMemory(demo.records)
        exercise, _ = make_exercise(order, [event], setup, lambda _: waveforms)
        (assigned,), folder = exercise.events, user_folder("hand-ins")
        folder.mkdir()
        for number in range(1, 13):
            sloppiness = random.uniform(0.5, 2)
            picks = tuple(
                edits.moved(pick, pick.time + nanoseconds(sloppiness * STUDENT_ERROR_S[pick.wave] * random.normal(0.5)))
                for pick in assigned.material.reference.picks
            )
            work = WorkInProgress(exercise, f"student {number:02d}")
            work.keep(EventAttempt(assigned.brief.key, picks))
            write_hand_in(folder / f"{number}.seisviewer-hand-in", work.hand_in)
        driver.open(folder)
        driver.press("Tab", "Tab")
        grab("class-results", driver)


if __name__ == "__main__":
    os.environ.update(QT_QPA_PLATFORM="offscreen", QT_LOGGING_RULES="*.warning=false")
    for take in (overview, first_review, comparison, methods, catalogue, teaching, class_results):
        if take.__name__ in sys.argv[1:] or not sys.argv[1:]:
            take()
