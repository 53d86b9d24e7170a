"""The dialogs. Each is imported when first opened, so that the window starts sooner."""

import re
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seisviewer.gui.views.dialogs.comparison import ComparisonDialog
    from seisviewer.gui.views.dialogs.detect import DetectDialog
    from seisviewer.gui.views.dialogs.export import ExportDialog
    from seisviewer.gui.views.dialogs.fdsn import FdsnDialog
    from seisviewer.gui.views.dialogs.figure import FigureDialog
    from seisviewer.gui.views.dialogs.go_to_time import GoToTimeDialog
    from seisviewer.gui.views.dialogs.help_sheet import HelpSheet
    from seisviewer.gui.views.dialogs.history import HistoryDialog
    from seisviewer.gui.views.dialogs.load_report import LoadReportDialog
    from seisviewer.gui.views.dialogs.new_origin import NewOriginDialog
    from seisviewer.gui.views.dialogs.parameter import ParameterDialog
    from seisviewer.gui.views.dialogs.preferences import PreferencesDialog
    from seisviewer.gui.views.dialogs.report import ReportDialog
    from seisviewer.gui.views.dialogs.sds import SdsDialog
    from seisviewer.gui.views.dialogs.seisbench import SeisbenchDialog
    from seisviewer.gui.views.dialogs.split import SplitDialog
    from seisviewer.gui.views.dialogs.velocity_model import VelocityModelDialog

__all__ = [
    "ComparisonDialog",
    "DetectDialog",
    "ExportDialog",
    "FdsnDialog",
    "FigureDialog",
    "GoToTimeDialog",
    "HelpSheet",
    "HistoryDialog",
    "LoadReportDialog",
    "NewOriginDialog",
    "ParameterDialog",
    "PreferencesDialog",
    "ReportDialog",
    "SdsDialog",
    "SeisbenchDialog",
    "SplitDialog",
    "VelocityModelDialog",
]


def __getattr__(name: str) -> Any:
    """`LoadReportDialog` is in `load_report`."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = re.sub("(?<=.)(?=[A-Z])", "_", name.removesuffix("Dialog")).lower()
    return getattr(import_module(f"{__name__}.{module}"), name)
