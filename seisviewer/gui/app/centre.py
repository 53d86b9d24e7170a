"""The middle of the window: the traces, or a panel that a layout puts in their place."""

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from seisviewer.gui.views.panels.kinds import PanelKind
from seisviewer.gui.views.panels.panel import Panel
from seisviewer.gui.views.traces.area import TraceArea


class Centre(QWidget):
    """`panel` is the one on show, or None for the traces. Each is built when first wanted."""

    def __init__(self, traces: TraceArea, kinds: list[PanelKind]) -> None:
        super().__init__()
        self._traces, self._kinds = traces, {kind.id: kind for kind in kinds}
        self._built: dict[str, Panel] = {}
        self.panel: Panel | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(traces)

    def show_panel(self, id_: str) -> None:
        """Or with the empty string, the traces."""
        if id_ and id_ not in self._built:
            self._built[id_] = self._kinds[id_].build()
            self._layout.addWidget(self._built[id_])
        if (panel := self._built.get(id_)) is not self.panel:
            (self.panel or self._traces).hide()
            self.panel = panel
            (panel or self._traces).show()
            (panel or self._traces.section).setFocus()
