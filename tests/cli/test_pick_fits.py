"""The residual, weight and warning columns of the picks CSV, from every command and back."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest

from seisviewer.batch import streaming
from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.model import edits
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND
from tests.batch.survey import made


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def located(cli, survey):
    """Its first four rows: a sound pick, one 3 s late, one with weight 0, and a rejected one 1 s late."""
    event = made().truths[0]
    _, wrong, idle, bad = event.picks[:4]
    wrong, bad = replace(wrong, time=wrong.time + 3 * SECOND), replace(bad, time=bad.time + SECOND)
    write_events(
        [replace(edits.with_picks(event, [wrong, edits.toggled_use(idle), edits.rejected(bad)]), origins=())], "in.xml"
    )
    for name in ("out.csv", "out.seisviewer"):
        ended = cli("locate", "in.xml", "--stations", survey.stations, "-o", name)
        assert ended.code == 0
        assert not any("weight 0" in line or "residuals" in line for line in ended.out)
    return rows("out.csv")


def test_locate_gives_each_picks_residual_weight_and_warning(located):
    assert [float(row["residual_s"]) for row in located[:4]] == pytest.approx([0, 3, 0, 1], abs=0.05)
    assert [float(row["weight"]) > 0 for row in located[:4]] == [True, False, False, False]
    assert [row["left_out"] for row in located[:4]] == ["", "locator", "unused", "rejected"]
    assert [row["warning"] for row in located] == ["", "3 s later than the other picks predict"] + [""] * 10


def test_convert_says_the_same_of_a_review(cli, located):
    assert cli("convert", "out.seisviewer", "-o", "again.csv").code == 0
    assert rows("again.csv") == located


def test_only_the_analysts_weight_0_comes_back(located):
    assert [pick.unused for pick in read_events("out.csv")[0].picks[:4]] == [False, False, True, False]


@pytest.mark.parametrize(
    ("columns", "cells", "unused"),
    [
        ("weight,warning,left_out", "0,,", True),
        ("weight,warning,left_out", "1,,unused", False),
        ("weight,warning,left_out", "0,,rejected", False),
        ("weight,warning,left_out", "0.0,far off,unused", True),
        ("weight,warning", "0,", True),
        ("weight,warning", "0,far off", False),
        ("weight,warning", ",", False),
        ("weight", "0", False),
        ("weight", "best", False),
    ],
)
def test_a_table_edited_by_hand_or_from_elsewhere(tmp_path, columns, cells, unused):
    (path := tmp_path / "picks.csv").write_text(f"station,phase,time,{columns}\nONE,P,2020-01-01T00:00:00,{cells}\n")
    assert read_events(path)[0].picks[0].unused is unused


def test_a_pick_is_judged_among_those_that_a_selection_leaves_out(cli, survey):
    event = made().truths[0]
    picks = [replace(pick, status=Status.AUTOMATIC) for pick in event.picks]
    picks[1] = replace(picks[1], time=picks[1].time + 3 * SECOND, status=Status.ACCEPTED)
    write_events([replace(event, picks=tuple(picks), origins=())], "in.xml")
    assert cli("convert", "in.xml", "-o", "out.csv", "--select", "accepted").code == 0
    (row,) = rows("out.csv")
    assert "later than its P" in row["warning"]


def test_pick_and_detect_fill_the_columns_also_when_they_write_in_batches(cli, survey, monkeypatch):
    monkeypatch.setattr(streaming, "BATCH", 2)
    for command, data in (("pick", survey.cuts), ("detect", survey.continuous)):
        assert (
            cli(command, data, "--stations", survey.stations, "--jobs", 1, "-o", path := Path(f"{command}.csv")).code
            == 0
        )
        assert len({row["event"] for row in rows(path)}) == 3
        assert all(abs(float(row["residual_s"])) < 0.3 and float(row["weight"]) <= 1 for row in rows(path))
