"""The run formats. Their modules are loaded only when a run is written or read."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from seisviewer.formats.runs.program import Program

RUN_TITLES = {
    "nonlinloc-run": "NonLinLoc run folder",
    "hypodd-run": "hypoDD run folder",
    "hypo71-run": "HYPO71 run folder",
}


def program_of(format_name: str) -> "Program":
    from seisviewer.formats.runs.hypo71 import HYPO71_RUN
    from seisviewer.formats.runs.hypodd import HYPODD_RUN
    from seisviewer.formats.runs.nonlinloc import NONLINLOC_RUN

    return {"nonlinloc-run": NONLINLOC_RUN, "hypodd-run": HYPODD_RUN, "hypo71-run": HYPO71_RUN}[format_name]
