"""The choices of events that an export, a report or an exercise offers."""

from typing import NamedTuple

from PyQt6.QtWidgets import QComboBox

from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.session import Session
from seisviewer.review.event_choice import ALL_EVENTS, CONFIRMED_EVENTS, EventChoice


class Scope(NamedTuple):
    text: str
    choice: EventChoice


def event_scopes(session: Session, selected: frozenset[str]) -> dict[str, Scope]:
    """Only those that hold an event."""
    summaries = session.review.summaries.values()
    offered = {"all": ("The whole review", ALL_EVENTS), "confirmed": ("Confirmed only", CONFIRMED_EVENTS)}
    if len(selected) > 1:
        offered["selected"] = "The selection", EventChoice(selected)
        offered["selected confirmed"] = "Confirmed in the selection", EventChoice(selected, confirmed_only=True)
    scopes = {
        key: Scope(f"{text} ({counted(count, 'event')})", choice)
        for key, (text, choice) in offered.items()
        if (count := len(choice.among(summaries)))
    }
    if (event := session.committed) and len(summaries) > 1:
        scopes["one"] = Scope(f"This event ({event.name})", EventChoice(frozenset([event.id])))
    return scopes


def scope_box(scopes: dict[str, Scope], tip: str) -> QComboBox:
    """Each item's data is its key. It starts on the selection, if there is one."""
    box = described(QComboBox(), "Events", tip)
    for key, scope in scopes.items():
        box.addItem(scope.text, key)
    box.setCurrentIndex(max(box.findData("selected"), 0))
    return box
