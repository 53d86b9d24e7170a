import os
import shutil
import subprocess
from pathlib import Path

import pytest

from seisviewer.formats.classwork_header import EXERCISE_SUFFIX, HAND_IN_SUFFIX
from seisviewer.formats.review_header import SUFFIX

SCRIPT = Path(__file__).parents[2] / "packaging" / "install_desktop.sh"
TOOLS = ("bash", "desktop-file-validate", "update-mime-database", "update-desktop-database")


@pytest.mark.skipif(not all(map(shutil.which, TOOLS)), reason=f"needs {', '.join(TOOLS)}")
def test_the_entry_is_valid_opens_reviews_and_can_be_removed(tmp_path):
    program, data = tmp_path / 'my "100%" $tools' / "seisviewer", tmp_path / "share"
    program.parent.mkdir()
    program.touch(0o755)
    environment = {**os.environ, "XDG_DATA_HOME": str(data)}
    subprocess.run([SCRIPT, program], env=environment, check=True)
    entry = data / "applications" / "seisviewer.desktop"
    assert subprocess.check_output(["desktop-file-validate", entry]) == b""
    assert f"application/x-seisviewer-review:*{SUFFIX}" in (data / "mime" / "globs").read_text()
    assert "application/x-seisviewer-review=seisviewer.desktop" in entry.with_name("mimeinfo.cache").read_text()
    for kind, suffix in (("exercise", EXERCISE_SUFFIX), ("hand-in", HAND_IN_SUFFIX)):
        assert f"application/x-seisviewer-{kind}:*{suffix}" in (data / "mime" / "globs").read_text()
        assert f"application/x-seisviewer-{kind}=seisviewer.desktop" in entry.with_name("mimeinfo.cache").read_text()
    subprocess.run([SCRIPT, "--remove"], env=environment, check=True)
    assert not list(data.rglob("*seisviewer*"))
