"""The papers' figures, on records and picks whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.dsp.rotation import to_zrt
from seisviewer.dsp.surface_waves import SurfaceWaveFilter
from seisviewer.model import edits
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event, Origin
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick, Status
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, Span, nanoseconds
from seisviewer.picking import registry
from seisviewer.picking.method import Method, PickConstraints, Preset, Result, Variant
from seisviewer.picking.wavelet import METHOD as WAVELET
from seisviewer.picking.wavelet import WINDOW_LENGTH
from seisviewer.review.figures.composite_wadati import fit_composite, wadati_pairs
from seisviewer.review.figures.noise_and_signal import noise_and_signal
from seisviewer.review.figures.noise_ladder import RATIOS, noise_ladder
from seisviewer.review.figures.origins import other_origins
from seisviewer.review.figures.picker_residuals import analyst_picks, automatic_times, differences, score
from seisviewer.review.figures.surface_waves import ANGLE_EDGES_DEG, compare_filters, count_angles, rotated
from seisviewer.review.figures.wavelet_scales import varimax_curve, wavelet_scales
from seisviewer.synthetic.station import synthetic_station
from tests.dsp.test_surface_waves import RATE, rayleigh, train

CHANNELS = tuple(ChannelId("XX", "A", "", f"HH{direction}") for direction in "ZNE")
NO_BAND = (None, None)


def motion_of(samples, rate=100.0):
    return Motion(CHANNELS, 0, rate, np.asarray(samples, dtype=float), np.ones(len(samples[0]), dtype=bool))


def span_s(start, end):
    return Span(start * SECOND, end * SECOND)


@pytest.fixture(scope="module")
def local():
    made = synthetic_station(magnitude=3.2)
    return made, ground_motion(made.records[0]), made.truth.picks[0].time


@pytest.fixture
def spy(monkeypatch):
    """A picker that puts P 20 s into whatever it is given, and notes what that was."""
    calls = []

    def run(motion, parameters, given):
        calls.append((motion, given))
        return Result((Pick(motion.channel_of(0), "P", motion.start + 20 * SECOND),))

    monkeypatch.setattr(registry, "plugins", lambda: {"spy": Method("spy", "Spy", lambda *_: None, run)})
    return calls


def test_the_new_filter_keeps_overlapping_waves_that_the_former_loses():
    mixed = rayleigh() + np.outer([0, 0, 0.78], train(1300)) + np.outer([0, 0, 1], train(500))
    found = compare_filters(motion_of(mixed, RATE), SurfaceWaveFilter())
    former, new = (found.energy_kept(motion, span_s(1100, 1500)) for motion in (found.former, found.new))
    # At β = 45°, ψ = 47.8°, the weights in β are 0.0625 and 0.95¹⁴, times cos⁸ 10°.
    assert (former[0], new[0]) == pytest.approx(((0.0625 * 0.885) ** 2, (0.488 * 0.885) ** 2), rel=0.2)
    assert found.energy_kept(found.former, span_s(300, 700))[2] == pytest.approx(1, abs=0.02)


def test_the_angles_are_those_of_the_waves_in_the_span():
    counts = count_angles(motion_of(rayleigh() + np.outer([0, 0, 1], train(500)), RATE), SurfaceWaveFilter())

    def commonest(span):
        return [edges[row.argmax()] for row, edges in zip(counts.shares(span)[0], ANGLE_EDGES_DEG, strict=True)]

    assert commonest(span_s(1200, 1400)) == [0, 35, 80]
    assert commonest(span_s(400, 600))[:2] == [85, 85]


def test_an_origins_back_azimuth_is_not_used_on_unoriented_horizontals(local):
    _, motion, p_time = local
    np.testing.assert_allclose(rotated(motion, 200, p_time).motion.samples, to_zrt(motion.samples, 200))
    by_p = rotated(replace(motion, oriented=False), 200, p_time)
    assert by_p.by_p
    assert by_p.back_azimuth_deg == pytest.approx(60, abs=15)
    with pytest.raises(SeisViewerError, match="needs a P pick"):
        rotated(motion, None, None)


def swarm(seed, *, scatter_s=0.03, delay_s=0.0, blunders=0.0, events=30):
    """Vp/Vs is 1.80. Each origin time is wrong by a second, which must not matter."""
    random = np.random.default_rng(seed)
    delays, places, made = random.normal(0, delay_s, 10), random.uniform(2, 10, 10), []
    for number in range(events):
        origin, picks = 100 * number, []
        for station, travel_s in enumerate(places + random.uniform(-0.5, 0.5, 10)):
            s_error = random.normal(0, scatter_s) + delays[station] + (random.random() < blunders) * travel_s / 3
            for phase, time_s in (("P", travel_s), ("S", 1.8 * travel_s + s_error)):
                picks.append(Pick(ChannelId("XX", f"S{station}"), phase, nanoseconds(origin + time_s)))
        made.append(wadati_pairs(Event(str(number), tuple(picks), (Origin((origin - 1) * SECOND),)), Stations()))
    return made


def test_the_composite_wadati_line_ignores_late_s_picks_and_the_located_times():
    fit = fit_composite(swarm(0, blunders=0.15))
    assert fit.vp_vs == pytest.approx(1.8, abs=0.003)
    assert (fit.inlier == (fit.residuals_s < 0.3)).mean() > 0.97
    assert 30 < (~fit.inlier).sum() < 65
    first = fit.pairs[0].point.p_time / SECOND
    assert fit.travel_s[0] == pytest.approx(first, abs=0.1)


@pytest.mark.parametrize("delay_s", [0.0, 0.1])
def test_the_error_of_vp_vs_covers_the_truth_even_with_station_delays(delay_s):
    fits = [fit_composite(swarm(seed, delay_s=delay_s, events=12)) for seed in range(30)]
    misses = np.array([abs(fit.vp_vs - 1.8) / fit.vp_vs_error for fit in fits])
    assert 0.4 < np.median(misses) < 1
    assert (misses < 2).mean() >= 0.85


def test_a_composite_wadati_line_needs_pairs_that_slope():
    with pytest.raises(SeisViewerError, match="3 or more stations"):
        fit_composite([[], []])
    picks = [Pick(ChannelId("XX", name), phase, at * SECOND) for name in "ABC" for phase, at in (("P", 1), ("S", 3))]
    with pytest.raises(SeisViewerError, match="no line"):
        fit_composite([wadati_pairs(Event("", tuple(picks)), Stations())])


def test_only_accepted_picks_are_the_analysts_and_unmoved_ones_are_told_apart():
    def automatic(station):
        return Pick(ChannelId("XX", station), "P", SECOND, method="auto", auto_time=SECOND)

    picks = (
        automatic("A"),
        edits.rejected(automatic("B")),
        edits.described(automatic("C"), quality=2),
        edits.moved(automatic("D"), 2 * SECOND),
        Pick(ChannelId("XX", "E"), "Pg", 3 * SECOND, status=Status.ACCEPTED),
        Pick(ChannelId("XX", "E"), "Pn", 2 * SECOND, status=Status.ACCEPTED),
    )
    found = analyst_picks(Event("", picks))
    assert [(each.record.station.station, each.time // SECOND, each.unmoved) for each in found] == [
        ("C", 1, True),
        ("D", 2, False),
        ("E", 2, False),
    ]


def test_a_methods_score_has_the_mean_deviation_and_counts():
    picks = [Pick(ChannelId("XX", name), "P", 0, status=Status.ACCEPTED, method="one") for name in "ABCDE"]
    picks[0] = replace(picks[0], auto_time=0)
    theirs = analyst_picks(Event("", tuple(picks)))
    times = [{("one", "P"): nanoseconds(s)} for s in (0, -0.3, 0.9)] + [{("one", "S"): 0}, None]
    every = differences(theirs, dict(zip((pick.record for pick in theirs), times, strict=True)), ["one", "two"])
    one, two = score("one", every), score("two", every)
    assert (one.picked, one.missed, one.own, one.close) == (3, 1, 1, 1)
    assert (one.mean_s, one.deviation_s, one.mean_absolute_s, one.median_s) == pytest.approx((0.2, 0.39**0.5, 0.4, 0))
    assert (two.picked, two.missed, two.own, two.mean_s) == (0, 4, 0, None)


def test_a_method_is_told_nothing_of_the_analysts_pick(local, spy):
    made, motion, p_time = local
    early = [replace(pick, status=Status.ACCEPTED, time=pick.time - SECOND) for pick in made.truth.picks]
    pick = analyst_picks(replace(made.truth, picks=tuple(early)))[0]
    times = automatic_times(pick.record, WaveformsInMemory(made.records), made.stations, ["spy", "auto"], Variant.TUNED)
    assert [(seen.span, given) for seen, given in spy] == [(motion.span, PickConstraints())]
    assert times["auto", "P"] == pytest.approx(p_time, abs=SECOND / 20)
    assert automatic_times(pick.record, WaveformsInMemory(), made.stations, ["auto"], Variant.TUNED) is None


def test_white_noise_and_a_random_walk_have_their_hurst_exponents():
    steps = np.random.default_rng(0).standard_normal(10_000)
    motion = motion_of([np.append(steps[:5000], steps[5000:].cumsum())] * 3)
    found = noise_and_signal(motion, 50 * SECOND, None, 4096, NO_BAND)
    assert (found.noise.hurst, found.signal.hurst) == pytest.approx((0.53, 1), abs=0.06)
    assert found.signal.dimension == pytest.approx(1, abs=0.06)
    short = noise_and_signal(motion, 50 * SECOND, 52 * SECOND, 4096, NO_BAND)
    assert (short.signal.window, short.noise.window.duration_s) == (span_s(50, 52), 2)
    assert short.noise.window.end <= 50 * SECOND
    with pytest.raises(SeisViewerError, match="each side of P"):
        noise_and_signal(motion, SECOND // 2, None, 256, NO_BAND)


def test_each_rung_has_its_snr_and_the_method_gets_that_noise_and_no_pick(local, spy):
    _, motion, p_time = local
    ladder = noise_ladder(motion, p_time, "spy", None, Preset.LOCAL, seed=3)
    p = ladder.motion.index_of(p_time)
    measured = [np.sqrt((rung.trace[p : p + 100] ** 2).mean() / (rung.trace[:p] ** 2).mean()) for rung in ladder.rungs]
    assert measured == pytest.approx([ladder.rungs[0].snr, *RATIOS])
    for rung, (seen, given) in zip(ladder.rungs, spy, strict=True):
        assert (seen.samples - ladder.motion.samples).std(axis=1) == pytest.approx([rung.noise_sd] * 3, rel=0.06)
        assert given == PickConstraints()
    same, other = (noise_ladder(motion, p_time, "spy", None, Preset.LOCAL, seed).rungs[-1].trace for seed in (3, 4))
    assert (same == ladder.rungs[-1].trace).all()
    assert (other != same).any()


def test_a_noisy_record_has_only_the_rungs_below_its_own_snr(spy):
    samples = np.random.default_rng(0).standard_normal((3, 3000))
    samples[:, 1500:] *= 7
    ladder = noise_ladder(motion_of(samples), 15 * SECOND, "spy", None, Preset.LOCAL, 0)
    assert [rung.snr for rung in ladder.rungs] == [pytest.approx(7, rel=0.2), 5, 3, 1.5]


@pytest.mark.parametrize("variant", list(Variant))
def test_a_tone_lies_in_the_scale_of_its_band(variant):
    parameters = WAVELET.defaults(variant, Preset.LOCAL)
    scales = wavelet_scales(motion_of([np.sin(2 * np.pi * 4.5 * np.arange(4096) / 100)] * 3), parameters)
    loudest = max(scales, key=lambda scale: scale.detail.std())
    assert (loudest.low_hz, loudest.high_hz) == (3.125, 6.25)
    assert loudest.detail.std() == pytest.approx(0.5**0.5, rel=0.2)
    assert (len(scales), sum(scale.for_p for scale in scales)) == (6, parameters.scales)


@pytest.mark.parametrize("variant", list(Variant))
def test_the_varimax_curve_is_highest_at_the_pickers_choice_among_the_lengths_that_it_tries(local, variant):
    parameters = WAVELET.defaults(variant, Preset.LOCAL)
    parameters = replace(parameters, longest_window_s=max(parameters.longest_window_s, 1.0))
    curve = varimax_curve(local[1], parameters, PickConstraints())
    assert curve.chosen_s == registry.run_method("wavelet", local[1], parameters=parameters).figures[WINDOW_LENGTH]
    assert curve.lengths_s[0] < parameters.shortest_window_s < parameters.longest_window_s < curve.lengths_s[-1]
    at_ends = np.interp(curve.tried_s, curve.lengths_s, curve.norms)
    chosen = np.interp(curve.chosen_s, curve.lengths_s, curve.norms)
    assert chosen >= 0.98 * at_ends.max()
    assert chosen > 1.02 * at_ends.min()


def test_other_origins_are_measured_from_the_preferred_one():
    origins = Origin(0, 0.0, 10.0, 8.0), Origin(SECOND), Origin(-SECOND // 2, 0.0, 10.1, 5.0)
    (other,) = other_origins(Event("", origins=origins))
    assert (other.number, other.away_km, other.deeper_km, other.later_s) == pytest.approx((3, 11.132, -3, -0.5), 1e-3)
