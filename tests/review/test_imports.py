from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from seisviewer.formats.picks.registry import FORMATS, write_events
from seisviewer.formats.picks.selection import Selection
from seisviewer.formats.sources import SourceFile, content_digest
from seisviewer.formats.stations.write import write_stations
from seisviewer.model import edits, slots
from seisviewer.model.event import OWN_METHOD, Event, EventState, Magnitude, Origin
from seisviewer.model.pick import Onset, Polarity, Status, new_id
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND, Span
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from seisviewer.review.imports import memory, reading
from seisviewer.review.imports.differences import Changed, Resolution, Topic, decided, undecided
from seisviewer.review.imports.matching import undetected
from seisviewer.review.imports.plan import Incoming, plan_import
from seisviewer.review.imports.reading import Request
from seisviewer.review.imports.wording import described
from seisviewer.review.review import Review
from seisviewer.source.magnitude_scale import MagnitudeScale
from seisviewer.synthetic.demo import demo_event
from tests.review.samples import START, plain_event


@pytest.fixture
def review():
    with closing(Review()) as review:
        review.change("Import", [plain_event()])
        yield review


@pytest.fixture(scope="module")
def demo():
    return demo_event()


@pytest.fixture
def located(demo):
    """A located event whose picks are a picker's."""
    setup = Setup(tuple(demo.stations), demo.model)
    picks = [
        replace(
            p,
            time=p.time // 1000 * 1000,
            status=Status.AUTOMATIC,
            method="auto",
            quality=n % 5,
            uncertainty_s=0.0123456,
        )
        for n, p in enumerate(demo.truth.picks)
    ]
    event = solution.relocated(
        Event("e", tuple(replace(p, auto_time=p.time) for p in picks), span=demo.truth.span), setup
    )
    with closing(Review()) as review:
        review.change("Import", [event], setup=setup)
        yield review


def only(review):
    (event,) = review.events()
    return event


def edit(review, *picks, **fields):
    review.change("Edit", [replace(edits.with_picks(only(review), picks), **fields)])


def take_in(review, *events):
    change, outcome = plan_import(review, Incoming(events))
    review.apply(outcome.label, review.prepare(change))
    return outcome


def read_in(review, *paths, **options):
    read = reading.read_request(Request(paths, **options), review)
    change, outcome = plan_import(review, reading.incoming(read, review, WaveformsInMemory()))
    review.apply(outcome.label, review.prepare(change))
    return outcome


def export(review, path):
    write_events(events := list(review.events()), path)
    memory.remember_export(review, content_digest(path), memory.event_notes(memory.EXPORTED, {e.id: e for e in events}))


def decide(review, choice):
    pending = undecided(review)
    change = decided(review, dict.fromkeys(pending.differences, choice))
    review.apply(pending.label, review.prepare(change), continuing=True)


def imported(pick, shift=0):
    return replace(pick, time=pick.time + shift, status=Status.ACCEPTED, auto_time=None, method="imported", id=new_id())


