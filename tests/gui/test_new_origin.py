import pytest
from PyQt6.QtWidgets import QLabel

from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.model.event import OWN_METHOD
from tests.location.test_reliability import ARC, slab_event


@pytest.fixture
def slab(empty, tmp_path):
    write_events([slab_event(unplaced=6)], picks := tmp_path / "picks.xml")
    write_stations(ARC, stations := tmp_path / "stations.xml")
    empty.open(picks, stations)
    return empty


@pytest.mark.parametrize("key", ["Return", "Esc"])
def test_l_shows_old_beside_new_and_keeps_the_imported_origin_unless_told(slab, key):
    before = slab.session.committed
    slab.press("L")
    texts = [each.text() for each in slab.dialog().findChildren(QLabel)]
    assert {"10 stations", "4 of 10 stations; 6 have no coordinates"} <= set(texts)
    slab.press(key)
    assert slab.session.committed == before
    with pytest.raises(StopIteration):
        slab.dialog()


def test_the_new_origin_is_one_undo_step_and_the_heading_gives_its_doubts(slab):
    before = slab.session.committed
    slab.press("L")
    slab.click(slab.dialog().go)
    assert [origin.method == OWN_METHOD for origin in slab.session.committed.origins] == [True, False]
    heading = slab.window.traces.summary.text()
    assert heading.index("km deep, or ") < heading.index("horiz. ± ") < heading.index("4 of 10 stations; 6 have no")
    slab.press("Ctrl+Z")
    assert slab.session.committed == before
