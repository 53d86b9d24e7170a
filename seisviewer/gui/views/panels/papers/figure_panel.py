"""The base of these panels: plots over a caption, of a figure that is worked out in the background."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from PyQt6.QtGui import QHideEvent
from PyQt6.QtWidgets import QHBoxLayout

from seisviewer.gui.base.widgets import label, small_font
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.panels.methods.station_panel import WORKING, StationPanel
from seisviewer.model.errors import SeisViewerError, cause_of
from seisviewer.model.progress import Progress

Figure = TypeVar("Figure")
NEEDS_P = "Needs a P pick at the selected station. Press P with the pointer on the onset."


class Order(NamedTuple, Generic[Figure]):
    """Equal keys give equal figures. The last figure stays up meanwhile if it is of the same `subject`."""

    subject: object
    key: object
    work: Callable[[Progress], Figure]


class FigurePanel(StationPanel, Generic[Figure]):
    """A subclass adds its plots, and gives `order` and `present`. The first plot carries any message."""

    shades_always = False

    def __init__(self, state: WindowState, name: str, hint: str) -> None:
        super().__init__(state, name, hint)
        self.figure: Figure | None = None
        self.message = ""
        self.plots: list[Plot] = []
        self.caption = label(wrap=True)
        self.caption.setFont(small_font())
        self.caption.setContentsMargins(6, 1, 6, 2)
        self.row = QHBoxLayout()
        self.row.setSpacing(0)
        self.body.addLayout(self.row, 1)
        self.body.addWidget(self.caption)
        self._ordered: Order[Figure] | None = None
        self._is_working = False

    def order(self) -> Order[Figure] | str:
        """Or what the panel needs."""
        raise NotImplementedError

    def present(self, figure: Figure) -> None:
        raise NotImplementedError

    def add_plot(self, plot: Plot, stretch: int = 1) -> None:
        self.plots.append(plot)
        self.row.addWidget(plot, stretch)

    def refresh(self) -> None:
        order, last = self.order(), self._ordered
        if isinstance(order, str):
            self._withdraw()
            self.show_nothing(order)
            return
        if last is None or (order.subject, order.key) != (last.subject, last.key):
            if last is None or order.subject != last.subject or self.figure is None:
                self.show_nothing(WORKING)
            self._ordered, self._is_working = order, True
            self.state.jobs.run(self.accessibleName(), order.work, self._arrived, failed=self._failed)
        if self.figure is not None:
            self._cover("")
            self.present(self.figure)

    def show_nothing(self, message: str) -> None:
        self.figure = None
        self.caption.setText("")
        self.shade({})
        self._cover(message)

    def hideEvent(self, event: QHideEvent | None) -> None:
        super().hideEvent(event)
        if self._is_working:
            self._withdraw()

    def _cover(self, message: str) -> None:
        self.message = message
        self.plots[0].show_message(message)
        for plot in self.plots[1:]:
            plot.setHidden(bool(message))

    def _withdraw(self) -> None:
        if self._is_working:
            self.state.jobs.cancel(self.accessibleName())
        self._ordered, self._is_working = None, False

    def _arrived(self, figure: Figure) -> None:
        self.figure, self._is_working = figure, False
        self.schedule()

    def _failed(self, error: SeisViewerError) -> None:
        self._is_working = False
        cause = cause_of(error)
        self.show_nothing(f"{cause[:1].upper()}{cause[1:]}.")


def picked_time(session: Session, wave: str) -> int | None:
    """Of the selected station's first stored pick of that wave, so that a drag orders nothing until it ends."""
    picks = session.committed.picks if session.committed else ()
    times = (p.time for p in picks if p.station_id == session.station and p.wave == wave and not p.rejected)
    return min(times, default=None)
