"""Cuts a method's curves out where they are computed, and leaves all else as it is."""

from contextlib import ExitStack, contextmanager
from pkgutil import resolve_name
from unittest.mock import patch

import numpy as np

CURVES = {"fractal": ("γ", "D", "T_c"), "wavelet": ("Cf", "CT")}
_SOURCES = {
    "γ": "seisviewer.dsp.spectral_exponent.moving_exponents",
    "D": "seisviewer.dsp.rescaled_range.moving_dimension",
    "T_c": "seisviewer.picking.fractal.s_filter.correlation_terms",
    "Cf": "seisviewer.picking.wavelet.rectilinearity",
    "CT": "seisviewer.picking.wavelet._WaveletPicker.transverse_share",
}


def constant(shape, random):
    return np.full(shape, 0.5)


def noise(shape, random):
    return random.random(shape)


@contextmanager
def without(curves, stand_in=constant):
    random = np.random.default_rng(0)

    def replaced(real):
        return lambda *arguments: stand_in(np.shape(real(*arguments)), random)

    with ExitStack() as stack:
        for curve in curves:
            stack.enter_context(patch(_SOURCES[curve], replaced(resolve_name(_SOURCES[curve]))))
        yield


def window_centre():
    """Every onset is the middle of its search window, before AIC."""
    return patch("seisviewer.picking.curve_timing.start_of_peak", lambda values, share: len(values) // 2)
