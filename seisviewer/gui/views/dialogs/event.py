"""An event's name, type, comment, and which of its origins is preferred."""

from dataclasses import replace

from PyQt6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from seisviewer.formats.picks.quakeml_parts import EVENT_TYPES
from seisviewer.formats.report import counted
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.gui.views.descriptions import measurements_text, origin_text, reliability_text
from seisviewer.gui.views.dialogs.form import FormDialog
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.pipeline import solution
from seisviewer.pipeline.wording import joined

# Those of QuakeML's event types that a local network meets most; the dialog has them all.
COMMON_TYPES = ("earthquake", "quarry blast", "explosion", "induced or triggered event", "landslide", "other event")


class EventDialog(FormDialog):
    def __init__(self, parent: QWidget, view: ViewState, session: Session, event: Event) -> None:
        super().__init__(parent, view, "Event", "Apply")
        self._session = session
        self._event_id = event.id
        self.name = self.add_text("Name", "What the event is called in exports", event.name)
        self.kind = described(QComboBox(), "Type", "The QuakeML event type")
        self.kind.addItems(dict.fromkeys(["", *COMMON_TYPES, *EVENT_TYPES, event.kind]))
        self.kind.setCurrentText(event.kind)
        self.origin = described(
            QComboBox(), "Origin", "The preferred origin, whose picks are shown; the others are kept"
        )
        for origin in event.origins:
            picks = origin.arrivals and counted(len(origin.arrivals), "pick")
            self.origin.addItem(joined(origin_text(origin), picks, origin.agency_status), origin.id)
        self.origin.setEnabled(bool(event.origins))
        self.comment = described(QPlainTextEdit(), "Comment", "Free text, kept in QuakeML")
        self.comment.setPlainText(event.comment)
        self._comment_shown = self.comment.toPlainText()
        self.comment.setTabChangesFocus(True)
        for field in (self.kind, self.origin, self.comment):
            self.form.addRow(label(field.accessibleName()), field)
            if field is self.origin and (reliability := reliability_text(event, session.setup.stations)):
                self.form.addRow(label(), label(reliability, faint=True))
        if measurements := measurements_text(event):
            self.form.addRow(label("Also holds"), label(measurements))

    def submit(self) -> None:
        session, name = self._session, self.name.text().strip()
        if not name or any(s.name == name and s.id != self._event_id for s in session.review.summaries.values()):
            raise SeisViewerError("Give the event a name that no other has.")
        event = session.review.event(self._event_id)
        # The editor normalises line ends and spaces, so a comment that was not edited is kept as it came.
        comment = event.comment if self.comment.toPlainText() == self._comment_shown else self.comment.toPlainText()
        event = replace(event, name=name, kind=self.kind.currentText(), comment=comment)
        if self.origin.currentIndex() > 0:
            event = solution.preferring(event, self.origin.currentData(), session.setup)
        session.commit(f"Edit event {name}", [event])
        session.sort_rows()
        self.accept()
