"""The main window. It only puts the parts together."""

from functools import partial

from PyQt6.QtCore import QEvent
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PyQt6.QtWidgets import QApplication, QMainWindow, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from seisviewer.gui.app.actions.file_menu import compare, save_review_as
from seisviewer.gui.app.actions.table import action_table
from seisviewer.gui.app.classwork import open_classwork
from seisviewer.gui.app.docks import Docks
from seisviewer.gui.app.menus import Menus
from seisviewer.gui.app.panels import panel_kinds
from seisviewer.gui.app.placement import SMALLEST_SIZE
from seisviewer.gui.app.services import Services
from seisviewer.gui.app.stage import Stage
from seisviewer.gui.app.toolbar import ToolBar
from seisviewer.gui.state.notices import Notice
from seisviewer.gui.views.banner import Banner
from seisviewer.gui.views.common.choosers import ask
from seisviewer.gui.views.dialogs.band import ZERO_PHASE_WARNING
from seisviewer.gui.views.dialogs.waiting import wait_for_essential_work
from seisviewer.gui.views.status_bar import StatusBar
from seisviewer.gui.views.traces.area import TraceArea
from seisviewer.gui.views.welcome import Welcome
from seisviewer.model.resources import resource_path


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        services = self.services = Services()
        self.setWindowIcon(QIcon(str(resource_path("icons", "seisviewer.svg"))))
        self.setAcceptDrops(True)
        self.traces = TraceArea(services.state)
        self.docks = Docks(self, services.state, self.traces, panel_kinds(services))
        Stage(services.classroom, self.docks)
        services.files.opens_in_class = partial(open_classwork, self, services.classroom, self.show_start_page_if_empty)
        self.menus = Menus(self, services, lambda: action_table(self, services, self.docks))
        self.toolbar = ToolBar(services.view, self.menus)
        self.status = StatusBar(services.session, services.view, services.jobs, services.notices)
        self.banner = Banner(services.view, services.notices, self.menus.action)
        self.welcome = Welcome(services.files, self.menus.action)
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)

        # Even while hidden, the start page would set how small the traces can be.
        self.welcome.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.docks.centre)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.banner)
        layout.addWidget(self._pages, 1)
        self.setCentralWidget(centre)

        self.docks.changed.connect(self.menus.refresh)
        services.selected_events.picks_wanted.connect(self.docks.show_traces)
        services.session.saved.connect(self._show_review)
        services.view.display_changed.connect(self._warn_of_zero_phase)
        services.files.may_leave = self._may_leave
        services.importing.comparison_wanted.connect(lambda: compare(self, services))
        self.setMinimumSize(SMALLEST_SIZE)
        self._show_review()

    def show_traces(self) -> None:
        """Leave the start page, as when data is on its way."""
        if self._pages.currentWidget() is not self.docks.centre:
            self._pages.setCurrentWidget(self.docks.centre)
            self.traces.section.setFocus()
            self.docks.start()

    def show_start_page_if_empty(self) -> None:
        if self.services.session.is_empty:
            self.docks.stop()
            self._pages.setCurrentWidget(self.welcome)

    def dispose(self) -> None:
        """Delete the widgets now. Left to the interpreter's exit, they signal each other while half gone."""
        self.hide()
        for dock in self.docks.by_id.values():
            dock.blockSignals(True)
        self.deleteLater()
        QApplication.sendPostedEvents(self, QEvent.Type.DeferredDelete)

    def changeEvent(self, event: QEvent | None) -> None:
        """Whatever was done to the review's file was most likely done from another window."""
        super().changeEvent(event)
        if event and event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.services.saving.check()

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped_paths(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (paths := _dropped_paths(event)):
            event.acceptProposedAction()
            self.services.files.open_paths(paths)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if event and not self._may_leave():
            event.ignore()
            return
        self.docks.remember()
        self.services.preferences.set_blob("geometry", self.saveGeometry())
        self.services.stop_work()

    def _show_review(self) -> None:
        session = self.services.session
        path = session.review.path
        self.setWindowTitle(f"{path.stem} — SeisViewer" if path else "SeisViewer")
        if session.is_empty:
            self.show_start_page_if_empty()
        else:
            self.show_traces()

    def _warn_of_zero_phase(self) -> None:
        band = self.services.view.display.active_band
        if band and band.zero_phase:
            self.services.notices.post(Notice("zero phase", ZERO_PHASE_WARNING))
        else:
            self.services.notices.withdraw("zero phase")

    def _may_leave(self) -> bool:
        if not wait_for_essential_work(self, self.services.jobs):
            return False
        self.services.saving.check()
        if not self.services.files.has_unsaved_work:
            return True
        self.services.files.come_back()
        answer = ask(self, "This review has edits that could not be saved.", "Save elsewhere…", "Discard them")
        return answer == "Discard them" or (answer is not None and save_review_as(self, self.services))


def _dropped_paths(event: QDropEvent) -> list[str]:
    data = event.mimeData()
    return [url.toLocalFile() for url in data.urls() if url.isLocalFile()] if data else []
