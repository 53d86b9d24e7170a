"""The window stays on its screen."""

import pytest
from PyQt6.QtCore import QRect
from PyQt6.QtWidgets import QMenu, QWidget

from seisviewer.gui.app.placement import place_on_screen
from seisviewer.gui.base.widgets import OneLine
from seisviewer.gui.state.notices import Notice

TITLE_BAR_PX = 30


def placed(qtbot, remembered_at=None):
    before, window = QWidget(), QWidget()
    qtbot.addWidget(window)
    if remembered_at:
        before.setGeometry(remembered_at)
    place_on_screen(window, before.saveGeometry().data() if remembered_at else b"")
    return window


@pytest.mark.parametrize("remembered", [None, QRect(0, 0, 900, 1400), QRect(300, 600, 640, 480), QRect(0, 0, 800, 800)])
def test_the_window_and_its_title_bar_fit_the_screen(qtbot, remembered):
    window = placed(qtbot, remembered)
    assert window.screen().availableGeometry().contains(window.normalGeometry().adjusted(0, -TITLE_BAR_PX, 0, 0))


def test_a_small_screen_is_filled_at_first_but_a_size_that_fits_is_kept(qtbot):
    assert placed(qtbot).isMaximized()
    window = placed(qtbot, QRect(50, 100, 660, 500))
    assert (window.isMaximized(), window.geometry()) == (False, QRect(50, 100, 660, 500))


def test_no_layout_panel_or_banner_makes_the_window_grow(demo):
    window = demo.window
    window.resize(1366, 700)
    for number in range(6):
        demo.services.notices.post(Notice(f"topic {number}", "A long warning. " * 20))
    for layout in window.docks.layouts:
        demo.choose(f"layout-{layout}")
        for panel in ("s-spectrum", "corrections", "curves"):
            demo.panel(panel)
        assert (window.width(), window.height()) == (1366, 700)
        assert window.rect().contains(window.status.geometry())


def test_a_panel_with_no_room_of_its_own_opens_as_a_tab(demo):
    demo.window.resize(1366, 700)
    demo.choose("layout-Methods")
    demo.panel("s-spectrum")
    docks = demo.window.docks.by_id
    assert docks["s-spectrum"] in demo.window.tabifiedDockWidgets(docks["curves"])


def test_older_notices_take_one_line_each(demo):
    for number in range(5):
        demo.services.notices.post(Notice(f"topic {number}", f"Warning {number} is long. " * 20))
    demo.settle()
    *older, _, newest = demo.window.banner.findChildren(OneLine)
    assert max(line.height() for line in older) < 2 * newest.fontMetrics().height() < newest.height()
    assert all(line.text() in line.toolTip() for line in older)


def test_every_menu_fits_a_small_screen(demo):
    heights = {menu.title(): menu.sizeHint().height() for menu in demo.window.findChildren(QMenu)}
    assert {title: height for title, height in heights.items() if height > 720} == {}
