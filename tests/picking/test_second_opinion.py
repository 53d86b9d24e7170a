"""The window for a second opinion must hold the pick without giving it away."""

import numpy as np
import pytest

from seisviewer.model.codes import ChannelId
from seisviewer.model.motion import Motion
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.picking.method import PickConstraints, Preset
from seisviewer.picking.registry import run_method
from seisviewer.picking.second_opinion import PAPER_METHODS, Anchor, Focus, agreement_tolerance_s, own_onset

TIMES = np.random.default_rng(0).integers(10**18, 2 * 10**18, 200).tolist()


@pytest.mark.parametrize("preset", Preset)
def test_neither_the_middle_nor_an_end_of_the_window_agrees_with_the_pick(preset):
    for time in TIMES:
        windows = {
            "P": Focus(p=Anchor(time)).constraints(preset).p_search,
            "S": Focus(s=Anchor(time)).constraints(preset).s_search,
        }
        for phase, window in windows.items():
            assert window.holds(time)
            nearest_s = min(abs(seconds(guess - time)) for guess in (*window, sum(window) // 2))
            assert nearest_s > 1.5 * agreement_tolerance_s(phase, preset, window)


def test_each_window_leaves_the_other_phase_out_and_a_given_one_stands():
    for p in TIMES:
        s = p + 4 * SECOND // 10
        focus = Focus(Anchor(p), Anchor(s))
        given = focus.constraints(Preset.LOCAL)
        holds = [window.holds(time) for window in (given.p_search, given.s_search) for time in (p, s)]
        assert holds == [True, False, False, True]
        assert agreement_tolerance_s("S", Preset.LOCAL, given.s_search) < seconds(s - given.s_search.start) / 2
    by_hand = Span(0, SECOND)
    assert focus.constraints(Preset.LOCAL, PickConstraints(p_search=by_hand)).p_search == by_hand
    assert Focus().constraints(Preset.LOCAL) == PickConstraints()


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_a_pick_in_pure_noise_is_seldom_agreed_with(method):
    channels = tuple(ChannelId("XX", "NOIS", "", f"HH{code}") for code in "ZNE")
    agreed = 0
    for seed, start in enumerate(TIMES[:12]):
        noise = np.random.default_rng(seed).normal(size=(3, 1500))
        motion, time = Motion(channels, start, 100.0, noise, np.ones(1500, dtype=bool)), start + 9 * SECOND
        given = Focus(Anchor(time)).constraints(Preset.LOCAL, PickConstraints(time, s_search=Span(0, 1)))
        onset = own_onset(run_method(method, motion, preset=Preset.LOCAL, given=given), motion, "P")
        agreed += not isinstance(onset, str) and abs(seconds(onset - time)) <= 0.1
    assert agreed <= 3
