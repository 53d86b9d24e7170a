"""Measurements inside the real program, started through its own command line."""

import json
import os
import resource
import sys
import time
from itertools import pairwise
from pathlib import Path
from statistics import median, quantiles

from seisviewer.cli.main import main

LAUNCHED_AT = float(os.environ["LAUNCHED_AT"])
SPANS_S = {"10 s": 10, "1 min": 60, "10 min": 600, "1 h": 3600, "10 h": 36_000}


def milliseconds(durations):
    """The median, and the time that nine in ten stay under."""
    return f"{1000 * median(durations):.1f} (90%: {1000 * quantiles(durations, n=10)[-1]:.1f})"


def resident_mb():
    return round(int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6)


class Probe:
    def __init__(self, window):
        from PyQt6.QtWidgets import QApplication

        self.window, self.services, self.turn = window, window.services, QApplication.processEvents
        self.session, self.view, self.section = window.services.session, window.services.view, window.traces.section

    def until(self, condition):
        """Seconds since launch."""
        while True:
            self.turn()
            if condition():
                return round(time.time() - LAUNCHED_AT, 2)
            time.sleep(0.001)

    def settle(self):
        for _ in range(4):
            self.until(lambda: self.services.idle)

    def is_drawn(self):
        return bool(self.section.lanes()) and self.services.state.strips.complete and not self.section.is_stale

    def timed(self, change, *, to_new_picture=False):
        """With the repaint that follows."""
        began = time.perf_counter()
        change()
        self.turn()
        if to_new_picture:
            self.until(self.is_drawn)
        self.turn()
        return time.perf_counter() - began

    def launch(self):
        handle = self.window.windowHandle()
        times = {"window, s": self.until(handle.isExposed), "traces drawn, s": self.until(self.is_drawn)}
        if self.session.committed:
            times["picks, s"] = self.until(lambda: self.session.committed.picks and not self.section.is_stale)
        return times

    def frames(self):
        from seisviewer.gui.state.display import BANDS

        results = {"launch to first traces, s": self.until(self.is_drawn)}
        section, whole = self.view.section, self.session.recording
        for name, span_s in SPANS_S.items():
            if span_s > whole.duration_s:
                continue
            length = span_s * 10**9
            for filtered in (False, True):
                self.view.adjust(filtered=filtered, band=BANDS[1])
                section.place((whole.start + whole.end) // 2, length=length)
                self.settle()
                pans = [self.timed(lambda: section.pan(section.length // 400)) for _ in range(40)]
                zooms = [self.timed(lambda n=n: section.zoom(0.97 if n % 10 < 5 else 1 / 0.97)) for n in range(40)]
                state = "filtered" if filtered else "raw"
                results[f"{name}, {state}, ms"] = f"pan {milliseconds(pans)}, zoom {milliseconds(zooms)}"
            changes = []
            for band in (BANDS[2], BANDS[3], BANDS[5], BANDS[6]):
                band = band._replace(low_hz=band.low_hz + span_s / 1e6)  # one that is not cached
                changes.append(self.timed(lambda band=band: self.view.adjust(band=band), to_new_picture=True))
                self.settle()
            results[f"{name}, filter change, ms"] = round(1000 * median(changes))
        assert len(self.section.lanes()) == 30
        self.view.adjust(filtered=False)
        for row in range(3):
            self.view.adjust(section_row=row)
            for first_row in (0, 30, 60, 90):
                self.view.scroll_to(first_row)
                self.settle()
        results["peak resident after showing every trace, MB"] = (
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
        )
        return results

    def drag(self):
        from PyQt6.QtCore import QPoint, Qt
        from PyQt6.QtTest import QTest

        self.settle()
        self.services.navigation.step_pick(1)
        self.settle()
        assert all(self.window.docks.by_id[name].panel.in_sight for name in ("wadati", "map"))
        view, pick, origins, frames = self.window.traces.station, self.session.selected_pick, set(), []
        start = QPoint(round(view.axis.x_of(pick.time)), view.plot_bottom - 30)
        mouse = view.viewport()
        QTest.mousePress(mouse, Qt.MouseButton.LeftButton, pos=start)
        for step in range(120):
            to = start + QPoint(4 + 3 * abs(step % 60 - 30), 0)
            frames.append(self.timed(lambda to=to: QTest.mouseMove(mouse, to)))
            origins.add(self.session.shown.origin)
            # A mouse reports 60 times a second, and the relocation has the time between.
            time.sleep(max(1 / 60 - frames[-1], 0.001))
        drop = self.timed(lambda: QTest.mouseRelease(mouse, Qt.MouseButton.LeftButton, pos=to))
        return {
            "frame, ms": milliseconds(frames),
            "relocations in 120 frames": len(origins),
            "drop, ms": round(1000 * drop),
        }

    def stalls(self, load, swarm):
        from PyQt6.QtCore import QEventLoop, Qt, QTimer

        def longest(start=lambda: None):
            """The longest wait of a timer that asks to run every millisecond."""
            loop, timer, ticks, quiet = QEventLoop(), QTimer(), [time.perf_counter()], [0]

            def tick():
                ticks.append(time.perf_counter())
                quiet[0] = quiet[0] + 1 if self.services.idle else 0
                if quiet[0] > 20:
                    loop.quit()

            timer.setTimerType(Qt.TimerType.PreciseTimer)
            timer.timeout.connect(tick)
            timer.start(1)
            start()
            loop.exec()
            waits = sorted((round(1000 * (b - a)) for a, b in pairwise(ticks)), reverse=True)
            return f"{waits[0]} (next longest: {waits[1]}, {waits[2]})"

        self.until(self.window.windowHandle().isExposed)
        files, detecting = self.services.files, self.services.detecting
        results = {"first opening and picking, with imports, ms": longest()}
        self.services.events.delete()
        self.view.section.show(self.session.span)
        results["picking, ms"] = longest(self.services.events.add)
        results["opening the load, ms"] = longest(lambda: files.open_paths([load]))
        longest(lambda: files.open_paths([swarm]))
        results["detecting, ms"] = longest(lambda: detecting.detect(detecting.settings))
        return {**results, "events detected": len(self.session.review.summaries)}

    def review(self):
        from seisviewer.review.imports.reading import Request

        results = {"launch to first traces, s": self.until(self.is_drawn)}
        self.settle()
        path, navigation = self.session.review.path, self.services.navigation
        self.services.files.close()
        opening = self.timed(lambda: self.services.files.open(Request((path,))), to_new_picture=True)
        self.settle()
        navigation.step_pick(1)
        edits = [self.timed(lambda n=n: self.services.picks.nudge(1 if n % 2 else -1)) for n in range(30)]
        for _ in edits:
            self.session.undo()
        changes = []
        for _ in range(15):
            changes.append(self.timed(lambda: navigation.step_event(1), to_new_picture=True))
            self.settle()
        return {
            **results,
            "picks": sum(summary.picks for summary in self.session.review.summaries.values()),
            "opening, s": round(opening, 2),
            "edit with relocation, storing and repaint, ms": milliseconds(edits),
            "next event, ms": milliseconds(changes),
        }

    def memory(self):
        results = {}
        self.settle()
        # Out through 500 events, which fills the cache of decoded samples, then back through the same.
        for change in range(1, 1001):
            self.services.navigation.step_event(1 if change <= 500 else -1)
            self.settle()
            if change == 1 or change % 250 == 0:
                results[f"resident after {change} event changes, MB"] = resident_mb()
        return results


def measure(name, first, *more):
    from seisviewer.gui.app import running

    def in_place_of_waiting(window):
        print(json.dumps(getattr(Probe(window), name)(*more)), flush=True)
        window.close()

    running.until_closed = in_place_of_waiting
    main([first])


if __name__ == "__main__":
    measure(*sys.argv[1:])