def test_an_imported_pick_replaces_an_automatic_one_and_keeps_its_time_to_compare(review):
    event = only(review)
    old, new = event.picks[0], imported(event.picks[0], SECOND // 10)
    take_in(review, Event("from a file", (new,)))
    assert only(review) == edits.with_picks(event, [replace(new, auto_time=old.time, id=old.id)])


@pytest.mark.parametrize(
    ("choice", "shifts"), [(Resolution.KEEP, [-1]), (Resolution.TAKE, [0.3]), (Resolution.BOTH, [-1, 0.3])], ids=str
)
def test_the_analysts_pick_stands_until_they_decide(review, tmp_path, choice, shifts):
    old = only(review).picks[0]
    edit(review, edits.moved(old, old.time - SECOND))
    mine = only(review)
    write_events([Event("theirs", (imported(old, 3 * SECOND // 10), *mine.picks[1:]))], tmp_path / "theirs.obs")
    (difference,) = read_in(review, tmp_path / "theirs.obs").differences
    assert only(review) == mine
    assert described(difference).theirs.startswith("23:59:59.300 (+1.300 s)")
    decide(review, choice)
    times = [pick.time for pick in only(review).picks if slots.slot(pick) == slots.slot(old)]
    assert (times, undecided(review).differences) == ([old.time + round(s * SECOND) for s in shifts], ())
    review.undo()
    assert only(review) == mine


def test_an_imported_pg_leaves_the_automatic_pn(review):
    pn = replace(only(review).picks[0], phase="Pn")
    edit(review, pn)
    take_in(review, Event("x", (replace(imported(pn, 3 * SECOND // 2), phase="Pg"), *only(review).picks[1:])))
    assert {pick.phase for pick in only(review).picks if slots.slot(pick) == slots.slot(pn)} == {"Pn", "Pg"}


def test_importing_twice_adds_nothing(review):
    event = only(review)

    def from_file():
        return Event("x", tuple(imported(pick, SECOND // 5) for pick in event.picks), (Origin(START, 1.0, 2.0),))

    assert take_in(review, from_file()).picks == 6
    steps = list(review.history)
    assert (take_in(review, from_file()).differences, review.history) == ([], steps)


def test_an_event_at_another_time_is_another_event_even_under_the_same_name(review):
    assert [take_in(review, plain_event("one", offset_s)).new_events for offset_s in (3600, 600)] == [1, 1]


def test_two_incoming_events_never_merge_into_one(review):
    take_in(review, plain_event("a", 1), plain_event("b", 8))
    assert len(review.summaries) == 2


def test_an_aftershock_within_an_events_waveforms_is_not_taken_for_it(review):
    before = only(review)
    assert take_in(review, replace(plain_event("later", 12), span=None)).new_events == 1
    assert review.event(before.id) == before


def test_a_recording_finds_the_event_that_had_only_picks(review):
    edit(review, span=None)
    take_in(review, Event("file", span=(span := Span(START, START).padded(10, 60))))
    assert only(review).span == span


def test_detection_skips_events_that_are_known(review):
    again, new = plain_event("again", 1), plain_event("new", 9)
    assert list(undetected(review.summaries, [again, new])) == [new]


@pytest.mark.parametrize("name", [name for name, format in FORMATS.items() if not format.writes_folder])
@pytest.mark.parametrize("worked_on", [False, True])
def test_an_export_in_any_format_says_nothing_new(located, tmp_path, name, worked_on):
    """Written as the command line would, so that the review does not know the file."""
    a, b, c, d, e, *_ = only(located).picks
    if worked_on:
        changed = (
            edits.accepted(a),
            edits.rejected(b),
            edits.moved(c, c.time + 123_456_000),
            edits.described(e, unused=True),
        )
        edit(located, *changed, edits.described(d, polarity=Polarity.DOWN, onset=Onset.EMERGENT, quality=None))
    before = only(located)
    write_events([before], tmp_path / "out", name, selection=Selection.EVERYTHING, stations=located.setup.stations)
    outcome = read_in(located, tmp_path / "out")
    assert (outcome.differences, outcome.new_events) == ([], 0)
    assert (only(located).picks, only(located).origin) == (before.picks, before.origin)


@pytest.mark.parametrize("suffix", ["xml", "csv"])
def test_an_exchange_shows_who_changed_what(located, tmp_path, suffix):
    edit(located, *map(edits.accepted, only(located).picks))
    sent = only(located)
    export(located, tmp_path / f"sent.{suffix}")
    a, b, c, d, e, *_ = sent.picks
    corrected = (
        edits.moved(a, a.time + SECOND // 100),
        edits.rejected(b),
        edits.described(c, polarity=Polarity.UNKNOWN, quality=4),
    )
    write_events([edits.without_picks(edits.with_picks(sent, corrected), {e.id})], tmp_path / f"back.{suffix}")
    edit(located, edits.described(c, quality=0), my_d := edits.moved(d, d.time + SECOND))
    outcome = read_in(located, tmp_path / f"back.{suffix}")
    told = {each.mine.pick.id: (each.changed, each.suggestion) for each in outcome.differences}
    assert told == {
        a.id: (Changed.THERE, Resolution.TAKE),
        b.id: (Changed.THERE, Resolution.TAKE),
        c.id: (Changed.BOTH, Resolution.KEEP),
        e.id: (Changed.THERE, Resolution.KEEP),
    }
    assert outcome.own_edits == 1
    decide(located, Resolution.TAKE)
    now = only(located).picks
    assert (now[0].time, now[1].rejected, now[2].quality, now[3], now[4].rejected) == (
        corrected[0].time,
        True,
        4,
        my_d,
        True,
    )


def test_a_colleague_can_restore_what_was_rejected_after_the_first_reading(review, tmp_path):
    event = edits.with_picks(only(review), map(edits.accepted, only(review).picks))
    write_events([event], tmp_path / "first.xml")
    read_in(review, tmp_path / "first.xml")
    edit(review, edits.rejected(only(review).picks[0]))
    export(review, tmp_path / "sent.xml")
    write_events([replace(event, comment="looks fine to me")], tmp_path / "back.xml")
    (difference,) = read_in(review, tmp_path / "back.xml").differences
    assert (described(difference), difference.changed) == (("XX.A P", "rejected", "accepted"), Changed.THERE)
    assert only(review).comment == "looks fine to me"


def test_a_file_that_grows_brings_back_nothing_that_was_moved_or_deleted(tmp_path):
    def accepted(name, offset_s):
        return replace(event := plain_event(name, offset_s), picks=tuple(map(imported, event.picks)))

    events, path = [accepted("a", 0), accepted("b", 100)], tmp_path / "picks.csv"
    with closing(Review()) as review:
        write_events(events, path)
        read_in(review, path)
        a, b = review.events()
        mine = edits.without_picks(edits.with_picks(a, [edits.moved(a.picks[0], START)]), {a.picks[1].id})
        review.change("Edit", [mine], removed=[b.id])
        write_events([*events, accepted("c", 200)], path)
        outcome = read_in(review, path)
        assert (outcome.differences, [event.name for event in review.events()]) == ([], ["a", "c"])
        assert review.event(a.id) == mine
        asked = read_in(review, path, compare_all=True).differences
        assert [each.topic for each in asked] == [Topic.PICK, Topic.PICK, Topic.EVENT]
        decide(review, Resolution.TAKE)
        assert [len(event.picks) for event in review.events()] == [6, 6, 6]


def test_an_import_that_was_undone_can_be_made_again(review, tmp_path):
    write_events([plain_event("two", 100)], tmp_path / "two.csv")
    for _ in range(2):
        assert read_in(review, tmp_path / "two.csv").new_events == 1
        review.undo()


def test_nothing_joins_a_confirmed_event_unasked(review, tmp_path):
    edit(review, state=EventState.CONFIRMED)
    mine = only(review)
    theirs = (imported(mine.picks[0], SECOND // 5), replace(imported(mine.picks[1], SECOND), phase="PmP"))
    assert len(take_in(review, Event("theirs", theirs)).differences) == 2
    assert only(review) == mine


def test_what_was_edited_after_the_comparison_is_not_overwritten(review, tmp_path):
    old = edits.accepted(only(review).picks[0])
    edit(review, old)
    write_events([edits.with_picks(only(review), [edits.moved(old, old.time + SECOND // 2)])], tmp_path / "back.xml")
    shown = read_in(review, tmp_path / "back.xml").differences
    edit(review, later := edits.described(old, quality=3))
    review.apply("Import", review.prepare(decided(review, dict.fromkeys(shown, Resolution.TAKE))))
    assert only(review).picks[0] == later
    assert [each.mine.pick for each in undecided(review).differences] == [later]


def test_a_colleagues_review_is_imported_like_their_export(review, tmp_path):
    with closing(Review()) as theirs:
        theirs.change("Judge", [replace(only(review), state=EventState.FALSE)])
        theirs.save_as(tmp_path / "theirs.seisviewer")
    edit(review, edits.accepted(only(review).picks[0]))
    (difference,) = read_in(review, tmp_path / "theirs.seisviewer").differences
    assert described(difference) == ("State", "unreviewed", "false")


def test_a_station_that_would_move_is_asked_about_and_a_new_one_is_taken(located, demo, tmp_path):
    first, second, *_ = demo.stations
    moved, new = replace(first, latitude=first.latitude + 0.01), replace(second, id=second.id._replace(station="NEW"))
    write_stations([moved, second, new], tmp_path / "stations.xml")
    (difference,) = read_in(located, tmp_path / "stations.xml").differences
    stations = located.setup.stations
    assert (difference.topic, stations.find(first.id).latitude) == (Topic.STATION, first.latitude)
    assert stations.find(new.id)
    decide(located, Resolution.TAKE)
    assert located.setup.stations.find(first.id).latitude == pytest.approx(moved.latitude)


def test_a_model_replaces_one_that_was_read_but_not_one_that_was_edited(review, tmp_path):
    for vp in (5, 6, 7):
        (tmp_path / f"{vp}.csv").write_text(f"top_km,vp,vs\n0,{vp},3\n")
    for vp in (5, 6):
        assert read_in(review, model=tmp_path / f"{vp}.csv").differences == []
        assert review.setup.model.layers[0].vp == vp
    review.change("Edit", setup=replace(review.setup, model=VelocityModel("mine", (Layer(0, 6.2, 3),))))
    assert [each.topic for each in read_in(review, model=tmp_path / "7.csv").differences] == [Topic.MODEL]
    assert review.setup.model.name == "mine"


def test_a_scale_that_would_change_a_reviewed_magnitude_is_asked_about(review):
    edit(review, edits.accepted(only(review).picks[0]), magnitudes=(Magnitude(2.0),))
    mine, theirs = review.setup.scale, MagnitudeScale(1.0, 0.003, 3.1)
    change, outcome = plan_import(review, Incoming(scale=theirs, files=[SourceFile(Path("a"), "a", "digest")]))
    review.apply(outcome.label, review.prepare(change))
    assert ([described(each).what for each in outcome.differences], review.setup.scale) == (["ML scale"], mine)
    decide(review, Resolution.TAKE)
    assert review.setup.scale == theirs


@pytest.mark.parametrize(("factor", "own"), [(1.0, True), (1.05, False)])
def test_our_origin_from_another_model_comes_in_as_an_imported_one(located, tmp_path, factor, own):
    write_events([event := only(located)], tmp_path / "out.xml")
    model = located.setup.model
    layers = tuple(layer._replace(vp=layer.vp * factor) for layer in model.layers)
    with closing(Review()) as other:
        other.change("Set up", setup=replace(located.setup, model=replace(model, layers=layers)))
        read_in(other, tmp_path / "out.xml")
        assert only(other).origin.depth_km == pytest.approx(event.origin.depth_km)
        assert (only(other).origin.method == OWN_METHOD) is own


def test_a_phase_files_own_lines_are_taken_only_with_something_new(located, tmp_path):
    write_events([only(located)], tmp_path / "same.nordic")
    read_in(located, tmp_path / "same.nordic")
    assert only(located).source_texts == ()
    first = only(located).picks[0]
    write_events([edits.with_picks(only(located), [edits.moved(first, first.time + SECOND)])], tmp_path / "new.nordic")
    header, rest = (tmp_path / "new.nordic").read_text().split("\n", 1)
    (tmp_path / "new.nordic").write_text(f"{header}\n{' waveforms.mseed':79}6\n{rest}")
    read_in(located, tmp_path / "new.nordic")
    write_events([only(located)], tmp_path / "back.nordic")
    assert " waveforms.mseed" in (tmp_path / "back.nordic").read_text()
