import subprocess
import sys
from pathlib import Path

from seisviewer.formats.picks.registry import read_events
from seisviewer.model.pick import Status

SCRIPT = """
import sys, time
from pathlib import Path
from PyQt6.QtCore import QCoreApplication
from seisviewer.formats.picks.registry import FORMATS
from seisviewer.formats.picks.selection import Selection
from seisviewer.gui.commands.all_commands import Commands
from seisviewer.gui.state.window_state import WindowState

application, commands = QCoreApplication([]), Commands(WindowState())
commands.files.open_paths([sys.argv[1]])
while not commands.idle:
    application.processEvents()
    time.sleep(0.005)
commands.navigation.step_pick(1)
commands.picks.accept()
commands.exporting.export(Path(sys.argv[2]), FORMATS["csv"], Selection.EVERYTHING)
commands.stop_work()
assert "PyQt6.QtWidgets" not in sys.modules
"""


def test_the_state_and_the_commands_review_an_event_with_no_widgets(demo_files, tmp_path):
    command = [sys.executable, "-c", SCRIPT, demo_files, tmp_path / "picks.csv"]
    run = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    statuses = [pick.status for pick in read_events(tmp_path / "picks.csv")[0].picks]
    assert (len(statuses), statuses.count(Status.ACCEPTED)) == (28, 1)
