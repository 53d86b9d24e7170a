import csv
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from seisviewer.dsp.filters import band_filter
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.pick import Polarity
from seisviewer.model.station import ChannelInfo, Place, Station
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.pipeline.setup import Setup
from seisviewer.teaching.exercises import LEVELS, generated_exercise, teachers_exercises, without_places
from seisviewer.teaching.hints import Filtering
from seisviewer.teaching.material import OneStation
from seisviewer.teaching.results import Results
from seisviewer.teaching.sandbox import DIALS, START, sandbox_material
from seisviewer.teaching.scoring import mark_picks, total_score
from tests.teaching.teacher import prepared_review


@cache
def record(seed=0):
    return OneStation(48, 14, 50 * seed, 2.8, seed=seed).load()


def marked(wave, time, material, **options):
    reference = material.pick(material.stations[0], wave)
    return mark_picks([replace(reference, time=time)], material, [reference], **options)[0]


@pytest.mark.parametrize(("error_s", "score"), [(0, 100), (-0.05, 100), (0.1, 75), (-0.15, 50), (0.25, 0), (9, 0)])
def test_the_score_falls_from_the_tolerance_to_five_times_it(error_s, score):
    mark = marked("P", record().reference.picks[0].time + nanoseconds(error_s), record())
    assert (mark.score, mark.error_s, bool(mark.hint)) == (score, pytest.approx(error_s), score < 100)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("wave", "near", "shift_s", "words"),
    [
        ("P", "S", 0.02, "That is S: the motion is across the ray"),
        ("S", "P", 0.02, "That is P: the motion is along the ray"),
        ("P", "P", -3, "That is noise"),
        ("P", "P", -0.1, "still within the noise"),
        ("P", "P", 2.5, "coda of P"),
        ("P", "S", 5, "after both P and S"),
        ("S", "S", -2, "still the coda of P"),
        ("S", "S", 3, "coda of S"),
    ],
)
def test_the_hint_says_what_was_picked(seed, wave, near, shift_s, words):
    material = record(seed)
    assert words in marked(wave, material.pick(material.stations[0], near).time + nanoseconds(shift_s), material).hint


def test_a_peak_is_told_from_a_zero_crossing_beside_it():
    material = record()
    motion, onset = material.motion(material.stations[0]), material.reference.picks[0].time
    first = motion.index_of(onset) + 8
    z = band_filter(motion.samples[0], motion.rate, 1, None)[first : first + 40]
    peak, crossing = (
        marked("P", motion.time_of(first + choose(np.abs(z))), material) for choose in (np.argmax, np.argmin)
    )
    assert "picked a peak" in peak.hint
    assert "already begun" in crossing.hint


@pytest.mark.parametrize(
    ("shift_s", "filtering", "words"), [(-0.3, Filtering(2, True), "zero-phase"), (0.12, Filtering(2), "above 2 Hz")]
)
def test_the_hint_blames_the_filter_when_it_could_be_the_cause(shift_s, filtering, words):
    time = record().reference.picks[0].time + nanoseconds(shift_s)
    assert words in marked("P", time, record(), filtering=filtering).hint
    assert words not in marked("P", time, record()).hint


def test_a_wrong_first_motion_costs_a_quarter_and_none_costs_nothing():
    p, s = record().reference.picks
    assert p.polarity is Polarity.DOWN
    wrong, missed = mark_picks([replace(p, polarity=Polarity.UP)], record())
    assert (wrong.score, missed.score, "down" in wrong.hint, "horizontals" in missed.hint) == (75, 0, True, True)
    assert total_score(mark_picks([replace(p, polarity=Polarity.UNKNOWN), s], record())) == 100


def test_levels_get_harder_yet_every_p_clears_the_noise_before_it():
    clarities = []
    for level in LEVELS[:4]:
        ratios = []
        for seed in range(3):
            exercise = generated_exercise(level, seed)
            motion, p = exercise.material.motion(exercise.material.stations[0]), exercise.material.reference.picks[0]
            z, at = band_filter(motion.samples[0], motion.rate, 1, None), motion.index_of(p.time)
            ratios.append(np.abs(z[at : at + 10]).max() / z[100 : at - 1].std())
            assert np.abs(z[at : at + 10]).max() > np.abs(z[at - 200 : at - 1]).max()
        clarities.append(np.mean(ratios))
    assert clarities == sorted(clarities, reverse=True)
    assert clarities == pytest.approx([level.clarity for level in LEVELS[:4]], rel=0.3)


def test_practice_withholds_the_places_of_stations_and_of_their_sensors():
    channel = ChannelId("XX", "A", "", "HHZ")
    station = Station(channel.station_id, 10, 20, channels=(ChannelInfo("", "HHZ", place=Place(10, 20, 0)),))
    assert Setup((station,)).stations.find_sensor(channel, 0).position == (10, 20)
    assert without_places(Setup((station,))).stations.find_sensor(channel, 0).position is None


@pytest.mark.parametrize("span", [True, False])
def test_a_teachers_review_gives_an_exercise_for_each_picked_event(tmp_path, span):
    path, event = prepared_review(tmp_path, span=span)
    (exercise,) = teachers_exercises(path)
    assert total_score(mark_picks(event.picks, exercise.material)) == 100
    assert (exercise.name, len(exercise.material.reference.picks)) == ("lab-1", 6)
    assert seconds(min(pick.time for pick in event.picks) - exercise.material.span.start) > 5


def test_files_with_nothing_to_practise_on_are_refused_by_name(tmp_path):
    path, _ = prepared_review(tmp_path)
    with pytest.raises(FileError, match=r"lab\.mseed: has no event with both"):
        teachers_exercises(tmp_path / "lab.mseed")
    (tmp_path / "lab.mseed").unlink()
    with pytest.raises(FileError, match=r"lab\.seisviewer: its waveforms are missing"):
        teachers_exercises(path)


def test_results_are_on_disk_as_they_come_and_a_name_stays_text():
    results, exercise = Results(), generated_exercise(LEVELS[0], 5)
    p = exercise.material.reference.picks[0]
    marks = mark_picks([replace(p, time=p.time - nanoseconds(0.1))], exercise.material)
    results.add("=SUM(A1)", exercise, marks, ())
    results.add("=SUM(A1)", exercise, marks, {"refine"}, submitted=False)
    with results.path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = ("student", "attempt", "submitted", "assisted", "phase", "error_s", "score")
    assert [tuple(row[name] for name in columns) for row in rows[::3]] == [
        ("'=SUM(A1)", "1", "yes", "", "P", "-0.1", "75"),
        ("'=SUM(A1)", "2", "no", "refine", "S", "", "0"),
    ]
    assert results.scores == [38]


@pytest.mark.parametrize("end", [0, -1])
def test_the_sandbox_holds_both_arrivals_with_every_slider_at_an_end(end):
    settings = replace(START, surface_waves=True, **{dial.field: dial.values[end] for dial in DIALS})
    material = sandbox_material(settings)
    assert [pick.phase for pick in material.reference.picks] == ["P", "S"]
    assert material.span == sandbox_material(START).span
