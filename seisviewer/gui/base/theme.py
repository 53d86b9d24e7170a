"""Colours. Traces are quiet; picks are the only strong colour, in hues that colour-blind eyes tell apart."""

from dataclasses import dataclass
from functools import lru_cache

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPen

from seisviewer.gui.base.figure_mode import HAIRLINE_PX, in_figure


@dataclass(frozen=True)
class Theme:
    name: str
    chrome: str
    button: str
    paper: str
    selected_row: str
    selection: str
    grid: str
    border: str
    text: str
    faint: str
    trace: str
    p: str
    s: str
    other: str
    accent: str
    warning: str
    alert: str
    curves: tuple[str, ...]

    def phase_colour(self, phase: str) -> str:
        """By the wave type that the phase starts as; a depth phase such as pP counts as P."""
        first = phase.lstrip("ps")[:1] or phase[:1].upper()
        return {"P": self.p, "S": self.s}.get(first, self.other)


LIGHT = Theme(
    "light",
    chrome="#f1f2f4",
    button="#f1f2f4",
    paper="#ffffff",
    selected_row="#eef3fa",
    selection="#d3e2f6",
    grid="#e9ebef",
    border="#d2d6dc",
    text="#1d232b",
    faint="#667080",
    trace="#39424e",
    p="#d1490b",
    s="#0a6fc2",
    other="#8a55b8",
    accent="#0b7d6c",
    warning="#9a6a00",
    alert="#c0233c",
    curves=("#0b7d6c", "#8a55b8", "#9a7b17", "#667080", "#b34f86", "#4a8a2a"),
)
DARK = Theme(
    "dark",
    chrome="#272c34",
    button="#39404b",
    paper="#15181d",
    selected_row="#1d242f",
    selection="#2d4160",
    grid="#23282f",
    border="#373d47",
    text="#e1e5eb",
    faint="#909aa8",
    trace="#aeb8c5",
    p="#ff8f4d",
    s="#56b4f5",
    other="#c49bec",
    accent="#3ec9b0",
    warning="#e8c14d",
    alert="#ff6b81",
    curves=("#3ec9b0", "#c49bec", "#d6bb5c", "#909aa8", "#e88fbe", "#8fce6e"),
)
THEMES = {theme.name: theme for theme in (LIGHT, DARK)}


@lru_cache(maxsize=512)
def tint(colour: str, opacity: float) -> QColor:
    """The result is shared, so it must not be changed."""
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def pen(colour: str | QColor, width: float = 1, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    """A width of 0 is one device pixel, which is the fastest. In a figure that would be too fine to print."""
    width = width or HAIRLINE_PX * in_figure()
    return QPen(_pen(colour if isinstance(colour, str) else colour.rgba(), width, style))


@lru_cache(maxsize=512)
def _pen(colour: str | int, width: float, style: Qt.PenStyle) -> QPen:
    """Making a pen anew costs more than drawing a marker with it."""
    return QPen(
        QColor(colour) if isinstance(colour, str) else QColor.fromRgba(colour), width, style, Qt.PenCapStyle.FlatCap
    )
