"""What HYPO71, ph2dt, NonLinLoc and Snuffler need of a file, and what hypoDD gives back."""

import json
import os
import subprocess
from dataclasses import replace
from fnmatch import fnmatchcase

import pytest

from seisviewer.formats.loading import load, load_stations
from seisviewer.formats.picks.registry import losses, read_events, write_events
from seisviewer.model import edits
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Ellipse, Event
from seisviewer.model.times import parse_iso_time
from tests.formats.picks.samples import ORIGIN_TIME, at, located, pick, read_sample, round_trip


def written(events, folder, name):
    notes = write_events(events, folder / "out", name)
    return (folder / "out").read_text().splitlines(), notes


def test_hypo71_cards_share_one_hour_across_the_new_year(tmp_path):
    times = {"A": "2021-12-31T23:59:58.5", "B": "2022-01-01T00:00:01.25", "C": "2022-01-01T00:39:02"}
    picks = (*(pick(code, time=time) for code, time in times.items()), pick("D", "S", "2022-01-01T00:01:03"))
    too_late = pick("E", time="2022-01-01T00:40:00")
    lines, notes = written([Event("a", (too_late, *picks))], tmp_path, "hypo71")
    assert [line[9:19] for line in lines[:-1]] == ["2112312359", "2112312360", "2112312361", "2112312399"]
    assert notes[0].startswith("1 pick left out (XX.E): an event's cards share one hour")
    assert {one.time for one in read_events(tmp_path / "out")[0].picks} == {one.time for one in picks}


def test_hypo71_takes_no_unmarked_number_before_the_p_for_an_s(tmp_path):
    report = []
    (event,) = read_sample(
        tmp_path, "A   IPU0 210314092663.12       60.00\nB   IPU0 210314092663.12       66.00\n", report
    )
    assert [(one.channel.station, one.phase) for one in event.picks] == [("A", "P"), ("B", "P"), ("B", "S")]
    assert [line.warning for line in report] == [True]


@pytest.mark.parametrize("name", ["hypo71", "hypodd"])
@pytest.mark.parametrize(
    ("picks", "kept_s"),
    [
        ([pick(phase="Pg", time=at(25.4)), pick(phase="Pn", time=at(25))], 25),
        ([pick(time=at(5.1)), pick(ChannelId("XX", "ALPS", "10", "HNZ"), time=at(5))], 5),
        ([pick(time=at(4), unused=True), pick(phase="Pg", time=at(6))], 6),
        ([pick(phase="Sn", time=at(40), unused=True), pick(phase="Sg", time=at(46))], 40),
    ],
)
def test_a_station_has_one_reading_of_each_wave(tmp_path, name, picks, kept_s):
    assert losses([located(*picks)], name)[0].startswith("1 pick left out (XX.ALPS)")
    assert [one.time for one in round_trip([located(*picks)], tmp_path, name)[0].picks] == [at(kept_s)]


def test_ph2dt_is_given_no_pg_to_pair_with_another_events_pn(tmp_path):
    readings = [("Pn", 30), ("Pg", 33), ("Pg", 12), ("Pg", 60)]
    events = [located(pick(phase=phase, time=at(delay)), name=str(delay)) for phase, delay in readings]
    assert [len(event.picks) for event in round_trip(events, tmp_path, "hypodd")] == [1, 0, 1, 1]
    assert "would pair this Pg or Sg with the Pn" in losses(events, "hypodd")[0]


OBSERVATIONS = """\
XX_ALPS_-- STS2 HHZ i P c 20210314 0926 56.71 GAU 0.02 35 1.5e3 0.2 0.5 > 3.07 0.05
XX_BERG_00_EHZ ? Z ? *P ? 20210314 0926 58.09 GAU 0.05 -1 -1 -1
YY_BERG_10 ? Z ? P ? 20210314 0926 59.5 QUAL 2 -1 -1 -1
XX_COL_-- ? ? ? S ? 20210314 0927 1.04 QUAL 4 -1 -1 -1
"""


def test_nonlinloc_labels_quality_codes_and_stars(tmp_path):
    (event,) = read_sample(tmp_path, OBSERVATIONS)
    assert [(str(one.channel), one.phase, one.uncertainty_s, one.quality, one.unused) for one in event.picks] == [
        ("XX.ALPS..HHZ", "P", 0.02, None, False),
        ("XX.BERG.00.EHZ", "P", 0.05, 4, True),
        ("YY.BERG.10.Z", "P", None, 2, False),
        ("XX.COL..", "S", None, 4, True),
    ]
    assert event.picks[0].weight == 0.5
    assert len(read_sample(tmp_path, OBSERVATIONS.split("\n", 2)[2])[0].picks) == 2


def test_nonlinloc_lines_go_out_as_they_came(tmp_path):
    lines, notes = written(read_sample(tmp_path, OBSERVATIONS), tmp_path, "nonlinloc")
    assert [line.split()[:14] for line in lines[1:-1]] == [line.split()[:14] for line in OBSERVATIONS.splitlines()]
    assert [float(line.split()[14]) for line in lines[1:-1]] == [0.5, 0, 1, 0]
    assert notes == []


