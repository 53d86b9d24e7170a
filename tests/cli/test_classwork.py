"""`exercise` and `results`."""

import csv
import json
import random
import shutil
import zipfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from seisviewer.formats.loading import load, load_waveforms
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import MANUAL, Pick, Status
from seisviewer.model.record import Channel, Record, Segment, WaveformsInMemory, read_records
from seisviewer.model.times import iso_time, nanoseconds
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review
from seisviewer.teaching.classwork.exercise_file import answers_path, read_exercise
from seisviewer.teaching.classwork.hand_in import EventAttempt, WorkInProgress, read_hand_in, write_hand_in
from seisviewer.teaching.classwork.making import ExerciseOrder, make_exercise
from seisviewer.teaching.exercises import teachers_exercises
from seisviewer.teaching.results import Results
from seisviewer.teaching.scoring import mark_picks
from tests.teaching.teacher import two_event_review

LAB = Path("lab.seisviewer-exercise")
STORED = Path(__file__).with_name("classwork")


@pytest.fixture
def review(tmp_path):
    (folder := tmp_path / "lecturer").mkdir()
    (tmp_path / "in").mkdir()
    return two_event_review(folder)


def picked(references, p=0.0, s=0.0):
    """A student who is so many seconds late; None leaves the phase out."""
    late = {"P": p, "S": s}
    return tuple(
        Pick(one.channel, one.wave, one.time + nanoseconds(late[one.wave]), status=Status.ACCEPTED, method=MANUAL)
        for one in references
        if late[one.wave] is not None
    )


def hand_in(student, events, name=None, **errors):
    exercise = read_exercise(LAB)
    work = WorkInProgress(exercise, student)
    for assigned, event in zip(exercise.events, events, strict=False):
        work.keep(EventAttempt(assigned.brief.key, picked(event.picks, **errors)))
    write_hand_in(path := Path("in", f"{name or student}.seisviewer-hand-in"), work.hand_in)
    return path


def table(path="marks.csv"):
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def edit(path, change):
    with closing(Review.open(path)) as opened:
        opened.change("Edit", [change(event) for event in opened.events()])


def test_an_exercise_holds_the_very_samples_and_needs_no_other_file(cli, review):
    path, events = review
    Path("brief.txt").write_text("Mind the coda.", encoding="utf-16")
    ended = cli("exercise", path, "-o", LAB, "--instructions", "brief.txt")
    assert (ended.code, ended.out[0], ended.err) == (0, f"Wrote {LAB}: 2 events, 3 stations, 12 picks.", [])
    source, _ = load_waveforms([shutil.copy(path.with_suffix(".mseed"), "copy.mseed")])
    shutil.rmtree(path.parent)
    exercise = read_exercise(LAB)
    assert (exercise.title, exercise.instructions) == ("lab", "Mind the coda.")
    for assigned, event in zip(exercise.events, events, strict=True):
        material = assigned.material
        assert {(p.channel, p.time) for p in material.reference.picks} == {(p.channel, p.time) for p in event.picks}
        assert all(material.setup.stations.find(station).position for station in material.stations)
        for task in assigned.brief.stations:
            assert all(task.window.holds(material.pick(task.station, wave).time) for wave in "PS")
        ours, theirs = (
            [c for r in read_records(w, material.span) for c in r.channels] for w in (material.waveforms, source)
        )
        assert len(ours) == 9
        for one, other in zip(ours, theirs, strict=True):
            assert (one.id, one.span) == (other.id, other.span)
            assert np.array_equal(one.main_segment.samples, other.main_segment.samples)


@pytest.mark.parametrize(("flags", "has_answers"), [((), True), (("--no-answers",), False)])
def test_the_answers_are_in_the_file_only_if_wanted_and_their_author_never(cli, review, flags, has_answers):
    path, (event, _) = review
    cli("exercise", path, "-o", LAB, *flags)
    text = zipfile.ZipFile(LAB).read("exercise.json").decode()
    assert {str(one.time) in text for one in event.picks} == {has_answers}
    assert ('"origins"' in text, "the lecturer" in text) == (has_answers, False)
    assert read_exercise(answers_path(read_exercise(LAB).id)).has_answers


