"""Within its window, each of the papers' curves gives the onset, also where the energy does not change."""

import numpy as np
import pytest

from seisviewer.model.times import SECOND, Span, nanoseconds, seconds
from seisviewer.picking.method import PickConstraints, Variant
from seisviewer.picking.registry import run_method
from tests.picking.ablation import CURVES, constant, noise, without
from tests.picking.polarized import START, motion_of, polarized, seconds_of

RATE, LENGTH = 100.0, 3000
TEN_SECONDS = PickConstraints(p_search=Span(START + 10 * SECOND, START + 20 * SECOND))


def turning_linear(random, onset):
    """Every component stays white noise of variance 1."""
    samples = random.standard_normal((3, LENGTH))
    samples[:, onset:] = np.outer(random.choice([-1, 1], 3), random.standard_normal(LENGTH - onset))
    return samples


def turning_red(random, onset):
    samples = random.standard_normal((3, LENGTH))
    walk = np.cumsum(samples[:, onset:], axis=1)
    samples[:, onset:] = (walk - walk.mean(axis=1, keepdims=True)) / walk.std(axis=1, keepdims=True)
    return samples


def turning_blue(random, onset):
    """The variance stays, and so does the jitter in size that D measures."""
    samples = random.standard_normal((3, LENGTH))
    samples[:, onset:] = np.diff(samples[:, onset - 2 :], 2) / np.sqrt(6)
    return samples


def growing(random, onset):
    """The spectrum stays white."""
    samples = random.standard_normal((3, LENGTH))
    samples[:, onset:] *= 8
    return samples


def found_of_ten(name, make, within_s=0.5):
    found = 0
    for seed in range(10):
        random = np.random.default_rng(seed)
        onset = int(random.integers(1200, 1800))
        pick = run_method(name, motion_of(make(random, onset), RATE), given=TEN_SECONDS).pick("P")
        found += bool(pick and abs(seconds_of(pick.time) - onset / RATE) <= within_s)
    return found


@pytest.mark.parametrize(("name", "make"), [("wavelet", turning_linear), ("fractal", turning_red)])
def test_an_onset_that_no_energy_picker_sees_is_found(name, make):
    assert found_of_ten(name, make) >= 8
    assert found_of_ten("allen", make) <= 2


@pytest.mark.parametrize(
    ("name", "curve", "make", "within_s"),
    [("wavelet", "Cf", turning_linear, 0.5), ("fractal", "γ", turning_blue, 0.5), ("fractal", "D", growing, 0.1)],
)
def test_each_p_curve_finds_an_onset_that_is_lost_without_it(name, curve, make, within_s):
    assert found_of_ten(name, make, within_s) >= 8
    with without([curve]):
        assert found_of_ten(name, make, within_s) <= 6


@pytest.mark.parametrize(("name", "curve"), [("fractal", "T_c"), ("wavelet", "CT")])
def test_s_is_found_where_the_motion_turns_across_the_ray_without_growing(name, curve):
    def errors_s():
        for seed, onset in enumerate((1850, 1900, 1950, 2000, 2050)):
            random = np.random.default_rng(seed)
            samples, wave = 0.05 * random.standard_normal((3, LENGTH)), random.standard_normal(LENGTH)
            # Both directions put the same share on each component.
            samples[:, 1500:onset] += np.outer([0.707, 0.5, 0.5], wave[1500:onset])
            samples[:, onset:] += np.outer([0.707, -0.5, -0.5], wave[onset:])
            given = PickConstraints(START + 15 * SECOND, s_search=Span(START + 18 * SECOND, START + 21 * SECOND))
            result = run_method(name, motion_of(samples, RATE), given=given)
            yield abs(seconds_of(result.pick("S").time) - onset / RATE)

    assert max(errors_s()) <= 0.8
    with without([curve]):
        assert max(errors_s()) > 2


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("stand_in", [constant, noise])
def test_the_energy_window_and_aic_alone_do_not_give_the_time(name, stand_in):
    def hits(phase, true_s):
        picks = (result.pick(phase) for result in results)
        return sum(bool(pick and abs(seconds_of(pick.time) - true_s) <= 0.1) for pick in picks)

    motions = [polarized(duration_s=25.0, seed=seed) for seed in range(6)]
    results = [run_method(name, motion) for motion in motions]
    assert (hits("P", 15), hits("S", 19)) == (6, 6)
    for phase, true_s, curves in (("P", 15, CURVES[name][:-1]), ("S", 19, CURVES[name][-1:])):
        with without(curves, stand_in):
            results = [run_method(name, motion) for motion in motions]
        assert hits(phase, true_s) <= 4


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("seed", range(3))
def test_aic_only_nudges_the_curves_onset(name, seed):
    with without(CURVES[name], noise):
        given = PickConstraints(s_search=Span(START + 18 * SECOND, START + 20 * SECOND))
        result = run_method(name, polarized(duration_s=25.0, seed=seed), given=given)
    for phase, reach_s in (("P", 0.15), ("S", 0.25)):
        assert abs(result.pick(phase).time - result.curve_onsets[phase]) <= nanoseconds(reach_s)


@pytest.mark.parametrize("variant", Variant)
@pytest.mark.parametrize(("name", "curve"), [("fractal", "D"), ("fractal", "γ plain"), ("wavelet", "Cf")])
def test_a_moving_window_is_stamped_at_its_end(name, curve, variant):
    motion = polarized()
    values = run_method(name, motion, variant).curves[curve]
    first = seconds(values.start - START) + values.step_s * np.argmax(np.isfinite(values.values))
    assert first >= 0.19
    assert values.seconds_from(START)[-1] >= 40 - values.step_s - 0.011


def test_published_cf_peaks_as_p_arrives_and_not_a_window_earlier():
    errors = [
        seconds_of(run_method("wavelet", polarized(s_s=99.0, noise=0.002, seed=seed), "published").pick("P").time) - 15
        for seed in range(5)
    ]
    assert -0.2 < np.median(errors) < 0.5


@pytest.mark.parametrize("name", ["baer-kradolfer", "allen", "envelope"])
def test_kims_published_onset_is_not_put_at_the_start_of_its_rise_window(name):
    given = PickConstraints(p_search=Span(START + 14 * SECOND, START + 16 * SECOND))
    picks = [run_method(name, polarized(seed=seed), "published", given=given).pick("P") for seed in range(7)]
    assert np.median([seconds_of(pick.time) for pick in picks]) == pytest.approx(15, abs=0.05)
