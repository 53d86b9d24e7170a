"""The Rays panel's Play button, which works on any located event."""

from PyQt6.QtCore import QObject

from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.views.panels.methods.controls import small_button
from seisviewer.gui.views.panels.rays.section_panel import RaysPanel


class RaysPlayer(QObject):
    def __init__(self, classroom: Classroom, panel: RaysPanel) -> None:
        super().__init__()
        QObject.setParent(self, panel)
        self._classroom, self._player = classroom, classroom.player
        tip = "Send the waves from the source to the station, with a cursor on the traces"
        self.button = small_button("Play", tip, lambda: self._player.toggle(panel.journey))
        panel.add_control(self.button)
        self._player.changed.connect(self._refresh)
        panel.hidden.connect(self._stop)
        classroom.state.session.switched.connect(self._stop)
        self._refresh()

    def _refresh(self) -> None:
        self.button.setText("Pause" if self._player.playing else "Play")
        self.button.setAccessibleName(self.button.text())

    def _stop(self) -> None:
        """A lesson or the sandbox has a Play button of its own, and stops the cursor itself."""
        if self._classroom.activity is None:
            self._player.stop()
