"""The panels that teach, and their layout."""

from functools import partial

from seisviewer.gui.lessons.classroom import Classroom
from seisviewer.gui.views.panels.kinds import LEFT, RIGHT, UNDER, DockLayout, PanelKind
from seisviewer.gui.views.panels.panel import Panel

LEARN = "learn"
TEACHING_LAYOUT = DockLayout(
    "Teaching", "Lessons, practice and the sandbox", 0.4, ((1.0, (LEARN,)), (1.0, ("particle-motion",)))
)


def teaching_panels(classroom: Classroom) -> list[PanelKind]:
    return [
        PanelKind(
            "rays", "Rays", "Rays and wavefronts from the source to the station", UNDER, partial(_rays, classroom)
        ),
        PanelKind("fault", "Fault", "The fault, its radiation and the ray", RIGHT, partial(_fault, classroom)),
        PanelKind(LEARN, "Learn", "The lesson, exercise or sandbox in hand", LEFT, partial(_learn, classroom)),
    ]


def _learn(classroom: Classroom) -> Panel:
    from seisviewer.gui.lessons.learn_panel import LearnPanel

    return LearnPanel(classroom)


def _rays(classroom: Classroom) -> Panel:
    from seisviewer.gui.lessons.rays_player import RaysPlayer
    from seisviewer.gui.views.panels.rays.section_panel import RaysPanel

    panel = RaysPanel(classroom.state)
    RaysPlayer(classroom, panel)
    return panel


def _fault(classroom: Classroom) -> Panel:
    from seisviewer.gui.views.panels.rays.fault_panel import FaultPanel

    return FaultPanel(classroom.state)
