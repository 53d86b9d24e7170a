"""What all five of the papers' methods must do."""

from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model.parameters import info_of
from seisviewer.model.times import SECOND, Span
from seisviewer.picking.direction import p_direction
from seisviewer.picking.findings import BACK_AZIMUTH, P_SCORE, P_THRESHOLD
from seisviewer.picking.method import PickConstraints, Preset, Variant
from seisviewer.picking.registry import find_method, run_method
from tests.picking.polarized import CHANNELS, START, motion_of, polarized, seconds_of, teleseism

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
NAMES = ["fractal", "wavelet", "baer-kradolfer", "allen", "envelope"]
every_method = pytest.mark.parametrize("name", NAMES)
every_variant = pytest.mark.parametrize("variant", Variant)


def times(result):
    return [seconds_of(pick.time) for pick in result.picks]


def with_gap(motion, first, last):
    samples, valid = motion.samples.copy(), motion.valid.copy()
    samples[:, first:last] = np.linspace(samples[:, first], samples[:, last], last - first, axis=1)
    valid[first:last] = False
    return replace(motion, samples=samples, valid=valid)


@every_method
@pytest.mark.parametrize("rate", [40.0, 100.0, 500.0])
def test_tuned_finds_p_and_s_at_any_rate(name, rate):
    result = run_method(name, polarized(rate=rate))
    assert times(result) == pytest.approx([15, 19], abs=0.06)
    assert [(pick.phase, pick.method) for pick in result.picks] == [("P", name), ("S", name)]
    assert not result.skipped


@every_method
def test_the_score_curve_explains_the_pick(name):
    result = run_method(name, polarized())
    score = result.curves[P_SCORE]
    at, (first, last) = score.seconds_from(START), map(seconds_of, result.searched["P"])
    values = score.values * ((at >= first) & (at < last))
    assert at[np.argmax(values >= result.figures.get(P_THRESHOLD, values.max()))] == pytest.approx(15, abs=0.4)


@every_method
def test_tuned_finds_a_teleseism(name):
    p, s = times(run_method(name, teleseism(noise=0.02), preset=Preset.TELESEISMIC))
    assert (p, s) == (pytest.approx(200, abs=0.5), pytest.approx(560, abs=2))


@every_method
@every_variant
def test_units_do_not_matter(name, variant):
    motion = polarized()
    small, large = (run_method(name, replace(motion, samples=motion.samples * unit), variant) for unit in (1e-9, 1e7))
    assert times(small) == times(large) != []


@every_method
def test_tuned_picks_do_not_depend_on_the_cut(name):
    long = polarized(duration_s=200.0, p_s=115.0, s_s=119.0)
    short = long.cut(Span(START + 101_370_000_000, START + 140 * SECOND))
    assert times(run_method(name, short)) == pytest.approx(times(run_method(name, long)), abs=0.011)


@every_method
def test_noise_spikes_and_gaps_get_a_reason_and_no_pick(name):
    noise = polarized(p_s=99.0, s_s=99.0)
    spiked, filled = noise.samples.copy(), noise.samples + 5
    spiked[:, 2000] += 10
    filled[:, 1000:2000] = 0
    for motion in (noise, motion_of(spiked, 100.0), motion_of(filled, 100.0), with_gap(noise, 1000, 2000)):
        result = run_method(name, motion)
        assert not result.picks
        assert "no onset" in result.skipped["P"]


@every_method
def test_a_gap_before_the_event_changes_nothing(name):
    assert times(run_method(name, with_gap(polarized(), 400, 900))) == pytest.approx([15, 19], abs=0.06)


@every_method
@every_variant
def test_an_onset_lost_in_a_gap_is_not_put_on_its_edge(name, variant):
    result = run_method(name, with_gap(polarized(), 1400, 1530), variant)
    assert not [time for time in times(result) if 13.96 < time < 15.34]
    assert len(result.picks) + len(result.skipped) == 2


@every_method
def test_a_vertical_alone_gets_p_and_a_reason_for_s(name):
    motion = polarized()
    result = run_method(
        name, replace(motion, channels=(CHANNELS[0], None, None), samples=motion.samples * [[1], [0], [0]])
    )
    assert times(result) == pytest.approx([15], abs=0.05)
    assert "three components" in result.skipped["S"]


