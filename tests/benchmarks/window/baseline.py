"""Stock pyqtgraph with `peak` downsampling and clip-to-view, panning 30 traces of the load."""

import json
import sys
import time
from pathlib import Path
from statistics import median

import numpy as np
import obspy
import pyqtgraph as pg

application = pg.mkQApp()
plot = pg.PlotWidget()
plot.resize(1600, 1000)
for row, path in enumerate(sorted(Path(sys.argv[1]).glob("*.mseed"))[:30]):
    trace = obspy.read(path).select(component="Z")[0]
    curve = plot.plot(trace.times(), trace.data / np.abs(trace.data).max() / 2 + row, pen=pg.mkPen(width=1))
    curve.setDownsampling(auto=True, method="peak")
    curve.setClipToView(True)
plot.disableAutoRange()
plot.setYRange(-1, 30)
plot.show()

results = {}
for name, span_s in (("1 min", 60), ("10 min", 600), ("1 h", 3600)):
    frames = []
    for step in range(40):
        began = time.perf_counter()
        start = step * span_s / 400
        plot.setXRange(start, start + span_s, padding=0)
        application.processEvents()
        frames.append(time.perf_counter() - began)
    results[f"pan, {name}, ms"] = round(1000 * median(frames[5:]), 1)
print(json.dumps(results))