def test_the_table_shows_each_students_known_errors(cli, review):
    path, events = review
    cli("exercise", path, "-o", LAB, "--no-answers")
    hand_in("late", events, p=0.15, s=0.3)
    hand_in("exact", events)
    hand_in("=half", events[:1], "half", s=None)
    assert cli("results", "in", "-o", "marks.csv", "--each-pick", "picks.csv").code == 0
    columns = ("student", "score", "event_scores", "missed", "p_median_error_s", "s_median_error_s", "remarks")
    assert [tuple(row[name] for name in columns) for row in table()] == [
        ("'=half", "25", "50; 0", "9", "0.0", "", "no picks in second"),
        ("exact", "100", "100; 100", "0", "0.0", "0.0", ""),
        ("late", "50", "50; 50", "0", "0.15", "0.3", ""),
    ]
    late = [(row["phase"], row["error_s"]) for row in table("picks.csv") if row["student"] == "late"]
    assert late == [("P", "0.15"), ("S", "0.3")] * 6


def test_marking_elsewhere_needs_the_answers_and_says_so(cli, review, monkeypatch, tmp_path):
    cli("exercise", review[0], "-o", LAB, "--no-answers")
    hand_in("one", review[1])
    answers = answers_path(read_exercise(LAB).id)
    monkeypatch.setenv("SEISVIEWER_HOME", str(tmp_path / "another computer"))
    ended = cli("results", "in", LAB, "-o", "marks.csv")
    assert (ended.code, len(ended.err), Path("marks.csv").exists()) == (1, 1, False)
    assert "12 picks by one for “lab”, whose answers are not on this computer" in ended.err[0]
    assert cli("results", "in", answers, "-o", "marks.csv").code == 0


def test_only_reviewed_picks_with_weight_become_answers(cli, review):
    path, (first, _) = review
    changes = {first.picks[0].id: {"quality": 4}, first.picks[1].id: {"status": Status.AUTOMATIC}}
    unreviewed = {"status": Status.AUTOMATIC}

    def spoilt(event):
        picks = (replace(p, **(changes.get(p.id, {}) if event.name == "first" else unreviewed)) for p in event.picks)
        return replace(event, picks=tuple(picks))

    edit(path, spoilt)
    ended = cli("exercise", path, "-o", LAB)
    assert ("1 event, " in ended.out[0], "4 picks" in ended.out[0]) == (True, True)
    assert all(
        part in ended.err[0] for part in ("1 event with no accepted", "1 pick of quality 4", "1 pick not reviewed")
    )
    ended = cli("exercise", path, "-o", "none.seisviewer-exercise", "--event", "second")
    assert (ended.code, ended.err) == (
        1,
        [f"seisviewer: {path}: has no accepted P or S pick of quality 0–3 to serve as an answer"],
    )


def test_an_answer_with_a_warning_is_pointed_out(cli, review):
    path, (first, _) = review
    s = next(pick for pick in first.picks if pick.wave == "S")
    early = replace(s, time=min(pick.time for pick in first.picks) - nanoseconds(2))
    edit(path, lambda event: replace(event, picks=tuple(early if p.id == s.id else p for p in event.picks)))
    assert f"S at {s.channel.station} in first" in cli("exercise", path, "-o", LAB).err[0]


def test_nearest_keeps_the_first_stations_to_record_each_event(cli, review):
    path, (first, _) = review
    cli("exercise", path, "-o", LAB, "--nearest", 1)
    earliest = min(first.picks, key=lambda pick: pick.time).station_id
    for event in read_exercise(LAB).events:
        assert {extent.channel.station_id for extent in event.material.waveforms.extents} == {earliest}
        assert [station.id for station in event.material.setup.station_list] == [earliest]


def test_corrected_answers_mark_earlier_hand_ins_on_what_they_were_asked(cli, review):
    path, events = review
    held_back = {events[0].picks[0].id, events[1].picks[0].id}

    def version(quality, late_s):
        def changed(event):
            original = next(one for one in events if one.id == event.id)
            picks = (
                replace(p, time=p.time + nanoseconds(late_s), quality=quality * (p.id in held_back))
                for p in original.picks
            )
            return replace(event, picks=tuple(picks))

        edit(path, changed)
        cli("exercise", path, "-o", LAB)

    version(4, 0.5)
    hand_in("one", [replace(event, picks=event.picks[1:]) for event in events])
    shutil.copy(LAB, "in")
    version(0, 0)
    ended = cli("results", "in", "-o", "marks.csv")
    (row,) = table()
    assert (row["score"], row["picks_asked"], "earlier version" in row["remarks"]) == ("100", "10", True)
    assert "the marks use its newest answers" in ended.err[0]


