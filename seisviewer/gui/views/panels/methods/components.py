"""The choice of components for a spectrum."""

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Motion

_ROWS = {"all": (0, 1, 2), "vertical": (0,), "horizontals": (1, 2)}
COMPONENTS = tuple(_ROWS)


def component_rows(motion: Motion, component: str) -> list[int]:
    if rows := [row for row in motion.live_rows if row in _ROWS[component]]:
        return rows
    raise SeisViewerError(f"it has no {component}; choose another component under Parameters")


def rows_text(motion: Motion, rows: list[int]) -> str:
    first, *others = (motion.channel_of(row) for row in rows)
    return "+".join([first.channel, *(channel.direction for channel in others)])
