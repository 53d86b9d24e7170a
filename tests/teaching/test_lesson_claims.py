"""What the lessons say is true of the data that they show."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.polarization import Covariances, rectilinearity
from seisviewer.dsp.rotation import to_lqt, to_zrt
from seisviewer.dsp.surface_waves import SurfaceWaveFilter, filter_surface_waves
from seisviewer.dsp.wavelets import causal_details
from seisviewer.location.wadati import fit_wadati
from seisviewer.model.times import clock_time, seconds
from seisviewer.picking import wavelet
from seisviewer.picking.direction import p_direction
from seisviewer.picking.method import PickConstraints, Preset
from seisviewer.picking.registry import run_method
from seisviewer.picking.second_opinion import Anchor, Focus
from seisviewer.review.assessment import Assessment
from tests.teaching.shipped import step_titled


class Shown:
    """A step's traces, with times in seconds after the origin."""

    def __init__(self, lesson, title):
        self.ready = ready = step_titled(lesson, title)
        self.task, self.look, self.data = ready.step.task, ready.step.scene.look, ready.step.scene.data
        self.motion, self.zero = ready.material.motion(ready.station), ready.material.reference.origin.time
        self.p, self.s = (self.at(ready.material.pick(ready.station, wave).time) for wave in "PS")
        self.times = self.at(self.motion.start) + np.arange(self.motion.length) / self.motion.rate
        self.zne = self.through(*self.look.filter, zero_phase=self.look.zero_phase)

    def at(self, time):
        return seconds(time - self.zero)

    def through(self, low_hz, high_hz, zero_phase=False):
        samples = band_filter(self.motion.samples, self.motion.rate, low_hz, high_hz, zero_phase=zero_phase)
        return samples - samples.mean(axis=1, keepdims=True)

    @property
    def zrt(self):
        return to_zrt(self.zne, self.data.back_azimuth_deg)

    def part(self, rows, start, end):
        return rows[..., (self.times >= start) & (self.times < end)]

    def peaks(self, rows, start, end):
        return np.abs(self.part(rows, start, end)).max(axis=-1)

    def time_of(self, choose, row, start, end):
        return self.part(self.times, start, end)[choose(self.part(row, start, end))]

    def run(self, method, given=None):
        """As its panel does: round the picks on show."""
        times = {pick.wave: pick.time for pick in self.ready.event.picks}
        focus = Focus(*(Anchor(times[wave]) if wave in times else None for wave in "PS"))
        given = given or focus.constraints(Preset.LOCAL, PickConstraints(times.get("P")))
        self.result = run_method(method, self.motion, given=given)
        return self

    def without_the_earthquake(self):
        """The same noise."""
        self.motion = replace(self.data, magnitude=-4).load().motion(self.ready.station)
        return self

    def curve(self, name, start, end):
        curve = self.result.curves[name]
        times = curve.seconds_from(self.zero)
        return curve.values[(times >= start) & (times < end)]


def test_p_is_vertical_and_up_s_is_horizontal_and_their_lag_gives_the_distance():
    shown = Shown("p-and-s", "How far")
    p, s = shown.peaks(shown.zne, shown.p, shown.p + 1), shown.peaks(shown.zne, shown.s, shown.s + 1)
    assert p[0] > 1.25 * p[1:].max()
    assert s[0] < s[1:].min() / 1.25
    assert shown.part(shown.zne[0], shown.p, shown.p + 0.02).min() > 10 * shown.peaks(shown.zne[0], 0, shown.p - 0.1)
    assert list(np.sign(shown.part(shown.zne, shown.p, shown.p + 0.03).sum(axis=1))) == [1, -1, -1]
    assert shown.s - shown.p == pytest.approx(shown.task.slips[0][0], abs=0.02)
    assert 8 * (shown.s - shown.p) == pytest.approx(shown.task.answer, abs=1)
    assert np.hypot(shown.data.distance_km, shown.data.depth_km) == pytest.approx(shown.task.answer, abs=0.1)


