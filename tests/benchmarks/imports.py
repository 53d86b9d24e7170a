"""CPU time to import a table of origins into an open review: `python -m tests.benchmarks.imports`."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from seisviewer.cli.main import main as command
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.model.event import Origin
from seisviewer.model.times import SECOND
from seisviewer.review.imports.reading import Request
from tests.gui.catalogue import write_catalogue


def measure(folder, count):
    from seisviewer.gui.app import running

    picks = write_catalogue(folder, count) / "picks.csv"
    command(["convert", str(picks), "-o", str(review := folder / "r.seisviewer")])
    origins = [replace(e, picks=(), origins=(Origin(e.time - 2 * SECOND, 0.0, 0.0, 8.0),)) for e in read_events(picks)]
    write_events(origins, folder / "events.csv", "events-csv")
    with running.shown_window((1366, 768)) as window:
        running.begin(window, Request(review=review))
        running.settle(window)
        gui_s, all_s = time.thread_time(), time.process_time()
        window.services.files.add_paths([folder / "events.csv"])
        running.settle(window)
        gui_s, all_s = time.thread_time() - gui_s, time.process_time() - all_s
        summaries = window.services.session.review.summaries.values()
        assert [each.latitude for each in summaries] == [0.0] * count
    window.services.session.review.close()
    print(f"{count:,} events: {all_s:.1f} s of CPU, {gui_s:.2f} s of it on the GUI thread")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(QT_QPA_PLATFORM="offscreen", SEISVIEWER_HOME=str(Path(scratch, "home")))
        for events in (500, 5000):
            measure(Path(scratch, str(events)), events)
