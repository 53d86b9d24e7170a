"""The shipped lessons, prepared once, and how a student would do each task."""

from dataclasses import replace
from functools import cache

from seisviewer.model import edits, slots
from seisviewer.model.resources import resource_path
from seisviewer.pipeline import solution
from seisviewer.teaching import tasks
from seisviewer.teaching.lesson import prepare
from seisviewer.teaching.lesson_file import read_lesson
from seisviewer.teaching.scene import named_picks

LESSONS = {lesson.name: lesson for lesson in map(read_lesson, sorted(resource_path("lessons").glob("*.toml")))}


@cache
def steps_of(name):
    return prepare(LESSONS[name])


def step_titled(name, words):
    (ready,) = [ready for ready in steps_of(name) if words in ready.step.title]
    return ready


def answers(ready):
    """The onsets that the student is to find: not those on show, of which only the first motion is asked."""
    task, shown = ready.step.task, {pick.time for pick in ready.event.picks}
    asked = named_picks(ready.material, task.picks) if isinstance(task, tasks.PickTask) else ()
    return [pick for pick in asked if pick.time not in shown]


def untouched(ready):
    return tasks.Attempt(ready.material, ready.event, ready.step.scene.look)


def done_right(ready):
    attempt, task, material = untouched(ready), ready.step.task, ready.material
    if isinstance(task, tasks.ChoiceTask):
        return attempt._replace(answer=next(choice.text for choice in task.choices if choice.right))
    if isinstance(task, tasks.NumberTask):
        return attempt._replace(answer=str(task.answer))
    if isinstance(task, tasks.DisplayTask):
        return attempt._replace(look=replace(attempt.look, **dict(task.wanted)))
    if isinstance(task, tasks.RejectTask):
        wrong = [slots.existing(ready.event, *slots.slot(pick)) for pick in named_picks(material, task.picks)]
        return attempt._replace(event=edits.with_picks(ready.event, map(edits.rejected, wrong)))
    picks = named_picks(material, task.picks) if isinstance(task, tasks.PickTask) else material.reference.picks[:8]
    return attempt._replace(event=solution.relocated(edits.with_picks(ready.event, picks), material.setup))
