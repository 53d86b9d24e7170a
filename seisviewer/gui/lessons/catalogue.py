"""The Learn panel, and its layout."""

from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.lessons.learn_panel import LearnPanel
from seisviewer.gui.views.panels.kinds import LEFT, DockLayout, PanelKind

LEARN = "learn"
TEACHING_LAYOUT = DockLayout(
    "Teaching", "Lessons, practice and the sandbox", 0.4, ((1.0, (LEARN,)), (1.0, ("particle-motion",)))
)


def teaching_panels(classroom: Classroom) -> list[PanelKind]:
    return [PanelKind(LEARN, "Learn", "The lesson, exercise or sandbox in hand", LEFT, lambda: LearnPanel(classroom))]
