"""The base of the catalogue's plots."""

from collections.abc import Callable, Iterable

from PyQt6.QtGui import QAction, QPalette

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import label, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.key import Key
from seisviewer.gui.views.panels.catalogue.event_plot import EventPlot
from seisviewer.gui.views.panels.catalogue.symbols import Symbols
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.times import iso_time
from seisviewer.review.catalogue.columns import Catalogue, Rows


class PlotPanel(Panel):
    """A plot of the listed events, its key, and a `note` that says which are left out, and why."""

    def __init__(self, state: WindowState, plot: EventPlot, hint: str) -> None:
        super().__init__(state, plot.accessibleName(), hint)
        self.listing, self.plot = state.listing, plot
        self.key = Key(state.view, plot.accessibleName())
        self.note = label(faint=True, wrap=True)
        self.note.setFont(small_font())
        self.note.setContentsMargins(6, 0, 4, 2)
        self.note.setBackgroundRole(QPalette.ColorRole.Base)
        self.note.setAutoFillBackground(True)
        self.body.addWidget(plot, 1)
        self.body.addWidget(self.key)
        self.body.addWidget(self.note)
        self.menu.addSeparator()
        self._review: object = None
        self._drawn: Catalogue | None = None
        self.watch(state.session.setup_changed)
        self.listing.changed.connect(lambda: state.chores.queue(self.key, self._follow_listing))

    def refresh(self) -> None:
        self._drawn = self.listing.listed
        self.draw(self._drawn)

    def draw(self, listed: Catalogue) -> None:
        raise NotImplementedError

    def _follow_listing(self) -> None:
        """Confirming one event after another redraws nothing."""
        if not (self.in_sight and self._drawn is not None and self._drawn.plots_like(self.listing.listed)):
            self.schedule()

    def say(self, *sentences: str) -> None:
        # The table may be out of sight, as it is from a figure.
        listed, total = len(self.listing.listed), len(self.listing.every)
        filtered = f"Filtered to {listed:,} of {total:,}." if listed < total else ""
        self.note.setText(" ".join(filter(None, (*sentences, filtered))))
        self.note.setVisible(bool(self.note.text()))

    def show_nothing(self, reason: str) -> None:
        self.plot.show_events(Symbols.none())
        self.plot.show_message(reason if len(self.listing.listed) else "No event is listed.")
        self.key.show_entries(())

    def is_new_review(self) -> bool:
        """True once for each, since a zoom is kept through edits and filters."""
        before, self._review = self._review, self.state.session.review
        return before is not self._review

    def fit_anew(self) -> None:
        """Whatever the analyst's zoom."""
        self._review = None
        self.schedule()

    def add_switch(self, text: str, switched: Callable[[], object], *, on: bool) -> QAction:
        switch = QAction(text, self.menu)
        switch.setCheckable(True)
        switch.setChecked(on)
        switch.toggled.connect(lambda: switched())
        self.menu.addAction(switch)
        return switch

    def event_columns(self, rows: Rows) -> dict[str, Iterable[Cell]]:
        """What every export of these rows starts with."""
        listed = self.listing.listed
        return {
            "event": [summary.name for summary in listed.summaries[rows]],
            "time": [None if summary.time is None else iso_time(summary.time) for summary in listed.summaries[rows]],
            "magnitude": listed.magnitude[rows].tolist(),
            "magnitude_type": listed.magnitude_kinds[rows].tolist(),
        }
