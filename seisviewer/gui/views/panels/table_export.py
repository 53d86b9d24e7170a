"""A second table that a panel can export, beside what it draws."""

from collections.abc import Callable, Iterable, Mapping

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.tables import Cell, write_columns
from seisviewer.gui.views.common.choosers import choose_output
from seisviewer.gui.views.panels.panel import Panel


def offer_table(panel: Panel, name: str, columns: Callable[[], Mapping[str, Iterable[Cell]]]) -> None:
    """Adds the entry to the panel's menu."""

    def export() -> None:
        if not (table := columns()):
            panel.state.notices.hint(f"There are no {name} to export yet.")
        elif path := choose_output(panel, f"Export the {name}", f"{name}.csv", {"CSV": (".csv",)}):
            refuse_inputs(path, panel.state.session.protected_files)
            write_columns(path, table)

    panel.menu.addAction(f"Export the {name} as CSV…", export)
