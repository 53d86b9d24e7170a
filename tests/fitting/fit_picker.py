"""Fits the auto picker's two networks: first on simulated records, then on those and real ones. Needs PyTorch.

    python -m tests.fitting.fit_picker DATA WORK [--only onsets|timing]

WORK/all receives `onsets.npz` and `timing.npz`, which are shipped in `resources/picker`, and WORK/without-FOLD the same
for `tests.benchmarks.accuracy --held-out WORK`. A step whose file is already in WORK is not done again.
"""

import argparse
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from seisviewer.picking.auto.close_up import BEFORE, CLOSE_UP_ROWS, REACH, VERTICAL_ROWS
from seisviewer.picking.auto.features import FEATURE_ROWS
from tests.benchmarks.reference import FOLDS
from tests.fitting.descent import descend
from tests.fitting.examples import FRAMES, examples
from tests.fitting.labelled import SOURCES, labelled_records
from tests.fitting.torch_unet import UNet

_SIMULATED = {"simulated-1": 22_000, "simulated-2": 22_000}
_CROP = 896
_SOUGHT = slice(BEFORE - REACH, BEFORE + REACH + 1)


def onset_loss(model, rng, drawn):
    cropped = [example[(first := rng.integers(FRAMES - _CROP + 1)) : first + _CROP] for example in drawn]
    features, targets, weights = torch.from_numpy(np.array(cropped)).float().split([FEATURE_ROWS, 2, 2], dim=2)
    return 100 * binary_cross_entropy_with_logits(model(features), targets, weights)


def timing_loss(model, rng, drawn):
    """Which sample the onset is at, and, given that, which way the ground moved."""
    rows, target, sign = torch.from_numpy(np.array(drawn)).float().tensor_split([-2, -1], dim=2)
    turned = torch.from_numpy(rng.choice([-1.0, 1.0], (len(drawn), 1, 1))).float()
    rows = torch.cat([rows[..., :VERTICAL_ROWS] * turned, rows[..., VERTICAL_ROWS:]], dim=2)
    (when, up), target, sign = model(rows)[:, _SOUGHT].split(1, dim=2), target[:, _SOUGHT], (sign * turned)[:, _SOUGHT]
    way = binary_cross_entropy_with_logits(up, (sign + 1) / 2, target * sign.abs(), reduction="sum")
    return (2 * way - (target * when.log_softmax(dim=1)).sum()) / len(drawn)


class Network(NamedTuple):
    """`steps` are those on simulated records alone, and those with real ones."""

    make: Callable
    loss: Callable
    batch: int
    steps: tuple[int, int]
    real_share: Callable


NETWORKS = {
    "onsets": Network(lambda: UNet(FEATURE_ROWS, (1, 2, 4, 8), -5.0), onset_loss, 16, (18_000, 2500), lambda _: 1),
    "timing": Network(
        lambda: UNet(CLOSE_UP_ROWS, (1, 2), 0.0), timing_loss, 64, (9000, 1500), lambda s: s.timing_share
    ),
}


def table(data, work, source, network):
    if not (work / f"{source}-{network}.npy").exists():
        if source in _SIMULATED:
            arguments = (_SIMULATED[source],)
        else:
            arguments = SOURCES[source].count, labelled_records(data / source), SOURCES[source].unlisted_weight
        for name, rows in zip(NETWORKS, examples(zlib.crc32(source.encode()), *arguments), strict=True):
            np.save(work / f"{source}-{name}.npy", rows)
    return np.load(work / f"{source}-{network}.npy", mmap_mode="r")


def fit(model, network, tables, shares, steps, rate):
    rng, shares = np.random.default_rng(steps), np.array(shares) / sum(shares)

    def next_loss():
        sources = (tables[which] for which in rng.choice(len(tables), network.batch, p=shares))
        return network.loss(model, rng, [source[rng.integers(len(source))] for source in sources])

    descend(model, next_loss, steps, rate)


def fit_every_fold(data, work, name):
    torch.manual_seed(0)
    network = NETWORKS[name]
    model, start = network.make().to(memory_format=torch.channels_last), work / f"simulated-{name}.pt"
    simulated = [table(data, work, source, name) for source in _SIMULATED]
    if not start.exists():
        fit(model, network, simulated, [1] * len(simulated), network.steps[0], 8e-3)
        torch.save(model.state_dict(), start)
    for folder, left_out in {**{f"without-{fold}": sets for fold, sets in FOLDS.items()}, "all": ()}.items():
        if not (path := work / folder / f"{name}.npz").exists():
            shares = {
                each: one.count * network.real_share(one) for each, one in SOURCES.items() if each not in left_out
            }
            tables = [*simulated, *(table(data, work, source, name) for source in shares)]
            simulated_shares = [0.7 * sum(shares.values()) / len(simulated)] * len(simulated)
            model.load_state_dict(torch.load(start))
            fit(model, network, tables, [*simulated_shares, *shares.values()], network.steps[1], 2e-3)
            path.parent.mkdir(exist_ok=True)
            model.save_for_numpy(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--only", choices=NETWORKS)
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    for name in [arguments.only] if arguments.only else NETWORKS:
        fit_every_fold(arguments.data, arguments.work, name)


if __name__ == "__main__":
    main()
