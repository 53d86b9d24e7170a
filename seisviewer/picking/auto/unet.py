"""Runs the fitted networks: two small one-dimensional U-Nets, one that finds onsets and one that times them."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from seisviewer.dsp.convolution import Layer, Network
from seisviewer.model.motion import Singles
from seisviewer.model.resources import resource_path

Weights = Mapping[str, Singles]

POOL = 4
# Frames in one step of the coarsest level; the input's length is a multiple of it.
STRIDE = POOL**2
# Of the layers at that level. The timing network has only the first two.
_DILATIONS = (1, 2, 4, 8)


def read_weights(path: Path) -> Network:
    with np.load(path) as file:
        return _network({name: file[name].astype(np.float32) for name in file.files})


@cache
def fitted_weights(network: str) -> Network:
    return read_weights(resource_path("picker", f"{network}.npz"))


def onset_probability(features: Singles) -> Singles:
    """Two rows, P and S, with a value from 0 to 1 for each frame of `features`."""
    return (1 + np.tanh(logits(features, fitted_weights("onsets")) / 2)) / 2


def logits(features: Singles, network: Network) -> Singles:
    """Two rows, as long as those of `features`."""
    return network(features.T).T


def _network(weights: Weights) -> Network:
    layers: list[Layer] = []

    def add(name: str, dilation: int = 1, rectify: bool = True, plus: int | None = None) -> int:
        layers.append(Layer(weights[name], weights[f"{name}_bias"], dilation, rectify, plus))
        return len(layers) - 1

    fine = add("fine_in")
    middle = add("middle_in", plus=add("to_middle"))
    coarse = add("to_coarse")
    for dilation in _DILATIONS:
        if (name := f"coarse_{dilation}") in weights:
            coarse = add(name, dilation, plus=coarse)
    add("from_coarse", rectify=False, plus=middle)
    add("middle_out", plus=add("middle_mix"))
    add("from_middle", rectify=False, plus=fine)
    add("fine_out", 2, plus=add("fine_mix"))
    add("head", rectify=False)
    return Network(layers)
