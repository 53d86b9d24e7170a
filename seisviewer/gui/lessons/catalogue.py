"""These panels, and their layout."""

from seisviewer.gui.panels.kinds import Layout, PanelKind

TEACHING_LAYOUT = Layout("Teaching", "Lessons, practice and the sandbox", 0.4, ((1.0, ("picks",)),))


def teaching_panels() -> list[PanelKind]:
    return []
