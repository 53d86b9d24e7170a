"""The Pick menu."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QInputDialog, QWidget

from seisviewer.gui.app.services import Services
from seisviewer.gui.commands.action import Action
from seisviewer.gui.commands.suggestions import take_action
from seisviewer.gui.views import dialogs
from seisviewer.model.pick import Onset, Polarity
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.registry import methods

OTHER_PHASES = ("Pg", "Pn", "PmP", "pP", "sP", "PP", "PKP", "Sg", "Sn", "SmS", "SKS", "Lg")
# The digits follow the order of arrival.
_REGIONAL_KEYS = {"Pn": ("5",), "Pg": ("6", "Shift+P"), "Sn": ("7",), "Sg": ("8", "Shift+S")}


def ask_for_phase(window: QWidget, use: Callable[[str], None], suggestion: str = "") -> None:
    name, chosen = QInputDialog.getText(window, "Phase", "Phase name", text=suggestion)
    if chosen and name.strip():
        use("".join(name.split()))


def pick_actions(window: QWidget, services: Services) -> Iterator[Action]:
    picks, session = services.picks, services.session

    def has(attribute: str, value: object) -> Callable[[], bool]:
        return lambda: getattr(session.selected_pick, attribute, None) == value

    def rename() -> None:
        if pick := session.selected_pick:
            ask_for_phase(window, lambda name: picks.describe(phase=name), pick.phase)

    for phase, keys in {"P": ("P",), "S": ("S",), **_REGIONAL_KEYS}.items():
        tip = f"Place or move {phase} at the pointer, or else in the middle of the station view"
        menu = "Pick/Place a regional phase" if phase in _REGIONAL_KEYS else "Pick"
        yield Action(f"place-{phase}", menu, f"Place {phase}", tip, partial(picks.place, phase), keys)
    yield Action(
        "accept-next",
        "Pick",
        "Accept and go to the next",
        "Accept the selected pick, and select the next unreviewed one",
        picks.accept_and_advance,
        ("Return", "Enter"),
        starts_group=True,
    )
    yield Action("accept", "Pick", "Accept", "Accept the selected pick and stay on it", picks.accept, ("Space",))
    yield Action(
        "accept-station",
        "Pick",
        "Accept the station",
        "Accept the station's automatic picks that have no ⚠, and go on",
        picks.accept_station,
        ("Shift+Return", "Shift+Enter"),
    )
    for worst in range(5):
        yield Action(
            f"accept-quality-{worst}",
            "Pick/Accept all of quality",
            f"Accept all of quality ≤ {worst}",
            "Accept every automatic pick of this event that is this good or better, and has no ⚠",
            partial(picks.accept_up_to_quality, worst),
            (f"Ctrl+{worst}",) if worst in (1, 2) else (),
        )
    yield Action(
        "reject", "Pick", "Reject or restore", "A wrong pick; it stays on record", picks.toggle_rejected, ("X",)
    )
    yield Action(
        "weight-zero",
        "Pick",
        "Keep with weight 0",
        "The pick keeps its residual and is exported, but does not count in the location; again to use it",
        picks.toggle_used,
        ("W",),
        has("unused", True),
    )
    yield from _warning_actions(services)
    yield Action("delete", "Pick", "Delete", "Remove the selected pick", picks.delete, ("Del", "Backspace"))

    for id_, text, samples, key in (
        ("earlier", "Nudge earlier, or pan", -1, "Left"),
        ("later", "Nudge later, or pan", 1, "Right"),
        ("much-earlier", "Nudge ten earlier", -10, "Shift+Left"),
        ("much-later", "Nudge ten later", 10, "Shift+Right"),
    ):
        tip = "Move the selected pick by samples; with none selected, pan"
        yield Action(id_, "Pick/Nudge", text, tip, partial(picks.nudge, samples), (key,), starts_group=samples == -1)
    for quality in range(5):
        yield Action(
            f"quality-{quality}",
            "Pick/Quality",
            f"Quality {quality}" + {0: " (best)", 4: " (worst)"}.get(quality, ""),
            "Set the selected pick's quality",
            partial(picks.describe, quality=quality),
            (str(quality),),
            has("quality", quality),
        )
    for attribute, value, text, key in (
        ("polarity", Polarity.UP, "First motion up", "U"),
        ("polarity", Polarity.DOWN, "First motion down", "D"),
        ("onset", Onset.IMPULSIVE, "Impulsive", "I"),
        ("onset", Onset.EMERGENT, "Emergent", "E"),
    ):
        run, tip = partial(picks.toggle, attribute, value), "Set it on the selected pick; again to clear it"
        yield Action(f"{attribute}-{value}", "Pick/Onset", text, tip, run, (key,), has(attribute, value))
    for phase in ("P", "S", *OTHER_PHASES):
        run = partial(picks.describe, phase=phase)
        yield Action(f"rename-{phase}", "Pick/Rename", phase, "Rename the selected pick", run, (), has("phase", phase))
    yield Action("rename", "Pick/Rename", "Rename the phase…", "Type any phase name", rename, ("F2",))
    yield from _automatic_actions(window, services)


def _warning_actions(services: Services) -> Iterator[Action]:
    reject = services.picks.reject_warned
    yield take_action(services.suggestions.take)
    yield Action("reject-outliers", "Pick", "Reject ⚠", "Every automatic pick that is probably wrong", reject)
    tip = "Every pick that is probably wrong, even if you have accepted it"
    yield Action("reject-all-warned", "Pick", "Reject ⚠, accepted too", tip, partial(reject, accepted_too=True))


def _automatic_actions(window: QWidget, services: Services) -> Iterator[Action]:
    automatic, session = services.automatic, services.session

    def choice(id_: str, text: str, tip: str, *, starts_group: bool = False, **setting: object) -> Action:
        def choose() -> None:
            automatic.picker = replace(automatic.picker, **setting)  # type: ignore[arg-type]

        def chosen() -> bool:
            return all(getattr(automatic.picker, name) == value for name, value in setting.items())

        return Action(f"picker-{id_}", "Pick/Auto-pick with", text, tip, choose, (), chosen, starts_group=starts_group)

    def has_data() -> object:
        return session.coverage.span

    yield Action(
        "auto-pick",
        "Pick",
        "Auto-pick",
        "Pick this event. Picks that you have judged stay, and are compared with the picker's.",
        automatic.pick,
        ("A",),
        enabled=has_data,
        starts_group=True,
    )
    yield Action(
        "auto-pick-all",
        "Pick",
        "Auto-pick all events",
        "Those that have no picks",
        automatic.pick_all,
        enabled=has_data,
    )
    yield Action("refine", "Pick", "Refine", "Move the selected pick to the nearest onset", automatic.refine, ("R",))
    for name, method in methods().items():
        yield choice(name, method.title, "The method that Auto-pick uses", method=name)
    yield Action(
        "picker-seisbench",
        "Pick/Auto-pick with",
        "SeisBench model…",
        "PhaseNet, EQTransformer or another model, by name or from a folder",
        lambda: dialogs.SeisbenchDialog(window, services.view, services.seisbench).open(),
        checked=lambda: services.seisbench.is_picking,
    )
    yield choice("tuned", "Tuned", "The method as tuned on real data", starts_group=True, variant=Variant.TUNED)
    yield choice("published", "As published", "The method as its paper gives it", variant=Variant.PUBLISHED)
    yield choice(
        "any-range", "Distance class from the record", "Let each record choose", starts_group=True, preset=None
    )
    for preset in Preset:
        yield choice(preset, preset.capitalize(), "Windows and bands for events at this distance", preset=preset)
