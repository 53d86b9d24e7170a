"""Fonts for whatever script a user wrote in. matplotlib's own has Latin, Greek, Cyrillic, Hebrew and Arabic."""

import logging
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags
from matplotlib.text import Text

_USUAL = "DejaVu Sans"
_MEASURED_PT = 100
# Control characters, surrogates from undecodable file names, and code points that mean nothing.
_NOT_TEXT = frozenset({"Cc", "Cs", "Cn"})

# It would complain on the terminal of each script whose font has no bold.
logging.getLogger(font_manager.__name__).setLevel(logging.ERROR)


def printable(text: str) -> str:
    """On one line, with an escape for anything that neither XML nor a font can hold."""
    if text.isprintable():
        return text
    letters = " ".join(text.split())
    return "".join(code_of(letter) if unicodedata.category(letter) in _NOT_TEXT else letter for letter in letters)


def code_of(letter: str) -> str:
    return f"<U+{ord(letter):04X}>"


class Lettering:
    """`missing` gathers the characters that no installed font has. They are written as their codes."""

    def __init__(self) -> None:
        self.missing: set[str] = set()

    def drawable(self, text: str) -> str:
        text = printable(text)
        if text.isascii() or not (lacking := {letter for letter in text if _family_with(letter) is None}):
            return text
        self.missing |= lacking
        return "".join(code_of(letter) if letter in lacking else letter for letter in text)

    def apply(self, figure: Figure) -> None:
        """To the labels of its plots."""
        for label in figure.findobj(Text):
            if not ((text := label.get_text()).isascii() and text.isprintable()):
                label.set_text(self.drawable(text))
                label.set_fontfamily(_families(label.get_text()))


def font_for(text: str, size_pt: float, *, bold: bool = False) -> FontProperties:
    return _font(_families(text), size_pt, bold)


def width_pt(text: str, size_pt: float, *, bold: bool = False) -> float:
    """Without kerning, which only narrows it."""
    return size_pt * sum(_advance(letter, bold) for letter in text)


def _families(text: str) -> tuple[str, ...]:
    others = () if text.isascii() else sorted(filter(None, {_family_with(letter) for letter in text} - {_USUAL}))
    return (_USUAL, *others)


@lru_cache(maxsize=256)
def _font(families: tuple[str, ...], size_pt: float, bold: bool) -> FontProperties:
    return FontProperties(family=list(families), size=size_pt, weight="bold" if bold else "normal")


@cache
def _face(family: str, bold: bool) -> FT2Font:
    face = FT2Font(font_manager.findfont(_font((family,), _MEASURED_PT, bold)))
    face.set_size(_MEASURED_PT, 72)
    return face


@cache
def _advance(letter: str, bold: bool) -> float:
    """In ems."""
    glyph = _face(_family_with(letter) or _USUAL, bold).load_char(ord(letter), LoadFlags.NO_HINTING)
    return glyph.linearHoriAdvance / 65536 / _MEASURED_PT


@cache
def _family_with(letter: str) -> str | None:
    if _face(_USUAL, False).get_char_index(ord(letter)):
        return _USUAL
    for path, face in _installed():
        if face.get_char_index(ord(letter)):
            # matplotlib's list may be older than the font.
            if all(entry.fname != path for entry in font_manager.fontManager.ttflist):
                font_manager.fontManager.addfont(path)
            if _face(face.family_name, False).get_char_index(ord(letter)):
                return face.family_name
    return None


def _installed() -> Iterator[tuple[str, FT2Font]]:
    """Those with outlines, sans-serif ones first."""
    for path in _font_files():
        with suppress(OSError, RuntimeError):
            if (face := FT2Font(path)).scalable and not face.num_fixed_sizes:
                yield path, face


@cache
def _font_files() -> list[str]:
    return sorted(font_manager.findSystemFonts(), key=lambda path: ("sans" not in path.lower(), path))
