"""What the user is looking at, shared by every view."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from PyQt6.QtCore import QObject

from seisviewer.dsp.surface_waves import SurfaceWaveFilter
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.base.theme import Theme
from seisviewer.gui.state.display import Display, Frame
from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.times import Span


class Pointer(NamedTuple):
    """`channel` is set where the pointer is on one particular component."""

    time: int
    station: StationId
    channel: ChannelId | None = None


class ViewState(QObject):
    """`section` is the record section's time window; `detail` is that of the station view and the curve panels."""

    display_changed = Signal()
    theme_changed = Signal()
    # The end of a drag, for the commands to act on: a verb, the pick and whether to follow it; an amplitude and a time.
    pick_dropped = Signal(str, object, bool)
    amplitude_dropped = Signal(object, object)
    # Likewise: a station and a time; a station and a span.
    coda_end_dropped = Signal(object, object)
    s_window_dropped = Signal(object, object)
    s_window_changed = Signal()
    pointer_moved = Signal()
    shading_changed = Signal()
    scrolled = Signal()
    abort_requested = Signal()
    menu_requested = Signal(object, object)

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.display = Display()
        self._before_surface_filter = self.display
        self.theme = theme
        self.section = TimeWindow()
        self.detail = TimeWindow()
        self.pointer: Pointer | None = None
        self.shading: dict[str, Span] = {}
        self._shading_by_owner: dict[int, dict[str, Span]] = {}
        self.s_window: Span | None = None
        self.first_row = 0
        self.rows_in_sight = 1
        self.dragging = False

    def adjust(self, **changes: Any) -> None:
        """Change these fields of the display."""
        if (display := replace(self.display, **changes)) != self.display:
            self.display = display
            self.display_changed.emit()

    def start_surface_filter(self, settings: SurfaceWaveFilter) -> None:
        """It needs ZRT, and the long periods that a band would remove."""
        self._before_surface_filter = self.display
        self.adjust(surface_filter=settings, frame=Frame.ZRT, filtered=False)

    def end_surface_filter(self) -> None:
        """Back to the components and the band that it put aside."""
        if self.display.surface_filter:
            before = self._before_surface_filter
            self.adjust(surface_filter=None, frame=before.frame, filtered=before.filtered)

    def scale_gain(self, factor: float) -> None:
        self.adjust(gain=min(max(round(self.display.gain * factor, 6), 1 / 16), 1e5))

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.theme_changed.emit()

    def point_at(self, pointer: Pointer | None) -> None:
        if pointer != self.pointer:
            self.pointer = pointer
            self.pointer_moved.emit()

    def shade(self, owner: object, spans: Mapping[str, Span]) -> None:
        """Mark labelled intervals on the selected station's traces, in place of the owner's earlier ones.

        Two owners may use one label, as γ and D do. The later one's interval shows, and it stays until neither does.
        """
        if spans == self._shading_by_owner.get(id(owner), {}):
            return
        self._shading_by_owner.pop(id(owner), None)
        if spans:
            self._shading_by_owner[id(owner)] = dict(spans)
        self.shading = {label: span for own in self._shading_by_owner.values() for label, span in own.items()}
        self.shading_changed.emit()

    def show_s_window(self, window: Span | None) -> None:
        """The selected station's window for Mw, while its spectrum is in sight."""
        if window != self.s_window:
            self.s_window = window
            self.s_window_changed.emit()

    def scroll_to(self, first_row: int) -> None:
        if (first_row := max(first_row, 0)) != self.first_row:
            self.first_row = first_row
            self.scrolled.emit()
