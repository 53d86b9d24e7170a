"""SeisViewer. The names in `__all__` are the public API; every sub-package is internal."""

from seisviewer._version import __version__

__all__ = ["__version__"]
