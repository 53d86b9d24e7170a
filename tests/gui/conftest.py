import shutil

import pytest
from PyQt6.QtCore import QEvent
from PyQt6.QtWidgets import QApplication

from seisviewer.gui.running import application
from seisviewer.gui.window import MainWindow
from seisviewer.review.examples import demo_folder
from seisviewer.synthetic.demo import demo_event
from tests.gui.driver import Driver


@pytest.fixture
def new_window(qtbot):
    """Opens an empty window each time it is called, and gives its driver."""
    application()
    windows = []

    def open_window(size=(1366, 768)):
        window = MainWindow()
        windows.append(window)
        window.resize(*size)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return Driver(window)

    yield open_window
    for window in windows:
        window.services.stop_work()
        window.services.session.review.close()
        window.hide()
        QApplication.processEvents()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def empty(new_window):
    return new_window()


@pytest.fixture(scope="session")
def truth():
    return demo_event().truth


@pytest.fixture(scope="session")
def _demo_files(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEISVIEWER_HOME", str(tmp_path_factory.mktemp("examples")))
        return demo_folder()


@pytest.fixture
def demo_files(_demo_files, tmp_path):
    """The test's own copy of the demo's waveforms and stations."""
    return shutil.copytree(_demo_files, tmp_path / "data")


@pytest.fixture
def demo(empty, demo_files, tmp_path):
    """The demo, auto-picked, in the review `demo.seisviewer`."""
    empty.open(demo_files, review=tmp_path / "demo.seisviewer")
    return empty
