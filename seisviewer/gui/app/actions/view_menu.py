"""The View menu."""

from collections.abc import Iterator
from functools import partial

from PyQt6.QtWidgets import QWidget

from seisviewer.dsp.response import Quantity
from seisviewer.dsp.surface_waves import SurfaceWaveFilter
from seisviewer.gui.app.services import Services
from seisviewer.gui.base.theme import DARK, LIGHT
from seisviewer.gui.commands.action import Action
from seisviewer.gui.state.display import Align, Frame
from seisviewer.gui.views import dialogs
from seisviewer.gui.views.dialogs.band import BandDialog, all_bands
from seisviewer.review.ordering import Sort

_FRAME_TIPS = {
    Frame.ZNE: "Up, north and east",
    Frame.ZRT: "Up, radial and transverse. The angle comes from the origin, or else from P polarization.",
    Frame.LQT: "Along and across the ray. The angles come from the origin, or else from P polarization.",
}
_QUANTITIES = {
    None: "Counts",
    Quantity.VELOCITY: "Ground velocity",
    Quantity.DISPLACEMENT: "Ground displacement",
    Quantity.WOOD_ANDERSON: "Wood–Anderson",
}


def view_actions(window: QWidget, services: Services) -> Iterator[Action]:
    view = services.view

    def choice(id_: str, menu: str, text: str, tip: str, keys: tuple[str, ...] = (), **setting: object) -> Action:
        def chosen() -> bool:
            return all(getattr(view.display, name) == value for name, value in setting.items())

        return Action(id_, f"View/{menu}", text, tip, partial(view.adjust, **setting), keys, chosen)

    def switch(name: str, menu: str, text: str, tip: str, keys: tuple[str, ...] = ()) -> Action:
        def is_on() -> bool:
            return bool(getattr(view.display, name))

        return Action(name.replace("_", "-"), menu, text, tip, lambda: view.adjust(**{name: not is_on()}), keys, is_on)

    def step_band(step: int) -> None:
        bands, band = all_bands(services.preferences), view.display.band
        view.adjust(band=bands[((bands.index(band) if band in bands else -1) + step) % len(bands)], filtered=True)

    def switch_surface_filter() -> None:
        if view.display.surface_filter:
            view.adjust(surface_filter=None)
            return
        dialogs.ParameterDialog(
            window,
            services.view,
            "Love and Rayleigh filter",
            SurfaceWaveFilter(),
            view.start_surface_filter,
            explanation="Keeps Love waves on T and Rayleigh waves on Z and R, with the original trace behind.",
        ).open()

    yield switch("filtered", "View/Filter", "Filter on", "Filter the traces; the samples never change", ("F",))
    for word, step, key in (("previous", -1, "["), ("next", 1, "]")):
        text = f"{word.capitalize()} filter"
        yield Action(f"{word}-band", "View/Filter", text, f"The {word} preset", partial(step_band, step), (key,))
    for number, band in enumerate(all_bands(services.preferences)):
        action = choice(f"band-{band}", "Filter", str(band), "A Butterworth filter", band=band, filtered=True)
        yield action.grouped(number == 0)
    yield Action(
        "custom-band",
        "View/Filter",
        "Custom…",
        "Any band",
        lambda: BandDialog(window, services.view, services.preferences).open(),
        starts_group=True,
    )
    yield Action(
        "surface-filter",
        "View/Filter",
        "Love and Rayleigh filter…",
        "Kutlu and Sayıl's filter on ZRT",
        switch_surface_filter,
        checked=lambda: view.display.surface_filter is not None,
    )
    for frame, tip in _FRAME_TIPS.items():
        yield choice(f"frame-{frame}", "Components", frame, tip, frame=frame, surface_filter=None)
    for row, (text, key) in enumerate((("Z or L", "Z"), ("N, R or Q", "H"), ("E or T", "T"))):
        tip = "The component that the record section shows"
        yield choice(f"row-{row}", "Components", f"Section shows {text}", tip, (key,), section_row=row).grouped(
            row == 0
        )
    for quantity, text in _QUANTITIES.items():
        tip = "Needs an instrument response" if quantity else "As recorded"
        yield choice(f"units-{quantity or 'counts'}", "Units", text, tip, quantity=quantity)
    for align in Align:
        yield choice(f"align-{align}", "Align", align, "What the record section's rows line up on", align=align)
    for sort in Sort:
        yield choice(f"sort-{sort}", "Sort", sort, "The order of the stations", sort=sort)
    for rows in (6, 12, 20, 30, 60):
        yield choice(f"rows-{rows}", "Stations a page", f"Up to {rows}", "Fewer rows are taller", rows_a_page=rows)

    for id_, text, run, keys in (
        ("more-gain", "More gain", partial(view.scale_gain, 2), ("+", "=")),
        ("less-gain", "Less gain", partial(view.scale_gain, 0.5), ("-",)),
        ("zoom-in", "Zoom in", partial(services.navigation.zoom, 0.5), (".", "Ctrl++")),
        ("zoom-out", "Zoom out", partial(services.navigation.zoom, 2), (",", "Ctrl+-")),
    ):
        yield Action(id_, "View", text, f"{text}, by a factor of two", run, keys, starts_group=id_ == "more-gain")
    yield Action(
        "fit",
        "View",
        "Fit all",
        "Show the event; again, the whole recording",
        services.state.framing.fit_all,
        ("Home",),
    )
    yield switch("common_scale", "View", "Common scale", "One amplitude scale for all traces", ("M",)).grouped(True)
    tip = "Ticks at the times that the origin and model give, and bars where Love and Rayleigh waves may arrive"
    yield switch("predicted", "View", "Predicted arrivals", tip)
    yield Action(
        "dark",
        "View",
        "Dark theme",
        "Light traces on a dark ground",
        lambda: services.state.choose_theme(LIGHT if view.theme is DARK else DARK),
        checked=lambda: view.theme is DARK,
    )
