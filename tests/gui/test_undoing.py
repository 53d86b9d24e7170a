import threading
from contextlib import closing
from dataclasses import replace

import pytest

from seisviewer.model.event import EventState
from seisviewer.review.review import Review
from tests.review.catalogues import sequence


@pytest.fixture
def confirmed(empty, tmp_path):
    """A window on 250 events that were confirmed in one step."""
    with closing(Review()) as review:
        review.change("Add", [replace(event, state=EventState.UNREVIEWED) for event in sequence(250)])
        review.forget_history()
        review.change("Confirm", [replace(event, state=EventState.CONFIRMED) for event in review.events()])
        review.save_as(tmp_path / "many.seisviewer")
    empty.open(review=tmp_path / "many.seisviewer")
    yield empty
    # Its neighbours would otherwise be drawn from the closed review.
    empty.window.hide()


def states(driver):
    """In the window, which must be what the file has."""
    with closing(Review.open(driver.session.review.path, own=False)) as stored:
        assert list(stored.events()) == list(driver.session.review.events())
        assert stored.history == driver.session.review.history
    return {summary.state for summary in driver.session.review.summaries.values()}


def test_a_large_step_is_undone_and_redone_off_the_windows_thread(confirmed, monkeypatch):
    threads, prepare = [], Review.prepare_swap
    monkeypatch.setattr(
        Review, "prepare_swap", lambda *given: threads.append(threading.current_thread()) or prepare(*given)
    )
    confirmed.press("Ctrl+Z")
    assert states(confirmed) == {EventState.UNREVIEWED}
    confirmed.press("Ctrl+Shift+Z")
    assert states(confirmed) == {EventState.CONFIRMED}
    assert len(threads) == 2
    assert threading.main_thread() not in threads


def test_an_edit_made_meanwhile_stays_and_the_undo_is_not_done(confirmed):
    event = next(confirmed.session.review.events())
    confirmed.services.undoing.undo()
    confirmed.session.commit("Comment", [replace(event, comment="felt")])
    confirmed.settle()
    assert confirmed.notices == ["Undo of “Confirm”: not done, since an edit came meanwhile."]
    assert (states(confirmed), confirmed.session.review.event(event.id).comment) == ({EventState.CONFIRMED}, "felt")


def test_work_that_joins_the_step_meanwhile_is_undone_with_it(confirmed):
    review = confirmed.session.review
    event = next(review.events())
    confirmed.services.undoing.undo()
    confirmed.session.commit("Confirm", [replace(event, comment="late")], continuing=True)
    confirmed.settle()
    assert (states(confirmed), review.event(event.id).comment) == ({EventState.UNREVIEWED}, event.comment)
    confirmed.press("Ctrl+Shift+Z")
    assert review.event(event.id).comment == "late"


def test_a_cancelled_undo_changes_nothing(confirmed):
    confirmed.services.undoing.undo()
    confirmed.services.jobs.cancel_labelled()
    confirmed.settle()
    assert (states(confirmed), confirmed.session.review.undo_label) == ({EventState.CONFIRMED}, "Confirm")