def test_p_points_to_the_source_and_rotation_sorts_the_waves():
    shown = Shown("particle-motion", "Where did")
    back_azimuth, incidence = p_direction(shown.motion, shown.ready.event.picks[0].time)
    assert back_azimuth == pytest.approx(shown.task.answer, abs=5)
    assert incidence < 35
    onset = shown.p, shown.p + 0.03
    assert list(np.sign(shown.part(shown.zne, *onset).sum(axis=1))) == [1, -1, 1]
    _, radial, transverse = shown.peaks(shown.zrt, *onset)
    assert transverse < 0.1 * radial
    along, *across = shown.peaks(to_lqt(shown.zne, back_azimuth, incidence), *onset)
    assert max(across) < 0.1 * along
    after, before = (shown.peaks(shown.zrt, shown.s + lag, shown.s + lag + 0.15) for lag in (0, -0.2))
    assert (after > 4 * before).all()


def test_the_measured_ray_of_the_second_earthquake_leaves_the_onset_of_p_on_l_alone():
    shown = Shown("particle-motion", "Along and across")
    direction = p_direction(shown.motion, shown.ready.event.picks[0].time)
    along, *across = shown.peaks(to_lqt(shown.zne, *direction), shown.p, shown.p + 0.03)
    assert max(across) < 0.1 * along


def test_the_swell_has_the_period_asked_for_stands_clear_of_the_fuzz_and_is_half_as_tall_as_p():
    shown = Shown("noise-and-signal", "never still")
    noise = shown.part(shown.zne, -20, shown.p)
    for row in noise:
        period = 1 / np.fft.rfftfreq(1 << 16, 0.01)[np.abs(np.fft.rfft(row - row.mean(), 1 << 16)).argmax()]
        assert period == pytest.approx(shown.task.answer, abs=shown.task.tolerance)
    swell, fuzz = (shown.part(shown.through(*band)[0], -10, shown.p) for band in ((None, 0.5), (1, None)))
    assert swell.std() > 3 * fuzz.std()
    assert 1.5 < shown.peaks(shown.zne[0], shown.p, shown.p + 2) / np.abs(swell).max() < 2.5


def test_gamma_wanders_about_zero_and_leaps_at_p():
    shown = Shown("noise-and-signal", "γ: the").run("fractal")
    p = shown.p
    assert 0.8 < np.abs(shown.curve("γ plain", p - 6, p)).max() < 1.4
    assert shown.curve("γ plain", p - 6, p).mean() == pytest.approx(0, abs=0.3)
    assert shown.curve("γ plain", p + 0.1, p + 0.4).mean() > shown.curve("γ plain", p - 6, p).max()


def test_the_fall_of_gamma_before_p_is_there_without_the_earthquake():
    shown = Shown("noise-and-signal", "γ: the").run("fractal")
    p, same_window = shown.p, PickConstraints(p_search=shown.result.searched["P"])
    fall, leap = shown.curve("γ plain", p - 0.4, p - 0.01), shown.curve("γ plain", p + 0.1, p + 0.4)
    assert fall[-10:].mean() < fall[:10].mean() - 0.5
    shown.without_the_earthquake().run("fractal", same_window)
    assert shown.curve("γ plain", p - 0.4, p - 0.01) == pytest.approx(fall, abs=1e-6)
    assert shown.curve("γ plain", p + 0.1, p + 0.4).mean() < leap.mean() - 1


