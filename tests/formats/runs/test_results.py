import shutil
import subprocess
from contextlib import closing
from dataclasses import replace

import pytest

from seisviewer.formats.loading import load
from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.runs.manifest import MANIFEST
from seisviewer.formats.runs.registry import program_of
from seisviewer.model.event import OWN_METHOD, EventState
from seisviewer.model.times import SECOND
from seisviewer.review.imports import reading
from seisviewer.review.imports.plan import Incoming, plan_import
from seisviewer.review.imports.wording import outcome_text
from seisviewer.review.review import Review
from tests.formats.runs.programs import DECKS, write_results
from tests.formats.runs.survey import PLACES, km_apart, survey

EXECUTABLES = {"nonlinloc-run": "NLLoc", "hypodd-run": "hypoDD", "hypo71-run": "Hypo71PC"}


@pytest.fixture
def review():
    with closing(Review()) as review:
        yield review


def fill(review, made, events=None):
    setup = made.setup
    incoming = Incoming(events or made.events, setup.station_list, setup.model, True, corrections=setup.corrections)
    review.apply("Start", review.prepare(plan_import(review, incoming)[0]))


def take(review, *paths):
    read = reading.read_request(reading.Request(paths), review)
    change, outcome = plan_import(review, reading.incoming(read, review, read.loaded.waveforms))
    review.apply(outcome.label, review.prepare(change))
    return outcome


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("format_name", DECKS)
def test_results_are_further_origins_and_nothing_else_changes(format_name, place, review, tmp_path):
    made = survey(place, count=3)
    fill(review, made, [replace(event, state=EventState.CONFIRMED) for event in made.events])
    before, setup = list(review.events()), review.setup
    made.write(tmp_path, format_name)
    write_results(tmp_path, [made.truths[0], None, made.truths[2]])
    outcome = take(review, tmp_path)
    after = list(review.events())
    assert (outcome_text(outcome), outcome.differences, review.setup) == ("2 further origins", [], setup)
    assert [replace(event, origins=event.origins[:1]) for event in after] == before
    assert [len(event.origins) for event in after] == [2, 1, 2]
    for event, truth in zip(after[::2], made.truths[::2], strict=True):
        assert km_apart(event.origins[1], truth) < 0.02
        assert (event.origins[1].time, event.origins[1].method) == (truth.time, program_of(format_name).title)
    review.undo()
    assert list(review.events()) == before


@pytest.mark.parametrize("format_name", DECKS)
def test_a_second_run_adds_only_what_it_found_anew(format_name, review, tmp_path):
    made = survey(count=2)
    fill(review, made)
    made.write(tmp_path, format_name)
    results = write_results(tmp_path, made.truths)
    assert (take(review, results).results, take(review, tmp_path).results) == (2, 0)
    write_results(tmp_path, [made.truths[0], replace(made.truths[1], depth_km=made.truths[1].depth_km + 0.04)])
    outcome = take(review, tmp_path)
    assert (outcome.results, outcome.differences) == (1, [])


def test_results_follow_a_renamed_event_and_do_not_bring_back_a_deleted_one(review, tmp_path):
    made = survey(count=2)
    made.write(tmp_path, "hypodd-run")
    write_results(tmp_path, made.truths)
    neighbour = replace(made.events[1], id="smi:local/other", name="neighbour")
    fill(review, made, [replace(made.events[0], name="renamed"), neighbour])
    assert (
        outcome_text(take(review, tmp_path)) == "1 further origin (and none for 1 event that this review does not have)"
    )
    assert [len(event.origins) for event in review.events()] == [2, 1]


def test_an_event_that_has_yet_to_be_located_keeps_its_own_origin_first(review, tmp_path):
    made = survey(count=1)
    fill(review, made)
    review.change("Outdate", [replace(made.events[0], origins=(), setup_id="outdated")])
    made.write(tmp_path, "hypo71-run")
    write_results(tmp_path, made.truths)
    take(review, tmp_path)
    assert [origin.method for origin in next(review.events()).origins] == [OWN_METHOD, "HYPO71"]