def test_nonlinloc_edits_and_new_picks_keep_the_labels(tmp_path):
    (event,) = read_sample(tmp_path, OBSERVATIONS)
    alps, starred, coded, _ = event.picks
    changed = edits.moved(alps, at(3.5)), replace(starred, unused=False, quality=None), replace(coded, quality=1)
    added = pick(ChannelId("XX", "COL", "", "HHZ"), time=at(4)), pick(ChannelId("XX", "NEW", "", "HHZ"), time=at(5))
    lines, notes = written([replace(event, picks=(*changed, *added))], tmp_path, "nonlinloc")
    rows = [line.split() for line in lines[1:-1]]
    assert [row[0] for row in rows] == ["XX_ALPS_--", "XX_BERG_00_EHZ", "YY_BERG_10", "XX_COL_--", "XX_NEW_--"]
    assert (rows[0][1], rows[0][8], rows[0][11:14]) == ("STS2", "57.0900", ["35", "1.5e3", "0.2"])
    assert (rows[1][4], float(rows[1][14]), rows[2][9:11]) == ("P", 1, ["QUAL", "1"])
    assert "1 station labelled like the imported ones, such as XX_NEW_--" in notes


def test_another_format_says_that_it_loses_the_labels(tmp_path):
    assert "NonLinLoc labels" in losses(read_sample(tmp_path, OBSERVATIONS), "quakeml")[0]


TRACES = [("XX", "ALPS", "00", "EHZ"), ("XX", "ALPS", "00", "EHN"), ("XX", "BERG", "00", "EHZ")]
PARTLY_KNOWN = {
    ChannelId("XX", "ALPS"): [True, True, False],
    ChannelId("", "ALPS"): [True, True, False],
    ChannelId("", "ALPS", "", "EHN"): [False, True, False],
    ChannelId("XX", "ALPS", "", "Z"): [True, False, False],
    ChannelId("", "ALPS", "", "SZ"): [True, False, False],
}


def test_snuffler_markers_match_traces_whatever_codes_the_pick_lacks(tmp_path):
    lines, _ = written([Event("a", tuple(map(pick, PARTLY_KNOWN)))], tmp_path, "snuffler")
    matches = [[fnmatchcase(".".join(trace), line.split()[4]) for trace in TRACES] for line in lines[1:]]
    assert matches == list(PARTLY_KNOWN.values())
    assert [one.channel for one in read_events(tmp_path / "out")[0].picks][:4] == list(PARTLY_KNOWN)[:4]


@pytest.mark.skipif("PYROCKO_PYTHON" not in os.environ, reason="set PYROCKO_PYTHON to a Python that has Pyrocko")
def test_pyrocko_matches_them_too(tmp_path):
    written([Event("a", tuple(map(pick, PARTLY_KNOWN)))], tmp_path, "snuffler")
    script = (
        "import json, sys; from pyrocko.gui.snuffler.marker import load_markers;"
        f"print(json.dumps([[bool(m.match_nslc(t)) for t in {TRACES}] for m in load_markers(sys.argv[1])]))"
    )
    ran = subprocess.run(
        [os.environ["PYROCKO_PYTHON"], "-c", script, tmp_path / "out"], capture_output=True, check=True
    )
    assert json.loads(ran.stdout) == list(PARTLY_KNOWN.values())


RELOCATIONS = """\
     1001  46.251000   -7.126000     8.412     -120.5      310.2     -88.0     40.0     25.0     90.0 \
2021  3 14  9 26 53.610  2.3     0     0    41    18 -9.000  0.045   1
     1002  46.260000   -7.130000     9.000      120.5     -310.2      88.0 ******** ******** ******** \
2021  3 14 23 59 60.000  0.0    12     3     0     0  0.004 -9.000   1
"""


def test_hypodd_relocations(tmp_path):
    first, second = read_sample(tmp_path, RELOCATIONS)
    origin = first.origin
    assert (first.name, origin.time, origin.epicentre, origin.depth_km) == ("1001", at(0.02), (46.251, -7.126), 8.412)
    assert (origin.ellipse, origin.depth_error_km, origin.rms_s) == (Ellipse(0.04, 0.025, 90), 0.09, 0.045)
    assert (first.magnitude.value, second.magnitude, second.origin.ellipse) == (2.3, None, None)
    assert (second.origin.time, second.origin.rms_s) == (parse_iso_time("2021-03-15"), 0.004)


def test_hypodd_relocations_join_their_phase_file_by_id(tmp_path):
    (tmp_path / "hypoDD.reloc").write_text(RELOCATIONS)
    write_events([located(pick(time=at(3)))], tmp_path / "phase.pha")
    event = load([tmp_path / "hypoDD.reloc", tmp_path / "phase.pha"]).events[0]
    assert ([origin.time for origin in event.origins], len(event.picks)) == ([at(0.02), ORIGIN_TIME], 1)


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("7 46.2500 -7.1250 50\n8 46.3000 -7.2000 55\n", {"7": (46.25, -7.125), "8": (46.3, -7.2)}),
        ("A 46 -7\nB 46.3 -7.2\n", {"A": (46, -7), "B": (46.3, -7.2)}),
        ("A 46.25 -7.125 0\n", {"A": (46.25, -7.125)}),
        ("1 5.8 3.4\n20 6.5 3.8\n", {}),
    ],
)
def test_hypodd_station_lists(tmp_path, text, places):
    (tmp_path / "station.dat").write_text(text)
    write_events([located(pick())], tmp_path / "phase.pha")
    assert {one.id.station: one.position for one in load([tmp_path]).stations} == places


def test_observations_take_their_labels_from_the_station_list(tmp_path):
    (tmp_path / "stations").write_text("GTSRCE XX_ALPS_-- LATLON 46 8 0 0.4\nGTSRCE BERG LATLON 46 9 0 0.2\n")
    event = located(pick("ALPS"), pick("BERG"))
    write_events([event], tmp_path / "out.obs", stations=load_stations(tmp_path / "stations"))
    assert [line.split()[0] for line in (tmp_path / "out.obs").read_text().splitlines()[1:3]] == ["XX_ALPS_--", "BERG"]
