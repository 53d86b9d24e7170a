"""Loads a model from its files, running no code of theirs."""

import json
import pickle
import zipfile
from contextlib import suppress
from typing import Any

from seisviewer.model.errors import FileError, cause_of
from seisviewer.picking.seisbench import PREFIX
from seisviewer.picking.seisbench.library import architectures
from seisviewer.picking.seisbench.weights import Weights


def load_model(weights: Weights) -> Any:
    """A `WaveformModel` on the CPU. Without an architecture, it has the one that the files fit."""
    arguments = _arguments(weights)
    _check_weights(weights)
    if weights.architecture is None:
        return _fitting(weights, arguments)
    try:
        return _loaded(weights.architecture, weights)
    except Exception as error:  # the settings go to a constructor, which can raise anything
        cause = "its layers are another model's" if "state_dict" in str(error) else cause_of(error)
        raise FileError(weights.file("pt"), f"cannot be loaded as {weights.architecture.__name__}: {cause}") from error


def _loaded(architecture: Any, weights: Weights) -> Any:
    # Said outright, `weights_only` holds even if an environment variable turns PyTorch's default off.
    return architecture.load(weights.stem, weights.version, weights_only=True, map_location="cpu").eval()


def _arguments(weights: Weights) -> set[str]:
    """The names of those that the model is made with."""
    file = weights.file("json")
    try:
        return set(json.loads(file.read_bytes()).get("model_args", ()))
    except OSError as error:
        raise FileError(file, cause_of(error)) from error
    except (ValueError, AttributeError, TypeError, RecursionError) as error:
        raise FileError(file, "is damaged, or is not a SeisBench model's settings") from error


def _check_weights(weights: Weights) -> None:
    import torch

    file = weights.file("pt")
    try:
        file.open("rb").close()
    except OSError as error:
        raise FileError(file, cause_of(error)) from error
    try:
        torch.load(file, weights_only=True, map_location="cpu")
    except Exception as error:  # damage can cause anything
        holds_objects = isinstance(error, pickle.UnpicklingError) and zipfile.is_zipfile(file)
        cause = "holds more than weights, and loading it could run code" if holds_objects else ""
        raise FileError(file, cause or "is damaged, or is not a file of PyTorch weights") from error


def _fitting(weights: Weights, arguments: set[str]) -> Any:
    """Related architectures share their layers. Then the folder's name tells, as in the cache, or the settings."""
    fitting, file = [], weights.file("pt")
    for architecture in architectures().values():
        with suppress(Exception):
            fitting.append(_loaded(architecture, weights))
    named = [model for model in fitting if model.name.lower() == file.parent.name.lower()]
    fitting = named or [model for model in fitting if set(model.get_model_args()) == arguments] or fitting
    # A subclass that saves the same settings as its base differs only in its defaults.
    bases = [model for model in fitting if all(isinstance(other, type(model)) for other in fitting)]
    if bases:
        return bases[0]
    cause = f"fits {' and '.join(model.name for model in fitting)}" if fitting else "fits none of SeisBench's models"
    raise FileError(file, f"{cause}; say which it is, as in {PREFIX}MODEL:{file}")