def test_events_seconds_apart_get_their_own_hypo71_results(tmp_path):
    made = survey(count=2)
    shift = 998 * SECOND
    second = made.events[1]
    picks = tuple(replace(pick, time=pick.time - shift) for pick in second.picks)
    made.write(
        tmp_path,
        "hypo71-run",
        [
            made.events[0],
            replace(second, picks=picks, origins=(replace(second.origin, time=second.origin.time - shift),)),
        ],
    )
    write_results(tmp_path, [None, replace(made.truths[1], time=made.truths[0].time)])
    assert [event.id for event in load([tmp_path]).events] == [second.id]


@pytest.mark.parametrize("results_first", [False, True])
def test_results_join_the_phase_file_that_they_came_from_in_either_order(results_first, tmp_path):
    made = survey(count=2)
    write_events(made.events, picks := tmp_path / "picks.csv")
    made.write(run := tmp_path / "run", "hypo71-run")
    write_results(run, made.truths)
    loaded = load([run, picks] if results_first else [picks, run])
    assert [(len(event.picks), len(event.origins)) for event in loaded.events] == [(20, 1)] * 2
    assert (len(loaded.stations), loaded.model) == (0, None)


@pytest.mark.parametrize("format_name", DECKS)
def test_a_run_in_a_data_folder_adds_nothing_until_it_has_results(format_name, tmp_path):
    survey(count=2).write(tmp_path / "run", format_name)
    loaded = load([tmp_path])
    assert (loaded.events, len(loaded.stations), loaded.model) == ([], 0, None)
    assert list(map(str, loaded.report)) == [
        f"{tmp_path / 'run'}: is a {program_of(format_name).title} run with no results yet; see its README.txt"
    ]


def test_an_input_of_a_run_is_read_if_it_is_named(tmp_path):
    survey(count=2).write(tmp_path, "nonlinloc-run")
    assert len(load([tmp_path / "picks.obs"]).events) == 2


def test_a_rejected_location_and_a_foreign_one_are_reported_and_not_taken(tmp_path):
    made = survey(count=3)
    made.write(tmp_path, "nonlinloc-run")
    results = write_results(tmp_path, [*made.truths[:2], replace(made.truths[2], time=0)])
    results.write_text(results.read_text().replace("LOCATED", "REJECTED", 1))
    loaded = load([tmp_path])
    assert [event.name for event in loaded.events] == ["quake 1"]
    rejected, foreign = (line.text for line in loaded.report if not line.read)
    assert "rejected its location of quake 0" in rejected
    assert "is of no event of this run" in foreign


@pytest.mark.parametrize(
    "text", ["", "[]", '{"format": "hypodd-run"}', '{"format":"x","frame":{},"files":[],"events":[]}']
)
def test_without_a_sound_manifest_no_result_is_guessed_at(text, tmp_path):
    made = survey(count=2)
    made.write(tmp_path, "hypodd-run")
    write_results(tmp_path, made.truths)
    (tmp_path / MANIFEST).write_text(text)
    (tmp_path / "mine.csv").write_text("station,latitude,longitude\nOWN,35.1,-117.2\n")
    loaded = load([tmp_path])
    assert [station.id.station for station in loaded.stations] == ["OWN"]
    assert (loaded.events, [line.path for line in loaded.report if not line.read]) == ([], [str(tmp_path / MANIFEST)])


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("format_name", DECKS)
def test_the_program_itself_finds_the_true_hypocentres(format_name, place, review, tmp_path):
    if not shutil.which(EXECUTABLES[format_name]):
        pytest.skip(f"{EXECUTABLES[format_name]} is not on the PATH")
    made = survey(place)
    fill(review, made)
    made.write(tmp_path, format_name)
    subprocess.run(["sh", tmp_path / "run.sh"], check=True, capture_output=True)
    assert take(review, tmp_path).results == len(made.truths)
    assert all(line.read for line in load([tmp_path]).report)
    for event, truth in zip(review.events(), made.truths, strict=True):
        assert km_apart(event.origins[1], truth) < 0.3 < km_apart(event.origin, truth) / 3
        assert abs(event.origins[1].time - truth.time) < SECOND / 20
