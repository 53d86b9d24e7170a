"""The current event's picks."""

from PyQt6.QtCore import QPoint, Qt

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.table import Column, Table
from seisviewer.gui.views.descriptions import describe_pick, signed
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.traces.markers import ARROWS, OUTLIER_SIGN
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import clock_time, seconds
from seisviewer.review.ordering import review_order

_SIGNS = {Status.AUTOMATIC: "", Status.ACCEPTED: "✓", Status.REJECTED: "✕"}


def _optional(value: float | None) -> str:
    return "" if value is None else signed(value)


def _use_sign(pick: Pick) -> str:
    return "⊘" if pick.unused else "Δ" if pick.s_minus_p_only else ""


def _size(value: float | None) -> float | None:
    return None if value is None else abs(value)


class PickTable(Panel):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Picks")
        session, view = state.session, state.view

        def flagged(pick: Pick) -> bool:
            return pick.id in session.assessment.outliers

        def residual(pick: Pick) -> float | None:
            return session.assessment.residual_s(pick)

        def moved(pick: Pick) -> float | None:
            ghost = session.ghost(pick)
            return None if ghost is None or ghost == pick.time else seconds(pick.time - ghost)

        def state_colour(pick: Pick) -> str | None:
            return view.theme.alert if flagged(pick) else view.theme.accent if not pick.rejected else None

        columns: list[Column[Pick]] = [
            Column(
                "",
                "✓ accepted, ✕ rejected, ⚠ flagged as an outlier, ⊘ weight 0 (key W), Δ S−P only; blank is automatic",
                "✓⚠",
                lambda pick: _SIGNS[pick.status] + (OUTLIER_SIGN if flagged(pick) else _use_sign(pick)),
                lambda pick: (not flagged(pick), not pick.unused, pick.status),
                state_colour,
            ),
            Column("Station", "Station code", "WWW0", lambda pick: pick.channel.station),
            Column(
                "Ph.",
                "Phase, and first motion",
                "Pg↑",
                lambda pick: pick.phase + ARROWS[pick.polarity],
                colour=lambda pick: None if pick.rejected else view.theme.phase_colour(pick.phase),
            ),
            Column("Time", "UTC", "00:00:00.00", lambda pick: clock_time(pick.time), lambda pick: pick.time),
            Column(
                "Q",
                "Quality, from 0 (best) to 4",
                "0",
                lambda pick: "" if pick.quality is None else str(pick.quality),
                lambda pick: pick.quality,
                numeric=True,
            ),
            Column(
                "Res.",
                "Residual in seconds: observed minus predicted",
                "−0.00",
                lambda pick: _optional(residual(pick)),
                lambda pick: _size(residual(pick)),
                lambda pick: view.theme.alert if flagged(pick) else None,
                numeric=True,
            ),
            Column(
                "Shift",
                "Seconds from the automatic picker's time",
                "−0.00",
                lambda pick: _optional(moved(pick)),
                lambda pick: _size(moved(pick)),
                numeric=True,
            ),
        ]
        self.table = Table(
            "Picks",
            columns,
            lambda pick: pick.id,
            tip=lambda pick: describe_pick(pick, session.assessment),
            is_faint=lambda pick: not pick.used,
        )
        self.table.empty_text = "No picks. A picks automatically; P and S place one at the pointer."
        self.table.chosen.connect(session.select_pick)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._offer_menu)
        self.body.addWidget(self.table)
        self.watch(session.changed, session.selection_changed, view.display_changed)
        session.shown_changed.connect(self._follow_drag)

    def refresh(self) -> None:
        session, doubtful_first = self.state.session, self.state.view.display.doubtful_first
        self.table.show_rows(review_order(session.rows, session.assessment, doubtful_first=doubtful_first))
        self.table.show_selected(session.pick_id)

    def _follow_drag(self) -> None:
        if self.in_sight and (pick := self.state.session.selected_pick):
            self.table.show_row(pick)

    def _offer_menu(self, position: QPoint) -> None:
        if self.table.indexAt(position).isValid() and (viewport := self.table.viewport()):
            self.state.view.menu_requested.emit(viewport.mapToGlobal(position), None)
