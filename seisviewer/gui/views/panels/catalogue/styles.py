"""How an event looks on the map and the section: size for magnitude, colour for depth."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter

from seisviewer.gui.base.theme import Theme
from seisviewer.gui.views.common.key import Sample
from seisviewer.gui.views.panels.catalogue.symbols import Mark, Symbols, argb, paint_mark
from seisviewer.model.motion import Floats
from seisviewer.pipeline.wording import decimal_text, significant
from seisviewer.review.catalogue.columns import Catalogue, Rows

# From shallow to deep. They darken steadily, so that they keep their order for colour-blind eyes, on either ground.
_DEPTH_COLOURS = ("#e9b425", "#ec7a2f", "#d4467c", "#8b4fc0", "#2f62c4")
# The smallest symbol in pixels, for up to this many events.
_SMALLEST_PX = ((30, 8.0), (300, 5.5), (3000, 4.0), (math.inf, 2.0))
_LARGEST_PX, _CROSS_PX = 16.0, 5.0
# Sizes are spread over at least this many magnitude units, so that like events look alike.
_NARROWEST_RANGE = 3.0


class Styles:
    """Its scales suit these rows of the catalogue."""

    def __init__(self, catalogue: Catalogue, rows: Rows, theme: Theme) -> None:
        self._catalogue, self._rows, self._theme = catalogue, rows, theme
        self.smallest_px = next(px for most, px in _SMALLEST_PX if rows.size <= most)
        magnitudes = catalogue.magnitude[rows]
        self._magnitudes = magnitudes[np.isfinite(magnitudes)]
        low, high = np.quantile(self._magnitudes, (0.1, 1)) if self._magnitudes.size else (0, 0)
        self._low = float(low)
        self._range = max(high - self._low, _NARROWEST_RANGE)
        resolved = rows[catalogue.depth_resolved[rows]]
        errors_km = catalogue.depth_error_km[resolved]
        # Depths that are closer than this cannot be told apart, so no scale spreads them out.
        self.depth_error_km = float(np.nanmedian(errors_km)) if np.isfinite(errors_km).any() else 0.0
        self._depth_edges = _round_edges(catalogue.depth_km[resolved], self.depth_error_km)

    def diameters(self, magnitudes: ArrayLike) -> Floats:
        shares = np.clip((np.asarray(magnitudes) - self._low) / self._range, 0, 1)
        return np.nan_to_num(
            self.smallest_px + (_LARGEST_PX - self.smallest_px) * shares**1.5, nan=max(_CROSS_PX, self.smallest_px)
        )

    def symbols(self, rows: Rows, x: Floats, y: Floats) -> Symbols:
        catalogue = self._catalogue
        magnitudes, resolved = catalogue.magnitude[rows], catalogue.depth_resolved[rows]
        classes = np.where(resolved, np.digitize(catalogue.depth_km[rows], self._depth_edges), -1)
        marks = np.where(np.isnan(magnitudes), Mark.CROSS, np.where(resolved, Mark.DISC, Mark.RING))
        colours = argb(*_DEPTH_COLOURS, self._theme.faint)[classes]
        return Symbols(catalogue.ids[rows], x, y, self.diameters(magnitudes), colours, marks)

    def key(self) -> list[list[Sample]]:
        catalogue, rows, theme = self._catalogue, self._rows, self._theme
        entries = []
        if self._magnitudes.size:
            kinds = set(catalogue.magnitude_kinds[rows]) - {""}
            ends = sorted({round(self._low), round(self._magnitudes.max())})
            sizes = (
                mark_sample(decimal_text(m, 0), theme.faint, Mark.DISC, theme, float(self.diameters(m))) for m in ends
            )
            entries.append([Sample(kinds.pop() if len(kinds) == 1 else "M, mixed kinds"), *sizes])
        if catalogue.depth_resolved[rows].any():
            texts = [*(significant(edge, 6) for edge in self._depth_edges), "km"]
            swatches = (Sample(text, 10, partial(_swatch, c)) for text, c in zip(texts, _DEPTH_COLOURS, strict=True))
            entries.append([Sample("Depth"), *swatches])
        if not catalogue.depth_resolved[rows].all():
            entries.append([mark_sample("depth unresolved", theme.faint, Mark.RING, theme)])
        if self._magnitudes.size < rows.size:
            entries.append([mark_sample("no magnitude", theme.faint, Mark.CROSS, theme)])
        return entries


def mark_sample(text: str, colour: str, mark: Mark, theme: Theme, diameter: float = 7) -> Sample:
    def paint(painter: QPainter, room: QRectF) -> None:
        paint_mark(painter, room.center(), diameter, QColor(colour), mark, theme)

    return Sample(text, diameter, paint)


def _swatch(colour: str, painter: QPainter, room: QRectF) -> None:
    painter.fillRect(QRectF(room.left(), room.center().y() - 4, room.width(), 8), QColor(colour))


def _round_edges(depths_km: Floats, least_step_km: float) -> Floats:
    """The depths between one colour and the next."""
    low, high = np.quantile(depths_km, (0.02, 0.98)) if depths_km.size else (0, 0)
    rough = max((high - low) / len(_DEPTH_COLOURS), least_step_km) or 1.0
    power = 10.0 ** math.floor(math.log10(rough))
    step = min((digit * power for digit in (1, 2, 3, 5, 10)), key=lambda step: abs(math.log(step / rough)))
    return np.asarray(step * (math.floor(low / step + 0.5) + np.arange(1, len(_DEPTH_COLOURS))), dtype=np.float64)
