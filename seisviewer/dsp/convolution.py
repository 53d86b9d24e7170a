"""One layer of a convolutional network."""

import numpy as np

from seisviewer.model.motion import Singles
from seisviewer.native.kernels import kernels

# The compiled loop makes this many output channels at a time.
_WIDTH = 16


def convolve(values: Singles, kernel: Singles, bias: Singles, dilation: int = 1, *, rectify: bool = False) -> Singles:
    """(frame, input) by (tap, input, output) gives (frame, output). Taps are centred, with zeros beyond the ends."""
    (length, inputs), (taps, _, outputs) = values.shape, kernel.shape
    if kernel.shape[1] != inputs or bias.shape != (outputs,) or dilation < 1:
        raise ValueError(
            f"kernel {kernel.shape}, bias {bias.shape} and dilation {dilation} do not suit {inputs} inputs"
        )
    if outputs % _WIDTH == 0 and (compiled := kernels()):
        total = np.empty((length, outputs), dtype=np.float32)
        values, kernel, bias = (np.ascontiguousarray(each, dtype=np.float32) for each in (values, kernel, bias))
        compiled.convolve(values, length, inputs, kernel, taps, outputs, bias, dilation, rectify, total)
        return total
    reach = taps // 2 * dilation
    padded = np.zeros((length + 2 * reach, inputs), dtype=np.float32)
    padded[reach : reach + length] = values
    total = padded[:length] @ kernel[0] + bias
    for tap in range(1, taps):
        total += padded[tap * dilation : tap * dilation + length] @ kernel[tap]
    return np.maximum(total, 0) if rectify else total
