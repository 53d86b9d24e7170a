"""The events that the catalogue's table and plots show, and the line of its depth section."""

from functools import cached_property

import numpy as np
from PyQt6.QtCore import QObject, QTimer

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.event_selection import EventSelection
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.on_demand import OnDemand
from seisviewer.gui.state.session import Session
from seisviewer.location.local_grid import grid_centre
from seisviewer.location.section import SectionLine
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.times import seconds
from seisviewer.pipeline.setup import Setup
from seisviewer.review.assessment import Assessment
from seisviewer.review.catalogue.columns import Catalogue
from seisviewer.review.catalogue.filtering import EventFilter, Filtered, Show
from seisviewer.review.catalogue.plotted import section_through

_SECTION = "depth section"
# While a relocation or a check delivers events in batches, the views are redrawn no more often than this.
_BATCH_INTERVAL_MS = 500


class Listing(QObject):
    """Nothing is worked out until a view asks, so an edit costs nothing here while the catalogue is out of sight."""

    changed = Signal()
    section_changed = Signal()

    def __init__(self, session: Session, selection: EventSelection, jobs: Jobs) -> None:
        super().__init__()
        self._session, self._selection, self._jobs = session, selection, jobs
        self.filter = EventFilter()
        self.pick_warnings = OnDemand(session, jobs, "count warned picks", _warned_picks)
        self._review = session.review
        self._every: Catalogue | None = None
        self._edited: set[str] = set()
        self.drawn_section = self._stored_section()
        self._automatic_section: tuple[Catalogue | None, SectionLine | None] = None, None
        self._batch = QTimer(self)
        self._batch.setSingleShot(True)
        self._batch.timeout.connect(self._list_again)
        session.opened.connect(self._follow_review)
        session.setup_changed.connect(self._start_afresh)
        session.catalogue_changed.connect(self._note_edits)
        self.pick_warnings.found.connect(self._note_warnings)

    @property
    def every(self) -> Catalogue:
        review = self._session.review
        if self._every is None:
            self._every = Catalogue.of(review, review.in_time_order())
        elif self._edited:
            self._every = self._every.updated(review, frozenset(self._edited))
        self._edited.clear()
        return self._every

    @cached_property
    def filtered(self) -> Filtered:
        return self.filter.apply(self.every, frozenset(id_ for id_, count in self.pick_warnings.known.items() if count))

    @property
    def listed(self) -> Catalogue:
        return self.filtered.listed

    @property
    def is_on_grid(self) -> bool:
        return bool(grid_centre(self._session.setup.station_list))

    @property
    def section(self) -> SectionLine | None:
        """Until the analyst draws one, it runs along the epicentres, if they are close enough together for one."""
        if self.drawn_section:
            return self.drawn_section
        listed, (before, line) = self.listed, self._automatic_section
        if before is not listed:
            self._automatic_section = listed, line if before and before.plots_like(listed) else section_through(listed)
        return self._automatic_section[1]

    def set_filter(self, wanted: EventFilter) -> None:
        if wanted != self.filter:
            self.filter = wanted
            self._list_again()
            self.deselect_unlisted()

    def deselect_unlisted(self) -> None:
        """So that nothing is done to events that cannot be seen."""
        if self._selection.ids and self.filter != EventFilter():
            self._selection.keep_only(self.listed.ids)

    def select_nearest(self, time: int) -> None:
        away_s = np.abs(self.listed.time_s - seconds(time))
        if np.isnan(away_s).all():
            raise SeisViewerError("No event is listed.")
        self._selection.select([self.listed.ids[np.nanargmin(away_s)]])

    def show_section(self, line: SectionLine | None) -> None:
        self.drawn_section = line
        self.section_changed.emit()

    def keep_section(self, line: SectionLine | None) -> None:
        """Show it, and store it with the review."""
        self.show_section(line)
        self._session.keep(_SECTION, line)

    def _stored_section(self) -> SectionLine | None:
        return self._review.setting(_SECTION, SectionLine | None, None)

    def _follow_review(self) -> None:
        if self._review is not self._session.review:
            self._review, self.filter = self._session.review, EventFilter()
            self.drawn_section = self._stored_section()
            self._start_afresh()

    def _start_afresh(self) -> None:
        self._every = None
        self._list_again()

    def _note_edits(self, ids: list[str]) -> None:
        self._edited.update(ids)
        self._list_after_batch(more_to_come=bool(self._jobs.labels))

    def _note_warnings(self) -> None:
        if self.filter.show is Show.WARNED:
            self._list_after_batch(more_to_come=self.pick_warnings.waiting > 0)

    def _list_after_batch(self, *, more_to_come: bool) -> None:
        if not more_to_come:
            self._list_again()
        elif not self._batch.isActive():
            self._batch.start(_BATCH_INTERVAL_MS)

    def _list_again(self) -> None:
        self._batch.stop()
        vars(self).pop("filtered", None)
        self.changed.emit()


def _warned_picks(event: Event, setup: Setup) -> int:
    return len(Assessment.whole(event, setup).warnings)
