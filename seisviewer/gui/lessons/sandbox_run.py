"""The sandbox: one earthquake at one station, made anew as its settings change."""

from dataclasses import replace
from typing import Any

from PyQt6.QtCore import QElapsedTimer, QTimer

from seisviewer.gui.lessons.classroom import PREPARING, Activity, Classroom
from seisviewer.gui.lessons.looks import display_for
from seisviewer.teaching.material import Material
from seisviewer.teaching.sandbox import START, arrivals_span, onset_span, sandbox_material
from seisviewer.teaching.scene import Look

_POLL_MS = 8
# Nearer than this, surface waves have not drawn apart from S.
_SURFACE_WAVE_KM = 200
# Curves that are slower than this give way to the next record.
_PATIENCE_MS = 500


class SandboxRun(Activity):
    """The picture is held while a new record's traces are made, and the next record waits for the panels' curves."""

    def __init__(self, classroom: Classroom, material: Material) -> None:
        super().__init__(classroom)
        self.settings, self.material = START, material
        self._ordered = START
        self._in_sight: set[str] = set()
        self._wants_fit = False
        self._held, self._calm_polls, self._dragging = False, 0, False
        self._since_swap, self._poll = QElapsedTimer(), QTimer(self)
        self._poll.setInterval(_POLL_MS)
        self._poll.timeout.connect(self._go_on)

    @property
    def at_rest(self) -> bool:
        return not self._poll.isActive()

    def begin(self) -> None:
        self.classroom.show(self.material.reference, self.material.setup, self.material.waveforms)
        self.classroom.arranged.emit(("rays", "fault", "particle-motion"), 0.0)
        self.state.view.adjust(**vars(display_for(Look(common_scale=True, predicted=True))))
        self.fit()

    def end(self) -> None:
        self._poll.stop()
        self.classroom.held.emit(False)

    def adjust(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        if changes.get("surface_waves"):
            # The usual high-pass would hide them.
            self.state.view.adjust(filtered=False, predicted=True)
            self.settings = replace(self.settings, distance_km=max(self.settings.distance_km, _SURFACE_WAVE_KM))
            self._wants_fit = True
        if self.at_rest:
            self._poll.start()
        self.changed.emit()

    def set_dragging(self, dragging: bool) -> None:
        """The time axis stands still during a drag, and afterwards widens only if an arrival has left it."""
        self._dragging = dragging
        if not dragging and self.at_rest:
            self._keep_in_sight()

    def fit(self) -> None:
        span = arrivals_span(self.material, self.settings)
        self.state.view.section.show(span)
        self.state.view.detail.show(span)
        self.classroom.player.suit_the_view()

    def zoom_on_p(self) -> None:
        self.state.view.detail.show(onset_span(self.material))
        self.classroom.player.suit_the_view()

    def _arrivals_in_sight(self) -> set[str]:
        return {pick.wave for pick in self.material.reference.picks if self.state.view.detail.span.holds(pick.time)}

    def _keep_in_sight(self) -> None:
        if self._wants_fit or not self._in_sight <= self._arrivals_in_sight():
            self.fit()
        self._in_sight, self._wants_fit = set(), False

    def _go_on(self) -> None:
        jobs, settings = self.state.jobs, self.settings
        overdue = not self._since_swap.isValid() or self._since_swap.hasExpired(_PATIENCE_MS)
        if self._held:
            self._calm_polls = self._calm_polls + 1 if self.state.strips.idle else 0
            if self._calm_polls > 1 or overdue:
                self._held = False
                self.classroom.held.emit(False)
        elif jobs.is_running(PREPARING):
            return
        elif settings == self._ordered:
            self._poll.stop()
            if not self._dragging:
                self._keep_in_sight()
        elif jobs.idle or overdue:
            self._ordered = settings
            jobs.run(PREPARING, lambda _: sandbox_material(settings), self._swap, interrupt=False)

    def _swap(self, material: Material) -> None:
        session, view = self.state.session, self.state.view
        section, detail, selected = view.section.span, view.detail.span, session.pick_id
        self._in_sight |= self._arrivals_in_sight()
        self.material, self._held, self._calm_polls = material, True, 0
        self._since_swap.start()
        self.classroom.held.emit(True)
        session.review.change("Sandbox", [material.reference])
        session.review.forget_history()
        session.set_waveforms(material.waveforms)
        self.state.predictions.expect_surface_waves(material.surface_waves)
        session.catalogue_changed.emit([material.reference.id])
        if pick := session.committed_pick(selected):
            session.select_pick(pick, follow=False)
        view.section.show(section)
        view.detail.show(detail)
        # Views order their traces as they paint, which they do not while held.
        self.state.traces.strips(self, [(material.stations[0], row, material.span) for row in range(3)], 0)
        self.changed.emit()


def open_sandbox(classroom: Classroom) -> None:
    classroom.state.jobs.run(
        PREPARING,
        lambda _: sandbox_material(START),
        lambda material: classroom.start(SandboxRun(classroom, material)),
        label="Preparing the sandbox",
    )
