import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from seisviewer.batch.review_file import write_review
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.model.mechanism import NodalPlane
from seisviewer.source.mechanism.double_couple import kagan_angle_deg
from tests.mechanism.sources import STYLES, first_motions, picked_event

HEADER = "event,station,polarity,weight,distance_km,azimuth_deg,takeoff_deg"
NORMAL = STYLES["normal"]


def rows_of(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def plane_of(row):
    return NodalPlane(*(float(row[name]) for name in NodalPlane._fields))


def table_lines(name, plane, count=40):
    motions = first_motions(plane, count)
    return [f"{name},{m.station},{'DU'[m.is_up]},0,30,{m.azimuth_deg:.0f},{m.takeoff_deg:.0f}" for m in motions]


def write(path, *lines):
    Path(path).write_text("\n".join(lines))


@pytest.fixture(scope="module")
def known():
    return picked_event(NORMAL)


def test_a_table(cli):
    ignored = [line.replace(",0,30,", ",3,30,") for line in table_lines("a", STYLES["reverse"])]
    lines = [
        *table_lines("a", NORMAL),
        *ignored,
        *table_lines("b", STYLES["strike-slip"]),
        *table_lines("c", NORMAL, 5),
    ]
    write("t.csv", HEADER, *lines, "a,X,U,0,30,10,200", "a,Y,,0,30,10,100")
    ended = cli("mechanism", "t.csv", "-o", "out.csv")
    a, b = rows_of("out.csv")
    assert list(a) == ["event", "strike", "dip", "rake", "uncertainty_deg", "quality"]
    assert (ended.code, a["event"], b["event"], a["quality"]) == (0, "a", "b", "B")
    assert kagan_angle_deg(plane_of(a), NORMAL) < 15
    assert kagan_angle_deg(plane_of(b), STYLES["strike-slip"]) < 15
    assert ended.err[0] == "seisviewer: c has no focal mechanism: needs 8 P first motions; has 5"
    assert ended.err[1].startswith("seisviewer: skipped t.csv: line 127: takeoff_deg")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["event,polarity,azimuth_deg", "a,U,10"], "has no column named takeoff_deg"),
        ([HEADER], "holds no first motions"),
        ([HEADER, "a,X,U,0.5,30,10,100"], "weight 0.5 is not a code"),
        ([HEADER, *table_lines("a", NORMAL, 7)], "a: needs 8 P first motions; has 7"),
        ([""], "empty"),
    ],
)
def test_bad_input_gets_one_line(cli, lines, cause):
    write("t.csv", *lines)
    code, _, (line,) = cli("mechanism", "t.csv", "-o", "out.csv")
    assert code == 1
    assert line.startswith("seisviewer: t.csv: ")
    assert cause in line
    assert not Path("out.csv").exists()


def test_it_overwrites_no_input_and_knows_its_formats(cli):
    write("t.csv", HEADER, *table_lines("a", NORMAL))
    assert cli("mechanism", "t.csv", "-o", "t.csv").code == 1
    assert "csv, quakeml, nordic" in cli("mechanism", "t.csv", "-o", "out.pha").err[0]


def test_picks_are_located_first_and_need_stations(cli, known):
    event, setup = known
    write_events([event], "picks.csv")
    write_stations(setup.station_list, Path("stations.xml"))
    assert "--stations" in cli("mechanism", "picks.csv", "-o", "out.csv").err[0]
    assert cli("mechanism", "picks.csv", "--stations", "stations.xml", "-o", "out.csv").code == 0
    (row,) = rows_of("out.csv")
    assert kagan_angle_deg(plane_of(row), NORMAL) <= float(row["uncertainty_deg"])
    assert cli("mechanism", "picks.csv", "stations.xml", "-o", "out.xml").code == 0
    assert read_events("out.xml")[0].mechanisms[0].plane == plane_of(row)


def test_a_review_gives_the_same_by_every_way_out(cli, known):
    event, setup = known
    write_review(Path("r.seisviewer"), [event], setup, [])
    cli("mechanism", "r.seisviewer", "-o", "out.csv")
    for command, name in (("convert", "a.xml"), ("convert", "b.nordic"), ("locate", "c.xml")):
        assert cli(command, "r.seisviewer", "-o", name).code == 0
        assert read_events(name)[0].mechanisms[0].plane == plane_of(rows_of("out.csv")[0])


def test_converting_a_file_adds_none_and_locating_renews_those_it_had(cli, known):
    event, setup = known
    write_events([event], "plain.xml")
    write_stations(setup.station_list, Path("stations.xml"))
    cli("convert", "plain.xml", "stations.xml", "-o", "same.xml")
    assert not read_events("same.xml")[0].mechanisms
    cli("mechanism", "plain.xml", "stations.xml", "-o", "solved.xml")
    (solved,) = read_events("solved.xml")
    write_events([replace(solved, picks=solved.picks[:50])], "fewer.xml")
    cli("locate", "fewer.xml", "--stations", "stations.xml", "-o", "again.xml")
    assert read_events("again.xml")[0].mechanisms[0].polarity_count == 25


def test_northridge_agrees_with_hash(cli, reference_data):
    folder = reference_data / "northridge-first-motions"
    assert cli("mechanism", folder / "polarities.csv", "-o", "out.csv").code == 0
    ours = {row["event"]: plane_of(row) for row in reversed(rows_of("out.csv"))}
    angles = [kagan_angle_deg(ours[row["event"]], plane_of(row)) for row in rows_of(folder / "mechanisms.csv")]
    assert np.median(angles) <= 10
