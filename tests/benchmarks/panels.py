"""How soon the method panels are redrawn, on 60 s records at 100 Hz: `python -m tests.benchmarks.panels`.

Each time runs from the action until the panels have their results and the window has painted them.
"""

import os
import tempfile
import time
from pathlib import Path
from statistics import median

from PyQt6.QtWidgets import QApplication

from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.gui.app import running
from seisviewer.gui.views.panels.methods.catalogue import method_panels
from seisviewer.gui.views.panels.methods.station_panel import BackgroundPanel
from seisviewer.location.default_models import default_model
from seisviewer.model import edits
from seisviewer.model.times import SECOND, Span
from seisviewer.review.imports.reading import Request
from seisviewer.synthetic.demo import demo_event
from seisviewer.synthetic.network import continuous_records
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME

SIZE = (1920, 1080)


def write_event(folder):
    stations = list(demo_event().stations)[:10]
    source = Source(ORIGIN_TIME + 15 * SECOND, CENTRE.latitude, CENTRE.longitude, 8.0, 2.5)
    made = continuous_records([source], stations, default_model(), Span(ORIGIN_TIME, ORIGIN_TIME + 60 * SECOND))
    write_miniseed(made.records, folder / "event.mseed")
    write_stations(stations, folder / "stations.xml")


def milliseconds(window, action):
    """Until the panels beside the comparison and the marks of agreement are drawn, and until all are."""
    services, runner = window.services, window.services.method_runner
    docks = {id_: dock for id_, dock in window.docks.by_id.items() if isinstance(dock.panel, BackgroundPanel)}
    panels = {id_: dock.panel for id_, dock in docks.items() if dock.panel.isVisible()}
    started, times = time.perf_counter(), []
    action()
    for watched in ([panel for id_, panel in panels.items() if id_ not in ("comparison", "why")], panels.values()):
        # One turn each for a result to arrive, for the panel to refresh, and for it to paint.
        turns = 0
        while turns < 3:
            assert time.perf_counter() < started + 30, "the panels never got their results"
            QApplication.processEvents()
            ready = services.state.strips.complete and all(
                task in runner.outcomes for p in watched for task in p.awaited
            )
            turns = turns + 1 if ready else 0
            time.sleep(0 if ready else 0.001)
        times.append(1000 * (time.perf_counter() - started))
    running.settle(window)
    return times


def measure(window):
    """For a jump to a station with nothing cached, a step to the next one, and a dropped P marker."""
    services, session, runner = window.services, window.services.session, window.services.method_runner
    jumps, steps, drops = [], [], []
    session.select_station(session.rows[-1])
    running.settle(window)
    for station, following in zip(session.rows[::2], session.rows[1::2], strict=False):
        runner.outcomes.clear()
        jumps.append(milliseconds(window, lambda station=station: session.select_station(station)))
        steps.append(milliseconds(window, lambda station=following: session.select_station(station)))
        p = session.picks_at(following)[0]
        moved = edits.moved(p, p.time + SECOND // 50, "")
        drops.append(milliseconds(window, lambda moved=moved: services.picks.store("Move", moved)))
    return jumps, steps, drops


def report(name, measured, part):
    columns = ([times[part] for times in each] for each in measured)
    cells = (f"{median(each):.0f} ({max(each):.0f})" for each in columns)
    print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main():
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(SEISVIEWER_HOME=str(Path(scratch) / "home"), QT_QPA_PLATFORM="offscreen")
        (folder := Path(scratch) / "data").mkdir()
        write_event(folder)
        with running.shown_window(SIZE) as window:
            window.services.files.open(Request((folder,), scratch=True))
            running.settle(window)
            print("Median (worst) in ms.\n")
            print("| In sight | Any station | Next station | Marker dropped |\n|---|---|---|---|")
            window.docks.by_id["why"].close()
            report("no method panel", measure(window), 1)
            for kind in method_panels(window.services.state, window.services.method_runner):
                window.docks.reveal(kind.id)
                running.settle(window)
                report(kind.id, measure(window), 1)
                window.docks.by_id[kind.id].close()
            window.docks.choose("Methods")
            for front in ("curves", "tc"):
                window.docks.reveal(front)
                running.settle(window)
                measured = measure(window)
                report(f"Methods layout on {front}, until all but the comparison", measured, 0)
                report(f"Methods layout on {front}, until its 11 runs too", measured, 1)
        window.services.session.review.close()


if __name__ == "__main__":
    main()
