"""A lesson's task can withhold what would give it away."""

import pytest

from seisviewer.gui.lessons.lesson_run import LessonRun
from seisviewer.model.errors import FileError
from seisviewer.teaching.lesson import prepare
from seisviewer.teaching.lesson_file import read_lesson
from tests.gui.test_teaching import page_of, place

LESSON = """
title = "Find S"
[data]
distance_km = 40
[[step]]
title = "S"
text = "Look at the curves."
picks = ["P"]
origin = true
zoom = ["P-1", "S+3"]
panels = ["{panel}", "comparison"]
display = {{ predicted = true }}
[step.task]
kind = "pick"
prompt = "Pick S."
picks = ["S"]
withhold = {aids}
"""


def start(driver, folder, panel, *aids):
    path = folder / "find-s.toml"
    path.write_text(LESSON.format(panel=panel, aids=list(aids)), encoding="utf-8")
    lesson, classroom = read_lesson(path), driver.services.classroom
    classroom.start(LessonRun(classroom, lesson, prepare(lesson)))
    return page_of(driver), driver.panel(panel).view


def marks_in_sight(driver, view):
    """A ▲, a search window, a row of the comparison, and the predicted arrivals."""
    driver.settle()
    shown = view.chart.picks, view.searches, driver.panel("comparison").table.rows, driver.view.display.predicted
    return [bool(each) for each in shown]


@pytest.mark.parametrize("panel", ["tc", "curves"])
def test_marks_come_back_with_a_pass_or_the_answer_and_go_again_with_reset(empty, tmp_path, panel):
    page, view = start(empty, tmp_path, panel, "marks")
    empty.click(page.check)
    assert not any(marks_in_sight(empty, view))
    assert view.chart.rows
    assert not any(row.opinions for row in view.chart.rows)
    assert list(empty.view.shading) == ["P-window"] * (panel == "tc")
    empty.click(page.solve)
    assert all(marks_in_sight(empty, view))
    assert ("S search" in empty.view.shading) == (panel == "tc")
    empty.click(page.reset)
    assert not any(marks_in_sight(empty, view))
    place(empty, "S", page.run.ready.material.reference.picks[1].time)
    empty.click(page.check)
    assert all(marks_in_sight(empty, view))


def test_read_outs_are_withheld_apart_from_marks_and_leaving_gives_all_back(empty, tmp_path):
    page, view = start(empty, tmp_path, "rectilinearity", "readouts")
    assert (all(marks_in_sight(empty, view)), view.summary) == (True, "")
    empty.click(page.leave)
    assert not empty.view.display.withheld


def test_a_lesson_that_withholds_nothing_shows_everything(empty, tmp_path):
    _, view = start(empty, tmp_path, "rectilinearity")
    assert all(marks_in_sight(empty, view))
    assert "back azimuth" in view.summary


def test_an_unknown_aid_is_refused_with_the_known_ones(empty, tmp_path):
    with pytest.raises(FileError, match="step 1, task: each of withhold must be one of marks, readouts, warnings"):
        start(empty, tmp_path, "tc", "answers")
