"""Particle motion, the spectra and the comparison."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.gui.state.display import Band, Frame
from seisviewer.gui.state.view_state import Pointer
from seisviewer.gui.views.panels.methods.scales import log_ticks, number_text, round_ticks
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND
from tests.gui.test_method_panels import select


def cell(panel, method, variant, phase):
    """Its text, and its middle in the table's viewport."""
    row = next(n for n, e in enumerate(panel.table.rows) if (e.task.analysis.name, e.variant) == (method, variant))
    index = panel.table.model().index(row, 2 + "PS".index(phase))
    return index.data(), panel.table.visualRect(index).center()


def test_a_click_in_the_comparison_adopts_that_pick_as_one_undo_step(demo):
    demo.window.docks.choose("Methods")
    panel, before = demo.panel("comparison"), demo.session.committed
    assert len(panel.table.rows) == 11
    offer = next(entry for entry in panel.table.rows if entry.variant == "published").opinions["S"]
    text, middle = cell(panel, "fractal", "published", "S")
    assert float(text.split()[0].replace("−", "-")) == pytest.approx(
        (offer.time - demo.pick("ALDR", "S").time) / SECOND, abs=0.006
    )

    demo.click(panel.table.viewport(), middle)
    adopted = demo.pick("ALDR", "S")
    assert (adopted.time, adopted.method, adopted.status) == (offer.time, "fractal", Status.ACCEPTED)
    assert cell(panel, "fractal", "published", "S")[0] == "+0.00 ●"
    demo.press("Ctrl+Z")
    assert demo.session.committed == before

    select(demo, "JUNP")
    text, middle = cell(panel, "fractal", "tuned", "S")
    demo.click(panel.table.viewport(), middle)
    assert (text, demo.session.committed) == ("none", before)
    assert "T_c needs three components" in panel.reasons.toPlainText()


def test_particle_motion_follows_the_pick_the_frame_the_filter_and_the_pointer(demo):
    view, p = demo.panel("particle-motion").view, demo.pick("FIRS", "P")
    demo.session.select_pick(p)
    demo.settle()
    assert view.path.names == ["Z", "N", "E"]
    assert view.path.window.holds(p.time)

    demo.view.adjust(frame=Frame.ZRT)
    demo.settle()
    up, radial, transverse = view.path.samples
    assert view.path.names == ["Z", "R", "T"]
    assert np.corrcoef(up, radial)[0, 1] > 0.7
    assert transverse.std() < radial.std() / 2
    swing = view.path.swing
    demo.view.adjust(band=Band(40, None))
    demo.settle()
    assert view.path.swing < swing / 2

    at_pick = view.path.window
    for time, end in ((p.time + SECOND // 10, at_pick.end), (p.time + 2 * SECOND, p.time + 2 * SECOND)):
        demo.view.point_at(Pointer(time, p.station_id))
        demo.settle()
        nearest = np.abs(view.path.offsets_s - (time - view.path.window.start) / SECOND).argmin()
        assert view.path.window.end == end
        assert view.dot == pytest.approx(view.path.samples[:, nearest], rel=1e-3)
    demo.view.point_at(None)
    demo.settle()
    assert (view.path.window, view.dot) == (at_pick, None)


def test_spectra_set_the_signal_against_the_noise_before_p(demo):
    panel, p, s = demo.panel("spectrum"), demo.pick("ALDR", "P"), demo.pick("ALDR", "S")
    assert panel.spectra.windows["signal"].start == p.time
    assert panel.spectra.windows["signal"].end <= s.time
    demo.session.select_pick(s)
    demo.settle()
    spectra = panel.spectra
    low, high = spectra.frequencies_hz[spectra.clear_bands[0]][[0, -1]]
    assert (spectra.windows["signal"].start, spectra.windows["noise"].end <= p.time) == (s.time, True)
    assert low < 5 < high

    picture = demo.panel("spectrogram").view.picture
    loudest = picture.start + np.nanmean(picture.power_db, axis=0).argmax() * picture.step_s * SECOND
    assert s.time < loudest < s.time + SECOND

    demo.session.commit("Clear", [replace(demo.session.committed, picks=())])
    demo.settle()
    assert panel.spectra is None


def test_a_gap_is_blank_in_the_spectrogram(demo, truth):
    select(demo, "IVYS")
    picture = demo.panel("spectrogram").view.picture
    blank = np.flatnonzero(np.isnan(picture.power_db[0]))
    after_origin_s = (picture.start - truth.origin.time) / SECOND + blank[[0, -1]] * picture.step_s
    assert after_origin_s == pytest.approx((17 - 0.32, 20.5 + 0.32), abs=0.1)


def test_ticks_are_round_and_few():
    assert round_ticks(-0.3, 2.4, 4) == [0, 1, 2]
    assert round_ticks(0, 1, 3) == [0, 0.5, 1]
    assert [text for _, text in log_ticks(0, 2, 5)] == ["1", "3", "10", "30", "100"]
    assert [number_text(value) for value in (-0.25, 1500, 1e6, 2.5e-7)] == ["−0.25", "1500", "10⁶", "2.5·10⁻⁷"]
