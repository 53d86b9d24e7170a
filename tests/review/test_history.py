import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model import edits, slots
from seisviewer.model.pick import Polarity, Status
from seisviewer.review.review import Review
from tests.review.samples import FULL_SETUP, automatic, plain_event

PICK_EDITS = {
    "accept": lambda event, pick, n: edits.with_picks(event, [edits.accepted(pick, "me")]),
    "reject": lambda event, pick, n: edits.with_picks(event, [edits.rejected(pick)]),
    "restore": lambda event, pick, n: edits.with_picks(event, [edits.restored(pick)]),
    "move": lambda event, pick, n: edits.with_picks(event, [edits.moved(pick, pick.time + n)]),
    "quality": lambda event, pick, n: edits.with_picks(event, [edits.described(pick, quality=n % 5)]),
    "place": lambda event, pick, n: edits.with_picks(event, [slots.placed(event, pick.channel, "PmP", pick.time + n)]),
    "delete": lambda event, pick, n: edits.without_picks(event, {pick.id}),
    "auto": lambda event, pick, n: slots.with_automatic(event, [automatic("A", "P", n)], {pick.station_id}),
}
STEPS = st.lists(
    st.tuples(st.sampled_from([*PICK_EDITS, "add", "remove", "setup", "undo", "redo"]), st.integers(0, 99)), max_size=25
)


def play(review, steps):
    for kind, n in steps:
        events = list(review.events())
        event = events[n % len(events)] if events else None
        if kind in ("undo", "redo"):
            getattr(review, kind)()
        elif kind == "setup":
            review.change(kind, setup=replace(FULL_SETUP, station_list=FULL_SETUP.station_list * (n % 2)))
        elif kind == "add" or event is None:
            review.change("add", [plain_event(f"new {n}", n)], continuing=n % 2 == 0)
        elif kind == "remove":
            review.change(kind, removed=[event.id])
        elif event.picks:
            review.change(kind, [PICK_EDITS[kind](event, event.picks[n % len(event.picks)], n)])


def state(review):
    return list(review.events()), review.setup, review.summaries.copy()


def started():
    review = Review()
    review.change("Import", [plain_event("one"), plain_event("two", 60)])
    review.forget_history()
    return review


@given(STEPS)
def test_undoing_everything_restores_the_start_and_redoing_the_end(steps):
    with closing(started()) as review:
        start = state(review)
        play(review, steps)
        end, undone = state(review), 0
        while review.undo():
            undone += 1
        assert state(review) == start
        for _ in range(undone):
            review.redo()
        assert state(review) == end


@given(STEPS)
def test_reopening_gives_the_same_review(steps):
    with tempfile.TemporaryDirectory() as folder, closing(started()) as review:
        review.save_as(Path(folder, "r.seisviewer"))
        play(review, steps)
        with closing(Review.open(review.path, own=False)) as reopened:
            assert state(reopened) == state(review)


@given(STEPS)
def test_undo_and_redo_go_on_after_reopening(steps):
    with tempfile.TemporaryDirectory() as folder, closing(started()) as review:
        review.save_as(path := Path(folder, "r.seisviewer"))
        start, review.author = state(review), "an analyst"
        play(review, steps)
        while review.redo():
            pass
        end = state(review)
        review.close()
        for step, wanted in ((Review.undo, start), (Review.redo, end)):
            with closing(Review.open(path)) as reopened:
                while step(reopened):
                    pass
                assert state(reopened) == wanted
        assert reopened.history == review.history
        assert all(entry.author == "an analyst" and entry.time for entry in reopened.history)


@given(STEPS)
def test_what_the_analyst_set_survives_rejecting_restoring_and_a_picker_run(steps):
    with closing(started()) as review:
        play(review, steps)
        for event in review.events():
            there_and_back = edits.with_picks(event, (edits.restored(edits.rejected(pick)) for pick in event.picks))
            found = [automatic(station, phase, 9) for station in "ABC" for phase in "PS"]
            after = slots.with_automatic(there_and_back, found, {pick.station_id for pick in found})
            now = {pick.id: pick for pick in after.picks}
            for pick in (pick for pick in event.picks if pick.edited or pick.status is Status.ACCEPTED):
                assert now[pick.id] == replace(pick, status=Status.ACCEPTED, status_before_rejection=None)


def test_adopting_or_refining_keeps_what_the_analyst_set():
    event = plain_event()
    mine = edits.described(event.picks[0], quality=4, polarity=Polarity.UNKNOWN)
    offer = automatic("A", "P", 1.5, polarity=Polarity.UP, uncertainty_s=0.1)
    for pick in (slots.adopted(edits.with_picks(event, [mine]), offer), edits.refined(mine, offer)):
        assert (pick.time, pick.uncertainty_s, pick.quality, pick.polarity) == (offer.time, 0.1, 4, Polarity.UNKNOWN)


@given(STEPS)
def test_a_picker_run_never_touches_a_judged_pick(steps):
    with closing(started()) as review:
        play(review, steps)
        for event in review.events():
            found = [automatic(station, phase, 9) for station in "ABD" for phase in "PS"]
            after = slots.with_automatic(event, found, {pick.station_id for pick in (*event.picks, *found)})
            judged = [pick for pick in event.picks if pick.status is not Status.AUTOMATIC]
            assert [pick for pick in after.picks if pick.status is not Status.AUTOMATIC] == judged
            assert not {slots.slot(pick) for pick in judged} & {slots.slot(p) for p in after.picks if p not in judged}


def test_an_edit_that_changes_nothing_is_no_step():
    with closing(started()) as review:
        assert review.change("Accept", list(review.events())) is None
        assert review.undo_label == ""


def test_a_run_that_delivers_in_parts_is_one_step_until_an_edit_comes_between():
    with closing(started()) as review:
        for n, label in enumerate(("Detect", "Detect", "Add", "Detect")):
            review.change(label, [plain_event(str(n), 200 + n)], continuing=n > 0)
        assert [(review.undo().label, len(review.summaries)) for _ in range(3)] == [
            ("Detect", 5),
            ("Add", 4),
            ("Detect", 2),
        ]
