"""Every shipped lesson in the window: no task shows its answer, feedback fits, and the end leads on."""

import pytest
from PyQt6.QtTest import QTest

from seisviewer.gui.lessons.practice_run import PracticeRun
from seisviewer.gui.views.panels.methods.curve_view import CurveView
from seisviewer.model.times import seconds
from seisviewer.teaching import tasks
from seisviewer.teaching.library import find_lessons
from tests.gui.test_teaching import lesson, page_of
from tests.teaching.shipped import LESSONS, answers, done_right

NEAR_S = 0.3


def marked_times(driver, station):
    """Of everything that is drawn at an instant on the station's time axis."""
    times = [time for pick in driver.session.picks_at(station) for time in (pick.time, driver.session.ghost(pick))]
    times += [each.time for each in driver.session.assessment.suggestions_at(station)]
    if driver.view.display.predicted:
        times += [time for _, time in driver.services.state.predictions.at(station)]
    spans = list(driver.view.shading.values())
    for view in driver.window.findChildren(CurveView):
        if view.isVisible():
            times += [opinion.time for opinion, _ in view.opinion_areas()]
            spans += [*view.windows.values(), *view.searches.values()]
    times += [time for span in spans for time in (*span, (span.start + span.end) // 2)]
    return [time for time in times if time]


def marked_answers(driver, ready):
    return [
        answer.phase
        for answer in answers(ready)
        if any(abs(seconds(time - answer.time)) < NEAR_S for time in marked_times(driver, answer.station_id))
    ]


def fits(page):
    # The page takes its new height a moment after its text.
    QTest.qWait(40)
    return page.scroller.verticalScrollBar().maximum() == 0


@pytest.mark.parametrize("name", LESSONS)
def test_no_answer_is_marked_until_it_is_asked_for_and_all_feedback_fits_a_small_screen(empty, name):
    page = lesson(empty, name)
    for number, ready in enumerate(page.run.steps):
        page.run.go_to(number)
        empty.settle()
        task, title = ready.step.task, ready.step.title
        empty.click(page.check)
        assert marked_answers(empty, ready) == [], title
        if isinstance(task, tasks.RejectTask):
            assert not empty.session.assessment.warnings, title
        assert fits(page), title
        empty.click(page.solve)
        assert marked_answers(empty, ready) == [answer.phase for answer in answers(ready)], title
        assert fits(page), title
        if isinstance(task, tasks.ChoiceTask | tasks.NumberTask | tasks.DisplayTask):
            page.run.work.answer = done_right(ready).answer
            empty.click(page.check)
            assert (page.run.work.passed, fits(page)) == (True, True), title


def test_the_wadati_figures_and_the_warning_wait_for_the_answer(empty):
    page = lesson(empty, "wadati-and-location")
    figures = empty.panel("wadati").figures
    assert "1.7" not in figures.text()
    empty.click(page.check)
    empty.click(page.solve)
    assert "1.73" in figures.text()
    page.run.go_to(2)
    empty.click(page.check)
    empty.click(page.solve)
    assert list(empty.session.assessment.warnings) == [empty.pick("S04", "P").id]


def test_the_answer_to_a_location_shades_the_reference_picks_of_the_selected_station(empty):
    page = lesson(empty, "wadati-and-location", 3)
    empty.click(page.check)
    empty.click(page.solve)
    for reference in page.run.ready.material.reference.picks:
        empty.session.select_station(reference.station_id)
        assert empty.view.shading[f"reference {reference.wave}"].holds(reference.time)


def test_the_last_step_names_the_tasks_left_and_leads_to_the_next_lesson_or_to_practice(empty):
    first, second, *_, last = find_lessons().lessons

    def ending_of(each):
        page = lesson(empty, each.name, len(each.steps) - 1)
        assert not page.ending.isVisible()
        empty.click(page.check)
        empty.click(page.solve)
        return page.ending

    ending = ending_of(first)
    assert ending.words.words == f"Still to do: steps 1, 2, 3, 4, 5. Next comes **{second.title}**."
    empty.click(ending.onward)
    assert page_of(empty).run.lesson.name == second.name
    empty.click(ending_of(last).onward)
    assert isinstance(page_of(empty).run, PracticeRun)
