"""ML, Mw and Md together: which is preferred, and their way through reviews and files."""

import csv
from contextlib import closing
from dataclasses import replace

import pytest
from obspy import read_events as obspy_events
from obspy.io.quakeml.core import _validate

from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.model.codes import StationId
from seisviewer.model.event import Magnitude
from seisviewer.model.times import SECOND
from seisviewer.pipeline import regrouping, solution
from seisviewer.pipeline.event import measure
from seisviewer.pipeline.magnitude_wording import whose
from seisviewer.pipeline.magnitudes import choosing, fit_at, own_magnitude, toggling_station, with_coda_end, with_fit
from seisviewer.pipeline.mw_and_md import Reader
from seisviewer.review.imports.plan import Incoming, plan_import
from seisviewer.review.review import Review
from tests.source.brune_network import TIME, brune_network

FIRST = StationId("SY", "B0")
AGENCY = Magnitude(3.9, "mb", method="imported", agency="ISC")


@pytest.fixture(scope="module")
def network():
    return brune_network(3.0, coda_s=50.0, count=4, km=(12, 40))


@pytest.fixture(scope="module")
def event(network):
    return measure(network.event, network.waveforms, network.setup).applied_to(network.measured(), network.setup)


@pytest.fixture(scope="module")
def edited(network, event):
    setup = network.setup
    event = with_fit(event, Reader(event, network.waveforms, setup).adjusted_fit(FIRST, band=(1.0, 16.0)), setup)
    event = with_coda_end(event, event.generic_amplitudes[0], TIME + 70 * SECOND, setup)
    return choosing(toggling_station(event, "Mw", StationId("SY", "B1"), setup), "Mw")


def kinds(event):
    return [each.kind for each in event.magnitudes]


def test_the_usual_order(network, event):
    both = replace(event, magnitudes=(*event.magnitudes, AGENCY))
    assert kinds(solution.relocated(both, network.setup)) == ["ML", "Mw", "mb", "Md"]
    imported = replace(both, origins=(replace(event.origin, method="imported"),))
    assert kinds(solution.relocated(imported, network.setup)) == ["mb", "ML", "Mw", "Md"]


@pytest.mark.parametrize(("choice", "kind"), [("Mw", "Mw"), ("Md", "Md"), (AGENCY.id, "mb")], ids=["Mw", "Md", "mb"])
def test_the_choice_outlasts_relocation_and_the_loss_of_the_origin(network, event, choice, kind):
    chosen = choosing(replace(event, magnitudes=(*event.magnitudes, AGENCY)), choice)
    assert solution.located(chosen, network.setup, 3.0).magnitude.kind == kind
    lost = solution.relocated(replace(chosen, picks=event.picks[:2]), network.setup)
    assert kinds(lost) == ["mb"]
    assert solution.relocated(replace(lost, picks=event.picks), network.setup).magnitude.kind == kind


def test_a_review_stores_the_analysts_work_and_undoes_it(network, event, edited, tmp_path):
    with closing(Review()) as review:
        review.change("Import", [event], setup=network.setup)
        review.change("Edit", [edited])
        review.save_as(tmp_path / "r.seisviewer")
    with closing(Review.open(tmp_path / "r.seisviewer")) as review:
        assert review.event(event.id) == edited
        review.undo()
        assert review.event(event.id) == event


def test_quakeml_carries_the_readings_so_that_the_magnitudes_can_be_made_again(network, edited, tmp_path):
    write_events([replace(edited, magnitudes=(*edited.magnitudes, AGENCY))], path := tmp_path / "e.xml", agency="US")
    assert _validate(str(path))
    assert obspy_events(path)[0].preferred_magnitude().magnitude_type == "Mw"
    (back,) = read_events(path)
    assert (back.spectral_fits, back.generic_amplitudes) == (edited.spectral_fits, edited.generic_amplitudes)
    again = solution.relocated(back, network.setup)
    assert [(each.kind, whose(each)) for each in again.magnitudes] == [
        ("Mw", "ours"),
        ("ML", "ours"),
        ("mb", "ISC"),
        ("Md", "ours"),
    ]
    for kind in ("ML", "Mw", "Md"):
        assert own_magnitude(again, kind).value == pytest.approx(own_magnitude(edited, kind).value, abs=0.002)


def test_readings_that_are_gone_leave_the_quakeml_that_they_came_in(event, tmp_path):
    write_events([event], tmp_path / "a.xml")
    write_events(
        [replace(read_events(tmp_path / "a.xml")[0], spectral_fits=(), generic_amplitudes=())], tmp_path / "b.xml"
    )
    (back,) = read_events(tmp_path / "b.xml")
    assert (back.spectral_fits, back.generic_amplitudes) == ((), ())


def test_nordic_carries_three_magnitudes_their_agency_and_the_durations(edited, tmp_path):
    write_events([edited], path := tmp_path / "e.nordic", agency="TST")
    (back,) = read_events(path)
    assert [(each.kind, each.value, whose(each)) for each in back.magnitudes] == [
        (kind, round(each.value, 1), "TST") for kind, each in zip(("Mw", "ML", "Mc"), edited.magnitudes, strict=True)
    ]
    durations = [each.value for each in edited.generic_amplitudes]
    assert [each.value for each in back.generic_amplitudes] == pytest.approx(durations, abs=0.5)


def test_the_events_table_has_a_column_for_each_kind(edited, tmp_path):
    write_events([edited], path := tmp_path / "events.csv", "events-csv")
    (row,) = csv.DictReader(path.read_text().splitlines())
    assert [float(row[name]) for name in ("magnitude", "mw", "ml", "md")] == [
        each.value for each in (edited.magnitude, *edited.magnitudes)
    ]
    (back,) = read_events(path)
    assert [(each.kind, each.value) for each in back.magnitudes] == [(m.kind, m.value) for m in edited.magnitudes]
    assert whose(back.magnitude) == "from events.csv"


@pytest.mark.parametrize("edited_here", [True, False])
def test_importing_and_merging_keep_whichever_side_has_an_analysts_work(network, event, edited, edited_here):
    mine, theirs = (edited, event) if edited_here else (event, edited)
    with closing(Review()) as review:
        review.change("Import", [mine], setup=network.setup)
        change, outcome = plan_import(review, Incoming([theirs]))
        review.apply(outcome.label, review.prepare(change))
        for result in (review.event(event.id), regrouping.merged(mine, theirs, network.setup)):
            assert fit_at(result, FIRST) == fit_at(edited, FIRST)
            assert set(result.generic_amplitudes) == set(edited.generic_amplitudes)
            assert (result.magnitude.kind, result.magnitude.value) == ("Mw", edited.magnitude.value)
