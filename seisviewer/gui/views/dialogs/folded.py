"""The settings of a dialog that are seldom changed, behind one line."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QToolButton, QVBoxLayout, QWidget

from seisviewer.gui.base.widgets import described


class Folded(QWidget):
    """The line counts the settings within that are not at their defaults, so that none acts unseen."""

    def __init__(self, content: QWidget, title: str = "More settings") -> None:
        super().__init__()
        self._content, self._title = content, title
        self.toggle = QToolButton()
        self.toggle.setCheckable(True)
        self.toggle.setStyleSheet("QToolButton { border: none } QToolButton:focus { text-decoration: underline }")
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.toggled.connect(self._unfold)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.toggle)
        layout.addWidget(content)
        self.show_changed([])
        self._unfold(False)

    def show_changed(self, names: list[str]) -> None:
        self.toggle.setText(f"{self._title} ({len(names)} changed)" if names else self._title)
        described(self.toggle, self._title, f"Not at their defaults: {', '.join(names)}" if names else "")

    def _unfold(self, unfolded: bool) -> None:
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if unfolded else Qt.ArrowType.RightArrow)
        self._content.setVisible(unfolded)
