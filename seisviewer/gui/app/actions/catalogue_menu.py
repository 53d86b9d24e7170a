"""Go to time, Prefer origin, and what the other actions do while the catalogue hides the traces."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QWidget

from seisviewer.gui.app.docks import Docks
from seisviewer.gui.app.services import Services
from seisviewer.gui.commands.action import Action
from seisviewer.gui.views import dialogs
from seisviewer.model.event import OWN_METHOD, RUN_METHODS, EventState

# The menus whose actions work on traces and picks, and those of their actions that need neither in sight.
_TRACE_MENUS = ("Pick", "Event", "Go", "View")
_PREFER_MENU = "Event/Prefer origin"
_OF_THE_REVIEW = (
    "velocity-model",
    "magnitude-scale",
    "duration-scale",
    "update-corrections",
    "detect",
    "dark",
    "go-to-time",
)
_OF_ONE_EVENT = (
    "locate",
    "measure",
    "fix-depth",
    "edit-event",
    "next-event",
    "previous-event",
    "next-unreviewed-event",
)


def catalogue_actions(window: QWidget, services: Services, docks: Docks) -> Iterator[Action]:
    state = services.state

    def go_to_time() -> None:
        near = state.view.section.centre if state.session.span else 0
        go = services.navigation.go_to_time if docks.centre.panel is None else state.listing.select_nearest
        dialogs.GoToTimeDialog(window, state.view, near, go).open()

    yield Action(
        "go-to-time",
        "Go",
        "Go to time…",
        "The traces at a time, or in the catalogue the event nearest to it",
        go_to_time,
        ("Ctrl+G",),
        enabled=lambda: not state.session.is_empty,
        starts_group=True,
    )
    for method, whose in {OWN_METHOD: "our own", **{method: f"{method}'s" for method in RUN_METHODS}}.items():
        yield Action(
            f"prefer-origins-{method.lower()}",
            _PREFER_MENU,
            "Our own" if method == OWN_METHOD else whose,
            "Make it the preferred origin of each event that is selected in the catalogue and has one",
            partial(services.selected_events.prefer_origins, method, whose),
            enabled=lambda: docks.centre.panel is not None and state.selection.ids,
        )


def in_either_layout(table: list[Action], services: Services, docks: Docks) -> list[Action]:
    """In the catalogue, judging acts on the selected events, and no key edits a pick that cannot be seen."""
    session, selection, selected = services.session, services.state.selection, services.selected_events

    def adapted(row: Action, enabled: Callable[[], object], instead: Action | None = None) -> Action:
        def now() -> Action:
            return row if docks.centre.panel is None else instead or row

        return replace(
            row,
            run=lambda: now().run(),
            checked=row.checked and (lambda: bool((checked := now().checked) and checked())),
            enabled=lambda: row.enabled() if docks.centre.panel is None else enabled(),
        )

    def setting(row: Action, run: Callable[[], None], attribute: str, value: object) -> Action:
        return replace(row, run=run, checked=partial(selected.all_have, attribute, value))

    def on_selection(row: Action) -> Action | None:
        if state := {"confirm": EventState.CONFIRMED, "mark-false": EventState.FALSE}.get(row.id):
            return setting(row, partial(selected.judge, state), "state", state)
        if row.menu == "Event/Type":
            kind = row.id.removeprefix("type-")
            return setting(row, partial(selected.set_type, kind), "kind", kind)
        return replace(row, run=selected.delete) if row.id == "delete-event" else None

    def let_go() -> None:
        if services.view.dragging:
            services.view.abort_requested.emit()
        else:
            selection.select(())

    def for_both(row: Action) -> Action:
        if row.id == "escape":
            return adapted(row, lambda: True, replace(row, run=let_go))
        if instead := on_selection(row):
            return adapted(row, lambda: selection.ids, instead)
        if row.id in _OF_ONE_EVENT:
            return adapted(row, lambda: len(selection.ids) == 1 and session.event_id in selection.ids)
        needs_traces = row.menu.startswith(_TRACE_MENUS) and row.menu != _PREFER_MENU
        return adapted(row, lambda: False) if needs_traces and row.id not in _OF_THE_REVIEW else row

    return list(map(for_both, table))
