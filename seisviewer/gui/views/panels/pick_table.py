"""The current event's picks."""

from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtCore import QPoint, Qt

from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.table import Column, TableView
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.pick_descriptions import UNUSED_SIGN, WARNING_SIGN, describe_pick
from seisviewer.gui.views.traces.markers import ARROWS
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import clock_time, seconds
from seisviewer.pipeline.wording import azimuth_text, distance_text, signed
from seisviewer.review.ordering import review_order

_SIGNS = {Status.AUTOMATIC: "", Status.ACCEPTED: "✓", Status.REJECTED: "✕"}


def _use_sign(pick: Pick) -> str:
    return UNUSED_SIGN if pick.unused else "Δ" if pick.s_minus_p_only else ""


def _number(
    title: str, tip: str, widest: str, value: Callable[[Pick], float | None], spelled: Callable[[float], str]
) -> Column[Pick]:
    """Sorted by size, whatever the sign."""
    return Column(
        title,
        tip,
        widest,
        lambda pick: "" if (known := value(pick)) is None else spelled(known),
        lambda pick: None if (known := value(pick)) is None else abs(known),
        numeric=True,
    )


def _weight_text(weight: float) -> str:
    """Only a pick that did not count at all reads as 0."""
    return f"{max(weight, 0.01):.2f}" if weight else "0"


def _columns(state: WindowState) -> list[Column[Pick]]:
    """What an analyst scans for comes first, since a narrow panel leaves the last columns to the tooltip."""
    session, view = state.session, state.view

    def warned(pick: Pick) -> bool:
        return pick.id in session.assessment.warnings

    def bearing(part: str) -> Callable[[Pick], float | None]:
        return lambda pick: getattr(session.assessment.bearings.get(pick.station_id), part, None)

    def shift_s(pick: Pick) -> float | None:
        ghost = session.ghost(pick)
        return None if ghost is None or ghost == pick.time else seconds(pick.time - ghost)

    residual = _number(
        "Res.",
        "Residual in seconds: observed minus predicted",
        "−0.00",
        lambda pick: session.assessment.residual_s(pick),
        signed,
    )
    essential: list[Column[Pick]] = [
        Column(
            "",
            "✓ accepted, ✕ rejected, ⚠ probably wrong, ⊘ weight 0 (key W), Δ S−P only; blank is automatic",
            "✓⚠",
            lambda pick: _SIGNS[pick.status] + (WARNING_SIGN if warned(pick) else _use_sign(pick)),
            lambda pick: (not warned(pick), not pick.unused, pick.status),
            lambda pick: view.theme.alert if warned(pick) else view.theme.accent if not pick.rejected else None,
        ),
        Column("Station", "Station code", "WWW0", lambda pick: pick.channel.station),
        Column(
            "Ph.",
            "Phase, and first motion",
            "Pg↑",
            lambda pick: pick.phase + ARROWS[pick.polarity],
            colour=lambda pick: view.theme.phase_colour(pick.phase) if pick.used else None,
        ),
        _number("Q", "Quality, from 0 (best) to 4", "0", lambda pick: pick.quality, str),
        replace(residual, colour=lambda pick: view.theme.alert if warned(pick) else None),
    ]
    optional: list[Column[Pick]] = [
        _number(
            "Wt.",
            "The weight that it had in the preferred origin. 0 means that it did not count",
            "0.00",
            lambda pick: session.assessment.weight(pick),
            _weight_text,
        ),
        _number("Dist.", "Distance from the epicentre", "000 km", bearing("distance_km"), distance_text),
        _number("Az.", "Azimuth from the epicentre", "000°", bearing("azimuth_deg"), azimuth_text),
        Column("Time", "UTC", "00:00:00.00", lambda pick: clock_time(pick.time), lambda pick: pick.time, numeric=True),
        _number("Shift", "Seconds from the time that the picker or the imported file gave", "−0.00", shift_s, signed),
        Column("Chan.", "Location and channel codes", "00.HHZ", lambda pick: ".".join(filter(None, pick.channel[2:]))),
        Column(
            "Author", "Who last judged it, or else what made it", "W. Wwwww", lambda pick: pick.author or pick.method
        ),
    ]
    return [*essential, *(replace(column, optional=True) for column in optional)]


class PickTable(Panel):
    def __init__(self, state: WindowState) -> None:
        super().__init__(state, "Picks")
        session, view = state.session, state.view
        self.table = TableView(
            "Picks",
            _columns(state),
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
