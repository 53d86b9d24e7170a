"""Everything behind one window. Only this floor sees it whole, and hands each widget its part."""

from seisviewer.gui.base.palette import apply_theme
from seisviewer.gui.commands.all_commands import Commands
from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.state.window_state import WindowState
from seisviewer.gui.views.panels.methods.method_runner import MethodRunner


class Services(Commands):
    def __init__(self) -> None:
        super().__init__(WindowState())
        view = self.view
        view.theme_changed.connect(lambda: apply_theme(view.theme))
        apply_theme(view.theme)
        self.method_runner = MethodRunner(self.state, self.picks)
        self.classroom = Classroom(self.state, self.files, self.automatic)
