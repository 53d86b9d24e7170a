from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model.pick import Polarity
from seisviewer.model.times import Span, nanoseconds, seconds
from seisviewer.picking.auto.candidates import candidates_in
from seisviewer.picking.auto.probability import AutoParameters, probabilities_of
from seisviewer.picking.auto.timing import pick_at
from seisviewer.picking.candidate import Candidate, Expected
from seisviewer.picking.method import PickConstraints, Preset
from seisviewer.picking.refine import refine_pick
from seisviewer.picking.registry import run_method
from tests.picking.auto.records import CHANNELS, NOISES, START, motion_of, noise_motion, wavelet_motion, with_gap


def times_s(motion, **options):
    return {pick.phase: seconds(pick.time - START) for pick in run_method("auto", motion, **options).picks}


def at(time_s):
    return START + nanoseconds(time_s)


def without_rows(motion, *rows):
    samples = motion.samples.copy()
    samples[list(rows)] = 0
    channels = tuple(None if row in rows else channel for row, channel in enumerate(CHANNELS))
    return replace(motion, channels=channels, samples=samples, oriented=False)


@pytest.mark.parametrize(
    ("rate", "duration_s", "p_s", "s_s", "hz"),
    [
        (100, 60, 20, 25, 8),
        (100, 60, 20, 20.5, 12),
        (200, 4, 1.5, 1.65, 45),
        (500, 2, 0.7, 0.78, 110),
        (500, 30, 10, 13, 10),
        (40, 120, 30, 55, 3),
        (20, 220, 40, 90, 2),
        (20, 2400, 400, 950, 0.3),
    ],
)
def test_finds_both_phases_at_any_time_scale(rate, duration_s, p_s, s_s, hz):
    found = times_s(wavelet_motion(rate, duration_s, p_s, s_s, hz))
    assert found["P"] == pytest.approx(p_s, abs=max(0.25 / hz, 2.1 / rate))
    assert found["S"] == pytest.approx(s_s, abs=max(0.5 / hz, 3.1 / rate))


@pytest.mark.parametrize(("size", "polarity"), [(30, Polarity.UP), (-30, Polarity.DOWN)])
def test_a_clear_event_gets_good_picks_on_samples(size, polarity):
    motion = wavelet_motion(size=size)
    p, s = run_method("auto", motion).picks
    assert (p.channel.channel, p.polarity, s.channel.channel, s.polarity) == ("HHZ", polarity, "HHE", Polarity.UNKNOWN)
    for pick in (p, s):
        assert pick.time == pick.auto_time == motion.time_of(motion.index_of(pick.time))
        assert pick.quality <= 1
        assert 0.01 <= pick.uncertainty_s < 0.1


def test_a_fainter_onset_is_less_certain():
    clear, faint = (run_method("auto", wavelet_motion(size=size)).pick("P") for size in (100, 3.5))
    assert faint.uncertainty_s > clear.uncertainty_s
    assert faint.quality > clear.quality


@pytest.mark.parametrize("unit", [1e-9, 1e7])
def test_units_and_offset_do_not_matter(unit):
    motion = wavelet_motion(size=8)
    assert times_s(replace(motion, samples=(motion.samples + 1000) * unit)) == times_s(motion)


def test_the_horizontals_may_point_anywhere():
    motion = wavelet_motion()
    turn = np.array([[1, 0, 0], [0, 0.6, -0.8], [0, 0.8, 0.6]])
    turned = replace(motion, samples=turn @ motion.samples, oriented=False)
    assert times_s(turned) == pytest.approx(times_s(motion), abs=0.011)


@pytest.mark.parametrize("before_s", [7.03, 20.5, 41.77])
def test_the_cut_does_not_move_the_picks(before_s):
    long = wavelet_motion(duration_s=600, p_s=300, s_s=305, size=15)
    assert times_s(long.cut(Span(at(300 - before_s), at(360 - before_s)))) == times_s(long)


@pytest.mark.parametrize("kind", NOISES)
def test_noise_gets_no_good_pick(kind):
    results = [run_method("auto", noise_motion(kind, seed)) for seed in range(6)]
    assert all(pick.quality >= 3 for result in results for pick in result.picks)
    assert sum(set(result.skipped) == {"P", "S"} for result in results) >= 5