def test_d_drops_most_sharply_and_deeply_at_p_and_also_at_s():
    shown = Shown("noise-and-signal", "D: the").run("fractal")
    p, s = shown.p, shown.s
    start, end = map(shown.at, shown.ready.zoom)
    assert shown.curve("D", p + 0.1, p + 0.4).max() < shown.curve("D", start, p).min() - 0.05
    assert shown.curve("D", p - 0.3, p).mean() > shown.curve("D", p + 0.1, p + 0.4).mean() + 0.35
    assert shown.curve("D", p + 0.7, p + 0.9).mean() > shown.curve("D", p + 0.1, p + 0.4).mean() + 0.15
    d = shown.curve("D", start, end)
    assert start + 0.01 * (np.argmin(d[10:] - d[:-10]) + 2) == pytest.approx(p, abs=shown.task.tolerance_s)
    assert shown.curve("D", s + 0.1, s + 0.4).mean() < shown.curve("D", s - 0.5, s - 0.05).mean() - 0.1
    assert np.ptp(shown.curve("D", p - 9, p)) > 0.25
    assert shown.at(shown.result.curve_onsets["P"]) == pytest.approx(p, abs=0.05)


def test_the_p_score_climbs_ahead_of_p_and_has_a_rival_at_s():
    shown = Shown("noise-and-signal", "search window").run("fractal")
    at_p, at_s = (shown.curve("P score", time - 0.1, time + 0.1).max() for time in (shown.p, shown.s))
    assert at_s > 0.7 * at_p
    assert shown.curve("P score", shown.p - 0.1, shown.p - 0.05).mean() > 0.3 * at_p


def test_the_ellipse_of_the_question_has_the_rectilinearity_asked_for():
    turn = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    path = np.array([2 * np.cos(turn), np.sin(turn), 0 * turn])
    answer = step_titled("rectilinearity", "tangle").step.task.answer
    assert rectilinearity(Covariances(path).of(np.array([0]), 200))[0] == pytest.approx(answer)


def test_cf_leaps_at_p_and_climbs_again_with_s():
    shown = Shown("rectilinearity", "every band").run("wavelet")
    p, s = shown.p, shown.s
    assert sum(name.startswith("F ") for name in shown.result.curves) == 3
    assert shown.curve("Cf", p - 6, p - 0.01).max() < 0.4
    assert shown.curve("Cf", p + 0.1, p + 0.3).min() > 0.9
    assert shown.curve("Cf", s, s + 0.5).max() > max(shown.curve("Cf", p + 2, s).max(), 0.8)
    assert shown.curve("Cf", s + 1, s + 4).mean() < 0.3
    assert max(shown.curve(name, p - 6, p).max() for name in shown.result.curves if name.startswith("F ")) > 0.85
    assert Shown("rectilinearity", "Why Cf").run("wavelet").result.figures["window length"] == pytest.approx(0.4)


def test_ct_falls_before_p_because_its_bands_are_not_causal(monkeypatch):
    shown = Shown("rectilinearity", "Why Cf")

    def share_left():
        ct = shown.run("wavelet").curve("CT", shown.p - 0.6, shown.p - 0.02)
        return ct[-8:].mean() / ct[:8].mean()

    assert share_left() < 0.1
    monkeypatch.setattr(wavelet, "analytic_details", lambda *given, stationary: causal_details(*given))
    assert share_left() > 0.7


def test_ct_is_low_at_p_and_steps_up_at_s():
    shown = Shown("rectilinearity", "S by its").run("wavelet")
    p, s = shown.p, shown.s
    assert shown.curve("CT", p, p + 0.3).max() < 0.05
    assert shown.curve("CT", s + 0.1, s + 0.3).min() > 3 * shown.curve("CT", p, s - 0.3).max()
    for phase, time in (("P", p), ("S", s)):
        assert shown.at(shown.result.curve_onsets[phase]) == pytest.approx(time, abs=0.15)
    assert shown.at(shown.result.pick("S").time) == pytest.approx(s, abs=0.05)


