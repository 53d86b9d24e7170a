import asyncio
import csv

import obspy
import pytest
from PyQt6.QtTest import QTest

import seisviewer
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.times import Span, parse_iso_time, seconds
from tests.batch.survey import MIDNIGHT, made
from tests.gui.driver import button
from tests.seisbench_models.pulses import pulse_model, pulse_records, saved

LABEL = "seisbench:PhaseNetLight:pulses.pt"


@pytest.fixture
def data(tmp_path):
    (data := tmp_path / "data").mkdir()
    write_stations(made().stations, data / "stations.xml")
    write_miniseed(pulse_records(made().truths, Span(MIDNIGHT, MIDNIGHT).padded(70, 75)), tmp_path / "all.mseed")
    for number, truth in enumerate(made().truths[:2]):
        span = Span(truth.origin.time, truth.origin.time).padded(10, 22)
        write_miniseed(pulse_records([truth], span), data / f"{number}.mseed")
    return data


def assert_true_picks(found, truths):
    """`found` has a station code, a phase and a time for each."""
    true = sorted((pick.channel.station, pick.wave, pick.time) for truth in truths for pick in truth.picks)
    assert [each[:2] for each in sorted(found)] == [each[:2] for each in true]
    assert max(abs(seconds(ours[2] - theirs[2])) for ours, theirs in zip(sorted(found), true, strict=True)) < 0.021


def picks_in(file, method):
    with open(file) as lines:
        rows = list(csv.DictReader(lines))
    assert {row["method"] for row in rows} == {method}
    return [(row["station"], row["phase"], parse_iso_time(row["time"])) for row in rows]


def test_workers_pick_with_a_model_named_by_its_weights(cli, data, cache):
    saved(pulse_model(), cache, "shared", "1")
    files = sorted(data.glob("*.mseed"))
    assert cli("pick", "--each", *files, "-o", "p.csv", "--method=seisbench:PhaseNetLight:shared", "--jobs=2").code == 0
    assert_true_picks(picks_in("p.csv", "seisbench:PhaseNetLight:shared@1"), made().truths[:2])


def test_detection_finds_every_event(cli, data, folder):
    ended = cli("detect", "all.mseed", data / "stations.xml", "-o", "p.csv", f"--method=seisbench:{folder}", "--jobs=1")
    assert ended.out[0] == "p.csv: 36 picks in 3 events"
    assert_true_picks(picks_in("p.csv", LABEL), made().truths)


def test_no_network_is_one_line(cli, data, cache):
    ended = cli("pick", data, "-o", "p.csv", "--method", "seisbench:PhaseNetLight:absent")
    assert ended.code != 0
    (line,) = ended.err
    assert line.endswith(f"weights 'absent' are not in {cache}, and SeisBench's server cannot be reached")


def test_the_api_takes_a_model_even_within_an_event_loop(data, folder):
    async def pick():
        return seisviewer.pick(obspy.read(data / "0.mseed"), method=f"seisbench:{folder}")

    found = [(pick.waveform_id.station_code, pick.phase_hint, pick.time.ns) for pick in asyncio.run(pick()).picks]
    assert_true_picks(found, made().truths[:1])


def use_model(driver, name):
    driver.choose("picker-seisbench")
    dialog = driver.dialog()
    dialog.name.clearEditText()
    QTest.keyClicks(dialog.name, str(name))
    driver.click(button(dialog, "Use"))
    return dialog


def test_the_window_picks_with_a_model_and_draws_its_curves(empty, data, folder, tmp_path):
    empty.services.automatic.on_arrival = False
    empty.open(data / "0.mseed", data / "stations.xml")
    panel = empty.panel("seisbench")
    assert "Choose a model" in panel.view.chart.summary
    dialog = use_model(empty, tmp_path / "nowhere")
    assert "nowhere: no such file or folder" in dialog.message.text()
    dialog.reject()
    assert not empty.window.menus.action("picker-seisbench").isChecked()

    use_model(empty, folder)
    assert empty.window.menus.action("picker-seisbench").isChecked()
    empty.choose("auto-pick")
    picks = empty.session.committed.picks
    assert_true_picks([(pick.channel.station, pick.phase, pick.time) for pick in picks], made().truths[:1])
    assert {pick.method for pick in picks} == {LABEL}
    assert [row.title for row in panel.view.chart.rows] == ["P probability", "S probability"]

    for phases, titles in (("NP", ["P probability"]), ("NS", ["S probability"])):
        use_model(empty, saved(pulse_model(phases=phases), tmp_path / "again"))
        assert [row.title for row in panel.view.chart.rows] == titles
    assert empty.services.seisbench.recent[1] == f"PhaseNetLight:{folder}/pulses.pt"


def test_the_window_detects_with_a_model(empty, data, folder):
    empty.services.automatic.on_arrival = False
    empty.open(data.parent / "all.mseed", data / "stations.xml")
    use_model(empty, folder)
    empty.choose("detect")
    choice = empty.dialog().forms[0].editors["method"]
    choice.setCurrentIndex(choice.count() - 1)
    empty.click(button(empty.dialog(), "Detect"))
    picks = [pick for event in empty.session.review.events() for pick in event.picks]
    assert {pick.method for pick in picks} == {LABEL}
    assert_true_picks([(pick.channel.station, pick.phase, pick.time) for pick in picks], made().truths)
