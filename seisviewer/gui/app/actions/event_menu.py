"""The Event menu."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PyQt6.QtWidgets import QInputDialog, QWidget

from seisviewer.gui.app.services import Services
from seisviewer.gui.commands.action import Action
from seisviewer.gui.views import dialogs
from seisviewer.gui.views.dialogs.event import COMMON_TYPES, EventDialog
from seisviewer.location.predicted import assumed_depth_km
from seisviewer.model.event import Event, EventState
from seisviewer.pipeline.solution import fixed_depth_km
from seisviewer.source.duration_magnitude import LEE
from seisviewer.source.magnitude_scale import HUTTON_BOORE


def event_actions(window: QWidget, services: Services) -> Iterator[Action]:
    session, events, locating = services.session, services.events, services.locating
    of_event = partial(Action, enabled=lambda: session.committed)

    def is_(attribute: str, value: object) -> bool:
        return getattr(session.committed, attribute, None) == value

    def depth_is_fixed() -> bool:
        return session.committed is not None and fixed_depth_km(session.committed) is not None

    def confirm_origin(before: Event, after: Event, use: Callable[[], None]) -> None:
        dialogs.NewOriginDialog(window, services.view, before, after, session.setup.stations, use).open()

    def locate() -> None:
        locating.locate(confirm_origin)

    def fix_or_free_depth() -> None:
        if depth_is_fixed():
            locating.locate_at_depth(None, confirm_origin)
            return
        origin = session.assessment.origin
        now = assumed_depth_km(origin) if origin else 10.0
        depth_km, chosen = QInputDialog.getDouble(
            window, "Fix the depth", "Kilometres below sea level", now, -9, 700, 2
        )
        if chosen:
            locating.locate_at_depth(depth_km, confirm_origin)

    def detect() -> None:
        more_methods = [model.name] if (model := services.seisbench.method) else []
        dialogs.DetectDialog(window, services.view, session, services.detecting, more_methods).open()

    def edit_scale() -> None:
        dialogs.ParameterDialog(
            window,
            services.view,
            "ML scale",
            replace(session.setup.scale, source=""),
            lambda scale: services.relocating.change_setup("Change the magnitude scale", scale=scale.set_by_hand()),
            explanation="ML = amplitude factor · log A + spreading · log(r / 100) + attenuation · (r − 100) + constant,"
            " with A in mm and the hypocentral distance r in km.",
            presets={"Hutton and Boore (1987)": HUTTON_BOORE},
        ).open()

    def edit_duration_scale() -> None:
        dialogs.ParameterDialog(
            window,
            services.view,
            "Md scale",
            session.setup.duration_scale,
            lambda scale: services.relocating.change_setup("Change the Md scale", duration_scale=scale),
            explanation="Md = constant + duration factor · log τ + distance factor · Δ, with the duration τ in s and"
            " the epicentral distance Δ in km. The coefficients depend on the region and on the stations' noise: until"
            " they are fitted to your network, Md can be out by a whole unit.",
            presets={LEE.name: LEE},
        ).open()

    def split() -> None:
        if event := session.committed:
            dialogs.SplitDialog(window, services.view, services.jobs, services.regrouping, event, session.setup).open()

    def edit_event() -> None:
        if session.committed:
            EventDialog(window, services.view, services.session, session.committed).open()

    yield of_event(
        "locate", "Event", "Locate", "Locate from the unrejected picks, and measure the magnitudes", locate, ("L",)
    )
    yield of_event(
        "fix-depth", "Event", "Fixed depth…", "Hold the depth, or free it", fix_or_free_depth, (), depth_is_fixed
    )
    yield Action(
        "velocity-model",
        "Event",
        "Velocity model…",
        "Edit, load or fit the layers",
        lambda: dialogs.VelocityModelDialog(
            window, services.view, services.session, services.jobs, services.relocating
        ).open(),
    )
    yield of_event(
        "measure",
        "Event",
        "Measure magnitudes",
        "ML, Mw and Md, at the preferred origin",
        services.magnitudes.measure_all,
        ("Shift+L",),
    )
    yield Action("magnitude-scale", "Event", "ML scale…", "The coefficients of ML", edit_scale)
    yield Action(
        "duration-scale", "Event", "Md scale…", "The coefficients of Md, which are regional", edit_duration_scale
    )
    yield Action(
        "update-corrections",
        "Event",
        "Update the corrections and re-pick",
        "Learn station corrections from the confirmed events, and pick the unreviewed ones again",
        partial(services.calibrating.update, repick=True),
        enabled=lambda: session.setup.stations and session.review.summaries,
    )
    for id_, state, text, key in (
        ("confirm", EventState.CONFIRMED, "Confirm and go to the next", "C"),
        ("mark-false", EventState.FALSE, "Mark false and go to the next", "Shift+X"),
    ):
        run, tip = partial(events.judge, state), "Judge this event; the same again takes it back"
        yield of_event(
            id_, "Event", text, tip, run, (key,), partial(is_, "state", state), starts_group=id_ == "confirm"
        )
    for kind in COMMON_TYPES:
        run, checked = partial(events.set, "Set the type of", kind=kind), partial(is_, "kind", kind)
        yield of_event(f"type-{kind}", "Event/Type", kind.capitalize(), "The QuakeML event type", run, (), checked)
    yield of_event("edit-event", "Event", "Name, comment and origin…", "Edit this event", edit_event)
    yield Action(
        "detect",
        "Event",
        "Detect…",
        "Find the events in continuous data",
        detect,
        ("Ctrl+D",),
        enabled=lambda: session.coverage.span,
        starts_group=True,
    )
    yield Action(
        "add-event",
        "Event",
        "Add an event here",
        "Pick what the record section shows, and add it if it is a new event",
        services.automatic.add_event,
        ("N",),
        enabled=lambda: session.coverage.span,
    )
    for id_, step, which in (("merge-previous", -1, "previous"), ("merge-next", 1, "next")):
        run, near = partial(services.regrouping.merge, step), partial(services.regrouping.neighbour, step)
        yield Action(id_, "Event", f"Merge with the {which}", "Take its picks into this event", run, enabled=near)
    yield of_event("split-event", "Event", "Split…", "Move some of the picks to a new event", split)
    yield of_event("delete-event", "Event", "Delete the event", "Remove it and its picks", events.delete)
