import shutil
from pathlib import Path

import pytest

from seisviewer.formats.picks.registry import read_events

COMMANDS = {
    "pick": ("pick", "-o", "out.csv"),
    "each": ("pick", "--each", "-o", "out.csv"),
    "detect": ("detect", "-o", "out.csv"),
    "locate": ("locate",),
    "convert": ("convert", "-o", "out.csv"),
    "info": ("info",),
}


def bad(kind):
    path = Path("bad input.seisviewer" if kind == "review" else "bad input")
    if kind in ("empty folder", "junk folder"):
        path.mkdir()
    if kind == "junk folder":
        for name in "ab":
            (path / name).write_text("nothing seismic here")
    if kind in ("empty", "junk", "review"):
        path.write_bytes(b"" if kind == "empty" else bytes(range(256)) * 9)
    return path


@pytest.mark.parametrize("kind", ["missing", "empty", "junk", "review", "empty folder", "junk folder"])
@pytest.mark.parametrize("command", COMMANDS)
def test_one_line_names_the_file_and_nothing_is_written(cli, command, kind):
    path = bad(kind)
    ended = cli(*COMMANDS[command], path)
    assert (ended.code, len(ended.err)) == (1, 1)
    assert ended.err[0].startswith(f"seisviewer: {path}: ")
    assert "unexpected" not in ended.err[0]
    assert set(Path().iterdir()) <= {path}


@pytest.mark.parametrize("each", [(), ("--each",)])
def test_good_inputs_are_processed_and_each_bad_one_gets_a_line(cli, survey, each):
    ended = cli("pick", *each, "gone", survey.files[0], bad("junk"), "-o", "out.csv", "--jobs", 1)
    assert ended.code == 3
    assert sorted(line.split(": ")[1] for line in ended.err) == ["bad input", "gone"]
    assert len(read_events("out.csv")) == 1


@pytest.mark.parametrize("command", ["pick", "each"])
def test_a_stray_file_in_a_folder_is_only_reported(cli, survey, command):
    Path("data").mkdir()
    shutil.copy(survey.files[0], "data")
    Path("data/notes.txt").write_text("nothing seismic here")
    ended = cli(*COMMANDS[command], "data")
    assert (ended.code, len(ended.err)) == (0, 1)
    assert ended.err[0].startswith(f"seisviewer: skipped {Path('data/notes.txt')}: ")


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (("-o", "out.what"), "out.what: its extension does not tell the format"),
        (("-o", "out.csv", "--format", "what"), "out.csv: there is no format named what"),
        (("-o", "no/out.csv"), "out.csv: its folder does not exist"),
        (("-o", ".", "--format", "csv"), ".: is a folder"),
        (("-o", "out.csv", "--events", "out.csv"), "out.csv: is named for two outputs"),
        (("-o", "out.csv", "--method", "what"), "there is no method 'what'"),
    ],
)
def test_the_output_is_checked_before_any_input_is_read(cli, more, cause):
    ended = cli("pick", "gone", *more)
    assert (ended.code, len(ended.err)) == (1, 1)
    assert cause in ended.err[0]


@pytest.mark.parametrize("source", ["data/picks.csv", "data"])
def test_an_input_is_never_overwritten(cli, survey, source):
    Path("data").mkdir()
    shutil.copy(survey.picks, "data")
    ended = cli("convert", source, "-o", "data/../data/picks.csv", "--select", "accepted")
    assert (ended.code, len(ended.err)) == (1, 1)
    assert "is an input file" in ended.err[0]
    assert Path("data/picks.csv").read_bytes() == survey.picks.read_bytes()


@pytest.mark.parametrize("option", ["--stations", "--model"])
def test_named_stations_or_a_model_must_be_usable(cli, survey, option):
    ended = cli("pick", survey.files[0], "-o", "out.csv", option, bad("junk"))
    assert (ended.code, len(ended.err)) == (1, 1)
    assert ended.err[0].startswith("seisviewer: bad input: ")


@pytest.mark.parametrize(
    "words",
    [
        ("pick", "x"),
        ("pick", "", "-o", "out.csv"),
        ("pick", "x", "-o", "out.csv", "--jobs", "0"),
        ("detect", "x", "-o", "out.csv", "--start", "noon"),
        ("locate", "x", "--fixed-depth", "nan"),
        ("--what",),
    ],
)
def test_a_mistaken_command_gets_one_line(cli, words):
    ended = cli(*words)
    assert (ended.code, len(ended.err)) == (2, 1)


def test_a_file_name_cannot_break_the_line(cli):
    assert cli("info", "two\nlines\x1b[2J").err == [r"seisviewer: two\nlines\x1b[2J: no such file or directory"]


def test_a_fault_of_ours_is_one_line_too(cli, monkeypatch):
    monkeypatch.setattr("seisviewer.cli.info.read_inputs", lambda *_, **__: 1 / 0)
    ended = cli("info", "x")
    assert (ended.code, len(ended.err)) == (1, 1)
    assert "unexpected ZeroDivisionError" in ended.err[0]
