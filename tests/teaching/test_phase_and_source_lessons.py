"""What the lessons on Pn, teleseisms, first motions and magnitude say is true of the data that they show."""

from dataclasses import replace

import numpy as np
import obspy
import pytest
from obspy.geodetics import locations2degrees
from obspy.taup import TauPyModel

from seisviewer.dsp.filters import band_filter
from seisviewer.location.geodesy import KM_PER_DEGREE, distance_azimuth
from seisviewer.location.travel_times import travel_time
from seisviewer.model.mechanism import NodalPlane
from seisviewer.model.times import SECOND, seconds
from seisviewer.pipeline.mechanism import focal_solution
from seisviewer.pipeline.mw_and_md import Reader
from seisviewer.source.magnitude_scale import HUTTON_BOORE
from seisviewer.source.mechanism.double_couple import kagan_angle_deg, principal_axes
from seisviewer.synthetic.crust import one_layer_crust
from seisviewer.synthetic.source import FaultSlip
from seisviewer.teaching.obspy_records import obspy_path
from tests.teaching.shipped import step_titled

IASP91 = TauPyModel("iasp91")


class Seen:
    """A step, with times in seconds after the start of its record."""

    def __init__(self, lesson, title):
        self.ready = ready = step_titled(lesson, title)
        self.material, self.task, self.data = ready.material, ready.step.task, ready.step.scene.data
        self.stations = {
            extent.channel.station: extent.channel.station_id for extent in self.material.waveforms.extents
        }
        self.words = " ".join(f"{ready.step.text} {ready.step.explanation}".replace("*", "").split())

    def pick(self, phase, code=None):
        return self.material.pick(self.stations.get(code, self.ready.station), phase)

    def lag(self, later, earlier, code=None):
        start = self.material.reference.origin if earlier == "origin" else self.pick(earlier, code)
        return seconds(self.pick(later, code).time - start.time)

    def swings(self, phase, start_s, end_s, code=None):
        """Z, N and E through the step's filter."""
        motion = self.material.motion(self.stations.get(code, self.ready.station))
        samples = band_filter(motion.samples, motion.rate, *self.ready.step.scene.look.filter)
        at = motion.index_of(self.pick(phase, code).time)
        return samples[:, at + round(start_s * motion.rate) : at + round(end_s * motion.rate)]

    def peak(self, phase, start_s, end_s, code=None, rows=0):
        return np.abs(self.swings(phase, start_s, end_s, code)[rows]).max()

    def first_swing(self, phase, length_s, code=None):
        z = self.swings(phase, 0, length_s, code)[0]
        return z[np.argmax(np.abs(z) > 0.3 * np.abs(z).max())]

    def bearing(self, code):
        position = self.material.setup.stations.find(self.stations[code]).position
        return [float(each) for each in distance_azimuth(*self.material.reference.origin.epicentre, *position)[:2]]

    def accepts(self, value):
        return abs(value - self.task.answer) <= self.task.tolerance

    @property
    def slips(self):
        return [answer for answer, _ in self.task.slips]

    @property
    def solution(self):
        return focal_solution(self.ready.event, self.material.setup)


def taup(phase, depth_km, degrees):
    return IASP91.get_travel_times(depth_km, degrees, [phase])[0]


def test_the_direct_wave_gives_the_speed_of_the_crust():
    seen = Seen("pn-and-pg", "direct wave")
    assert [round(seen.bearing(code)[0]) for code in seen.stations] == list(range(30, 301, 30))
    assert {pick.phase for pick in seen.ready.event.picks} == {"Pg"}
    assert all(seen.accepts(km / seen.lag("P", "origin", f"K{km:03d}")) for km in (30, 60, 90, 120))
    assert seen.lag("P", "origin") == pytest.approx(20, abs=0.05)
    assert 120 / seen.lag("S", "origin") == pytest.approx(seen.slips[1], abs=0.01)


