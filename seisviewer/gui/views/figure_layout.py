"""Lays the window's own widgets out as a figure for a moment, and puts them back as they were.

It goes by what kind of widget each part is, so a panel needs no code for it. A part that is neither a control nor
data is left out by `keep_out_of_figures`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, TypeVar

import pyqtgraph as pg
from PyQt6.QtCore import QCoreApplication, QEvent, QSize, Qt
from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import (
    QWIDGETSIZE_MAX,
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QGraphicsItem,
    QGraphicsView,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLayout,
    QLineEdit,
    QProgressBar,
    QTabBar,
    QWidget,
)

from seisviewer.gui.base.figure_mode import figure_mode
from seisviewer.gui.base.theme import LIGHT, Theme
from seisviewer.gui.base.widgets import is_kept_out_of_figures
from seisviewer.gui.state.view_state import ViewState

W = TypeVar("W", bound=QWidget)
T = TypeVar("T")

# White, with axes and lettering dark enough to print.
PRINT = replace(LIGHT, chrome=LIGHT.paper, selected_row=LIGHT.paper, border="#7c8591", faint="#454d59")
_INPUTS = (QComboBox, QAbstractSpinBox, QLineEdit, QAbstractSlider)
_CONTROLS = (*_INPUTS, QAbstractButton, QTabBar, QProgressBar)
_PLAIN_HEADER = (
    f"QHeaderView::section {{ background: white; border: 0; border-bottom: 1px solid {PRINT.border}; padding: 0 3px }}"
)


@contextmanager
def dressed_for_print(view: ViewState, widgets: Sequence[QWidget], refresh: Callable[[], object]) -> Iterator[None]:
    """Within it the widgets may be resized and rendered. The screen is not painted meanwhile."""
    with ExitStack() as undo:
        undo.callback(view.scroll_to, view.first_row)
        for widget in widgets:
            for box in _view_boxes(widget):
                undo.callback(_restore_range, box, box.targetRange())
            for table in parts(widget, QAbstractItemView):
                for bar in filter(None, (table.verticalScrollBar(), table.horizontalScrollBar())):
                    undo.callback(bar.setValue, bar.value())
                undo.callback(table.updateGeometries)
            undo.callback(resize, widget, widget.size())
        _change(undo, view.point_at, view.pointer, None)
        undo.callback(refresh)
        _change(undo, partial(_set_theme, view), view.theme, PRINT)
        undo.enter_context(figure_mode())
        refresh()
        for widget in widgets:
            _change(undo, widget.setMaximumSize, widget.maximumSize(), QSize(QWIDGETSIZE_MAX, QWIDGETSIZE_MAX))
            _hide_controls(undo, widget)
            _wrap_labels(undo, widget)
            _plain_tables(undo, widget)
            _draw_scenes_afresh(undo, widget)
        yield


def parts(widget: QWidget, kind: type[W]) -> list[W]:
    """The widget and its children of that kind, as far as they are in sight with it."""
    every: list[QWidget] = [widget, *widget.findChildren(kind)]
    in_sight = (each for each in every if each.window() is widget.window() and each.isVisibleTo(widget))
    return [each for each in in_sight if isinstance(each, kind)]


def least_size(widget: QWidget) -> QSize:
    _lay_out(widget)
    layout = widget.layout()
    return widget.minimumSize().expandedTo(layout.minimumSize() if layout else QSize())


def resize(widget: QWidget, size: QSize) -> None:
    widget.resize(size)
    _lay_out(widget)


def _lay_out(widget: QWidget) -> None:
    """At once; Qt would wait for the event loop."""
    layouts = widget.findChildren(QLayout)
    for layout in layouts:
        layout.invalidate()
    for layout in (*reversed(layouts), *layouts):
        layout.activate()


def _set_theme(view: ViewState, theme: Theme) -> None:
    view.set_theme(theme)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.ApplicationPaletteChange)


def _change(undo: ExitStack, setter: Callable[[T], object], before: T, now: T) -> None:
    undo.callback(setter, before)
    setter(now)


def _hide_controls(undo: ExitStack, widget: QWidget) -> None:
    for area in parts(widget, QAbstractScrollArea):
        off = Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        _change(undo, area.setVerticalScrollBarPolicy, area.verticalScrollBarPolicy(), off)
        _change(undo, area.setHorizontalScrollBarPolicy, area.horizontalScrollBarPolicy(), off)
    hidden = [each for each in parts(widget, QWidget) if isinstance(each, _CONTROLS) or is_kept_out_of_figures(each)]
    for each in (*_names_of_inputs(widget), *hidden):
        if each.hasFocus():
            undo.callback(each.setFocus)
        _change(undo, each.setHidden, each.isHidden(), True)


def _names_of_inputs(widget: QWidget) -> Iterator[QLabel]:
    """Labels that stand just before a field. One that takes the row's spare width says something of its own."""
    for row in widget.findChildren(QHBoxLayout):
        items = [item.widget() if (item := row.itemAt(number)) else None for number in range(row.count())]
        for number, (before, after) in enumerate(pairwise(items)):
            if isinstance(before, QLabel) and isinstance(after, _INPUTS) and not row.stretch(number):
                yield before


def _wrap_labels(undo: ExitStack, widget: QWidget) -> None:
    """Paper has no tooltip for the end of a shortened line."""
    for label in parts(widget, QLabel):
        _change(undo, label.setWordWrap, label.wordWrap(), True)
        _change(undo, label.setMaximumHeight, label.maximumHeight(), QWIDGETSIZE_MAX)


def _plain_tables(undo: ExitStack, widget: QWidget) -> None:
    for table in parts(widget, QAbstractItemView):
        if isinstance(table, QHeaderView):
            # A style sheet cuts it off from its table's font.
            table.setFont(table.font())
            _change(undo, table.setStyleSheet, table.styleSheet(), _PLAIN_HEADER)
        else:
            unselected = QPalette()
            unselected.setColor(QPalette.ColorRole.Highlight, QColor(PRINT.paper))
            _change(undo, table.setPalette, table.palette(), unselected)


def _draw_scenes_afresh(undo: ExitStack, widget: QWidget) -> None:
    """What a scene keeps as an image is at the screen's resolution."""
    for view in parts(widget, QGraphicsView):
        _change(undo, view.setCacheMode, view.cacheMode(), QGraphicsView.CacheModeFlag.CacheNone)
        for item in view.items():
            _change(undo, item.setCacheMode, item.cacheMode(), QGraphicsItem.CacheMode.NoCache)
            if isinstance(item, pg.ScatterPlotItem | pg.PlotCurveItem):
                undo.callback(item.setExportMode, False)
                item.setExportMode(True, {"antialias": True})


def _view_boxes(widget: QWidget) -> list[Any]:
    return [plot.getViewBox() for plot in parts(widget, pg.PlotWidget)]


def _restore_range(box: Any, ranges: list[list[float]]) -> None:
    """A plot of fixed aspect widens its range to each shape that it is given, and never narrows it again."""
    if box.targetRange() != ranges:
        box.setRange(xRange=ranges[0], yRange=ranges[1], padding=0)
