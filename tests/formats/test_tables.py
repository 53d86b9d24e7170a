import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.formats import limits
from seisviewer.formats.report import FileReport
from seisviewer.formats.tables import Table, columns_in, write_columns, write_table
from seisviewer.formats.text import read_text
from seisviewer.model.errors import FileError
from seisviewer.model.times import parse_iso_time

COLUMNS = {"site": ("name",), "time": (), "depth_km": ("depth",), "depth_m": ()}
CLEAN = "site,time,depth_km\nCrête,2019-07-04T17:02:58.47Z,-1.5\nB,2019-07-24T01:02:03Z,12.25\n"
EXPECTED = [
    ("Crête", parse_iso_time("2019-07-04T17:02:58.47"), -1.5),
    ("B", parse_iso_time("2019-07-24T01:02:03"), 12.25),
]


def read_table(path, columns, required, build, report=None):
    """As each table format does it."""
    file_report = FileReport(path, report)
    values = Table(read_text(path, file_report), columns, required, file_report).convert(build)
    file_report.close(anything_read=bool(values))
    return values


def values_of(row):
    return row.text("site"), row.time("time"), row.number("depth_km")


def read(folder, content, build=values_of, report=None, required=("site",)):
    (folder / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(folder / "t.csv", COLUMNS, required, build, report)


AS_SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "separate accent": CLEAN.replace("ê", "e\u0302"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": "#" + CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Sites of the survey, 2019\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\nB", "\n\n,,\n  \n# a remark\nB") + ",,\n",
    "header repeated": CLEAN.replace("\nB", "\nsite,time,depth_km\nB"),
    "other names": CLEAN.replace("site,time,depth_km", " NAME ,Time (UTC),Depth [km]"),
    "units row": CLEAN.replace("depth_km\n", "depth\n,UTC,km\n"),
    "units in cells": CLEAN.replace("-1.5", "−1.5 km"),
    "reversed": "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.splitlines()),
    "quoted": "\n".join(", ".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
    "day first": CLEAN.replace("2019-07-04T", "04/07/2019 ").replace("2019-07-24T", "24/07/2019 "),
    "month first": CLEAN.replace("2019-07-04T", "7/4/2019 ").replace("2019-07-24T", "7/24/2019 "),
}


@pytest.mark.parametrize("how", AS_SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, how):
    report = []
    assert read(tmp_path, AS_SAVED[how], report=report) == EXPECTED
    assert all(line.read for line in report)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("C,2019-07-04T17:02:58,deep", "depth_km 'deep' is not a number"),
        ("C,2019-07-04T17:02:58,inf", "depth_km 'inf' is not a number"),
        ("C,2019-07-04T17:02:58,", "no depth_km"),
        ("C,2019-07-04T17:02:58,1,5", "has 4 cells under a header of 3"),
        ("C,03/04/2019 17:02:58,1", "could be day/month or month/day"),
        ('"C,2019-07-04T17:02:58,1', "no time"),
        ("Гора,2019-07-04T17:02:58,1", "unknown text encoding"),
    ],
)
def test_a_bad_row_is_reported_by_line_and_the_rest_load(tmp_path, row, cause):
    report = []
    text = CLEAN.replace("ê", "e").replace("\nB", f"\n{row}\nB")
    assert [site for site, *_ in read(tmp_path, text.encode("cp1251"), report=report)] == ["Crete", "B"]
    assert [(line.read, line.text[:7], cause in line.text) for line in report] == [(False, "line 3:", True)]


def test_a_comma_before_three_digits_is_read_as_the_rest_of_the_table_shows(tmp_path):
    def depths(text):
        return read(tmp_path, text, lambda row: row.number("depth_km"))

    assert depths('site,depth\nA,"1,234"\nB,2.5\nC,"1,234.5"') == [1234, 2.5, 1234.5]
    assert depths("site;depth\nA;1,234\nB;2,5\nC;1.234,5") == [1.234, 2.5, 1234.5]
    with pytest.raises(FileError, match="line 2: depth_km 1,234 is ambiguous"):
        depths('site,depth\nA,"1,234"')


def test_metres_in_a_units_row_are_not_taken_for_kilometres(tmp_path):
    def both(row):
        return row.optional_number("depth_km"), row.optional_number("depth_m")

    assert read(tmp_path, "site,depth\n,m\nA,1500", both) == [(None, 1500)]


def test_a_missing_column_is_named(tmp_path):
    with pytest.raises(FileError, match=r"t\.csv: has no column named time"):
        read(tmp_path, "site,depth\nA,1", required=("site", "time"))


def test_prose_is_not_a_table():
    assert columns_in(CLEAN, COLUMNS, ("site", "time")) >= {"site", "time"}
    assert not columns_in("At this site the time was noted by hand.\n", COLUMNS, ("site", "time")) >= {"site", "time"}


def test_a_flood_of_bad_rows_is_summed_up(tmp_path):
    report = []
    read(tmp_path, CLEAN + "X,never,1\n" * 200, report=report)
    assert (len(report), report[-1].text) == (51, "150 more lines were skipped")


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("MAX_TABLE_ROWS", "rows"), ("MAX_TEXT_BYTES", "over the limit"), ("MAX_TABLE_COLUMNS", "columns")],
)
def test_a_table_past_a_limit_is_refused(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(FileError, match=cause):
        read(tmp_path, CLEAN)


@given(st.lists(st.text("=+-@'\",;\t\n #1aé(", min_size=1).map(lambda text: f"{text}x"), min_size=1, max_size=5))
def test_text_cannot_run_as_a_formula_and_reads_back_unchanged(tmp_path, texts):
    write_table(tmp_path / "t.csv", ["site", "depth_km"], [[text, -1.5] for text in texts])
    with open(tmp_path / "t.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    assert [(site[0] in "=+-@\t\n ", depth) for site, depth in rows] == [(False, "-1.5")] * len(texts)
    assert read_table(tmp_path / "t.csv", COLUMNS, ("site",), lambda row: row.text("site")) == texts


def test_curves_are_written_side_by_side(tmp_path):
    write_columns(tmp_path / "c.csv", {"time_s": np.array([0, 0.5, 1]), "=γ": np.array([-2, np.nan], np.float32)})
    assert (tmp_path / "c.csv").read_text("utf-8") == "time_s,'=γ\n0.0,-2.0\n0.5,\n1.0,\n"
