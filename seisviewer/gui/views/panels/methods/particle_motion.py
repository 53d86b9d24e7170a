"""Particle motion in three planes, of the very traces that the station view shows."""

from collections.abc import Iterable, Mapping

import numpy as np

from seisviewer.formats.tables import Cell
from seisviewer.gui.state.strips.strip import Strip
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.controls import small_choice
from seisviewer.gui.views.panels.methods.data_window import why_no_data
from seisviewer.gui.views.panels.methods.hodogram import Hodogram, ParticlePath
from seisviewer.gui.views.panels.methods.station_panel import WORKING, StationPanel
from seisviewer.model.codes import ChannelId
from seisviewer.model.motion import Floats
from seisviewer.model.times import Span, iso_time, nanoseconds
from seisviewer.pipeline.wording import joined

_LENGTHS_S = (None, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 60, 200)
# Left to itself, the window is this share of the station view, and at a pick, just its onset.
_SHARE_OF_VIEW = 1 / 8
_MOST_ONSET_SAMPLES = 800
_SHARE_BEFORE_PICK = 0.1
_FEWEST_SAMPLES, _MOST_SAMPLES = 8, 10_000


class ParticleMotionPanel(StationPanel):
    shades_always = False

    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Particle motion", "P is along the ray, S across it.")
        texts = [f"{length:g} s" if length else "Auto" for length in _LENGTHS_S]
        tip = "How much time is drawn. Auto is an eighth of the station view, up to the next pick."
        self.length = small_choice("Window length", tip, texts, lambda index: self.schedule())
        self.add_control(self.length)
        self.view = Hodogram(state.view)
        self.body.addWidget(self.view, 1)
        view = state.view
        self.watch(state.session.shown_changed, state.strips.arrived)
        self.watch(view.display_changed, view.detail.changed, view.pointer_moved)

    def refresh(self) -> None:
        session, pointer = self.state.session, self.state.view.pointer
        pointed_at = pointer.time if pointer and pointer.station == session.station else None
        found = self._path(pointed_at)
        path = found if isinstance(found, ParticlePath) else None
        self.view.show_path(path, pointed_at, "" if path else str(found))
        self.shade({"particle motion": path.window} if path else {})

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (path := self.view.path) is None:
            return {}
        times = [iso_time(path.window.start + nanoseconds(offset_s)) for offset_s in path.offsets_s]
        rows = zip(path.names, path.samples, strict=True)
        return {"time": times, **{f"{name}, {path.unit}": row.tolist() for name, row in rows}}

    def _path(self, pointed_at: int | None) -> ParticlePath | str:
        """Or why there is none."""
        session = self.state.session
        station = session.station
        if station is None or not (channels := [channel for channel in session.sensor(station) if channel]):
            return why_no_data(session)
        if len(channels) < 3:
            present = " and ".join(channel.channel for channel in channels)
            return f"Particle motion needs three components. {station} has only {present}."
        rate = session.coverage.rate(channels[0], self.state.view.detail.centre)
        window, origin, origin_name = self._window(rate, None if self.state.view.dragging else pointed_at)
        strips = self.state.traces.strips(self, [(station, row, window) for row in range(3)], 0)
        if problem := next((strip.problem for strip in strips if strip and strip.problem), ""):
            return f"{station}: {problem}."
        ready = [strip for strip in strips if strip and not strip.resolution]
        if len(ready) < 3:
            return WORKING
        (offsets_s, first), *others = rows = [_samples(strip, window) for strip in ready]
        if min(len(values) for _, values in rows) < 2:
            return f"{station} has no three-component samples in this window."
        samples = np.array([first, *(np.interp(offsets_s, *other) for other in others)])
        names = [_direction(strip, channel) for strip, channel in zip(ready, channels, strict=True)]
        remarks = {word for strip in ready for word in ("unoriented", "needs P") if word in strip.label}
        surface = "Love/Rayleigh filter" if all(strip.surface_filtered for strip in ready) else None
        note = joined(joined(surface, self.state.view.display.active_band) or "Unfiltered", *remarks)
        samples -= samples.mean(axis=1, keepdims=True)
        return ParticlePath(window, offsets_s, samples, names, ready[0].unit, origin, origin_name, note)

    def _window(self, rate: float, pointed_at: int | None) -> tuple[Span, int, str]:
        """It starts at the pick in hand, and a pointer that leaves it draws it along. Also the time counted from."""
        session, detail = self.state.session, self.state.view.detail
        picks = [pick for pick in (session.picks_at(session.station) if session.station else ()) if not pick.rejected]
        pick = next((pick for pick in (session.selected_pick, *picks) if pick and detail.span.holds(pick.time)), None)
        origin = pick.time if pick else detail.centre
        if chosen_s := _LENGTHS_S[self.length.currentIndex()]:
            length = nanoseconds(chosen_s)
        else:
            length = round(detail.length * _SHARE_OF_VIEW)
            if pick:
                gaps = (later.time - origin for later in picks if later.time > origin and later.wave != pick.wave)
                length = min(length, nanoseconds(_MOST_ONSET_SAMPLES / rate), *gaps)
        length = min(max(length, nanoseconds(_FEWEST_SAMPLES / rate)), nanoseconds(_MOST_SAMPLES / rate))
        start = origin - round(length * _SHARE_BEFORE_PICK)
        if pointed_at is not None:
            start = min(max(start, pointed_at - length), pointed_at)
        return Span(start, start + length), origin, pick.phase if pick else "the view's centre"


def _samples(strip: Strip, window: Span) -> tuple[Floats, Floats]:
    """Seconds into the window, and values, of the longest gapless piece."""
    pieces = filter(None, (pyramid.samples_in(window) for pyramid in strip.pyramids))
    offsets_s, values = max(pieces, key=lambda piece: len(piece[0]), default=(np.empty(0), np.empty(0)))
    return offsets_s, values.astype(np.float64)


def _direction(strip: Strip, channel: ChannelId) -> str:
    """A strip's label has the location code, if there is one, then the channel's name as rotated."""
    name = strip.label.removeprefix(channel.location).split()[0]
    return channel._replace(channel=name).direction
