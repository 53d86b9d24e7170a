"""The CPU time, over all threads, that the Catalogue layout takes to answer, in a window of 1366 × 768.

python -m tests.benchmarks.catalogue [EVENTS]
"""

import os
import sys
import tempfile
import time
from itertools import count
from pathlib import Path
from statistics import median

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from seisviewer.gui.app.running import application
from seisviewer.gui.app.window import MainWindow
from seisviewer.review.review import Review
from tests.gui.driver import LEFT, NO_MODIFIER, Driver
from tests.review.catalogues import sequence


def main(size, folder):
    review = Review()
    review.change("Add", sequence(size))
    review.forget_history()
    review.save_as(folder / "many.seisviewer")
    review.close()
    application()
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    QTest.qWaitForWindowActive(window)
    driver = Driver(window)

    def timed(name, step, repeats=1):
        spent, longest = [], 0.0
        for number in range(repeats):
            start = time.process_time()
            step(number)
            # Sleeping, so that waiting for a job costs next to nothing.
            for turn in count():
                before = time.thread_time()
                QApplication.processEvents()
                longest = max(longest, time.thread_time() - before)
                if turn > 1 and driver.services.idle:
                    break
                time.sleep(0.01)
            spent.append(1000 * (time.process_time() - start))
        print(f"{name:38} {median(spent):7.0f} ms", flush=True)
        return 1000 * longest

    def dragged(name, plot, modifier=NO_MODIFIER):
        start = plot.rect().center() - QPoint(40, 40)
        QTest.mousePress(plot.viewport(), LEFT, modifier, start)
        timed(name, lambda n: QTest.mouseMove(plot.viewport(), start + QPoint(10 + 3 * n, 10 + 3 * n)), 20)
        QTest.mouseRelease(plot.viewport(), LEFT, modifier, start + QPoint(70, 70))
        driver.settle()

    def key(letter, modifier=NO_MODIFIER):
        return lambda _: QTest.keyClick(page.table, letter, modifier)

    def search(number):
        page.search.setText(f"e{number + 1}")
        page.search.returnPressed.emit()

    driver.open(review=folder / "many.seisviewer")
    timed("first show the layout", lambda _: window.docks.choose("Catalogue"))
    driver.settle()
    page, control = window.docks.centre.panel, Qt.KeyboardModifier.ControlModifier
    plots = {name: window.docks.by_id[name].panel.plot for name in ("epicentres", "depth-section", "timeline")}
    timed("scroll the table a page", lambda n: page.table.verticalScrollBar().setValue(30 * (n + 1)), 20)
    for name, plot in plots.items():
        dragged(f"a step of panning: {name}", plot)
    dragged("a step of drawing the section", plots["epicentres"], control)
    timed("select the next event", key(Qt.Key.Key_Down), 20)
    timed("confirm one event", key(Qt.Key.Key_C), 9)
    timed("sort", lambda n: page.table.heading.setSortIndicator(2 + n, Qt.SortOrder.DescendingOrder), 4)
    timed("search, with all the plots and b", search, 5)
    page.search.clear()
    page.search.returnPressed.emit()
    driver.settle()
    timed("select all", key(Qt.Key.Key_A, control))
    dragged("a step of panning, all selected", plots["epicentres"])
    timed("confirm all, in the background", key(Qt.Key.Key_C))
    longest = timed("undo that, in the background", key(Qt.Key.Key_Z, control))
    print(f"{'its longest turn of the event loop':38} {longest:7.0f} ms")
    driver.services.stop_work()
    driver.session.review.close()
    window.dispose()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SEISVIEWER_HOME"] = scratch
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        main(int(sys.argv[1]) if sys.argv[1:] else 50_000, Path(scratch))
