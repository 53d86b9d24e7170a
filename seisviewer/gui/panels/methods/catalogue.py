"""These panels, and their layout."""

from seisviewer.gui.panels.kinds import Layout, PanelKind

METHODS_LAYOUT = Layout("Methods", "The panels that show why a pick is where it is", 0.4, ((1.0, ("picks",)),))


def method_panels() -> list[PanelKind]:
    return []
