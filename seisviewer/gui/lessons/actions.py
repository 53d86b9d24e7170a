"""The Learn menu."""

from collections.abc import Iterator

from seisviewer.gui.actions.action import Action
from seisviewer.gui.docks import Docks
from seisviewer.gui.services import Services


def teaching_actions(services: Services, docks: Docks) -> Iterator[Action]:
    yield from ()


def start_lesson(services: Services, docks: Docks, name: str) -> None:
    """For `--lesson NAME`."""
