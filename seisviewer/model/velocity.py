"""A flat, layered earth."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from seisviewer.model.errors import SeisViewerError


class Layer(NamedTuple):
    """`top_km` is below sea level; velocities are in km/s."""

    top_km: float
    vp: float
    vs: float


@dataclass(frozen=True, slots=True)
class VelocityModel:
    """The first layer reaches up to the stations, and the last has no bottom."""

    name: str
    layers: tuple[Layer, ...]

    def __post_init__(self) -> None:
        if not self.layers:
            raise SeisViewerError("a velocity model needs at least one layer")
        for layer in self.layers:
            if not all(map(math.isfinite, layer)) or not 0 < layer.vs < layer.vp < 20:
                raise SeisViewerError(f"the layer at {layer.top_km:g} km needs 0 < Vs < Vp < 20 km/s")
        for upper, lower in pairwise(self.layers):
            if lower.top_km <= upper.top_km:
                raise SeisViewerError(f"layer tops must increase: {lower.top_km:g} km follows {upper.top_km:g} km")
