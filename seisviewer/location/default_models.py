"""The velocity models that ship with the program."""

from functools import cache

from seisviewer.model.resources import resource_path
from seisviewer.model.velocity import Layer, VelocityModel

_TITLES = {"crust": "General crust", "jeju": "Jeju Island (Kim 2016)"}


@cache
def _shipped(stem: str) -> VelocityModel:
    rows = resource_path("models", f"{stem}.csv").read_text(encoding="utf-8").split()[1:]
    return VelocityModel(_TITLES[stem], tuple(Layer(*map(float, row.split(","))) for row in rows))


def default_model() -> VelocityModel:
    """Average continental crust, for when nothing better is known."""
    return _shipped("crust")


def shipped_models() -> list[VelocityModel]:
    """The default comes first."""
    return [_shipped(stem) for stem in _TITLES]
