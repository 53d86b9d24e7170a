"""What practice and a lecturer's exercise share: picking with the answers hidden, and then seeing them."""

from collections.abc import Iterable
from dataclasses import replace

from seisviewer.gui.lessons.classroom import Activity, Classroom
from seisviewer.gui.lessons.looks import display_for, look_of, section_share
from seisviewer.model import edits, slots
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event
from seisviewer.model.pick import MANUAL, Pick, Status
from seisviewer.model.times import Span
from seisviewer.teaching.exercises import without_places
from seisviewer.teaching.hints import Filtering
from seisviewer.teaching.material import Material
from seisviewer.teaching.scene import Look
from seisviewer.teaching.scoring import Mark

STUDENT = "student"
# Every other panel marks where a method would pick.
_UNAIDED_PANELS = {
    *("learn", "events", "picks", "wadati", "map", "residuals", "travel-times", "magnitude"),
    *("particle-motion", "spectrogram", "spectrum", "mechanism", "rays", "fault"),
}
_AIDING_EDITS = {"Auto-pick": "auto-pick", "Refine": "refine", "Adopt": "adopted pick", "Detect": "detection"}
_TOLERANCES_IN_SIGHT = 20


class BlindRun(Activity):
    """`picks` and `aids` follow the window until `stop_watching`."""

    def __init__(self, classroom: Classroom) -> None:
        super().__init__(classroom)
        self.marks: list[Mark] = []
        self.aids: set[str] = set()
        self.picks: tuple[Pick, ...] = ()
        self._event_id, self._watching, self._has_begun = "", False, False
        self.state.session.changed.connect(self._watch)
        classroom.panels_changed.connect(self._watch)

    @property
    def filtering(self) -> Filtering:
        look = look_of(self.state.view.display)
        return Filtering(look.filter[1], look.zero_phase)

    def show_blind(
        self, title: str, material: Material, band: tuple[float, float], stations: Iterable[StationId]
    ) -> None:
        """With `picks` on it, and the first row that is one of `stations` selected."""
        session, view, classroom = self.state.session, self.state.view, self.classroom
        event, asked = Event(title, self.picks, span=material.span), set(stations)
        self._watching, self.marks = False, []
        classroom.show(event, without_places(material.setup), material.waveforms)
        kept = tuple(id_ for id_ in classroom.panel_ids if id_ in classroom.open_panels & _UNAIDED_PANELS)
        classroom.arranged.emit(kept if self._has_begun else ("particle-motion",), section_share(len(session.rows)))
        view.adjust(**vars(display_for(Look(filter=band))))
        session.select_station(next(each for each in session.rows if each in asked), follow=False)
        view.section.show(material.span)
        view.detail.show(material.span)
        self._event_id, self._watching, self._has_begun = event.id, True, True

    def stop_watching(self) -> None:
        self._watching = False

    def work_changed(self) -> None:
        """Called when `picks` or `aids` are new."""

    def look_at(self, mark: Mark) -> None:
        session = self.state.session
        if own := slots.existing(session.committed, *slots.slot(mark.reference)) if session.committed else None:
            session.select_pick(own, follow=False)
        self.state.view.detail.show(close_up(mark))

    def reveal(self, marks: list[Mark], material: Material) -> None:
        """A reference shows as the ghost of the student's pick, or as a dashed pick where there is none."""
        session = self.state.session
        self.stop_watching()
        self.marks = marks
        if self._event_id in session.review.summaries:
            session.show_event(self._event_id)
            missed = (replace(mark.reference, status=Status.AUTOMATIC) for mark in marks if mark.pick is None)
            shown = (replace(pick, auto_time=None) for pick in (*self.picks, *missed))
            session.findings.automatic_times = {slots.slot(mark.reference): mark.reference.time for mark in marks}
            session.commit("Submit", [edits.with_picks(session.review.event(self._event_id), shown)])
            session.review.forget_history()
            session.reassess()
        self.classroom.mark_traces({}, marks)
        self.state.view.section.show(material.arrivals_span)
        self.look_at(min(marks, key=lambda mark: (not mark.hint, mark.pick is None, mark.score)))
        self.changed.emit()

    def _watch(self) -> None:
        """Help counts once it has been seen, even if it is undone."""
        review, before = self.state.session.review, (self.picks, set(self.aids))
        if not self._watching or self._event_id not in review.summaries:
            return
        self.picks = review.event(self._event_id).picks
        self.aids |= {aid for label, aid in _AIDING_EDITS.items() if review.undo_label.startswith(label)}
        if not self.aids and any(pick.method != MANUAL for pick in self.picks):
            self.aids.add("automatic picks")
        self.aids |= {f"{id_} panel" for id_ in self.classroom.open_panels - _UNAIDED_PANELS}
        if (self.picks, self.aids) != before:
            self.work_changed()
        self.changed.emit()


def close_up(mark: Mark) -> Span:
    """Both the pick and its reference, as closely as they allow."""
    times = [pick.time for pick in (mark.reference, mark.pick) if pick]
    margin_s = max(_TOLERANCES_IN_SIGHT * mark.tolerance_s / 2, abs(mark.error_s or 0) / 2)
    return Span(min(times), max(times)).padded(margin_s, 1.5 * margin_s)
