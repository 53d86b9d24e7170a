"""The figures and words of the method panels."""

import numpy as np
import pytest

from seisviewer.gui.views.panels.methods.explanation import Explanation
from seisviewer.gui.views.panels.methods.spectrum import Spectra
from seisviewer.model.codes import ChannelId
from seisviewer.model.evidence import Evidence
from seisviewer.model.pick import Pick
from seisviewer.model.times import SECOND


@pytest.mark.parametrize(
    ("over_db", "verdict"),
    [
        ([30, 12, 0, 12, 12, 12, 0, 12], "Over 3× the noise at 0.5–1, 4–16 Hz"),
        ([0, 0, 12, 0, 0, 0, 0, 0], "Over 3× the noise at 2 Hz"),
        ([9] * 8, "Nowhere 3× the noise"),
    ],
)
def test_a_dip_in_the_spectrum_does_not_hide_the_band_beyond_it(over_db, verdict):
    assert Spectra(2.0 ** np.arange(-1, 7), np.array(over_db), np.zeros(8), {}, "Z").verdict == verdict


@pytest.mark.parametrize(("early_ms", "words"), [(-4, "just as predicted"), (20, "0.02 s later than predicted")])
def test_a_pick_is_never_no_time_later_than_predicted(early_ms, words):
    pick = Pick(ChannelId("XX", "A", "", "HHZ"), "P", 10 * SECOND)
    evidence = Evidence(reason="best", predicted_time=pick.time - early_ms * SECOND // 1000)
    assert Explanation(pick.station_id, "P", pick, evidence).text == f"Best: {words}."


def test_with_no_event_open_no_missing_pick_is_explained(demo):
    panel = demo.panel("why")
    demo.session.show_event(None)
    demo.settle()
    assert demo.session.station
    assert (panel.hint.text(), panel.reason.text()) == ("No event is open.", "")
