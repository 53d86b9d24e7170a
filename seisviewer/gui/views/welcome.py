"""What an empty window offers."""

from collections.abc import Callable
from datetime import datetime

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QFont, QIcon, QPalette, QShowEvent
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QHeaderView, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from seisviewer.gui.base.widgets import button, described, label, literal
from seisviewer.gui.commands.files import Files
from seisviewer.model.resources import resource_path
from seisviewer.review.backups import is_unnamed
from seisviewer.review.recent import recent_reviews

_OFFERS = ("open", "open-folder", "demo", "obspy-example", "fdsn", "lessons")
_MOST_RECENT = 30


class Welcome(QWidget):
    def __init__(self, files: Files, command_named: Callable[[str], QAction | None]) -> None:
        super().__init__()
        self.setAutoFillBackground(True)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        logo, title = label(), label("SeisViewer")
        logo.setPixmap(QIcon(str(resource_path("icons", "seisviewer.svg"))).pixmap(56, 56))
        title.setFont(QFont(self.font().family(), round(self.font().pointSizeF() * 2.2), QFont.Weight.DemiBold))
        heading = QHBoxLayout()
        heading.addWidget(logo)
        heading.addWidget(title, 1)

        offers = QGridLayout()
        offers.setHorizontalSpacing(14)
        offers.setColumnStretch(1, 1)
        for row, name in enumerate(_OFFERS):
            if command := command_named(name):
                offer = button(command.text(), command.statusTip(), command.trigger)
                offer.setMinimumHeight(28)
                offers.addWidget(offer, row, 0)
                offers.addWidget(label(command.statusTip(), faint=True, wrap=True), row, 1)

        self.recent = described(QTreeWidget(), "Recent reviews", "Click a review to go on with it")
        self.recent.setHeaderLabels(["Recent reviews", "Last edit"])
        self.recent.setRootIsDecorated(False)
        self.recent.setProperty("takes_keys", True)
        self.recent.setMaximumHeight(190)
        if (header := self.recent.header()) is not None:
            header.setStretchLastSection(False)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        for chosen in (self.recent.itemClicked, self.recent.itemActivated):
            chosen.connect(lambda item: files.open_paths([item.data(0, Qt.ItemDataRole.UserRole)]))

        column = QWidget()
        column.setMaximumWidth(680)
        layout = QVBoxLayout(column)
        layout.setSpacing(14)
        layout.addStretch(2)
        layout.addLayout(heading)
        layout.addWidget(label("Drop waveforms, picks or station files anywhere on this window.", wrap=True))
        layout.addLayout(offers)
        layout.addWidget(self.recent, 3)
        layout.addStretch(2)
        QHBoxLayout(self).addWidget(column)

    def showEvent(self, event: QShowEvent | None) -> None:
        self.recent.clear()
        for path in recent_reviews()[:_MOST_RECENT]:
            edited = f"{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}"
            item = QTreeWidgetItem(self.recent, [path.stem + ("  (unnamed)" if is_unnamed(path) else ""), edited])
            item.setData(0, Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(0, literal(str(path)))
        self.recent.setVisible(self.recent.topLevelItemCount() > 0)
        self.recent.setCurrentItem(self.recent.topLevelItem(0))
        self.recent.setFocus()
