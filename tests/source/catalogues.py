"""Magnitudes with a known b-value and completeness."""

import math

import numpy as np
from scipy.special import expit, ndtr

# The chance of detection at x widths above Mc. Each is 99% at Mc, but for the cut-off.
DETECTION = {
    "cut off": lambda x: x >= -0.05 / 0.2,
    "normal": lambda x: ndtr(x + 2.326),
    "logistic": lambda x: expit(1.7 * x + math.log(99)),
    "ramp": lambda x: np.clip(0.99 + x / 4, 0, 1),
}


def recorded_magnitudes(seed, count, b=1.0, completeness=1.5, detection="normal", width=0.2):
    random = np.random.default_rng(seed)
    steps = completeness + np.arange(-2500, 7000) / 1000 + 0.0005
    density = 10 ** (-b * steps) * DETECTION[detection]((steps - completeness) / width)
    return random.choice(steps, count, p=density / density.sum())
