"""The columns of the table of events."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.gui.views.panels.event_list import state_sign
from seisviewer.model.event import EventState
from seisviewer.model.times import clock_time
from seisviewer.pipeline.wording import decimal_text
from seisviewer.review.catalogue.columns import Catalogue

WARNINGS = "Warnings"
_WAITING = "…"


class EventColumn(NamedTuple):
    """`text` is of a row of the catalogue. `order` gives a number or a text for each row; NaN and "" sort last."""

    title: str
    tip: str
    widest: str
    text: Callable[[Catalogue, int], str]
    order: Callable[[Catalogue], NDArray[Any]]
    numeric: bool = False


def event_columns(warned_picks: Mapping[str, int], *, on_grid: bool) -> list[EventColumn]:
    """`warned_picks` has the counts that are known so far, by event id."""

    def warnings(catalogue: Catalogue, row: int) -> str:
        summary = catalogue.summaries[row]
        if catalogue.outdated[row]:
            return "to be relocated"
        count = warned_picks.get(summary.id, None if summary.picks else 0)
        picks = _WAITING if count is None else f"{count} ⚠" if count else ""
        return ", ".join(filter(None, (picks, *summary.warnings)))

    def gravity(catalogue: Catalogue) -> NDArray[Any]:
        return np.array([len(s.warnings) + warned_picks.get(s.id, 0) or math.nan for s in catalogue.summaries])

    fine = 3 if on_grid else 1
    depth = _number("Depth", "km below sea level; in brackets if fixed or unresolved", "(000.0)", "depth_km", fine)
    places = (
        (_number("x", "m", "0000000", "east", 0), _number("y", "m", "0000000", "north", 0))
        if on_grid
        else (
            _number("Lat.", "Degrees north", "−00.000", "north", 3),
            _number("Lon.", "Degrees east", "−000.000", "east", 3),
        )
    )
    return [
        EventColumn("", "✓ confirmed, ✕ false, ◐ some picks reviewed", "✓", _state, _state_order),
        EventColumn(
            "Time, UTC", "Origin time, or else the first pick", "0000-00-00 00:00:00", _time, lambda c: c.time_s
        ),
        *places,
        depth._replace(text=lambda c, row: _bracketed(depth.text(c, row), c, row)),
        _number("M", "The preferred magnitude", "−0.0", "magnitude", 1),
        EventColumn("", "Its kind", "Mw", lambda c, row: c.magnitude_kinds[row], lambda c: c.magnitude_kinds),
        _number("±H", "The error ellipse's longer semi-axis, km", f"00.{'0' * fine}", "horizontal_error_km", fine),
        _number("±Z", "Depth error, km", f"00.{'0' * fine}", "depth_error_km", fine),
        _number("RMS", "RMS residual, s", f"0.{'0' * (fine + 1)}", "rms_s", fine + 1),
        _number("Gap", "Azimuthal gap, degrees", "000", "gap_deg", 0),
        _number("Sta.", "Stations with picks", "00", "stations", 0),
        EventColumn(
            WARNINGS, "Picks that are probably wrong, ⚠, and doubts about the solution", "0" * 20, warnings, gravity
        ),
        _words("Type", "The QuakeML event type", "quarry blast", lambda summary: summary.kind),
        _words("Name", "What the event is called in exports", "00000000T000000.00", lambda summary: summary.name),
        _words("Magnitudes", "The first of each kind", "ML 0.0, Mw 0.0, Md 0.0", _magnitudes),
        _words("Comment", "The analyst's or the file's", "0" * 24, lambda summary: " ".join(summary.comment.split())),
    ]


def _number(title: str, tip: str, widest: str, name: str, decimals: int) -> EventColumn:
    def text(catalogue: Catalogue, row: int) -> str:
        value = getattr(catalogue, name)[row]
        if math.isnan(value):
            return _WAITING if catalogue.outdated[row] else ""
        return decimal_text(value, decimals)

    return EventColumn(title, tip, widest, text, lambda catalogue: getattr(catalogue, name), numeric=True)


def _words(title: str, tip: str, widest: str, of: Callable[[Any], str]) -> EventColumn:
    def order(catalogue: Catalogue) -> NDArray[Any]:
        return np.fromiter((of(summary).casefold() for summary in catalogue.summaries), object, len(catalogue))

    return EventColumn(title, tip, widest, lambda catalogue, row: of(catalogue.summaries[row]), order)


def _bracketed(depth: str, catalogue: Catalogue, row: int) -> str:
    return depth if catalogue.depth_resolved[row] or math.isnan(catalogue.depth_km[row]) else f"({depth})"


def _state(catalogue: Catalogue, row: int) -> str:
    return state_sign(catalogue.summaries[row])


def _state_order(catalogue: Catalogue) -> NDArray[Any]:
    return catalogue.in_state(EventState.FALSE).astype(float) - catalogue.in_state(EventState.CONFIRMED)


def _time(catalogue: Catalogue, row: int) -> str:
    time = catalogue.summaries[row].time
    return "no time" if time is None else clock_time(time - time % 10**9, 0, date=True)


def _magnitudes(summary: Any) -> str:
    pairs = zip(summary.magnitude_kinds, summary.magnitude_values, strict=True)
    return ", ".join(f"{kind} {decimal_text(value, 1)}" for kind, value in pairs)
