import shutil
from pathlib import Path

import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QApplication, QFileDialog, QLineEdit, QWidget

import seisviewer
from seisviewer.gui.views.common import choosers

CHOOSERS = {
    "one": lambda parent: choosers.choose_input(parent, "One", {"CSV": (".csv",)}),
    "several": lambda parent: choosers.choose_inputs(parent, "Several"),
    "folder": lambda parent: choosers.choose_folder(parent, "Folder"),
    "output": lambda parent: choosers.choose_output(parent, "Output", "new.csv", {"CSV": (".csv",)}),
}


@pytest.fixture
def choose(qtbot):
    """Runs the real dialog, and types `answer` or cancels. Gives the folder that it started in, and the result."""
    qtbot.addWidget(parent := QWidget())

    def run(kind, answer=None):
        started = []

        def respond():
            dialog = QApplication.activeModalWidget()
            started.append(Path(dialog.directory().absolutePath()))
            QTimer.singleShot(0, dialog.close)
            if answer:
                (name := dialog.findChild(QLineEdit, "fileNameEdit")).setText(str(answer))
                qtbot.keyClick(name, Qt.Key.Key_Return)

        QTimer.singleShot(0, respond)
        result = CHOOSERS[kind](parent)
        return started[0], result

    return run


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "survey" / "día 1").mkdir(parents=True)
    (folder / "old.csv").touch()
    (folder / "sub").mkdir()
    return folder


@pytest.mark.parametrize(
    ("kind", "name"), [("one", "old.csv"), ("several", "old.csv"), ("folder", "sub"), ("output", "a.csv")]
)
def test_every_dialog_starts_where_the_last_choice_was_made(choose, folder, tmp_path, user_folder, kind, name):
    assert choose(kind, folder / name)[1] in (folder / name, [folder / name])
    assert "survey" in (user_folder / "preferences.ini").read_text()
    for other in CHOOSERS:
        # Qt's own memory, which ends with the run, must not be what is seen.
        QFileDialog().setDirectory(str(tmp_path))
        started, result = choose(other)
        assert (started, bool(result)) == (folder, False)


def test_a_folder_that_has_gone_gives_way_to_the_one_above(choose, folder):
    choose("one", folder / "old.csv")
    shutil.rmtree(folder)
    assert [choose(kind)[0] for kind in CHOOSERS] == [folder.parent] * len(CHOOSERS)


def test_a_drive_that_has_gone_gives_way_to_the_working_folder(choose, tmp_path, monkeypatch):
    choosers.Preferences().set("last-folder", "/no such drive/survey")
    monkeypatch.chdir(tmp_path)
    assert [choose(kind)[0] for kind in CHOOSERS] == [tmp_path] * len(CHOOSERS)


def test_no_other_module_opens_a_file_dialog():
    root = Path(seisviewer.__file__).parent
    users = {path.relative_to(root).as_posix() for path in root.rglob("*.py") if b"QFileDialog" in path.read_bytes()}
    assert users == {"gui/views/common/choosers.py"}
