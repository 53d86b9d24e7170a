"""The Rays panel: the cross-section to the selected station, at the pointer's time."""

from collections.abc import Iterable, Mapping

from PyQt6.QtGui import QAction, QHideEvent

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.panels.rays.parts import caption_line, source_and_station
from seisviewer.gui.views.panels.rays.section_view import SectionView, travel_time_text
from seisviewer.location.rays.ray import Ray
from seisviewer.location.rays.section import CrossSection, cross_section
from seisviewer.model.event import Origin
from seisviewer.model.station import Station
from seisviewer.model.times import Span, seconds
from seisviewer.pipeline.wording import depth_text, distance_text, joined

_JOB = "cross-section"
# Until there has been a pointer, the fronts stand at this share of the first arrival's time.
_RESTING_SHARE = 0.75


class RaysPanel(Panel):
    """The fronts stay where the pointer left them, so that they can be looked at and saved in a figure."""

    hidden = Signal()

    def __init__(self, state: WindowState) -> None:
        super().__init__(
            state, "Rays", "Point at the traces to move the wavefronts. Click a phase in the key to see it alone."
        )
        self.view, self.caption = SectionView(state.view), caption_line()
        self.view.chosen_changed.connect(self._show)
        self.body.addWidget(self.caption)
        self.body.addWidget(self.view, 1)
        self.true_scale = QAction("True scale", self)
        self.true_scale.setCheckable(True)
        self.true_scale.toggled.connect(self.schedule)
        self.menu.addAction(self.true_scale)
        self._basis: object = None
        self._event_id: str | None = None
        self._pointed_at: int | None = None
        self.watch_location()
        self.watch(state.view.display_changed)
        state.view.pointer_moved.connect(self._follow_pointer)

    def refresh(self) -> None:
        session, found = self.state.session, source_and_station(self.state)
        if session.event_id != self._event_id:
            self._event_id, self._pointed_at, self._basis, self.view.section = session.event_id, None, None, None
        if isinstance(found, str):
            self.state.jobs.cancel(_JOB)
            self._basis, self.view.section, self.view.message = None, None, found
        else:
            self._order(*found)
        self.view.true_scale = self.true_scale.isChecked()
        self._show()

    def journey(self) -> Span | None:
        """From the origin time until just after the last arrival, or the chosen one."""
        if (section := self.view.section) is None:
            return None
        last = self._chosen(section) or section.rays[-1]
        return Span(section.origin.time, section.origin.time).padded(-min(last.times_s[0], 0), 1.1 * last.arrival_s)

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (section := self.view.section) is None or not (self.view.numbers and self.view.fronts):
            return {}
        names = ("distance_km", "depth_km") if section.model else ("x_km", "y_km")
        rows = [
            (ray.phase, time_s, *point)
            for ray in section.rays
            for time_s, point in zip(ray.times_s.tolist(), ray.points.tolist(), strict=True)
        ]
        return dict(zip(("phase", "time_s", *names), zip(*rows, strict=True), strict=True))

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.hidden.emit()

    def _order(self, origin: Origin, station: Station) -> None:
        session = self.state.session
        if (basis := (origin, station, session.setup.model)) == self._basis:
            return
        self._basis = basis
        # TauP is slow enough for the last station's rays to be taken for this one's.
        if distant := session.assessment.distant:
            self.view.section = None
        self.view.message = "Tracing rays…"
        self.state.jobs.run(_JOB, lambda _: cross_section(*basis), self._take, interrupt=distant)

    def _take(self, section: CrossSection) -> None:
        self.view.section = section
        self._show()

    def _follow_pointer(self) -> None:
        if self.in_sight and self.state.view.pointer:
            self._show()

    def _show(self) -> None:
        if pointer := self.state.view.pointer:
            self._pointed_at = pointer.time
        if section := self.view.section:
            resting_s, pointed_at = _RESTING_SHARE * section.rays[0].arrival_s, self._pointed_at
            self.view.time_s = resting_s if pointed_at is None else seconds(pointed_at - section.origin.time)
        self.caption.setText(self._caption(section) if section else "")
        self.view.update()

    def _chosen(self, section: CrossSection) -> Ray | None:
        return next((ray for ray in section.rays if ray.phase == self.view.chosen), None)

    def _caption(self, section: CrossSection) -> str:
        model, time_s = section.model.name if section.model else "iasp91", self.view.time_s
        route = (ray := self._chosen(section)) and f"{ray.phase}: {ray.route}"
        if not self.view.numbers:
            return joined(section.station.id, "figures come after your answer", route)
        depth = depth_text(section.origin) or f"depth unknown, drawn at {section.ends.source_km:g} km"
        moment = f"{travel_time_text(abs(time_s))} {'before' if time_s < 0 else 'after'} the origin"
        if not self.view.fronts:
            moment = "wavefronts come after your answer"
        corrected = any(ray.times_s[0] for ray in section.rays) and "with the station's correction"
        return joined(
            section.station.id, distance_text(section.ends.distance_km), depth, model, corrected, moment, route
        )
