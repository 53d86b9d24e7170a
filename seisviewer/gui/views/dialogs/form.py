"""The base of the dialogs: a form, a line for what went wrong, and buttons."""

from collections.abc import Callable
from itertools import pairwise

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QIcon, QPalette
from PyQt6.QtWidgets import QAbstractButton, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from seisviewer.formats.values import BadValue, parse_time
from seisviewer.gui.base.widgets import described, label
from seisviewer.gui.state.view_state import ViewState
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.times import Span, clock_time


class FormDialog(QDialog):
    """A subclass fills `form` or `body`, and acts in `submit`. An error raised there is shown, and the dialog stays."""

    def __init__(self, parent: QWidget, view: ViewState, title: str, verb: str = "") -> None:
        super().__init__(parent)
        self._view = view
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(400)
        self.form, self.body = QFormLayout(), QVBoxLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.message = label(wrap=True)
        self.message.hide()
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel if verb else standard.Close)
        self.buttons.accepted.connect(lambda: self.attempt(self.submit))
        self.buttons.rejected.connect(self.reject)
        self.go = self.buttons.button(standard.Ok)
        if self.go:
            self.go.setText(verb)
        for button in self.buttons.findChildren(QAbstractButton):
            described(button, button.text().replace("&", "")).setIcon(QIcon())
        # Without a window manager, nothing else hands the keys back.
        self.finished.connect(parent.activateWindow)
        layout = QVBoxLayout(self)
        layout.addLayout(self.form)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.message)
        layout.addWidget(self.buttons)

    def setVisible(self, visible: bool) -> None:
        """The buttons were made first, but come last for Tab, so that typing starts in the first field."""
        if visible and (fields := self._fields()):
            for pair in pairwise([fields[-1], *self.buttons.buttons()]):
                self.setTabOrder(*pair)
            if not self.focusWidget():
                fields[0].setFocus()
        super().setVisible(visible)

    def _fields(self) -> list[QWidget]:
        """What Tab stops at, in order, but for the buttons."""
        fields, widget = list[QWidget](), self.nextInFocusChain()
        while widget and widget is not self:
            stops = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isEnabled() and not widget.focusProxy()
            if stops and widget.isVisibleTo(self) and widget.parentWidget() is not self.buttons:
                fields.append(widget)
            widget = widget.nextInFocusChain()
        return fields

    def submit(self) -> None:
        self.accept()

    def attempt(self, step: Callable[[], object]) -> None:
        self.show_message("")
        try:
            step()
        except SeisViewerError as error:
            self.complain(error)

    def show_message(self, text: str, *, bad: bool = False) -> None:
        theme, palette = self._view.theme, self.message.palette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(theme.alert if bad else theme.text))
        self.message.setPalette(palette)
        self.message.setText(text)
        self.message.setVisible(bool(text))

    def complain(self, error: SeisViewerError) -> None:
        self.show_message(str(error), bad=True)

    def add_text(self, name: str, tip: str, text: str = "") -> QLineEdit:
        field = described(QLineEdit(text), name, tip)
        self.form.addRow(label(name), field)
        return field


class SpanFields:
    """A start and an end, typed in UTC."""

    def __init__(self, dialog: FormDialog, span: Span | None = None) -> None:
        self.start, self.end = (
            dialog.add_text(name, "Such as 2019-07-04 17:02:55") for name in ("From, UTC", "To, UTC")
        )
        for field in (self.start, self.end):
            field.setPlaceholderText("YYYY-MM-DD hh:mm:ss")
        if span:
            self.show(span)

    def show(self, span: Span) -> None:
        self.start.setText(clock_time(span.start, 0, date=True))
        self.end.setText(clock_time(span.end, 0, date=True))

    def span(self) -> Span:
        span = Span(_typed_time(self.start), _typed_time(self.end))
        if span.end <= span.start:
            raise SeisViewerError("The end must be after the start.")
        return span


def _typed_time(field: QLineEdit) -> int:
    text = field.text().strip()
    try:
        return parse_time(text if ":" in text else f"{text} 00:00:00")
    except BadValue as error:
        raise SeisViewerError(f"{field.accessibleName()}: “{text}” is not a time like 2019-07-04 17:02:55.") from error
