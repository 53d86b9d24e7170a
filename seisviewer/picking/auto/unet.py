"""Runs the fitted networks: two small one-dimensional U-Nets, one that finds onsets and one that times them."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np

from seisviewer.dsp import convolution
from seisviewer.model.motion import Singles
from seisviewer.model.resources import resource_path

Weights = Mapping[str, Singles]

POOL = 4
# Frames in one step of the coarsest level; the input's length is a multiple of it.
STRIDE = POOL**2
# Of the layers at that level. The timing network has only the first two.
_DILATIONS = (1, 2, 4, 8)


def read_weights(path: Path) -> Weights:
    with np.load(path) as file:
        return {name: file[name].astype(np.float32) for name in file.files}


@cache
def fitted_weights(network: str) -> Weights:
    return read_weights(resource_path("picker", f"{network}.npz"))


def onset_probability(features: Singles) -> Singles:
    """Two rows, P and S, with a value from 0 to 1 for each frame of `features`."""
    return (1 + np.tanh(logits(features, fitted_weights("onsets")) / 2)) / 2


def logits(features: Singles, weights: Weights) -> Singles:
    """Two rows, as long as those of `features`."""

    def convolve(name: str, values: Singles, dilation: int = 1, rectify: bool = False) -> Singles:
        return convolution.convolve(values, weights[name], weights[f"{name}_bias"], dilation, rectify=rectify)

    def layer(name: str, values: Singles, dilation: int = 1) -> Singles:
        return convolve(name, values, dilation, rectify=True)

    def down(name: str, values: Singles) -> Singles:
        return layer(name, values.reshape(len(values) // POOL, -1))

    def up(name: str, values: Singles) -> Singles:
        return convolve(name, values).reshape(len(values) * POOL, -1)

    fine = layer("fine_in", features.T)
    middle = down("to_middle", fine)
    middle = middle + layer("middle_in", middle)
    coarse = down("to_coarse", middle)
    for dilation in _DILATIONS:
        if (name := f"coarse_{dilation}") in weights:
            coarse = coarse + layer(name, coarse, dilation)
    middle = layer("middle_mix", middle + up("from_coarse", coarse))
    middle = middle + layer("middle_out", middle)
    fine = layer("fine_mix", fine + up("from_middle", middle))
    fine = fine + layer("fine_out", fine, 2)
    return convolve("head", fine).T