@every_method
def test_a_given_p_is_taken(name):
    result = run_method(name, polarized(), given=PickConstraints(p_time=START + 15_100_000_000))
    assert times(result) == pytest.approx([15.1, 19], abs=0.05)
    assert "outside" in run_method(name, polarized(), given=PickConstraints(p_time=START - SECOND)).skipped["P"]


@pytest.mark.parametrize("name", [*NAMES, "auto"])
@every_variant
def test_search_windows_choose_the_smaller_of_two_events(name, variant):
    small = polarized(p_s=28.0, s_s=31.0, seed=1)
    motion = replace(small, samples=small.samples + 3 * polarized(p_s=6.0, s_s=9.0, noise=0.0).samples)
    windows = {"P": Span(START + 27 * SECOND, START + 30 * SECOND), "S": Span(START + 30 * SECOND, START + 33 * SECOND)}
    result = run_method(name, motion, variant, given=PickConstraints(p_search=windows["P"], s_search=windows["S"]))
    for phase, window in windows.items():
        assert window.holds(result.pick(phase).time)
        assert result.searched[phase].within(window) == result.searched[phase]
        assert result.searched[phase].holds(result.curve_onsets[phase])
    if variant is Variant.TUNED:
        assert times(result) == pytest.approx([28, 31], abs=0.1)


@pytest.mark.parametrize("back_azimuth", [35, 125, 215, 305])
@pytest.mark.parametrize("sign", [1, -1])
def test_back_azimuth_in_every_quadrant_for_both_first_motions(back_azimuth, sign):
    motion = polarized(back_azimuth=back_azimuth, sign=sign)
    assert p_direction(motion, START + 15 * SECOND) == pytest.approx((back_azimuth, 30), abs=5)
    for name in ("wavelet", "baer-kradolfer"):
        assert run_method(name, motion).figures[BACK_AZIMUTH] == pytest.approx(back_azimuth, abs=5)


@pytest.mark.parametrize("name", ["wavelet", "allen"])
def test_back_azimuth_given_or_unknowable(name):
    assert run_method(name, polarized(), given=PickConstraints(back_azimuth_deg=77.0)).figures[
        BACK_AZIMUTH
    ] == pytest.approx(77)
    result = run_method(name, replace(polarized(), oriented=False))
    assert "unoriented" in result.figures[BACK_AZIMUTH]
    assert times(result) == pytest.approx([15, 19], abs=0.06)


def test_no_direction_outside_the_record():
    assert p_direction(polarized(), START - SECOND) is None


@every_method
@every_variant
@pytest.mark.parametrize("preset", Preset)
def test_defaults_lie_within_their_ranges(name, variant, preset):
    parameters = find_method(name).defaults(variant, preset)
    for field in fields(parameters):
        info, value = info_of(field), getattr(parameters, field.name)
        assert info.help
        assert value in info.choices if info.choices else info.low <= value <= info.high, field.name


@every_method
@given(st.data())
def test_any_record_and_settings_give_a_pick_or_a_reason(name, data):
    length = data.draw(st.sampled_from([0, 1, 63, 64, 130, 700]))
    samples = polarized(duration_s=7.0, p_s=data.draw(st.floats(0, 7)), s_s=5.0).samples[:, :length]
    live = data.draw(st.sampled_from([(1, 1, 1), (1, 1, 1), (1, 0, 0), (0, 1, 1), (1, 1, 0)]))
    motion = motion_of(samples * np.array(live)[:, None], data.draw(st.sampled_from([0.1, 1.0, 100.0, 2000.0])))
    motion = replace(motion, channels=tuple(c if on else None for c, on in zip(CHANNELS, live, strict=True)))
    parameters = find_method(name).defaults(data.draw(st.sampled_from(Variant)), data.draw(st.sampled_from(Preset)))
    field = data.draw(st.sampled_from(fields(parameters)))
    info, kind = info_of(field), type(getattr(parameters, field.name))
    value = data.draw(st.sampled_from(info.choices or (kind(info.low), kind(info.high))))
    p_time = data.draw(st.none() | st.integers(0, length).map(motion.time_of))
    result = run_method(
        name, motion, parameters=replace(parameters, **{field.name: value}), given=PickConstraints(p_time)
    )
    assert sorted([*(pick.phase for pick in result.picks), *result.skipped]) == ["P", "S"]
    assert all(motion.span.holds(pick.time) for pick in result.picks)
