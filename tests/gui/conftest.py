import shutil

import pytest
from PyQt6.QtGui import QPainter
from PyQt6.QtWidgets import QApplication

from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.gui.app.running import application
from seisviewer.gui.app.window import MainWindow
from seisviewer.location.default_models import default_model
from seisviewer.model.times import SECOND, Span
from seisviewer.review.examples import demo_folder
from seisviewer.synthetic.demo import demo_event
from seisviewer.synthetic.network import continuous_records
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME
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
        QApplication.processEvents()
        window.dispose()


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


@pytest.fixture
def continuous(tmp_path):
    """A folder with 21 minutes on five stations, and its three true events."""
    stations = list(demo_event().stations)[:5]
    sources = [Source(ORIGIN_TIME + s * SECOND, CENTRE.latitude, CENTRE.longitude, 8.0, 2.0) for s in (100, 500, 900)]
    span = Span(ORIGIN_TIME, ORIGIN_TIME + 1260 * SECOND)
    made = continuous_records(sources, stations, default_model(), span)
    (folder := tmp_path / "continuous").mkdir()
    write_miniseed(made.records, folder / "all.mseed")
    write_stations(stations, folder / "stations.xml")
    return folder, made.truths


@pytest.fixture
def painted(monkeypatch):
    """Collects every text that is painted from now on."""
    texts, draw = set(), QPainter.drawText

    def record(painter, *arguments):
        texts.update(each for each in arguments if isinstance(each, str))
        return draw(painter, *arguments)

    monkeypatch.setattr(QPainter, "drawText", record)
    return texts