def test_pn_is_weak_but_clear_and_almost_six_seconds_ahead():
    seen = Seen("pn-and-pg", "Ahead")
    assert (seen.pick("P").phase, round(seen.lag("Pg", "origin"))) == ("Pn", 50)
    assert 5.5 < seen.lag("Pg", "Pn") < 6
    assert 2.5 * seen.peak("Pn", -3, 0) < seen.peak("Pn", 0, 0.15) < seen.peak("Pg", 0, 1) / 4


def test_pg_stands_out_of_the_coda_of_pn_with_pmp_behind_it():
    seen = Seen("pn-and-pg", "way round")
    assert seen.peak("Pg", 0, 0.15) > 3 * seen.peak("Pg", -2, 0)
    assert seen.lag("PmP", "Pg") == pytest.approx(1.5, abs=0.05)
    # The Rays panel gives this crust's figures, which must not answer the tasks that follow.
    assert not Seen("pn-and-pg", "How thick").accepts(seen.data.crust_km)


def test_the_slope_of_pn_gives_the_speed_of_the_mantle_and_one_station_does_not():
    seen = Seen("pn-and-pg", "speed of the mantle")
    times = {km: seen.lag("P", "origin", f"K{km}") for km in (210, 240, 270, 300)}
    assert {pick.phase for pick in seen.ready.event.picks} == {"Pn"}
    assert times[300] - times[210] == pytest.approx(11.25, abs=0.01)
    assert seen.accepts(90 / 11.25)
    assert [km / time for km, time in times.items()] == pytest.approx([seen.slips[0]] * 4, abs=seen.task.tolerance)


def test_the_crossover_gives_back_the_thickness_that_the_records_were_made_with():
    seen, last = Seen("pn-and-pg", "The crossover"), Seen("pn-and-pg", "How thick")
    leads = [seen.lag("Pn", "Pg", code) for code in ("K150", "K180")]
    assert leads == pytest.approx([0.6, -0.7], abs=0.05)
    crossover = 150 + 30 * leads[0] / (leads[0] - leads[1])
    assert crossover == pytest.approx(seen.task.answer, abs=0.6)
    root, half_depth = np.sqrt((8 - 6) / (8 + 6)), seen.material.reference.origin.depth_km / 2
    assert last.task.answer == seen.material.setup.model.layers[1].top_km
    assert 163 / 2 * root + half_depth == pytest.approx(last.task.answer, abs=0.3)
    slips = [163 / 2 * root, 163 / 2 * root**2 + half_depth, 163 * root + half_depth]
    assert last.slips == pytest.approx(slips, abs=0.1)
    assert travel_time(one_layer_crust(7, 6, 8), "P", 40, 0) < 40 / 6


def test_distant_s_is_largest_on_the_horizontals_and_shows_within_the_tolerance():
    seen = Seen("teleseisms", "Minutes")
    level = slice(1, 3)
    assert seen.peak("S", 0, 20, rows=level) > 2 * seen.peak("S", 0, 20)
    noise = seen.peak("S", -60, 0, rows=level)
    assert seen.peak("S", 0, 1, rows=level) < 2 * noise < seen.peak("S", 0, seen.task.tolerance_s, rows=level)


