"""A plot of events, in which the mouse selects and opens them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QMouseEvent, QPainter, QTransform

from seisviewer.gui.base.figure_mode import in_figure
from seisviewer.gui.base.theme import pen, tint
from seisviewer.gui.base.widgets import described
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.common.cached_layer import CachedLayer
from seisviewer.gui.views.common.plot import Plot
from seisviewer.gui.views.common.points import Point, Underlay
from seisviewer.gui.views.panels.catalogue.symbols import Symbols, paint_symbols
from seisviewer.gui.views.panels.catalogue.wording import event_tip
from seisviewer.gui.views.panels.map_drawing import in_pixels
from seisviewer.model.motion import Floats
from seisviewer.review.catalogue.columns import Mask, among

_LEFT = Qt.MouseButton.LeftButton
_CTRL, _SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
_REACH_PX, _CLICK_PX, _RING_PX = 6, 4, 6
# More rings than this would hide the events in them. The rest are faded all the same.
_MOST_RINGS, _FADED = 12, 0.22


class Gesture(NamedTuple):
    """A drag. `move` and `finish` are given the pointer's place in the plot's units."""

    move: Callable[[QPointF], None]
    finish: Callable[[QPointF], None]
    abort: Callable[[], None]


def _nothing(painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
    pass


class EventPlot(Plot):
    """Its owner may paint `behind` the events and `upon` them, which are kept as images, and `in_front` of them."""

    def __init__(self, state: WindowState, open_event: Callable[[str], None], name: str, *labels: str) -> None:
        super().__init__(state.view, name, *labels)
        tip = "Click to select, Shift+drag for many, double-click to open. Drag to pan, scroll to zoom."
        described(self, name, f"{name}. {tip}")
        self._state, self._open_event = state, open_event
        # From the smallest to the largest.
        self.symbols = Symbols.none()
        self._selected: Symbols | None = None
        self.behind: Underlay = _nothing
        self.upon: Callable[[QPainter, Symbols], None] = lambda painter, symbols: None
        self.in_front: Underlay = _nothing
        # The owner's own drag from a press at this pixel, if it has one.
        self.gesture_at: Callable[[QMouseEvent], Gesture | None] = lambda event: None
        self._gesture: Gesture | None = None
        self._held = False
        self._box: QRectF | None = None
        self._layers = [CachedLayer(paint) for paint in (self._paint_behind, self._paint_all, self._paint_selected)]
        self.find_unlisted = self._point_near
        self.show_points((), self._paint)
        state.selection.changed.connect(self._selection_changed)
        state.view.abort_requested.connect(self._abort)

    def show_events(self, symbols: Symbols) -> None:
        self.symbols, self._selected = symbols.take(np.argsort(symbols.diameters, kind="stable")), None
        self.redraw()

    def redraw(self) -> None:
        for layer in self._layers:
            layer.forget()
        self.viewport().update()

    def place_of(self, position: QPointF) -> QPointF:
        """From the widget's pixels to the plot's units."""
        return self.to_widget().inverted()[0].map(position)

    def to_widget(self) -> QTransform:
        self.getViewBox().updateMatrix()
        return self.getViewBox().childGroup.sceneTransform() * self.viewportTransform()

    def symbols_in_sight(self) -> Symbols:
        return self.symbols.take(_within(self.getViewBox().viewRect(), self.symbols.x, self.symbols.y))

    def events_at(self, position: QPointF) -> list[str]:
        """What a click at this pixel selects."""
        return [] if (row := self._row_at(position)) is None else [self.symbols.ids[row]]

    def events_in(self, box: QRectF) -> Iterable[str]:
        """What a drag over this part of the plot selects."""
        return self.symbols.ids[_within(box, self.symbols.x, self.symbols.y)]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        if event.button() == _LEFT and not self._message:
            self._gesture = self._box_gesture(event) if event.modifiers() & _SHIFT else self.gesture_at(event)
        self._held = self._gesture is not None
        if not self._held:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._held:
            super().mouseMoveEvent(event)
        elif self._gesture and (self._state.view.dragging or not self._is_click(event)):
            self._state.view.dragging = True
            self._gesture.move(self.place_of(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, held, dragged = self._gesture, self._held, self._state.view.dragging
        self._gesture, self._held, self._state.view.dragging = None, False, False
        if not held:
            super().mouseReleaseEvent(event)
        if gesture and dragged:
            gesture.finish(self.place_of(event.position()))
        elif event.button() == _LEFT and self._is_click(event) and not self._message:
            ids, selection = frozenset(self.events_at(event.position())), self._state.selection
            selection.select(selection.ids ^ ids if event.modifiers() & (_CTRL | _SHIFT) else ids)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # The release that follows is no click of its own.
        self._pressed_at = QPointF(-_CLICK_PX, -_CLICK_PX)
        ids = [] if self._message else self.events_at(event.position())
        if len(ids) == 1:
            self._open_event(ids[0])
        elif not ids:
            super().mouseDoubleClickEvent(event)

    def _is_click(self, event: QMouseEvent) -> bool:
        return (event.position() - self._pressed_at).manhattanLength() < _CLICK_PX

    def _abort(self) -> None:
        if gesture := self._gesture:
            self._gesture, self._state.view.dragging = None, False
            gesture.abort()

    def _box_gesture(self, press: QMouseEvent) -> Gesture:
        start, selection = self.place_of(press.position()), self._state.selection
        kept = selection.ids if press.modifiers() & _CTRL else frozenset()

        def show(end: QPointF | None = None) -> None:
            self._box = None if end is None else QRectF(start, end).normalized()
            self.viewport().update()

        def finish(end: QPointF) -> None:
            show()
            selection.select(kept.union(self.events_in(QRectF(start, end).normalized())))

        return Gesture(show, finish, show)

    def _row_at(self, position: QPointF) -> int | None:
        """A large symbol is hit anywhere within it, unless a small one is nearer."""
        x, y = in_pixels(self.to_widget(), self.symbols.x, self.symbols.y)
        away = np.hypot(x - position.x(), y - position.y())
        near = np.flatnonzero(away <= np.maximum(self.symbols.diameters / 2, _REACH_PX))
        return int(near[np.argmin(away[near] - self.symbols.diameters[near] / 4)]) if near.size else None

    def _point_near(self, x: float, y: float) -> Point | None:
        review = self._state.session.review
        row = self._row_at(self.to_widget().map(QPointF(x, y)))
        summary = None if row is None else review.summaries.get(self.symbols.ids[row])
        return Point(x, y, "", tip=event_tip(summary)) if summary else None

    def _selection_changed(self) -> None:
        self._selected = None
        self._layers[-1].forget()
        self.viewport().update()

    def _paint(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        behind, everything, selected = self._layers
        count = 0 if in_figure() else len(self._state.selection.ids)
        behind.paint(painter, to_pixels, area)
        painter.setOpacity(_FADED if count > 1 else 1)
        everything.paint(painter, to_pixels, area)
        painter.setOpacity(1)
        if count:
            selected.paint(painter, to_pixels, area)
        self.in_front(painter, to_pixels, area)
        if self._box is not None:
            painter.setPen(pen(self.theme.text, 1, Qt.PenStyle.DashLine))
            painter.setBrush(tint(self.theme.s, 0.1))
            painter.drawRect(to_pixels.mapRect(self._box))

    def _paint_behind(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        self.behind(painter, to_pixels, area)

    def _paint_all(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        paint_symbols(painter, area, symbols := _in_sight(self.symbols, to_pixels, area), self.theme)
        self.upon(painter, symbols)

    def _paint_selected(self, painter: QPainter, to_pixels: QTransform, area: QRectF) -> None:
        if self._selected is None:
            self._selected = self.symbols.take(among(self.symbols.ids, self._state.selection.ids))
        symbols = _in_sight(self._selected, to_pixels, area)
        paint_symbols(painter, area, symbols, self.theme)
        self.upon(painter, symbols)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for x, y, diameter in zip(*symbols[1:4], strict=True) if symbols.ids.size <= _MOST_RINGS else ():
            radius = (max(diameter, _REACH_PX) + _RING_PX) / 2
            # The pale edge sets the ring off from a crowd.
            for stroke in (pen(self.theme.paper, 3.5), pen(self.theme.text, 1.5)):
                painter.setPen(stroke)
                painter.drawEllipse(QPointF(x, y), radius, radius)


def _in_sight(symbols: Symbols, to_pixels: QTransform, area: QRectF) -> Symbols:
    """With x and y in pixels."""
    x, y = in_pixels(to_pixels, symbols.x, symbols.y)
    inside = _within(area, x, y)
    return symbols._replace(x=x, y=y).take(slice(None) if inside.all() else np.flatnonzero(inside))


def _within(box: QRectF, x: Floats, y: Floats) -> Mask:
    return (x >= box.left()) & (x <= box.right()) & (y >= box.top()) & (y <= box.bottom())
