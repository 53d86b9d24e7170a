"""Each paper's own rules, checked against the curves that its method hands out."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.model.times import SECOND, Span
from seisviewer.picking import kim, wavelet
from seisviewer.picking.findings import P_THRESHOLD
from seisviewer.picking.fractal import roughness, s_filter
from seisviewer.picking.fractal.parameters import defaults
from seisviewer.picking.method import PickConstraints, Preset, Variant
from seisviewer.picking.registry import run_method
from tests.picking.polarized import START, genetic_share, polarized, seconds_of

P_TIME = START + 15 * SECOND
PUBLISHED = Variant.PUBLISHED


def points(result, name):
    return result.curves[name].seconds_from(START), result.curves[name].values


def test_fractal_p_is_the_greatest_change_of_d_in_the_interval_of_least_gamma():
    result = run_method("fractal", polarized(), PUBLISHED)
    first, last = map(seconds_of, result.windows[roughness.INTERVAL])
    times, corrected = points(result, roughness.GAMMA_CORRECTED)
    gamma = np.where(np.isnan(corrected), result.curves[roughness.GAMMA_PLAIN].values, corrected)
    assert last - first == pytest.approx(40 / 8)
    assert last - 0.01 == pytest.approx(times[np.nanargmin(gamma)])
    times, dimension = points(result, roughness.DIMENSION)
    change = np.abs(np.diff(dimension)) * ((times >= first) & (times < last))[:-1]
    assert seconds_of(result.pick("P").time) == pytest.approx(times[np.argmax(change)], abs=0.021)


@pytest.mark.parametrize("variant", Variant)
def test_the_fits_under_the_pointer_are_those_of_the_curves(variant):
    motion, parameters = polarized(), replace(defaults(variant, Preset.LOCAL), gamma_window_s=5.0)
    curves = run_method("fractal", motion, parameters=parameters).curves
    probe = roughness.Roughness(motion, parameters)

    def time_of(name):
        return curves[name].start + round(20 * curves[name].step_s * SECOND)

    slopes = [fit.slope for fit in probe.gamma_fits(time_of(roughness.GAMMA_PLAIN))]
    assert slopes == pytest.approx(
        [curves[n].values[20] for n in (roughness.GAMMA_PLAIN, roughness.GAMMA_CORRECTED)], nan_ok=True
    )
    dimension = 2 - probe.hurst_fit(time_of(roughness.DIMENSION)).slope
    assert dimension == pytest.approx(curves[roughness.DIMENSION].values[20])
    assert probe.gamma_fits(START) is probe.hurst_fit(START) is None


def test_fractal_s_is_the_maximum_of_the_product_of_four_terms():
    result = run_method("fractal", polarized(), PUBLISHED, given=PickConstraints(P_TIME))
    times, product = points(result, s_filter.T_C)
    terms = [result.curves[name].values for name in (s_filter.R_C, s_filter.P_C, s_filter.C_C, s_filter.I_C)]
    np.testing.assert_allclose(product, np.prod(terms, axis=0))
    starts = times + 0.01 - result.windows[s_filter.S_WINDOW].duration_s
    assert seconds_of(result.pick("S").time) == pytest.approx(starts[np.nanargmax(product * (starts > 15.3))])
    assert 18.5 < seconds_of(result.pick("S").time) < 20.5
    assert result.figures[s_filter.STRENGTH] > 0.95


def test_the_analysts_windows_replace_the_search():
    window = Span(START + 25 * SECOND, START + 27 * SECOND)
    result = run_method("fractal", polarized(), PUBLISHED, given=PickConstraints(P_TIME, 0.8, window))
    assert result.windows[s_filter.P_WINDOW] == Span(P_TIME, P_TIME + 800_000_000)
    assert (result.windows[s_filter.S_WINDOW], result.pick("S").time) == (window, window.start)
    early = run_method("fractal", polarized(), given=PickConstraints(P_TIME, s_window=Span(START, START + SECOND)))
    assert "after P" in early.skipped["S"]


@pytest.mark.parametrize("seed", range(3))
def test_the_genetic_algorithm_matches_a_full_search_and_repeats(seed):
    motion, parameters = polarized(seed=seed), defaults(PUBLISHED, Preset.LOCAL)
    assert genetic_share(motion, parameters, P_TIME) >= 0.99
    first, again = (run_method("fractal", motion, PUBLISHED, given=PickConstraints(P_TIME)).windows for _ in range(2))
    assert first == again


def test_wavelet_p_is_the_maximum_of_the_product_of_six_scales():
    result = run_method("wavelet", polarized(), PUBLISHED)
    scales = [curve.values for name, curve in result.curves.items() if name.startswith(wavelet.SCALE_PREFIX)]
    times, composite = points(result, wavelet.COMPOSITE)
    assert len(scales) == 6
    np.testing.assert_allclose(composite, np.prod(scales, axis=0))
    assert seconds_of(result.pick("P").time) == pytest.approx(times[np.nanargmax(composite)])


def test_wavelet_s_is_where_the_widest_ct_reaches_half_its_maximum():
    parameters = wavelet.METHOD.defaults(PUBLISHED, Preset.LOCAL)
    results = {
        name: run_method(
            "wavelet", polarized(), parameters=replace(parameters, s_wavelet=name), given=PickConstraints(P_TIME)
        )
        for name in (wavelet.BEST, "db3", "db4", "db6", "db10")
    }
    best = results.pop(wavelet.BEST)
    assert best.figures[wavelet.WAVELET] == max(results, key=lambda name: results[name].figures[wavelet.S_THRESHOLD])
    times, share = points(best, wavelet.CT)
    share = share * (times > 15.295)
    assert seconds_of(best.pick("S").time) == pytest.approx(times[np.argmax(share >= share.max() / 2)])


def test_varimax_chooses_the_spikiest_window():
    parameters = wavelet.METHOD.defaults(PUBLISHED, Preset.LOCAL)

    def figures(shortest, longest):
        limited = replace(parameters, shortest_window_s=shortest, longest_window_s=longest, step_s=0.25)
        return run_method("wavelet", polarized(), parameters=limited).figures

    norms = {length: figures(length, length)[wavelet.VARIMAX] for length in np.geomspace(0.25, 1, 5)}
    assert figures(0.25, 1)[wavelet.WINDOW_LENGTH] == pytest.approx(max(norms, key=norms.get), abs=0.01)


def test_kims_rules_find_clean_onsets():
    result = run_method("baer-kradolfer", polarized(), PUBLISHED)
    assert [seconds_of(pick.time) for pick in result.picks] == pytest.approx([15, 19], abs=0.06)
    assert result.figures[P_THRESHOLD] == pytest.approx(result.curves[kim.P_FUNCTION].values.max() * 2 / 3)
    assert result.windows[kim.S_SEARCH].start == result.pick("P").time + SECOND
    assert result.windows[kim.ANGLE_WINDOW].duration_s == 2


def test_the_published_search_misses_an_s_under_a_second_after_p():
    motion = polarized(s_s=15.6)
    tuned, published = (seconds_of(run_method("baer-kradolfer", motion, v).pick("S").time) for v in Variant)
    assert tuned == pytest.approx(15.6, abs=0.05)
    assert published > 15.7
