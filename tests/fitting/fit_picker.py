"""Fits the auto picker's model: first on simulated records, then on those and real ones. Needs PyTorch.

    python -m tests.fitting.fit_picker DATA WORK

WORK receives `all.npz`, which is shipped as `resources/picker/weights.npz`, and a `without-REGION.npz` for each region,
for `tests.benchmarks.accuracy --held-out WORK`. A step whose file is already in WORK is not done again.
"""

import argparse
from pathlib import Path

import numpy as np
import torch

from seisviewer.picking.auto.features import FEATURE_ROWS
from tests.fitting.examples import FRAMES, REGIONS, examples, labelled_records
from tests.fitting.torch_unet import UNet

_SIMULATED_COUNT = 36_000
_REAL_COUNTS = {"ncedc": 3000, "sichuan-yunnan": 4500, "ridgecrest": 7000}
_FIRST_STEPS, _SECOND_STEPS = 18_000, 3000
_BATCH, _CROP = 16, 896


def _cached(path, make):
    if not path.exists():
        np.save(path, make())
    return np.load(path, mmap_mode="r")


def _batch(rng, tables, shares):
    drawn = []
    for which in rng.choice(len(tables), _BATCH, p=np.array(shares) / sum(shares)):
        first = rng.integers(FRAMES - _CROP + 1)
        drawn.append(tables[which][rng.integers(len(tables[which])), first : first + _CROP])
    return torch.from_numpy(np.array(drawn)).float().split([FEATURE_ROWS, 2, 2], dim=2)


def _fit(model, tables, shares, steps, rate):
    rng = np.random.default_rng(steps)
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=steps, pct_start=0.08)
    losses = []
    for step in range(1, steps + 1):
        features, targets, weights = _batch(rng, tables, shares)
        with torch.autocast("cpu"):
            logits = model(features)
        loss = 100 * torch.nn.functional.binary_cross_entropy_with_logits(logits.float(), targets, weights)
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0, foreach=True)
        optimiser.step()
        schedule.step()
        losses.append(loss.item())
        if step % 500 == 0:
            print(f"step {step} of {steps}: loss {np.mean(losses[-500:]):.4f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    work = arguments.work
    work.mkdir(parents=True, exist_ok=True)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    model = UNet().to(memory_format=torch.channels_last)

    simulated = _cached(work / "simulated.npy", lambda: examples(0, _SIMULATED_COUNT))
    if not (work / "simulated.pt").exists():
        _fit(model, [simulated], [1], _FIRST_STEPS, 6e-3)
        torch.save(model.state_dict(), work / "simulated.pt")
        model.save_for_numpy(work / "simulated.npz")

    def real(region):
        count = _REAL_COUNTS[region]
        return _cached(
            work / f"{region}.npy", lambda: examples(count, count, labelled_records(arguments.data, region), region)
        )

    for left_out in (*REGIONS, None):
        path = work / (f"without-{left_out}.npz" if left_out else "all.npz")
        if not path.exists():
            regions = [region for region in REGIONS if region != left_out]
            shares = [_REAL_COUNTS[region] for region in regions]
            model.load_state_dict(torch.load(work / "simulated.pt"))
            _fit(model, [simulated, *map(real, regions)], [0.7 * sum(shares), *shares], _SECOND_STEPS, 2e-3)
            model.save_for_numpy(path)


if __name__ == "__main__":
    main()
