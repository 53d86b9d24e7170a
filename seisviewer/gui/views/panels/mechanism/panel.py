"""First motions on the focal sphere, and the mechanisms that fit them."""

import html
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QBoxLayout, QFrame, QTextBrowser

from seisviewer.formats.tables import Cell
from seisviewer.gui.base.widgets import described, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.common.points import Point, Shape
from seisviewer.gui.views.panels.mechanism import wording
from seisviewer.gui.views.panels.mechanism.sphere import SphereDrawing
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.pick import Pick
from seisviewer.pipeline.mechanism import focal_solution, why_withheld
from seisviewer.pipeline.setup import Setup
from seisviewer.source.mechanism.focal_sphere import project_rays
from seisviewer.source.mechanism.rays import has_first_motion
from seisviewer.source.mechanism.solver import FocalSolution

_JOB = "focal mechanism"
# Up to this many first motions are solved in less time than a thread would add.
_SOLVED_AT_ONCE = 80
# A smaller sphere has room for no name but the selected station's.
_NAMED_FROM_PX = 280
_TEXT_DIGITS = 19
_REACH = 1.1


class _Solved(NamedTuple):
    event: Event
    setup: Setup
    solution: FocalSolution


class MechanismPanel(Panel):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Focal mechanism", "● up ○ down □ doubtful × unread; red: misfit")
        self.plot = Plot(state.view, "Lower focal hemisphere, equal area")
        for side in ("left", "bottom"):
            self.plot.hideAxis(side)
        self.plot.setAspectLocked()
        self.plot.setMinimumSize(80, 80)
        self.text = described(QTextBrowser(), "Focal mechanism's figures", wording.EXPLANATION)
        self.text.setFont(small_font())
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.setMinimumHeight(40)
        self._parts = QBoxLayout(QBoxLayout.Direction.LeftToRight)
        self._parts.addWidget(self.plot, 2)
        self._parts.addWidget(self.text, 1)
        self.body.addLayout(self._parts, 1)
        self._family = self.menu.addAction("Show the acceptable mechanisms")
        assert self._family
        self._family.setCheckable(True)
        self._family.setChecked(True)
        self._solved: _Solved | None = None
        self._html = ""
        self.watch(self._family.toggled)
        self.watch_location()
        state.session.changed.connect(self._jump_the_queue)

    @property
    def solution(self) -> FocalSolution:
        """That on show."""
        return self._solved.solution if self._solved else FocalSolution()

    def refresh(self) -> None:
        session, jobs = self.state.session, self.state.jobs
        event, setup, before = session.shown, session.setup, self._solved
        if before and (event is None or event.id != before.event.id):
            self._solved = None
        if event is None:
            jobs.cancel(_JOB)
        elif before and self._solved and _rests_on(before.event) == _rests_on(event) and before.setup is setup:
            jobs.cancel(_JOB)
            self._solved = before._replace(event=event)
        elif self.state.view.dragging or sum(map(has_first_motion, event.picks)) > _SOLVED_AT_ONCE:
            jobs.run(_JOB, lambda _: _solve(event, setup), self._arrived, interrupt=not self.state.view.dragging)
            if self._solved:
                return
        else:
            jobs.cancel(_JOB)
            self._solved = _solve(event, setup)
        self._draw()

    def columns(self) -> Mapping[str, Iterable[Cell]]:
        """As a table that `seisviewer mechanism` reads."""
        name = self._solved.event.name if self._solved else ""
        rows = [
            (
                name,
                one.station,
                "U" if one.is_up else "D",
                one.weight_code,
                one.distance_km,
                one.azimuth_deg,
                one.takeoff_deg,
            )
            for one in self.solution.first_motions
            if one.takeoff_deg is not None
        ]
        titles = "event", "station", "polarity", "weight", "distance_km", "azimuth_deg", "takeoff_deg"
        return dict(zip(titles, zip(*rows, strict=True), strict=False))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """The figures go beside the sphere, or under it in a tall panel."""
        is_tall = self.height() > 1.25 * self.width()
        self._parts.setDirection(QBoxLayout.Direction.TopToBottom if is_tall else QBoxLayout.Direction.LeftToRight)
        self.text.setMinimumWidth(self.text.fontMetrics().horizontalAdvance("0" * _TEXT_DIGITS))
        self.schedule()

    def _jump_the_queue(self) -> None:
        """After an edit, this is the panel that the analyst is watching."""
        if self.in_sight and self._solved and self._solved.event.id == self.state.session.event_id:
            self._timer.start(0)

    def _arrived(self, solved: _Solved) -> None:
        if solved.event.id == self.state.session.event_id:
            self._solved = solved
            self._draw()

    def _draw(self) -> None:
        event, solution = self._solved.event if self._solved else None, self.solution
        # A solution of ours that came in a file gives way to a fresh one.
        filed = (
            [one for one in event.mechanisms if one.method != OWN_METHOD or not solution.mechanisms] if event else []
        )
        points = list(self._points(event)) if event else []
        if is_blank := not (points or filed):
            reason = f"No focal mechanism: {solution.reason}." if event else "Needs a located event with first motions."
            self.plot.show_message("Solving…" if self.state.session.shown and not event else reason)
        self.text.setVisible(not is_blank)
        if event is None or is_blank:
            self.plot.show_points([])
            return
        self.plot.show_message("")
        self.plot.fit((-_REACH, _REACH), (-_REACH, _REACH + 0.05))
        with_family = bool(self._family and self._family.isChecked())
        self.plot.show_points(points, SphereDrawing(solution, filed, self.plot.theme, with_family=with_family).paint)
        lines = [
            f"<span style='color:{self.plot.theme.warning}'>{html.escape(line)}</span>" if warns else html.escape(line)
            for line, warns in wording.details(solution, filed, why_withheld(event, solution))
        ]
        if (markup := "<br>".join([f"<b>{wording.headline(solution)}</b>", *lines])) != self._html:
            self._html = markup
            self.text.setHtml(markup)

    def _points(self, event: Event) -> Iterator[Point]:
        """The P picks that have no first motion, and over them those that have."""
        theme, picks = self.plot.theme, {pick.id: pick for pick in event.picks}
        read = {picks[motion.pick_id].station_id for motion in self.solution.first_motions}
        for pick in (pick for pick in event.picks if pick.wave == "P" and not pick.rejected):
            ray = self.state.session.assessment.arrivals.get(pick.id) if pick.station_id not in read else None
            if ray and ray.azimuth_deg is not None and ray.takeoff_deg is not None:
                angles = ray.azimuth_deg, ray.takeoff_deg
                tip = f"{pick.station_id}: no first motion; U or D sets it\n{wording.ray_text(*angles)}"
                yield self._point(pick, angles, theme.faint, None, Shape.CROSS, tip)
        for motion, disagrees in zip(self.solution.first_motions, self.solution.disagreements(), strict=True):
            if motion.azimuth_deg is not None and motion.takeoff_deg is not None:
                colour = theme.border if motion.left_out else theme.alert if disagrees else theme.text
                yield self._point(
                    picks[motion.pick_id],
                    (motion.azimuth_deg, motion.takeoff_deg),
                    theme.faint if motion.left_out else colour,
                    colour if motion.is_up else None,
                    Shape.SQUARE if motion.weight_code else Shape.CIRCLE,
                    wording.first_motion_text(motion, disagrees),
                )

    def _point(
        self, pick: Pick, ray: tuple[float, float], colour: str, fill: str | None, shape: Shape, tip: str
    ) -> Point:
        selected = pick.station_id == self.state.session.station
        is_named = selected or min(self.plot.width(), self.plot.height()) >= _NAMED_FROM_PX
        x, y = project_rays(*ray).tolist()
        name = pick.channel.station if is_named else ""
        return Point(x, y, colour, fill, shape, name, tip, selected, choose=partial(self._choose, pick.id))

    def _choose(self, pick_id: str) -> None:
        if pick := self.state.session.committed_pick(pick_id):
            self.state.session.select_pick(pick)


def _solve(event: Event, setup: Setup) -> _Solved:
    return _Solved(event, setup, focal_solution(event, setup))


def _rests_on(event: Event) -> tuple[object, ...]:
    return event.picks, event.origin
