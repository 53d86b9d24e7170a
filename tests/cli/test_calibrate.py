from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from seisviewer.formats.loading import load_corrections
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.velocity_models import write_model
from seisviewer.model.event import EventState
from seisviewer.model.times import SECOND
from seisviewer.review.review import Review
from tests.corrections.delayed import IDS, SETUP, TRUE, delayed_events, scattered_hypocentres
from tests.corrections.faulty import with_late_picks
from tests.location.jeju import MODEL, STATIONS

NETWORK = ("--stations", "stations.csv", "--model", "model.csv")
EVENTS = delayed_events(scattered_hypocentres(8))


@pytest.fixture
def cli(cli):
    write_events(EVENTS, "picks.csv")
    cli("convert", "picks.csv", "-o", "empty.seisviewer")
    rows = (
        f"{e.name},{e.origin.time / 1e9:.3f},{e.origin.latitude},{e.origin.longitude},{e.origin.depth_km}"
        for e in EVENTS
    )
    Path("events.csv").write_text("\n".join(["event,time,latitude,longitude,depth_km", *rows]))
    write_stations(STATIONS, "stations.csv")
    write_model(MODEL, "model.csv")
    return cli


def written():
    return load_corrections(Path("out.csv"), [])[0]


def test_what_calibrate_learns_locate_uses(cli):
    code, out, err = cli("calibrate", "picks.csv", "events.csv", *NETWORK, "-o", "out.csv")
    assert (code, err) == (0, [])
    assert any("8 events (catalogue origins held)" in line for line in out)
    assert [one.s.value for one in written().stations] == pytest.approx(
        [one.s.value for one in TRUE.stations], abs=0.05
    )
    for options, low, high in (((), 0.15, 1), (("--corrections", "out.csv"), 0, 0.04)):
        assert cli("locate", "picks.csv", *NETWORK, *options, "-o", "located.xml").code == 0
        assert all(low < event.origin.rms_s < high for event in read_events("located.xml"))
    assert "Corrections: 30 terms at 15 stations" in cli("info", "stations.csv", "--corrections", "out.csv").out


def test_a_wrong_clock_is_pointed_out_and_mended_only_if_asked(cli):
    write_events(with_late_picks(EVENTS, IDS[0], lambda *_: -2 * SECOND), "late.xml")
    for options, said, fixes in (((), "--fix mends that", []), (("--fix",), "The fix is taken", [2])):
        last = cli("calibrate", "late.xml", *NETWORK, *options, "-o", "out.csv").out[-1]
        assert (last.startswith(f"{IDS[0]}: "), "seems slow" in last, said in last) == (True, True, True)
        assert [fix.correction_s for fix in written().find(IDS[0]).fixes] == pytest.approx(fixes, abs=0.15)


def test_of_a_review_only_the_confirmed_events_count(cli):
    events = [
        replace(e, origins=(), state=EventState.CONFIRMED) if n < 3 else replace(e, origins=())
        for n, e in enumerate(EVENTS)
    ]
    with closing(Review()) as review:
        review.change("Import", events, setup=SETUP)
        review.save_as("work.seisviewer")
    assert cli("calibrate", "work.seisviewer", "-o", "out.csv").code == 0
    assert written().find(IDS[0]).p.count == 3
    assert any(
        "so all are used" in line for line in cli("calibrate", "empty.seisviewer", *NETWORK, "-o", "out.csv").out
    )


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (("calibrate", "events.csv", *NETWORK, "-o", "out.csv"), "events.csv: holds no picks"),
        (("calibrate", "picks.csv", "-o", "out.csv"), "picks.csv: has no station coordinates"),
        (("calibrate", "picks.csv", *NETWORK, "-o", "picks.csv"), "picks.csv: is an input file"),
        (("locate", "picks.csv", *NETWORK, "--corrections", "gone.csv"), "gone.csv: "),
        (("locate", "picks.csv", *NETWORK, "--corrections", "stations.csv"), "stations.csv: holds no station corr"),
    ],
)
def test_bad_input_gets_one_line(cli, words, said):
    code, _, err = cli(*words)
    assert (code, len(err)) == (1, 1)
    assert said in err[0]
