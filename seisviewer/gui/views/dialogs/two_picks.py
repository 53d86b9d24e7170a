"""The waveform under the analyst's pick and an imported one."""

from contextlib import suppress

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QStackedWidget

from seisviewer.dsp.filters import BandError, band_filter
from seisviewer.gui.base.widgets import label
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.common.plot import Plot
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.pick import Pick
from seisviewer.model.record import Segment
from seisviewer.model.times import Span, seconds

_JOB = "compared waveform"
_SAMPLES_EITHER_SIDE = 100
# In periods of the filter's lowest corner.
_SETTLING = 6


class TwoPicks(QStackedWidget):
    """Where there is no waveform to show, it shows a text."""

    def __init__(self, session: Session, view: ViewState, jobs: Jobs) -> None:
        super().__init__()
        self._session, self._view, self._jobs = session, view, jobs
        self.plot, self._text = Plot(view, "The waveform at both picks"), label(wrap=True)
        self._text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.plot.hideAxis("left")
        self._drawn: list[pg.GraphicsObject] = []
        self._is_stopped = False
        self.addWidget(self._text)
        self.addWidget(self.plot)

    def stop(self) -> None:
        """For when its dialog closes. By the time of `destroyed`, Python may have collected what that would call."""
        self._is_stopped = True
        self._jobs.cancel(_JOB)

    def show_picks(self, mine: Pick | None, theirs: Pick | None, text: str) -> None:
        if self._is_stopped:
            return
        self._jobs.cancel(_JOB)
        self._text.setText(text)
        pick, coverage = mine or theirs, self._session.coverage
        extent = coverage.nearest(pick.channel, pick.time) if pick else None
        if not (pick and extent and extent.span.holds(pick.time)):
            self.setCurrentWidget(self._text)
            return
        times = [each.time for each in (mine, theirs) if each]
        between = Span(min(times), max(times))
        margin_s = max(_SAMPLES_EITHER_SIDE / extent.rate, between.duration_s / 2)
        span, waveforms, band = (
            between.padded(margin_s, margin_s),
            self._session.waveforms,
            self._view.display.active_band,
        )
        settling_s = _SETTLING / band.low_hz if band and band.low_hz else 0.0

        def filtered(segment: Segment) -> Segment:
            samples = segment.samples - np.mean(segment.samples)
            with suppress(BandError):
                samples = band_filter(samples, segment.rate, band.low_hz, band.high_hz) if band else samples
            return Segment(segment.start, segment.rate, samples).cut(span)

        def draw(segments: list[Segment]) -> None:
            title = ", ".join(filter(None, (str(extent.channel), band and str(band))))
            self.plot.set_labels(f"{title}: time after {'my' if mine else 'their'} pick (s)", "")
            self._draw([each for each in segments if len(each.samples)], span, pick.time, mine, theirs)

        def fail(error: SeisViewerError) -> None:
            self._text.setText(f"{text}\n{error}")
            self.setCurrentWidget(self._text)

        wanted = span.padded(settling_s, 0)
        self._jobs.run(
            _JOB, lambda _: list(map(filtered, waveforms.read(extent.channel, wanted).segments)), draw, failed=fail
        )

    def _draw(self, segments: list[Segment], span: Span, zero: int, mine: Pick | None, theirs: Pick | None) -> None:
        theme = self._view.theme
        for item in self._drawn:
            self.plot.removeItem(item)
        self._drawn = [
            pg.PlotCurveItem(seconds(s.start - zero) + np.arange(len(s.samples)) / s.rate, s.samples, pen=theme.trace)
            for s in segments
        ]
        for pick, name, height in ((mine, "mine", 0.9), (theirs, "theirs", 0.1)):
            if pick:
                colour = theme.phase_colour(pick.phase) if pick is mine else theme.accent
                style = Qt.PenStyle.SolidLine if pick is mine else Qt.PenStyle.DashLine
                # Each name goes on its line's outer side.
                is_first = mine and theirs and pick is min(mine, theirs, key=lambda each: each.time)
                options = {"position": height, "color": colour, "anchors": [(1 if is_first else 0, 0.5)] * 2}
                pen, text = pg.mkPen(colour, width=2, style=style), f"{name}, rejected" if pick.rejected else name
                self._drawn.append(pg.InfiniteLine(seconds(pick.time - zero), pen=pen, label=text, labelOpts=options))
        for item in self._drawn:
            self.plot.addItem(item)
        swing = 1.1 * max((float(np.nanmax(np.abs(s.samples))) for s in segments), default=0.0) or 1.0
        self.plot.fit((seconds(span.start - zero), seconds(span.end - zero)), (-swing, swing), anew=True)
        self.setCurrentWidget(self.plot)
