"""SeisBench itself: whether it is there, its architectures, and its cache of weights."""

import logging
import os
import sys
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from seisviewer.model.errors import SeisViewerError, cause_of

ANNOTATING_THREAD = "seisviewer annotating"
# They take one event's P-aligned windows, not a record. Making one also unpickles a file that its settings name.
_DEPTH_MODELS = "DepthPhaseModel"
# From this release on, loading with `weights_only` runs no code.
_SAFE_TORCH = (2, 6)


@cache
def models_module() -> ModuleType:
    try:
        import seisbench.models
        import torch
    except Exception as error:  # a broken PyTorch can raise anything
        if not (isinstance(error, ModuleNotFoundError) and (error.name or "").partition(".")[0] == "seisbench"):
            raise SeisViewerError(f"SeisBench cannot be started: {cause_of(error)}") from error
        remedy = "run `pip install '.[seisbench]'` in SeisViewer's checkout"
        if getattr(sys, "frozen", False):
            remedy = "this needs SeisViewer installed with pip"
        raise SeisViewerError(f"SeisBench is not installed; {remedy}") from error
    if torch.__version__ < _SAFE_TORCH:
        raise SeisViewerError(f"PyTorch {torch.__version__} cannot load weights safely; install 2.6 or later")
    logging.getLogger("seisbench").addFilter(_is_news)
    return seisbench.models


def _is_news(record: logging.LogRecord) -> bool:
    """We say ourselves, in one line, that the server cannot be reached or that a record gave no curve."""
    return not ("download precheck" in record.getMessage() or str(record.threadName).startswith(ANNOTATING_THREAD))


@cache
def architectures() -> dict[str, Any]:
    """SeisBench's classes that annotate a record, by their names in lower case."""
    module = models_module()
    return {
        name.lower(): kind
        for name, kind in sorted(vars(module).items())
        if isinstance(kind, type)
        and module.WaveformModel in kind.__mro__[1:]
        and all(base.__name__ != _DEPTH_MODELS for base in kind.__mro__)
    }


def find_architecture(name: str) -> Any:
    if kind := architectures().get(name.lower()):
        return kind
    if name.lower() in map(str.lower, models_module().__all__):
        raise SeisViewerError(f"SeisBench's {name} is not a model that gives P or S curves along a record")
    names = ", ".join(kind.__name__ for kind in architectures().values())
    raise SeisViewerError(f"SeisBench has no model {name!r}; it has {names}")


def cache_folder() -> Path:
    """As SeisBench has it, but without the seconds that importing it takes."""
    return Path(os.environ.get("SEISBENCH_CACHE_ROOT") or Path.home() / ".seisbench", "models", "v3")


@cache
def fetched(kind: Any, name: str, version: str) -> tuple[Path, str]:
    """The stem and version of published weights in SeisBench's cache. SeisBench downloads those that are not there."""
    from requests import RequestException

    # `from_pretrained` ends in `load`, and has no way to tell it to refuse code.
    finder: Any = type(kind.__name__, (kind,), {"load": staticmethod(lambda path, version_str: (path, version_str))})
    what, folder = f"{kind.__name__} weights {name!r}", cache_folder() / kind.__name__.lower()
    try:
        return finder.from_pretrained(name, version_str=version or "latest")
    except RequestException as error:
        raise SeisViewerError(f"the {what} are not in {folder}, and SeisBench's server cannot be reached") from error
    except Exception as error:  # a server's answer or a half-written cache can cause anything
        raise SeisViewerError(
            f"the {what} cannot be had from {folder} or SeisBench's server: {cause_of(error)}"
        ) from error
