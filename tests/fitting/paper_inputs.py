"""Whether the papers' measures would help the timing network: short fits with and without them, on a left-out region.

python -m tests.fitting.paper_inputs DATA WORK
"""

import argparse
from pathlib import Path

import numpy as np
import torch
from scipy.ndimage import uniform_filter1d

from seisviewer.dsp.polarization import rectilinearity
from seisviewer.dsp.rescaled_range import moving_dimension
from seisviewer.picking.auto.close_up import AFTER, BEFORE, CLOSE_UP_ROWS
from tests.fitting.descent import descend
from tests.fitting.fit_picker import table, timing_loss
from tests.fitting.torch_unet import UNet

_FITTED = {"simulated-1": 12_000, "ncedc": 4000, "sichuan-yunnan": 6000, "stead": 3000}
_LEFT_OUT, _JUDGED = "ridgecrest-continuous", 5000
_WINDOW, _STEP = 32, 2
_STEPS, _BATCH = 900, 64
# The close-up's rows of plain motion, and the elements of their covariance in the order that `rectilinearity` takes.
_MOTION = [0, 3, 4]
_PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))


def with_measures(close_ups):
    """With two more rows of input: the fractal dimension of the rectified vertical, and rectilinearity."""
    motion = close_ups[..., _MOTION].astype(np.float64).reshape(-1, 3).T
    dimension = moving_dimension(np.r_[np.zeros(_WINDOW - _STEP), np.abs(motion[0])], _WINDOW, _STEP).repeat(_STEP)
    covariance = uniform_filter1d(np.array([motion[i] * motion[j] for i, j in _PAIRS]), _WINDOW // 2)
    measures = np.nan_to_num([5 * (dimension - 1.3), 4 * (rectilinearity(covariance) - 0.6)])
    measures = measures.T.reshape(len(close_ups), BEFORE + AFTER, 2).astype(np.float16)
    return np.concatenate([close_ups[..., :CLOSE_UP_ROWS], measures, close_ups[..., CLOSE_UP_ROWS:]], axis=2)


def left_out_loss(fitted, judged, seed):
    torch.manual_seed(seed)
    rng, model = np.random.default_rng(seed), UNet(fitted.shape[2] - 2, (1, 2), 0.0)
    model.to(memory_format=torch.channels_last)
    descend(model, lambda: timing_loss(model, rng, fitted[rng.integers(len(fitted), size=_BATCH)]), _STEPS, 8e-3)
    with torch.no_grad():
        return np.mean([timing_loss(model.eval(), rng, part).item() for part in np.array_split(judged, 20)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    data, work = vars(parser.parse_args()).values()
    torch.set_num_threads(1)
    fitted = np.concatenate([table(data, work, source, "timing")[:count] for source, count in _FITTED.items()])
    judged = np.array(table(data, work, _LEFT_OUT, "timing")[:_JUDGED])
    for label, tables in (("without", (fitted, judged)), ("with", (with_measures(fitted), with_measures(judged)))):
        print(f"{label} the measures:", *(f"{left_out_loss(*tables, seed):.3f}" for seed in (0, 1)), flush=True)


if __name__ == "__main__":
    main()
