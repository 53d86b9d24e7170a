"""A velocity model as the older programs need it: from a datum down, and in few layers."""

from collections.abc import Sequence

from seisviewer.model.velocity import Layer, VelocityModel

# Control files give depths to a metre, so a layer must be thicker than that to keep its place.
_THINNEST_KM = 0.002


def below_datum(model: VelocityModel, datum_km: float) -> list[Layer]:
    """With depths counted from `datum_km` above sea level, where the first layer starts."""
    layers = [layer._replace(top_km=layer.top_km + datum_km) for layer in model.layers]
    first = max((number for number, layer in enumerate(layers) if layer.top_km < _THINNEST_KM), default=0)
    return [layers[first]._replace(top_km=0.0), *layers[first + 1 :]]


def at_most(layers: Sequence[Layer], count: int) -> list[Layer]:
    """Neighbours that differ least in Vp are merged first."""
    layers = list(layers)
    while len(layers) > count:
        upper = min(range(len(layers) - 1), key=lambda number: abs(layers[number + 1].vp - layers[number].vp))
        layers = _merged(layers, upper)
    return layers


def increasing(layers: Sequence[Layer], least_step: float) -> list[Layer]:
    """A layer whose Vp is not `least_step` km/s above that of the one over it is merged with that."""
    layers = list(layers)
    while slow := [n for n in range(len(layers) - 1) if layers[n + 1].vp < layers[n].vp + least_step]:
        layers = _merged(layers, slow[0])
    return layers


def _merged(layers: Sequence[Layer], upper: int) -> list[Layer]:
    """The vertical travel time through the two stays the same. The half-space keeps its own velocities."""
    first, second, *deeper = layers[upper:]
    share = (second.top_km - first.top_km) / (deeper[0].top_km - first.top_km) if deeper else 0.0
    vp, vs = (1 / (share / one + (1 - share) / other) for one, other in zip(first[1:], second[1:], strict=True))
    return [*layers[:upper], Layer(first.top_km, vp, vs), *deeper]
