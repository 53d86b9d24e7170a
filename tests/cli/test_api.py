import re
import tomllib
from contextlib import closing
from pathlib import Path

import obspy
import pytest

import seisviewer
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.picks.registry import read_events
from seisviewer.model import edits
from seisviewer.picking import registry
from seisviewer.review.recent import recent_reviews
from seisviewer.review.review import Review
from tests.batch.survey import cut_of, made

MANUAL = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")


def example(language, holding):
    return next(code for code in re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL) if holding in code)


@pytest.fixture
def given(survey):
    return obspy.read(survey.files[0]), obspy.read_inventory(survey.stations)


def test_a_stream_is_picked_located_and_left_as_it_was(given, survey):
    stream, inventory = given
    before = stream.copy(), inventory.copy()
    event = seisviewer.pick(stream, inventory, model=survey.model)
    assert (stream, inventory) == before
    truth = made().truths[0]
    assert abs(event.preferred_origin().time.ns - truth.time) < 0.3e9
    assert event.preferred_magnitude().mag == pytest.approx(truth.magnitude.value, abs=0.4)
    assert {pick.evaluation_mode for pick in event.picks} == {"automatic"}


def test_a_missing_pick_has_a_comment(given):
    quiet = given[0].select(station="S01").slice(endtime=given[0][0].stats.starttime + 9)
    event = seisviewer.pick(quiet)
    assert not event.picks
    assert [comment.text.partition(" at ")[0] for comment in event.comments[-2:]] == ["No P", "No S"]


@pytest.mark.parametrize("choice", ["method", "variant", "preset", "model"])
def test_a_bad_choice_raises_our_error(given, choice):
    with pytest.raises(seisviewer.SeisViewerError, match="what"):
        seisviewer.pick(given[0], **{choice: "what"})


def test_an_empty_stream_raises_our_error():
    with pytest.raises(seisviewer.SeisViewerError, match="no samples"):
        seisviewer.pick(obspy.Stream())


def test_the_analysts_work_is_on_disk_meanwhile_and_comes_back(given, monkeypatch):
    stream, inventory = given
    catalog = obspy.Catalog([seisviewer.pick(stream, inventory)])
    before = catalog.copy()

    def analyst(review, waveforms):
        (event,) = review.events()
        assert event.span.holds(event.picks[0].time)
        review.change("Move", [edits.with_picks(event, [edits.moved(event.picks[0], event.picks[0].time + 10**8)])])
        with closing(Review.open(recent_reviews()[0], own=False)) as stored:
            assert next(stored.events()).picks[0].status == "accepted"
            assert load_waveforms(stored.files)[0].extents == waveforms.extents
        return review

    monkeypatch.setattr("seisviewer.gui.app.application.review_in_window", analyst)
    (reviewed,) = seisviewer.review_picks(stream, catalog, inventory)
    assert catalog == before
    assert reviewed.resource_id == catalog[0].resource_id
    assert reviewed.picks[0].time - catalog[0].picks[0].time == pytest.approx(0.1)
    assert reviewed.picks[1:] == catalog[0].picks[1:]


def test_without_a_window_nothing_is_left_behind(given, monkeypatch, user_folder):
    def no_display(review, waveforms):
        raise seisviewer.SeisViewerError("no display")

    monkeypatch.setattr("seisviewer.gui.app.application.review_in_window", no_display)
    with pytest.raises(seisviewer.SeisViewerError, match="no display"):
        seisviewer.review_picks(given[0])
    assert not [path for path in user_folder.rglob("*") if path.is_file()]


def test_the_manuals_first_example_runs(capsys):
    exec(example("python", "obspy.read()"), {})
    assert "BW.RJOB..EHZ P 2009-08-24T00:20:07" in capsys.readouterr().out


def test_the_manuals_picker_plugs_in(cli, survey, tmp_path, monkeypatch, request):
    ((group, points),) = tomllib.loads(example("toml", "entry-points"))["project"]["entry-points"].items()
    (tmp_path / "energy_picker.py").write_text(example("python", "METHOD ="), encoding="utf-8")
    (installed := tmp_path / "energy_picker-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Metadata-Version: 2.1\nName: energy-picker\nVersion: 1\n")
    (installed / "entry_points.txt").write_text(f"[{group}]\nenergy = {points['energy']}\n")
    monkeypatch.syspath_prepend(tmp_path)
    registry.plugins.cache_clear()
    request.addfinalizer(registry.plugins.cache_clear)

    assert "envelope, energy" in " ".join(" ".join(cli("pick", "--help").out).split())
    assert cli("pick", survey.files[0], "-o", "out.csv", "--method", "energy").code == 0
    truth = made().truths[0]
    true_p = {pick.station_id: pick.time for pick in truth.picks if pick.wave == "P"}
    picks = read_events("out.csv")[0].picks
    assert [pick.method for pick in picks] == ["energy"] * 6
    assert all(abs(pick.time - true_p[pick.station_id]) < 0.15e9 for pick in picks)
    assert registry.run_method("energy", ground_motion(cut_of(truth)[0])).curves["Energy ratio"].values.max() > 10
