"""The installed command on a virtual screen, worked from outside."""

import csv
import os
import shutil
import subprocess
import sys
import time
from contextlib import closing, suppress

import pytest

from seisviewer.model.errors import FileError
from seisviewer.model.times import SECOND, parse_iso_time
from seisviewer.review.review import Review

COMMAND = (sys.executable, "-m", "seisviewer")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="about X11")


def without_display():
    return {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}


@pytest.fixture
def screen():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield {**without_display(), "DISPLAY": f":{server.stdout.readline().strip()}"}
        server.terminate()


def wait_for(path, condition):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        with suppress(FileError), closing(Review.open(path, own=False)) as review:
            if any(condition(event) for event in review.events()):
                return
        time.sleep(0.1)
    pytest.fail("the review never reached that state")


def test_keys_then_kill_9_leave_exactly_the_edit(screen, demo_files, tmp_path):
    review, table = tmp_path / "r.seisviewer", tmp_path / "p.csv"
    with subprocess.Popen([*COMMAND, demo_files, "--review", review], env=screen) as window:
        try:
            wait_for(review, lambda event: event.picks)
            subprocess.run(["xdotool", "key", "Tab", *["Right"] * 5, "Return"], env=screen, check=True)
            wait_for(review, lambda event: any(pick.time - pick.auto_time == SECOND // 20 for pick in event.picks))
        finally:
            window.kill()
    subprocess.run([*COMMAND, "convert", review, "-o", table], check=True)
    with table.open() as file:
        (accepted,) = [row for row in csv.DictReader(file) if row["status"] == "accepted"]
    assert parse_iso_time(accepted["time"]) - parse_iso_time(accepted["auto_time"]) == SECOND // 20


def test_with_no_display_there_is_one_clear_line():
    run = subprocess.run([*COMMAND, "--demo"], env=without_display(), capture_output=True, text=True, check=False)
    assert run.returncode > 0
    assert len(run.stderr.splitlines()) == 1
    assert "no display" in run.stderr


def test_the_window_is_up_before_the_slow_libraries_load():
    script = """
import sys
from seisviewer.gui.app import running
with running.shown_window() as window:
    window.show_traces()
    running.settle(window)
    print(*{name.split(".")[0] for name in sys.modules})
"""
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "pyqtgraph" in loaded
    assert {"scipy", "obspy", "pywt", "matplotlib"}.isdisjoint(loaded)