def test_a_spike_just_before_the_onset_is_not_picked():
    motion = wavelet_motion()
    motion.samples[:, 1960] += 5000
    assert times_s(motion) == pytest.approx({"P": 20, "S": 25}, abs=0.05)


def test_an_onset_lost_in_a_gap_is_not_put_on_its_edge():
    found = times_s(with_gap(wavelet_motion(), 1900, 2010))
    assert list(found.values()) == pytest.approx([25], abs=0.05)


def test_clipping_leaves_the_picks():
    motion = wavelet_motion(size=300)
    assert times_s(replace(motion, samples=motion.samples.clip(-60, 60))) == pytest.approx({"P": 20, "S": 25}, abs=0.05)


def test_a_record_without_noise_is_picked():
    loud, noise = (wavelet_motion(size=size).samples for size in (1, 0))
    assert times_s(motion_of(loud - noise)) == pytest.approx({"P": 20, "S": 25}, abs=0.05)


@pytest.mark.parametrize("dead", [(0,), (1,), (1, 2)])
def test_dead_components_are_done_without(dead):
    picks = run_method("auto", without_rows(wavelet_motion(), *dead)).picks
    assert seconds(picks[0].time - START) == pytest.approx(20, abs=0.05)
    assert not {pick.channel for pick in picks} & {CHANNELS[row] for row in dead}


def test_a_vertical_without_s_says_why():
    result = run_method("auto", without_rows(wavelet_motion(s_s=None), 1, 2))
    assert [pick.phase for pick in result.picks] == ["P"]
    assert "no horizontal" in result.skipped["S"]


@pytest.mark.parametrize("samples", [np.zeros((3, 3000)), np.ones((3, 3000)), np.eye(3, 40)])
def test_flat_or_tiny_records_give_reasons(samples):
    result = run_method("auto", motion_of(samples))
    assert not result.picks
    assert set(result.skipped) == {"P", "S"}


@given(
    rate=st.sampled_from([0.1, 1.0, 19.99, 100.0, 6000.0]),
    length=st.integers(2, 1500),
    onset=st.integers(0, 1500),
    gap=st.integers(0, 1500),
    dead=st.sets(st.integers(0, 2), max_size=2),
    preset=st.sampled_from(Preset),
    p_index=st.none() | st.integers(-10, 1500),
)
def test_each_phase_has_a_pick_on_a_sample_or_a_reason(rate, length, onset, gap, dead, preset, p_index):
    motion = wavelet_motion(rate, length / rate, onset / rate, (onset + 90) / rate, rate / 10)
    motion = without_rows(with_gap(motion, gap, gap + 50) if 0 < gap < length - 50 else motion, *dead)
    settled = PickConstraints(p_time=None if p_index is None else motion.time_of(p_index))
    result = run_method("auto", motion, preset=preset, given=settled)
    assert sorted([*(pick.phase for pick in result.picks), *result.skipped]) == ["P", "S"]
    assert [pick.time for pick in result.picks] == sorted({pick.time for pick in result.picks})
    for pick in result.picks:
        assert motion.span.holds(pick.time)
        assert pick.time == motion.time_of(motion.index_of(pick.time))
        assert 0 < pick.uncertainty_s < np.inf


def two_events():
    first, second = wavelet_motion(p_s=10, s_s=13, size=12), wavelet_motion(p_s=35, s_s=39, size=200, seed=1)
    return motion_of(first.samples + second.samples)


def test_the_larger_of_two_events_is_picked_unless_p_is_given():
    assert times_s(two_events()) == pytest.approx({"P": 35, "S": 39}, abs=0.05)
    found = times_s(two_events(), given=PickConstraints(p_time=at(9.9)))
    assert found["P"] == pytest.approx(9.9)
    assert found["S"] == pytest.approx(13, abs=0.06)


@pytest.mark.parametrize("preset", [Preset.LOCAL, Preset.REGIONAL])
def test_the_curves_peak_at_the_onsets(preset):
    curves = run_method("auto", wavelet_motion(), preset=preset).curves
    peaks = {name: curve.seconds_from(START)[np.nanargmax(curve.values)] for name, curve in curves.items()}
    wanted = {"P probability": 20, "vertical onset": 20, "S probability": 25, "horizontal onset": 25}
    assert peaks == pytest.approx(wanted, abs=0.2)


