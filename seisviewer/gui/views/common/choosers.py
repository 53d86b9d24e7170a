"""Asking for files and folders. Each dialog starts in the folder of the last choice, also of an earlier run."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget

from seisviewer.gui.state.preferences import Preferences

Kinds = Mapping[str, Sequence[str]]
_LAST_FOLDER = "last-folder"


def choose_input(parent: QWidget, title: str, kinds: Kinds | None = None) -> Path | None:
    """One existing file. `kinds` maps each title to its extensions; any other file can still be chosen."""
    filters = ";;".join([*_filters(kinds), "All files (*)"]) if kinds else ""
    name = QFileDialog.getOpenFileName(parent, title, str(_last_folder()), filters)[0]
    if not name:
        return None
    _remember(Path(name).parent)
    return Path(name)


def choose_inputs(parent: QWidget, title: str) -> list[Path]:
    """Any files, since they are told apart by content."""
    paths = [Path(name) for name in QFileDialog.getOpenFileNames(parent, title, str(_last_folder()))[0]]
    if paths:
        _remember(paths[0].parent)
    return paths


def choose_folder(parent: QWidget, title: str) -> Path | None:
    """The next dialog starts beside it, not in it, so that an export does not land among the data unasked."""
    name = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    if not name:
        return None
    _remember(Path(name).parent)
    return Path(name)


def choose_output(parent: QWidget, title: str, suggestion: str, kinds: Kinds) -> Path | None:
    """`kinds` maps each title to its extensions. A name typed without one gets the chosen kind's first."""
    filters = _filters(kinds)
    safe = "".join("_" if character in '/\\:*?"<>|' else character for character in suggestion)
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(_last_folder() / safe), ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    _remember(path.parent)
    if path.suffix.lower() in {suffix for suffixes in kinds.values() for suffix in suffixes}:
        return path
    path = path.with_name(path.name + filters.get(chosen, next(iter(kinds.values())))[0])
    # The file dialog asked about the name as typed, not about this one.
    if path.exists() and ask(parent, f"{path.name} already exists.", "Replace") is None:
        return None
    return path


def ask(parent: QWidget, question: str, *answers: str) -> str | None:
    """The answer chosen, or None for Cancel."""
    box = QMessageBox(QMessageBox.Icon.Warning, "SeisViewer", "", QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    buttons = {answer: box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers}
    box.exec()
    return next((answer for answer, button in buttons.items() if button is box.clickedButton()), None)


def _filters(kinds: Kinds) -> dict[str, Sequence[str]]:
    return {f"{kind} ({' '.join(f'*{suffix}' for suffix in suffixes)})": suffixes for kind, suffixes in kinds.items()}


def _last_folder() -> Path:
    """If it has gone, the nearest above it that is left, short of the root; failing that, the working folder."""
    last = Path(Preferences().get(_LAST_FOLDER, ""))
    return next((folder for folder in (last, *last.parents[:-1]) if os.path.isdir(folder)), Path())


def _remember(folder: Path) -> None:
    Preferences().set(_LAST_FOLDER, os.path.abspath(folder))
