"""Snuffler on the load, panning 30 traces. It runs in an environment that has Pyrocko and PyQt5."""

import json
import os
import sys
import time
from pathlib import Path
from statistics import median

from pyrocko import pile
from pyrocko.gui.qt_compat import qw
from pyrocko.gui.snuffler.pile_viewer import PileViewer

application = qw.QApplication([])
files = sorted(map(str, Path(sys.argv[1]).glob("*.mseed")))
traces = pile.make_pile(files, cachedirname=os.environ["SEISVIEWER_HOME"], show_progress=False)
frame = PileViewer(traces, ntracks_shown_max=30, use_opengl=False)
frame.resize(1600, 1000)
frame.show()
view, results = frame.get_view(), {}
for name, span_s in (("1 min", 60), ("10 min", 600), ("1 h", 3600)):
    frames = []
    for step in range(40):
        began = time.perf_counter()
        start = traces.tmin + step * span_s / 400
        view.set_time_range(start, start + span_s)
        view.update()
        application.processEvents()
        frames.append(time.perf_counter() - began)
        results.setdefault("launch to first traces, s", round(time.time() - float(os.environ["LAUNCHED_AT"]), 2))
    drawn = bool(view.cached_processed_traces) and view.cached_processed_traces[0].tmax >= start + span_s / 2
    results[f"pan, {name}, ms"] = round(1000 * median(frames[5:]), 1) if drawn else "draws no waveform"
print(json.dumps(results), flush=True)
os._exit(0)