@pytest.mark.parametrize("title", ["P as a", "All four", "Peaks"])
def test_tc_is_silent_after_p_and_steps_up_at_s_with_lower_peaks_in_noise_and_coda(title):
    shown = Shown("tc-filter", title).run("fractal")
    p, s = shown.p, shown.s
    assert shown.curve("I_c", p + 0.1, p + 0.5).max() < 0.1
    assert min(shown.curve(name, p + 0.1, p + 0.5).min() for name in ("R_c", "P_c")) > 0.8
    assert shown.curve("T_c", p + 0.1, s - 0.3).max() < 0.1
    assert shown.curve("T_c", s + 0.05, s + 0.3).min() > 0.7
    assert shown.curve("S score", s - 0.1, s + 0.1).max() == shown.curve("S score", p, s + 3).max()
    for stretch in ((-20, p - 1), (s + 8, 60)):
        assert np.nanmax(shown.curve("T_c", *stretch)) > 0.2


def test_from_a_p_in_the_noise_tc_rises_at_the_true_p_and_not_at_s():
    shown = Shown("tc-filter", "wrong").run("fractal")
    p, s = shown.p, shown.s
    assert shown.curve("T_c", p + 0.05, p + 0.5).mean() > shown.curve("T_c", p - 0.7, p - 0.2).mean() + 0.1
    assert shown.curve("T_c", s + 0.1, s + 1).max() < 0.05
    shown.run("fractal", PickConstraints(shown.ready.material.pick(shown.ready.station, "P").time))
    assert shown.curve("T_c", s + 0.05, s + 0.3).min() > 0.6


def test_the_wadati_line_gives_the_slope_and_origin_time_and_singles_out_the_planted_pick():
    shown = Shown("wadati-and-location", "diagram")
    fit = fit_wadati(shown.ready.event.picks)
    assert (len(fit.points), fit.vp_vs) == (7, pytest.approx(shown.task.answer, abs=0.01))
    assert shown.at(fit.origin_time) == pytest.approx(0, abs=0.05)
    assert min(point.s_minus_p_s for point in fit.points) == pytest.approx(2.2, abs=0.05)
    spoilt = fit_wadati(step_titled("wadati-and-location", "wrong").event.picks)
    assert [point.station.station for point in spoilt.points if point.outlier] == ["S04"]


def test_the_planted_pick_and_no_other_has_a_warning():
    ready = step_titled("wadati-and-location", "wrong")
    warned = Assessment.whole(ready.event, ready.material.setup).warnings
    assert [(pick.channel.station, pick.phase) for pick in ready.event.picks if pick.id in warned] == [("S04", "P")]
    assert ready.event.origin.epicentre == pytest.approx(ready.material.reference.origin.epicentre, abs=0.002)


def test_every_tick_on_the_map_points_roughly_to_the_epicentre():
    material = step_titled("wadati-and-location", "Locate").material
    for station, bearing in Assessment(material.reference, material.setup, material.stations).bearings.items():
        measured, _ = p_direction(material.motion(station), material.pick(station, "P").time)
        assert abs((measured - bearing.back_azimuth_deg + 180) % 360 - 180) < 20


def test_three_northern_stations_leave_a_wide_gap_and_no_residual():
    origin = step_titled("wadati-and-location", "How good").event.origin
    assert (origin.gap_deg > 180, origin.rms_s < 0.005) == (True, True)
    assert all(np.cos(np.radians(arrival.azimuth_deg)) > 0 for arrival in origin.arrivals)


def test_surface_waves_are_the_largest_yet_hidden_by_the_local_band():
    shown = Shown("surface-waves", "Slow")
    for rows, least, most in ((shown.zne, 0, 0.5), (shown.through(None, None), 1.3, np.inf)):
        assert least < shown.peaks(rows, 185, 235).max() / shown.peaks(rows, shown.p, 175).max() < most


def test_love_is_on_t_and_then_rayleigh_is_retrograde_on_z_and_r():
    shown = Shown("surface-waves", "Two kinds")
    a, b = ([shown.at(time) for time in shown.ready.shading[name]] for name in "AB")
    love, rayleigh = shown.peaks(shown.zrt, *a), shown.peaks(shown.zrt, *b)
    assert love[2] > 4 * love[:2].max()
    assert rayleigh[:2].min() > 4 * rayleigh[2]
    z, r, _ = shown.part(to_zrt(shown.through(None, 0.5), shown.data.back_azimuth_deg), *b)
    assert np.corrcoef(z[1:], np.diff(r))[0, 1] < -0.9