def test_the_rule_of_thumb_gives_the_distance():
    seen = Seen("teleseisms", "How far")
    km, lag_s = seen.bearing("SYN")[0], seen.lag("S", "P")
    assert [km / KM_PER_DEGREE, 10 * (lag_s / 60 - 2)] == pytest.approx([seen.task.answer] * 2, abs=0.1)
    assert seen.slips == pytest.approx([lag_s / 6, 8 * lag_s / KM_PER_DEGREE], abs=0.5)
    assert (round(km, -2), seen.lag("P", "origin") // 60) == (5800, 8)
    for degrees in range(30, 86, 11):
        minutes = (taup("S", 33, degrees).time - taup("P", 33, degrees).time) / 60
        assert 10 * (minutes - 2) == pytest.approx(degrees, abs=3.1)


def test_each_shade_holds_the_phase_that_it_is_said_to_and_that_can_be_seen():
    seen = Seen("teleseisms", "A name")
    held = {
        label: [pick.phase for pick in seen.material.arrivals if span.holds(pick.time)]
        for label, span in seen.ready.shading.items()
    }
    assert held == {"A": ["pP"], "B": ["PcP"], "C": ["PP"]}
    assert seen.pick("pP").time < seen.pick("sP").time < seen.pick("PcP").time
    assert seen.peak("sP", 0, 8) > seen.peak("pP", 0, 8)
    assert all(seen.peak(phase, 0, 6) > 5 * seen.peak("P", -60, -1) for phase in ("pP", "PcP", "PP"))


def test_the_echo_is_p_upside_down_between_a_small_pcp_and_sp():
    seen = Seen("teleseisms", "An echo")
    assert seen.first_swing("P", 3) > 0 > seen.first_swing("pP", 3)
    assert 0 < seen.lag("PcP", "P") < seen.lag("pP", "P")
    assert seen.peak("PcP", 0, 5) < seen.peak("pP", 0, 5) / 2
    assert seen.lag("sP", "P") / seen.lag("pP", "P") == pytest.approx(1.5, abs=0.05)
    assert seen.ready.event.origin is None


def test_the_delay_of_the_echo_gives_the_depth():
    seen = Seen("teleseisms", "Depth from")
    depth_km, lag_s, cosine = seen.data.depth_km, seen.lag("pP", "P"), np.cos(np.radians(29))
    assert depth_km / taup("p", depth_km, 0).time == pytest.approx(7.7, abs=0.05)
    assert np.degrees(np.arcsin(7.7 * taup("pP", depth_km, 64).ray_param / 6256)) == pytest.approx(28, abs=1.5)
    assert [7.7 * lag_s / 2 / cosine, 4.4 * lag_s, seen.task.answer] == pytest.approx([depth_km] * 3, abs=2)
    assert seen.slips == pytest.approx([7.7 * lag_s / cosine, 7.7 * lag_s / 2, lag_s], abs=1)
    assert taup("pP", depth_km, 80).time - taup("P", depth_km, 80).time == pytest.approx(lag_s, rel=0.05)


def test_bolivias_troughs_give_the_depth_in_its_header():
    seen = Seen("teleseisms", "Bolivia")
    stats = obspy.read(obspy_path(seen.data.waveforms))[0].stats
    event, station = stats.ah.event, stats.ah.station
    degrees = locations2degrees(event.latitude, event.longitude, station.latitude, station.longitude)
    assert (str(event.origin_time.date), event.depth / 1000) == ("1994-06-09", seen.task.answer)
    assert (stats.station, round(degrees), round(stats.delta)) == ("ALE", 96, 10)
    (segment,) = seen.material.waveforms.read(seen.material.waveforms.extents[0].channel, seen.ready.zoom).segments
    z = segment.samples
    troughs = [n for n in range(1, len(z) - 1) if z[n] < min(z[n - 1], z[n + 1], 0.3 * z.min())]
    # Between the samples, by a parabola.
    bottoms = [n + (z[n - 1] - z[n + 1]) / (2 * (z[n - 1] - 2 * z[n] + z[n + 1])) for n in troughs]
    p, echo, pp = (seconds(segment.time_of(n) - event.origin_time.ns) for n in bottoms)
    predicted = [taup(phase, 640, degrees).time for phase in ("Pdiff", "pP", "PP")]
    assert [p, echo, pp] == pytest.approx(predicted, abs=13)
    assert [echo - p, predicted[1] - predicted[0]] == pytest.approx([137, 137], abs=3)
    assert 640 / (predicted[1] - predicted[0]) == pytest.approx(4.7, abs=0.05)
    assert seen.accepts(4.7 * (echo - p))
    assert 4.7 * (pp - p) == pytest.approx(seen.slips[1], abs=seen.task.tolerance)


def test_the_first_motions_to_be_read_are_clear_and_of_both_kinds():
    seen = Seen("first-motions", "Push or pull")
    codes = [pick.channel.station for pick in seen.ready.event.picks]
    assert not any(pick.polarity for pick in seen.ready.event.picks)
    assert {seen.pick("P", code).polarity for code in codes} == {"U", "D"}
    for code in [*codes, "S16"]:
        swing = seen.first_swing("P", 0.06, code)
        assert (swing > 0) == (seen.pick("P", code).polarity == "U")
        assert abs(swing) > 10 * seen.peak("P", -1, 0, code)


def test_the_small_first_swing_is_in_line_with_the_fault():
    seen = Seen("first-motions", "Four lobes")
    (lobe_km, _), (node_km, azimuth) = seen.bearing("S12"), seen.bearing("S13")
    assert node_km == pytest.approx(lobe_km, abs=1.5)
    assert azimuth % 180 == pytest.approx(seen.ready.event.mechanisms[0].plane.strike, abs=5)
    first, later = (seen.peak("P", *within, "S13") / seen.peak("P", *within, "S12") for within in ((0, 0.04), (0.1, 1)))
    assert first < 0.2
    assert later > 2 * first


def test_the_misread_first_motion_is_the_only_misfit():
    seen = Seen("first-motions", "The beach ball")
    solution = seen.solution
    misfits = [one.station for one, off in zip(solution.first_motions, solution.disagreements(), strict=True) if off]
    assert [str(station) for station in misfits] == ["SY.S16"]
    assert seen.task.picks == ("S16 P",)


def test_the_ball_is_that_of_a_left_lateral_fault_along_the_aftershocks():
    seen = Seen("first-motions", "Which plane")
    found = seen.solution.mechanisms[0].plane
    assert kagan_angle_deg(found, NodalPlane(*seen.data.fault)) < 15
    along, across = sorted((found, found.auxiliary), key=lambda plane: abs(plane.strike % 180 - 22.5))
    assert along.strike % 180 == pytest.approx(22.5, abs=11.25)
    assert min(along.dip, across.dip) > 75
    assert abs(along.rake) < 20 < 160 < abs(across.rake)


def test_the_other_ball_is_a_normal_fault_that_stretches_north_south():
    solution = Seen("first-motions", "Another").solution
    plane = solution.mechanisms[0].plane
    axes = principal_axes(plane)
    assert axes.p.plunge > 70
    assert axes.t.plunge < 10
    assert abs((axes.t.trend + 90) % 180 - 90) < 22.5
    misfits = [one for one, off in zip(solution.first_motions, solution.disagreements(), strict=True) if off]
    assert misfits
    assert all(abs(FaultSlip(*plane).radiation(one.azimuth_deg, one.takeoff_deg)[0]) < 0.3 for one in misfits)


def test_tohokus_first_motion_is_up_which_rules_out_only_the_normal_fault():
    seen = Seen("first-motions", "Japan")
    stats = obspy.read(obspy_path(seen.data.waveforms))[0].stats
    sac = stats.sac
    assert abs(seen.pick("P").time - (stats.starttime + float(sac.a - sac.b)).ns) < SECOND / 100
    assert (str(stats.starttime.date), round(sac.mag), round(sac.gcarc)) == ("2011-03-11", 9, 30)
    assert round(taup("P", sac.evdp / 1000, sac.gcarc).takeoff_angle) == 31
    before, after = seen.swings("P", -7, 0)[0], seen.swings("P", 0, 0.9)[0]
    assert after.max() - after[0] > np.ptp(before)
    assert after.min() == after[0]

    def signs(dip, rake):
        return {FaultSlip(strike, dip, rake).radiation(sac.az, 31)[0] > 0 for strike in range(0, 360, 10)}

    assert (signs(45, 90), signs(90, 0), signs(45, -90)) == ({True}, {True, False}, {False})


@pytest.mark.parametrize(
    ("title", "corrections"),
    [("Allow for", {20: 2.1, 30: 2.3, 50: 2.6, 100: 3.0}), ("size it", {5: 1.4, 8: 1.6, 15: 1.9})],
)
def test_the_distance_corrections_are_the_scales(title, corrections):
    for km, correction in corrections.items():
        assert f"{correction} at {km} km" in Seen("magnitude", title).words
        assert round(HUTTON_BOORE.correction(km), 1) == correction


def test_the_sum_by_hand_gives_the_stations_ml():
    seen, event = Seen("magnitude", "Allow for"), step_titled("magnitude", "disagree").event
    assert seen.ready.event.magnitude is None
    readings = sorted(
        (each for each in event.amplitudes if each.channel.station == "S01"), key=lambda a: -a.millimetres
    )
    sizes_mm, first = [each.millimetres for each in readings], Seen("magnitude", "Richter")
    assert sizes_mm == pytest.approx([first.task.answer, *first.slips], abs=0.05)
    assert all(each.time > seen.pick("S").time for each in readings)
    km = np.hypot(seen.bearing("S01")[0], seen.data.depth_km)
    assert (round(km), [round(HUTTON_BOORE.magnitude(mm, km), 1) for mm in sizes_mm]) == (30, [3.3, 3.2])
    (measured,) = [each.value for each in event.magnitude.stations if each.station.station == "S01"]
    assert measured == pytest.approx(seen.task.answer, abs=0.02)
    assert all(seen.accepts(np.log10(mm) + 2.3) for mm in sizes_mm)
    assert seen.slips == pytest.approx([np.log10(sizes_mm[0]) + 3, sizes_mm[0] + 2.3], abs=0.05)


def test_one_station_reads_high_by_its_site_and_the_median_is_the_true_size():
    seen = Seen("magnitude", "disagree")
    magnitude = seen.ready.event.magnitude
    offsets = {each.station.station: each.value - seen.data.magnitude for each in magnitude.stations}
    assert magnitude.value == pytest.approx(seen.data.magnitude, abs=0.05)
    assert offsets.pop("S05") == pytest.approx(0.6, abs=0.03)
    assert 0.1 < max(map(abs, offsets.values())) < 0.2
    assert seen.material.stations[0].station != "S05"
    level = replace(seen.ready.step.scene, data=replace(seen.data, site_gains=()))
    assert max(each.value for each in level.event(level.data.load(), "").magnitude.stations) < seen.data.magnitude + 0.2


def test_mw_as_measured_is_a_thousandth_of_the_larger_moment():
    seen = Seen("magnitude", "Moment")
    event, material = seen.ready.event, seen.material
    assert [each.kind for each in event.magnitudes] == ["ML"]
    readings = Reader(event, material.waveforms, material.setup, []).read_all(lambda *_: None)
    (mw,) = [each.value for each in readings.applied_to(event, material.setup).magnitudes if each.kind == "Mw"]
    assert round(mw, 1) == 3.3
    assert seen.accepts(10 ** (1.5 * (5.3 - mw)))


def test_the_real_picks_are_on_onsets_and_s_is_clearest_on_east():
    seen = Seen("magnitude", "pick it")
    assert seen.peak("P", 0, 0.1) > 5 * seen.peak("P", -1, 0)
    growth = [seen.peak("S", 0, 0.12, rows=row) / seen.peak("S", -0.4, 0, rows=row) for row in range(3)]
    assert growth[2] == max(growth) > 2
    assert round(seen.lag("S", "P")) == 1


def test_obspys_own_wood_anderson_gives_the_real_ml():
    seen, stream = Seen("magnitude", "size it"), obspy.read().select(component="[NE]")
    stream.detrend().remove_response(obspy.read_inventory(), output="DISP", pre_filt=(0.3, 0.5, 40, 45))
    paper = {"poles": [-5.49779 + 5.60886j, -5.49779 - 5.60886j], "zeros": [0j, 0j], "gain": 1, "sensitivity": 2080}
    peaks_mm = [1000 * np.abs(trace.data).max() for trace in stream.simulate(paz_simulate=paper)]
    km = 8 * seen.lag("S", "P")
    assert (round(km), round(np.mean(peaks_mm), 2)) == (8, 0.05)
    assert [HUTTON_BOORE.magnitude(mm, km) for mm in peaks_mm] == pytest.approx([seen.task.answer] * 2, abs=0.1)
    assert 1.6 - np.log10(0.05) == pytest.approx(seen.slips[0], abs=0.01)
