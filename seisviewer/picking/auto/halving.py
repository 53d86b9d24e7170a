"""Halves a record's sampling rate, in the one way that both networks were fitted on."""

import numpy as np

from seisviewer.model.motion import Floats

# Samples on either side that a kept one depends on.
HALVING_REACH = 3


def halved(samples: Floats, first: int) -> Floats:
    """Every other sample from `first`, through a short filter, because a long one would ring ahead of a sharp onset."""
    kept = samples[:, first::2]
    between = samples.take(np.arange(first - HALVING_REACH, first + 2 * kept.shape[1] + 2, 2), axis=1, mode="clip")
    return (9 * (between[:, 1:-2] + between[:, 2:-1]) - (between[:, :-3] + between[:, 3:])) / 32 + kept / 2
