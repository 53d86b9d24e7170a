"""Asking for files and folders."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget


def choose_inputs(parent: QWidget, title: str) -> list[Path]:
    """Any files, since they are told apart by content."""
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, title)[0]]


def choose_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title)
    return Path(name) if name else None


def choose_output(parent: QWidget, title: str, suggestion: str, kinds: Mapping[str, Sequence[str]]) -> Path | None:
    """`kinds` maps each title to its extensions. A name typed without one gets the chosen kind's first."""
    filters = {
        f"{kind} ({' '.join(f'*{suffix}' for suffix in suffixes)})": suffixes for kind, suffixes in kinds.items()
    }
    safe = "".join("_" if character in '/\\:*?"<>|' else character for character in suggestion)
    name, chosen = QFileDialog.getSaveFileName(parent, title, safe, ";;".join(filters))
    if not name:
        return None
    path = Path(name)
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