def test_a_second_hand_in_replaces_the_first_but_a_namesakes_does_not(cli, review, user_folder):
    path, events = review
    cli("exercise", path, "-o", LAB)
    hand_in("twice", events, "z first try", p=1)
    hand_in("Twice ", events, "a second try")
    hand_in("same name", events, "b", p=0.1)
    shutil.rmtree(user_folder / "classwork")
    hand_in("same name", events, "c", p=0.2)
    hand_in("twin", events, p=0.2)
    cli("results", "in", "-o", "marks.csv")
    assert [
        (row["student"], row["p_median_error_s"], row["remarks"].replace(".seisviewer-hand-in", "")) for row in table()
    ] == [
        ("same name", "0.1", "the same name is on in/c"),
        ("same name", "0.2", "the same name is on in/b; every pick is the same as that of twin"),
        ("twice", "0.0", "replaces the earlier in/z first try"),
        ("twin", "0.2", "every pick is the same as that of same name"),
    ]


def test_bad_files_are_named_the_rest_are_marked_and_no_hand_in_is_overwritten(cli, review):
    cli("exercise", review[0], "-o", LAB)
    good = hand_in("good", review[1])
    Path("in/cut.seisviewer-hand-in").write_bytes(good.read_bytes()[:500])
    Path("in/later.json").write_text(good.read_text().replace('"seisviewer_hand_in": 1', '"seisviewer_hand_in": 2'))
    Path("in/essay.txt").write_text("P comes first.")
    for _ in range(2):
        ended = cli("results", "in", "-o", "in/marks.csv")
    assert (ended.code, [row["student"] for row in table("in/marks.csv")]) == (0, ["good"])
    causes = ("cut.seisviewer-hand-in: is a damaged", "later.json: was made by a later version", "essay.txt: is not a")
    assert len(ended.err) == 3
    assert all(any(cause in line for line in ended.err) for cause in causes)
    assert (cli("results", "in", "-o", good).code, read_hand_in(good).student) == (1, "good")


def test_a_zip_of_hand_ins_and_pick_files_is_marked(cli, review):
    path, events = review
    cli("exercise", path, "-o", LAB)
    hand_in("one", events)
    rows = (f"{p.channel.station},{p.phase},{iso_time(p.time)}" for e in events for p in picked(e.picks, p=-0.1))
    Path("in/two.csv").write_text("\n".join(["station,phase,time", *rows]))
    shutil.make_archive("download", "zip", "in")
    assert cli("results", "download.zip", "-o", "marks.csv").code == 0
    assert [(row["student"], row["missed"], row["p_median_error_s"]) for row in table()] == [
        ("one", "0", "0.0"),
        ("two", "0", "-0.1"),
    ]


def test_a_students_work_is_marked_and_never_imported_into_the_answers(cli, review):
    path, events = review
    cli("exercise", path, "-o", LAB)
    results, (exercise, _) = Results(), teachers_exercises(path)
    for late_s in (0.2, 0):
        results.add("one", exercise, mark_picks(picked(events[0].picks, p=late_s), exercise.material), {"refine"})
    results.write(Path("practice.csv"))
    cli("results", "practice.csv", LAB, "-o", "marks.csv", "--each-pick", "each.csv")
    assert [(row["student"], row["p_median_error_s"], row["assisted"]) for row in table()] == [("one", "0.2", "refine")]
    Path("resaved.csv").write_text(Path("practice.csv").read_text().replace(",", ";"), encoding="utf-16")
    for file in ("practice.csv", "resaved.csv", "each.csv", "marks.csv", LAB, hand_in("two", events)):
        loaded = load([file])
        assert (loaded.events, [line.read for line in loaded.report]) == ([], [False])
        assert any(words in loaded.report[0].text for words in ("not imported", "open it by itself"))


