"""The Go menu."""

from collections.abc import Iterator
from functools import partial

from seisviewer.gui.app.services import Services
from seisviewer.gui.commands.action import Action


def go_actions(services: Services) -> Iterator[Action]:
    navigation, view = services.navigation, services.view
    for noun, step, forward, back in (
        ("pick", navigation.step_pick, "Tab", "Shift+Tab"),
        ("station", navigation.step_station, "Down", "Up"),
        ("page", navigation.step_page, "PgDown", "PgUp"),
        ("event", navigation.step_event, "Ctrl+PgDown", "Ctrl+PgUp"),
    ):
        for word, direction, key in (("next", 1, forward), ("previous", -1, back)):
            text, tip = f"{word.capitalize()} {noun}", f"Go to the {word} {noun}"
            yield Action(
                f"{word}-{noun}", "Go", text, tip, partial(step, direction), (key,), starts_group=direction > 0
            )
    yield Action(
        "next-unreviewed-event",
        "Go",
        "Next unreviewed event",
        "The next event that is neither confirmed nor false",
        navigation.next_unreviewed_event,
        ("G",),
    )
    yield Action(
        "doubtful-first",
        "Go",
        "Doubtful picks first",
        "Tab and Enter take warned and poor picks before good ones",
        lambda: view.adjust(doubtful_first=not view.display.doubtful_first),
        ("Q",),
        lambda: view.display.doubtful_first,
        starts_group=True,
    )
    yield Action("next-sensor", "Go", "Next sensor", "The station's other sensor", navigation.next_sensor, ("V",))
    yield Action("escape", "Go", "Deselect, or abort a drag", "Let go of the pick", navigation.escape, ("Esc",))
