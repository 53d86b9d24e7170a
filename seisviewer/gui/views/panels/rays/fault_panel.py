"""The Fault panel: the event's mechanism, and what it sends along the ray to the selected station."""

from collections.abc import Iterable, Mapping

from seisviewer.formats.tables import Cell
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.controls import small_choice
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.panels.rays.fault_view import Departure, FaultView
from seisviewer.gui.views.panels.rays.parts import caption_line, source_and_station
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.rays.section import cross_section
from seisviewer.model.event import Event, Origin
from seisviewer.model.station import Station
from seisviewer.pipeline.mechanism import focal_solution, why_withheld
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.wording import joined, plane_in_words
from seisviewer.synthetic.station import METHOD as SYNTHETIC

_JOB = "fault"


def departure_of(event: Event, setup: Setup, origin: Origin, station: Station) -> Departure | str:
    """By the event's stored mechanism, or else that of its first motions. Or why there is none."""
    if not (mechanisms := event.mechanisms):
        solution = focal_solution(event, setup)
        if reason := why_withheld(event, solution) if solution.mechanisms else solution.reason:
            return f"Needs a focal mechanism, from a file or from first motions.\nNo solution: {reason}."
        mechanisms = solution.mechanisms
    if origin.depth_km is None:
        return "Needs the origin's depth, for the angle at which the ray leaves."
    section = cross_section(origin, station, setup.model)
    p, s = section.first("P"), section.first("S")
    if p is None or s is None:
        return f"No direct P and S reach {station.id}: it is in the shadow of the core."
    azimuth_deg = float(distance_azimuth(*origin.epicentre or (), *station.position or ())[1])
    return Departure(mechanisms[0], station.id.station, azimuth_deg, (p.takeoff_deg, s.takeoff_deg), p.phase)


class FaultPanel(Panel):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Fault", "Drag to look round it.")
        self.view = FaultView(state.view)
        self.wave = small_choice("Lobes", "Whose radiation is drawn", ["P lobes", "S lobes"], lambda _: self._show())
        self.add_control(self.wave)
        self.angles, self.doubt, self.verdict = caption_line(), caption_line(), caption_line()
        for line in (self.angles, self.doubt):
            self.body.addWidget(line)
        self.body.addWidget(self.view, 1)
        self.body.addWidget(self.verdict)
        self._basis: object = None
        self._place: object = None
        self.watch(state.session.changed, state.session.selection_changed, state.view.display_changed)

    def refresh(self) -> None:
        session = self.state.session
        found, event, setup = source_and_station(self.state), session.committed, session.setup
        if isinstance(found, str) or event is None:
            self.state.jobs.cancel(_JOB)
            self._basis = None
            self._take(str(found))
        elif (basis := (event, setup, found)) != self._basis:
            # The last picture stays while an edit is worked in, but never under another event or station.
            if moved := (place := (event.id, session.station)) != self._place:
                self._take("Working…")
            self._basis, self._place = basis, place
            self.state.jobs.run(_JOB, lambda _: departure_of(event, setup, *found), self._take, interrupt=moved)
        else:
            self._show()

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        if (departure := self.view.departure) is None or not self.view.numbers:
            return {}
        p_deg, s_deg = departure.takeoffs_deg
        return {
            "wave": ["P", "SV", "SH"],
            "azimuth_deg": [departure.azimuth_deg] * 3,
            "takeoff_deg": [p_deg, s_deg, s_deg],
            "radiation": departure.radiation,
        }

    def _take(self, found: Departure | str) -> None:
        self.view.departure, self.view.message = (None, found) if isinstance(found, str) else (found, "")
        self._show()

    def _show(self) -> None:
        self.view.shear = bool(self.wave.currentIndex())
        angles = doubt = verdict = ""
        if departure := self.view.departure:
            mechanism, angles = departure.mechanism, "Figures come after your answer."
            if mechanism.method != SYNTHETIC:
                doubt = joined(mechanism.quality and f"quality {mechanism.quality}", "either plane may be the fault")
            if self.view.numbers:
                angles = plane_in_words(*mechanism.plane)
                verdict = ("Predicted: " if doubt else "") + departure.first_motion
        for line, text in ((self.angles, angles), (self.doubt, doubt), (self.verdict, verdict)):
            line.setText(text)
            line.setVisible(bool(text))
        self.view.update()
