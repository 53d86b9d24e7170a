"""The window, `pick`, `detect`, `locate` and `seisviewer.pick` are one pipeline."""

from contextlib import closing

import obspy
import pytest

import seisviewer
from seisviewer.batch.review_file import write_review
from seisviewer.formats.picks.obspy_catalog import from_catalog
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model import edits
from seisviewer.model.times import seconds
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review
from seisviewer.source.magnitude_scale import HUTTON_BOORE, MagnitudeScale
from tests.location.jeju import miss_km
from tests.pipeline.events import OUTER, STATIONS, noise, single, with_last

HIGHER = MagnitudeScale(constant=HUTTON_BOORE.constant + 1)


def write_inputs(folder, records, scale=HUTTON_BOORE):
    """The waveforms, the stations, and an empty review that holds the scale."""
    write_miniseed(records, folder / "event.mseed")
    write_stations(STATIONS, folder / "stations.xml")
    write_review(folder / "setup.seisviewer", [], Setup(tuple(STATIONS), scale=scale), [])
    return [folder / name for name in ("event.mseed", "stations.xml", "setup.seisviewer")]


def only_event(path):
    with closing(Review.open(path, own=False)) as review:
        (event,) = review.events()
        return event


def readings(event):
    return sorted((pick.channel, pick.phase, round(pick.time, -3), pick.quality) for pick in event.picks)


def assert_same(event, other, higher_by=0.0):
    assert readings(event) == readings(other)
    assert miss_km(event.origin, other.origin.epicentre) < 0.005
    assert event.origin.depth_km == pytest.approx(other.origin.depth_km, abs=0.01)
    assert abs(seconds(event.origin.time - other.origin.time)) < 0.002
    assert event.magnitude.value == pytest.approx(other.magnitude.value + higher_by, abs=0.002)


@pytest.mark.parametrize("count", [8, 3])
def test_every_entry_point_gives_the_same_origin_and_ml(cli, empty, tmp_path, count):
    waveforms, stations, review = paths = write_inputs(tmp_path, single().records[:count], HIGHER)
    called = seisviewer.pick(obspy.read(waveforms), obspy.read_inventory(stations))
    (usual,) = from_catalog(obspy.Catalog([called]), [])
    assert len(usual.picks) == 2 * count
    assert usual.magnitude.value == pytest.approx(2.5, abs=0.3)

    for command in ("pick", "detect"):
        assert cli(command, *paths, "-o", f"{command}.seisviewer").code == 0
        assert_same(only_event(tmp_path / f"{command}.seisviewer"), usual, higher_by=1)
    assert cli("locate", "detect.seisviewer", waveforms, "-o", "locate.seisviewer").code == 0
    assert_same(only_event(tmp_path / "locate.seisviewer"), usual, higher_by=1)

    empty.open(waveforms, review=review)
    assert_same(empty.session.committed, usual, higher_by=1)
    empty.press("L")
    assert_same(empty.session.committed, usual, higher_by=1)
    empty.choose("delete-event")
    empty.press("Ctrl+D")
    empty.click(empty.dialog().go)
    assert empty.session.committed.picks[0].evidence.rule == "association"
    assert_same(empty.session.committed, usual, higher_by=1)


def test_a_rerun_writes_the_same_ids(cli, tmp_path):
    paths = write_inputs(tmp_path, single().records)
    for command in ("pick", "detect"):
        for name in ("first", "second"):
            assert cli(command, *paths, "-o", f"{name}.seisviewer").code == 0
        assert only_event(tmp_path / "first.seisviewer") == only_event(tmp_path / "second.seisviewer")


def test_an_event_whose_picks_were_deleted_is_not_picked_again_on_arrival(new_window, tmp_path):
    waveforms, _, review = write_inputs(tmp_path, single().records)
    first = new_window()
    first.open(waveforms, review=review)
    event = first.session.committed
    assert (len(event.picks), event.missing_picks) == (16, ())
    first.session.commit("Delete", [edits.without_picks(event, {pick.id for pick in event.picks})])
    first.session.review.close()

    second = new_window()
    second.open(review=review)
    assert (second.session.committed.id, second.session.committed.picks) == (event.id, ())
    second.press("A")
    assert len(second.session.committed.picks) == 16


def test_the_detect_dialog_offers_and_runs_a_plugin(plugins, empty, tmp_path):
    empty.open(*write_inputs(tmp_path, single().records)[:2])
    empty.choose("delete-event")
    empty.press("Ctrl+D")
    empty.dialog().forms[0].editors["method"].setCurrentText("scored")
    empty.click(empty.dialog().go)
    assert {pick.method for pick in empty.session.committed.picks} == {"scored"}


def test_the_reason_for_a_missing_pick_outlasts_the_window(new_window, tmp_path):
    waveforms, _, review = write_inputs(tmp_path, with_last(noise))
    first = new_window()
    first.open(waveforms, review=review)
    first.session.review.close()
    second = new_window()
    second.open(review=review)
    assert second.session.reasons_at(OUTER.id) == [f"no {wave}: no onset stands out of the noise" for wave in "PS"]
