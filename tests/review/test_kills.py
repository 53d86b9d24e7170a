import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
def test_100_kills_lose_no_acknowledged_edit():
    # In a process of its own, because forking one that holds Qt's threads is not safe.
    command = [sys.executable, "-m", "tests.review.kills", "100"]
    run = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    assert run.stdout.startswith("100 kills")