def test_no_damage_to_either_file_gives_anything_but_an_error_that_names_it(cli, review):
    cli("exercise", review[0], "-o", LAB, "--nearest", 1)
    work, chance, refused = json.loads(hand_in("one", review[1]).read_text()), random.Random(0), 0
    with zipfile.ZipFile(LAB) as whole:
        members = {name: whole.read(name) for name in whole.namelist()}

    def spoilt(value):
        if isinstance(value, dict | list) and value and chance.random() < 0.85:
            key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
            (copy := value.copy())[key] = spoilt(value[key])
            return copy
        return chance.choice([None, [], {}, "../x", -1, 1e300, 10**30, float("nan")])

    for _ in range(150):
        Path("bad-hand-in").write_text(json.dumps(spoilt(work)))
        with zipfile.ZipFile("bad-exercise", "w") as bad:
            contents = json.dumps(spoilt(json.loads(members["exercise.json"])))
            for name, data in (members | {"exercise.json": contents}).items():
                bad.writestr(name, data)
        for read, name in ((read_hand_in, "bad-hand-in"), (read_exercise, "bad-exercise")):
            try:
                read(Path(name))
            except FileError as error:
                refused += error.path == name
    assert refused > 150
    Path("cut").write_bytes(LAB.read_bytes()[:-200])
    with pytest.raises(FileError, match="cut: is a damaged or incomplete exercise"):
        read_exercise(Path("cut"))


def test_two_windows_of_one_student_lose_nothing_and_cannot_undo_a_submission(cli, review):
    cli("exercise", review[0], "-o", LAB)
    exercise = read_exercise(LAB)
    (first, second), picks = (event.brief.key for event in exercise.events), picked(review[1][0].picks)
    one, other = WorkInProgress(exercise, "one"), WorkInProgress(exercise, "one")
    one.keep(submitted := EventAttempt(first, picks, submitted=True))
    other.keep(draft := EventAttempt(second, picks[:1]))
    other.keep(EventAttempt(first, picks[:2]))
    assert set(WorkInProgress(exercise, "ONE").hand_in.attempts) == {submitted, draft}
    one.path.write_text("{")
    again = WorkInProgress(exercise, "one")
    assert "damaged" in again.fault.cause
    again.keep(draft)
    assert sorted(file.read_text()[:2] for file in one.path.parent.iterdir()) == ["{", '{"']


def test_files_of_format_1_go_on_opening(cli):
    assert cli("results", STORED, "-o", "marks.csv").code == 0
    (row,) = table()
    assert (row["p_median_error_s"], row["s_median_error_s"], row["wrong_first_motions"]) == ("0.1", "-0.2", "1")


def test_a_distant_earthquake_gets_a_long_record_and_a_slow_filter(cli, tmp_path):
    channel, p = ChannelId("XX", "FAR", "", "BHZ"), nanoseconds(1_600_000_720)
    noise = np.random.default_rng(0).normal(size=20 * 1800)
    record = Record(channel.station_id, (Channel(channel, (Segment(p - nanoseconds(900), 20.0, noise),)),))
    event = Event("far", (Pick(channel, "P", p, status=Status.ACCEPTED),), (Origin(p - nanoseconds(720)),))
    made, _ = make_exercise(ExerciseOrder(LAB), [event], Setup(), lambda _: WaveformsInMemory([record]))
    (one,) = made.events
    assert p - one.material.span.start >= nanoseconds(2 / one.brief.band[0]) >= nanoseconds(100)


def test_info_and_snapshot_take_an_exercise_under_any_name(cli, review, qapp):
    for name in (LAB, "lab.seisviewer"):
        cli("exercise", review[0], "-o", name, "--no-answers")
        assert cli("info", name).out == [
            f"read     {name}: Exercise “lab”: 2 events, 3 stations, 12 picks, without answers"
        ]
        assert cli("snapshot", name, "-o", "lab.svg").code == 0
        assert all(pick.channel.station in Path("lab.svg").read_text() for pick in review[1][0].picks)
    assert cli("info", hand_in("one", review[1])).out[0].endswith("Hand-in for “lab”: 12 picks by one")
