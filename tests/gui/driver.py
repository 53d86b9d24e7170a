"""Works the window as a person would: with keys and the mouse."""

import time

from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QKeySequence, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QDialog, QGraphicsView, QPushButton

from seisviewer.review.imports.reading import Request

LEFT, NO_MODIFIER = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_PATIENCE_S = 120


def _surface(widget):
    """The widget that the mouse really meets."""
    return widget.viewport() if isinstance(widget, QGraphicsView) else widget


def button(parent, text):
    return next(each for each in parent.findChildren(QPushButton) if each.text().startswith(text) and each.isVisible())


class Driver:
    def __init__(self, window):
        self.window, self.services = window, window.services
        self.session, self.view = self.services.session, self.services.view
        self.section, self.station_view = window.traces.section, window.traces.station

    def settle(self):
        """Until the background work is done and drawn."""
        quiet, deadline = 0, time.monotonic() + _PATIENCE_S
        while quiet < 4:
            assert time.monotonic() < deadline, "the window never came to rest"
            QTest.qWait(1)
            quiet = quiet + 1 if self.services.idle else 0

    def open(self, *paths, **options):
        self.services.files.open(Request(paths, **options))
        self.settle()

    def press(self, *keys):
        """Such as "Tab" or "Ctrl+Z", to whatever has the focus."""
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(
                QApplication.focusWidget() or self.window, combination.key(), combination.keyboardModifiers()
            )
        self.settle()

    def choose(self, action_id):
        """A menu entry."""
        action = self.window.menus.action(action_id)
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def panel(self, panel_id):
        self.window.docks.reveal(panel_id)
        self.settle()
        return self.window.docks.by_id[panel_id].panel

    def dialog(self):
        return next(dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible())

    def pick(self, station, phase):
        """As stored; None if there is none."""
        picks = self.session.committed.picks
        return next((pick for pick in picks if (pick.channel.station, pick.phase) == (station, phase)), None)

    def place_of(self, view, station, time):
        lane = next(lane for lane in view.lanes() if lane.station.station == station)
        return QPoint(round(view.axis.x_of(time - lane.shift)), lane.top + lane.height * 3 // 4)

    def marker(self, view, pick):
        return self.place_of(view, pick.channel.station, pick.time)

    def hover(self, widget, point):
        QTest.mouseMove(_surface(widget), point + QPoint(0, 1))
        QTest.mouseMove(_surface(widget), point)
        self.settle()

    def click(self, widget, point=None):
        QTest.mouseClick(_surface(widget), LEFT, NO_MODIFIER, widget.rect().center() if point is None else point)
        self.settle()

    def click_row(self, table, row):
        self.click(table.viewport(), table.visualRect(table.model().index(row, 1)).center())

    def drag(self, widget, start, end, release=True):
        QTest.mousePress(_surface(widget), LEFT, NO_MODIFIER, start)
        for step in range(1, 5):
            QTest.mouseMove(_surface(widget), start + (end - start) * step / 4)
        self.settle()
        if release:
            self.release(widget, end)

    def release(self, widget, point):
        QTest.mouseRelease(_surface(widget), LEFT, NO_MODIFIER, point)
        self.settle()

    def wheel(self, widget, point, notches, modifier=NO_MODIFIER):
        where, on_screen, turn = QPointF(point), QPointF(widget.mapToGlobal(point)), QPoint(0, 120 * notches)
        phase, buttons = Qt.ScrollPhase.NoScrollPhase, Qt.MouseButton.NoButton
        event = QWheelEvent(where, on_screen, QPoint(), turn, buttons, modifier, phase, False)
        QApplication.sendEvent(_surface(widget), event)
        self.settle()

    @property
    def notices(self):
        return [notice.text for notice in self.window.banner.notices]
