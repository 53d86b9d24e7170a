import re
from dataclasses import replace

import pytest

from seisviewer.model import edits
from seisviewer.model.pick import Polarity
from seisviewer.model.times import nanoseconds
from seisviewer.pipeline import solution
from seisviewer.teaching import tasks
from seisviewer.teaching.library import find_lessons
from tests.teaching.shipped import LESSONS, answers, done_right, step_titled, steps_of, untouched


def test_all_twelve_load_and_between_them_use_every_kind_of_task():
    library = find_lessons()
    assert (len(library.lessons), library.faults) == (12, ())
    assert {type(step.task) for lesson in library.lessons for step in lesson.steps} == set(tasks.Task.__args__)


@pytest.mark.parametrize("name", LESSONS)
def test_every_task_fails_before_the_right_action_and_passes_after_it(name):
    for ready in steps_of(name):
        before, after = (ready.step.task.check(attempt(ready)) for attempt in (untouched, done_right))
        assert (before.passed, bool(before.text), after.passed) == (False, True, True), ready.step.title


@pytest.mark.parametrize("name", LESSONS)
def test_every_foreseen_wrong_answer_fails_with_its_own_explanation(name):
    for ready in steps_of(name):
        task = ready.step.task
        wrong = [(choice.text, choice.why) for choice in getattr(task, "choices", ()) if not choice.right]
        for answer, why in [*wrong, *getattr(task, "slips", ())]:
            assert task.check(untouched(ready)._replace(answer=str(answer)))[:2] == (False, why)


def test_the_right_choice_is_not_always_in_one_place():
    asked = [step.task for lesson in LESSONS.values() for step in lesson.steps if hasattr(step.task, "choices")]
    places = [[choice.right for choice in task.choices].index(True) for task in asked]
    assert max(map(places.count, range(3))) < len(places) / 2


@pytest.mark.parametrize("name", LESSONS)
def test_the_right_choice_does_not_stand_out_by_its_length(name):
    asked = [step.task.choices for step in LESSONS[name].steps if isinstance(step.task, tasks.ChoiceTask)]
    lengths = [[max(len(c.text) for c in each if c.right is right) for right in (True, False)] for each in asked]
    assert all(right <= 1.3 * wrong for right, wrong in lengths)
    assert sum(right > wrong for right, wrong in lengths) <= (len(asked) + 1) // 2


@pytest.mark.parametrize("name", LESSONS)
def test_a_number_that_is_asked_for_is_not_in_the_words_of_its_step(name):
    for step in LESSONS[name].steps:
        if isinstance(task := step.task, tasks.NumberTask):
            words = " ".join([step.title, step.text, step.prompt, step.hint, *dict(step.shading)])
            stated = re.findall(rf"(\d+(?:\.\d+)?)\s?{re.escape(task.unit)}(?![\w/])", words)
            assert not [each for each in stated if abs(float(each) - task.answer) <= task.tolerance], step.title


@pytest.mark.parametrize("name", LESSONS)
def test_an_onset_that_is_asked_for_is_in_sight_off_centre_and_was_not_picked_in_an_earlier_step(name):
    steps = steps_of(name)
    for number, ready in enumerate(steps):
        for answer in answers(ready):
            earlier = {(pick.channel, pick.time) for each in steps[:number] for pick in each.event.picks}
            assert (answer.channel, answer.time) not in earlier, ready.step.title
            if answer.station_id == ready.station:
                share = (answer.time - ready.zoom.start) / (ready.zoom.end - ready.zoom.start)
                assert 0.05 < abs(share - 0.5) < 0.45, ready.step.title


@pytest.mark.parametrize(
    ("typed", "passed"), [("300", True), ("-60", True), (" 289,5 °", True), ("320", False), ("nan", False), ("", False)]
)
def test_an_angle_is_read_as_people_type_it(typed, passed):
    ready = step_titled("particle-motion", "Where did")
    assert ready.step.task.check(untouched(ready)._replace(answer=typed)).passed is passed


def test_a_wrong_first_motion_fails():
    ready = step_titled("p-and-s", "first motion")
    event = edits.with_picks(ready.event, [replace(ready.event.picks[0], polarity=Polarity.DOWN)])
    verdict = ready.step.task.check(untouched(ready)._replace(event=event))
    assert not verdict.passed
    assert "first motion is up" in verdict.text


def test_rejecting_a_sound_pick_as_well_fails():
    ready = step_titled("wadati-and-location", "wrong")
    attempt = done_right(ready)
    event = edits.with_picks(attempt.event, [edits.rejected(attempt.event.picks[0])])
    assert "sound pick" in ready.step.task.check(attempt._replace(event=event)).text


def test_a_location_from_careless_picks_fails():
    ready = step_titled("wadati-and-location", "Locate")
    attempt = done_right(ready)
    late = [replace(pick, time=pick.time + nanoseconds(0.9)) for pick in attempt.event.picks[:2]]
    event = solution.relocated(edits.with_picks(attempt.event, late), ready.material.setup)
    verdict = ready.step.task.check(attempt._replace(event=event))
    assert not verdict.passed
    assert "km from the true one" in verdict.text
