"""SeisViewer. The names in `__all__` and in `seisviewer.plugin` are the public API; all else is internal."""

from typing import TYPE_CHECKING, Any

from seisviewer._version import __version__
from seisviewer.model.errors import SeisViewerError

if TYPE_CHECKING:
    from seisviewer.api import pick, review_picks

__all__ = ["SeisViewerError", "__version__", "pick", "review_picks"]


def __getattr__(name: str) -> Any:
    """Loads the API on first use, so that the command starts without NumPy."""
    if name not in __all__:
        raise AttributeError(f"module 'seisviewer' has no attribute {name!r}")
    from seisviewer import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
