"""Holds the window open for work that must not be cut short."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from seisviewer.gui.base.widgets import button, label
from seisviewer.gui.state.jobs import Jobs

_STEPS = 1000


def wait_for_essential_work(parent: QWidget, jobs: Jobs) -> bool:
    """Whether to go on: the work ended well, or the analyst gave it up. A failure is there to be read first."""
    if not (labels := jobs.essential_labels):
        return True
    dialog, bar = QDialog(parent), QProgressBar()
    dialog.setWindowTitle("SeisViewer")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    bar.setRange(0, _STEPS)

    def show_progress(text: str, done: float) -> None:
        if text.startswith(tuple(labels)):
            bar.setValue(round(done * _STEPS))

    def ended(well: bool) -> None:
        if not well:
            dialog.reject()
        elif not jobs.essential_labels:
            dialog.accept()

    def give_up() -> None:
        jobs.cancel_essential()
        dialog.accept()

    buttons, layout = QHBoxLayout(), QVBoxLayout(dialog)
    buttons.addStretch()
    buttons.addWidget(button("Give it up", "Any earlier file of that name stays as it is", give_up))
    buttons.addWidget(button("Stay", "Keep the review open while it finishes", dialog.reject))
    layout.addWidget(label(f"Finishing this first: {'; '.join(labels)}."))
    layout.addWidget(bar)
    layout.addLayout(buttons)
    jobs.progressed.connect(show_progress)
    jobs.essential_ended.connect(ended)
    try:
        return dialog.exec() == QDialog.DialogCode.Accepted
    finally:
        jobs.progressed.disconnect(show_progress)
        jobs.essential_ended.disconnect(ended)