def test_candidates_cover_a_long_record_across_its_chunks():
    # The model takes 655.36 s at a time at this rate.
    onsets = [(100, 104), (653, 657), (1200, 1202)]
    motion = motion_of(sum(wavelet_motion(100, 1400, p, s, seed=p).samples for p, s in onsets))
    strong = [onset for onset in candidates_in(probabilities_of(motion, AutoParameters())) if onset.score > 0.6]
    assert [onset.phase for onset in strong] == list("PSPSPS")
    assert [seconds(onset.time - START) for onset in strong] == pytest.approx(np.ravel(onsets), abs=0.08)


@pytest.mark.parametrize(("phase", "rough_s", "true_s"), [("P", 10.5, 10), ("Sg", 12.4, 13), ("Pn", 34.3, 35)])
def test_refining_finds_the_nearest_onset_and_keeps_the_name(phase, rough_s, true_s):
    pick = refine_pick(two_events(), at(rough_s), phase)
    assert (pick.phase, seconds(pick.time - START)) == (phase, pytest.approx(true_s, abs=0.06))


@pytest.mark.parametrize("rough_s", [25, -500])
def test_refining_finds_nothing_where_there_is_no_onset(rough_s):
    assert refine_pick(two_events(), at(rough_s), "P") is None


@pytest.mark.parametrize("gain", [0.01, 60])
def test_horizontals_of_another_gain_still_give_a_close_s(gain):
    motion = wavelet_motion(500, 11, 4, 4.6, 10, size=12)
    unlike = replace(motion, samples=motion.samples * np.array([[1], [gain], [gain]]))
    assert times_s(unlike) == pytest.approx({"P": 4, "S": 4.6}, abs=0.04)
    p, s = (curve.values.max() for curve in list(run_method("auto", unlike).curves.values())[:2])
    assert min(p, s) > 0.5


def test_a_record_without_noise_offers_nothing_in_its_rounding():
    loud, noise = (wavelet_motion(size=size).samples for size in (1, 0))
    onsets = candidates_in(probabilities_of(motion_of(loud - noise), AutoParameters()), 0.2)
    assert [(onset.phase, round(seconds(onset.time - START))) for onset in onsets] == [("P", 20), ("S", 25)]


@pytest.mark.parametrize("size", [3, 6, 40])
def test_a_reversed_vertical_reverses_the_first_motion_and_nothing_else(size):
    motion = wavelet_motion(size=size)
    up, down = (
        run_method("auto", replace(motion, samples=motion.samples * np.array([[sign], [1], [1]]))).pick("P")
        for sign in (1, -1)
    )
    assert (up.time, up.uncertainty_s) == (down.time, down.uncertainty_s)
    assert up.evidence.up_probability == pytest.approx(1 - down.evidence.up_probability, abs=0.002)


def test_a_first_motion_has_a_probability_until_the_analyst_changes_it():
    clear, faint = (run_method("auto", wavelet_motion(size=size)).pick("P") for size in (40, 3))
    assert clear.polarity_probability > 0.95
    assert abs(faint.evidence.up_probability - 0.5) < clear.polarity_probability - 0.5
    assert replace(clear, polarity=Polarity.DOWN, edited=("polarity",)).polarity_probability is None
    assert replace(clear, time=clear.time + 1).polarity_probability is None
    assert run_method("auto", without_rows(wavelet_motion(), 0)).pick("P").evidence.up_probability is None


def test_a_prediction_moves_a_vague_onset_and_leaves_a_plain_one():
    def moved_s(size):
        probabilities = probabilities_of(wavelet_motion(size=size, hz=4), AutoParameters())
        onset = Candidate("P", at(20), 0.5)
        alone, guided = (pick_at(probabilities, onset, True, each) for each in (None, Expected(at(19.75), 0.04)))
        assert guided.uncertainty_s >= 0.8 * alone.uncertainty_s
        return seconds(guided.time - alone.time)

    assert moved_s(40) == 0
    assert moved_s(1) < -0.03


def test_what_follows_a_distant_p_within_a_minute_is_not_s():
    motion = wavelet_motion(20, 200, 60, 80, 1.0)
    assert set(times_s(motion, preset=Preset.REGIONAL)) == {"P", "S"}
    assert times_s(motion, preset=Preset.TELESEISMIC) == pytest.approx({"P": 60}, abs=0.3)