def test_long_periods_come_first_and_the_shaded_cycle_gives_the_group_velocity():
    shown = Shown("surface-waves", "Dispersion")
    z, times = shown.part(shown.zne[0], 200, 227), shown.part(shown.times, 200, 227)
    crossings = times[1:][np.diff(np.sign(z)) != 0]
    periods = crossings[2:] - crossings[:-2]
    assert (np.diff(periods) < 0).all()
    (shaded,) = shown.ready.shading.values()
    middle = np.mean([shown.at(time) for time in shaded])
    assert np.interp(middle, crossings[1:-1], periods) == pytest.approx(8, abs=0.7)
    assert clock_time(shown.zero, 0) in shown.ready.step.text
    assert shown.data.distance_km / middle == pytest.approx(shown.task.answer, abs=0.01)


def test_the_shape_filter_keeps_surface_waves_only_with_the_right_back_azimuth():
    shown = Shown("surface-waves", "shape")
    shortest_s, longest_s = shown.look.surface_periods
    settings = SurfaceWaveFilter(longest_period_s=longest_s, shortest_period_s=shortest_s, steps_per_window=8)
    right, wrong = (
        filter_surface_waves(to_zrt(shown.zne, shown.data.back_azimuth_deg + error), 100, settings) for error in (0, 45)
    )
    assert (shown.peaks(right, 175, 235) > 0.7 * shown.peaks(shown.zrt, 175, 235)).all()
    assert (shown.peaks(wrong, 175, 235) < 0.6 * shown.peaks(right, 175, 235)).all()
    assert shown.peaks(right, shown.s, shown.s + 15).max() < 0.2 * shown.peaks(shown.zrt, shown.s, shown.s + 15).max()


def test_the_long_period_band_hides_the_earthquake_behind_its_own_start():
    shown = Shown("filters", "wrong band")
    assert (shown.peaks(shown.zne, shown.p, shown.s + 5) < shown.peaks(shown.zne, -20, -5)).all()
    ripple = shown.part(shown.zne[0], 0, 40)
    assert np.fft.rfftfreq(len(ripple), 0.01)[np.abs(np.fft.rfft(ripple - ripple.mean())).argmax()] > 0.14
    local = shown.through(1, 20)[0]
    assert shown.peaks(local, shown.p, shown.p + 1) > 4 * shown.peaks(local, -10, shown.p - 0.1)


def test_a_narrow_causal_band_delays_and_shrinks_the_first_swing_and_puts_nothing_before_it():
    shown = Shown("filters", "narrow")
    swing, wide, narrow = (shown.p - 0.02, shown.p + 0.17), shown.through(None, None)[0], shown.zne[0]
    assert shown.time_of(np.argmax, narrow, *swing) > shown.time_of(np.argmax, wide, *swing) + 0.04
    assert shown.peaks(narrow, *swing) < 0.2 * shown.peaks(wide, *swing)
    assert shown.peaks(narrow, shown.p - 1, shown.p - 0.02) < 0.15 * shown.peaks(narrow, *swing)


def test_zero_phase_filters_put_a_swing_of_the_other_sign_ahead_of_p():
    slow, fast = Shown("filters", "Zero phase"), Shown("filters", "Which way")
    trough = slow.time_of(np.argmin, slow.zne[0], slow.p - 1.5, slow.p)
    assert slow.p - trough == pytest.approx(slow.task.answer, abs=0.05)
    assert slow.part(slow.zne[0], slow.p - 0.55, trough).max() < 0
    rise = fast.part(fast.zne[0], fast.p - 0.15, fast.p).max()
    assert rise > 4 * fast.peaks(fast.zne[0], fast.p - 3, fast.p - 0.5)
    assert fast.ready.material.pick(fast.ready.station, "P").polarity == "D"
