import subprocess
import sys
from pathlib import Path

import pytest

import seisviewer
from seisviewer.review.imports.reading import Request


def test_options_and_paths_come_in_any_order(cli, monkeypatch):
    calls = []
    monkeypatch.setattr("seisviewer.gui.app.application.run_window", lambda *a, **k: calls.append((a, k)) or 0)
    assert cli("a", "--review", "r", "b", "--model", "m", "--stations", "s", "pick", "--lesson", "l").code == 0
    request = Request((Path("a"), Path("b"), Path("pick")), Path("r"), Path("s"), Path("m"))
    assert calls == [((request,), {"demo": False, "lesson": "l"})]


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (("gone",), "gone"),
        (("snapshot", "gone", "-o", "a.png"), "gone"),
        (("snapshot", "--demo", "-o", "a.bmp"), "a.bmp"),
    ],
)
def test_bad_input_is_refused_before_a_window_opens(cli, words, named):
    ended = cli(*words)
    assert (ended.code, len(ended.err)) == (1, 1)
    assert ended.err[0].startswith(f"seisviewer: {named}: ")


def test_a_snapshot_is_drawn_without_a_display(survey, tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    words = ["snapshot", survey.files[0], "--stations", survey.stations, "-o", tmp_path / "figure.png"]
    ended = subprocess.run([sys.executable, "-m", "seisviewer", *words], capture_output=True, text=True, timeout=300)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_the_version_is_told_without_loading_any_library():
    words = [sys.executable, "-X", "importtime", "-m", "seisviewer", "--version"]
    ended = subprocess.run(words, capture_output=True, text=True, check=True)
    assert ended.stdout == f"seisviewer {seisviewer.__version__}\n"
    loaded = {line.rpartition("|")[2].strip() for line in ended.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"numpy", "obspy", "scipy", "PyQt6", "lxml"}
