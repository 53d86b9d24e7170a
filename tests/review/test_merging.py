from contextlib import closing
from dataclasses import replace

import pytest

from seisviewer.model import edits
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Status, new_id
from seisviewer.model.times import SECOND
from seisviewer.review.merging import taken_in, undetected
from seisviewer.review.review import Review
from tests.review.samples import START, plain_event


@pytest.fixture
def review():
    with closing(Review()) as review:
        review.change("Import", [plain_event()])
        yield review


def imported(pick, shift=0):
    return replace(pick, time=pick.time + shift, status=Status.ACCEPTED, auto_time=None, method="imported", id=new_id())


def test_an_imported_pick_replaces_an_automatic_one_and_keeps_its_time_to_compare(review):
    (event,) = review.events()
    new = imported(event.picks[0], SECOND // 10)
    (merged,) = taken_in(review, [Event("from a file", (new,))])
    assert merged.id == event.id
    assert set(merged.picks) == {*event.picks[1:], replace(new, auto_time=event.picks[0].time)}


def test_the_analysts_pick_stays_beside_a_different_imported_one(review):
    (event,) = review.events()
    mine = edits.moved(event.picks[0], START)
    review.change("Move", [edits.with_picks(event, [mine])])
    theirs = imported(event.picks[0])
    (merged,) = taken_in(review, [Event("from a file", (theirs,))])
    assert {mine, theirs} <= set(merged.picks)


def test_importing_twice_adds_nothing(review):
    (event,) = review.events()

    def from_file():
        return [Event("x", tuple(map(imported, event.picks)), (Origin(START, 1.0, 2.0),))]

    assert review.change("Import", taken_in(review, from_file()))
    assert review.change("Import", taken_in(review, from_file())) is None


def test_an_event_at_another_time_is_another_event_even_under_the_same_name(review):
    later = plain_event("one", 3600)
    assert taken_in(review, [later]) == [later]


def test_two_incoming_events_never_merge_into_one(review):
    merged = taken_in(review, [plain_event("a", 1), plain_event("b", 8)])
    assert len({event.id for event in merged}) == 2


def test_detection_skips_events_that_are_known(review):
    again, new = plain_event("again", 1), plain_event("new", 9)
    assert list(undetected(review.summaries, [again, new])) == [new]
