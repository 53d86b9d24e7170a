"""The family of double couples that fit some first motions, by grid search (Hardebeck and Shearer, 2002)."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.model.motion import Floats
from seisviewer.source.mechanism.double_couple import SYMMETRIES, rotation_angles_deg

# The search is repeated for this many sets of rays.
TRIALS = 30
# The share of first motions that are presumed wrong, and the fewest misfits that are allowed for.
WRONG_SHARE, _FEWEST_ALLOWED = 0.1, 2.0
# No double couple is more than about 6° from one of so many.
_GRID_SIZE = 16_000
# Only these first trials search the whole grid. The rest search what came within a margin of fitting in any of them,
# which is this many times the square root of the number of rays.
_SCOUTING_TRIALS, _MARGIN = 3, 0.5
# HASH counts all members alike, and so may prefer a broad set that just fits to a narrow one that fits well. Here each
# misfit costs a member this much: about half of what independent errors would give, since near rays err together.
_LOG_ODDS_A_MISFIT = 1.0
# A solution stands for the members within this rotation of it. Another is reported if it stands for this share.
NEAR_DEG, _LEAST_SHARE = 45.0, 0.2
_MOST_SOLUTIONS = 4
# So many members are enough to average. In each round of that, this share of the outliers is dropped.
_MOST_MEMBERS, _DROPPED_SHARE = 1000, 0.3


def normal_deviates(*shape: int, seed: int = 0) -> Floats:
    """An array of this shape for each trial, the same every time. The first is zero, and the others come in ± pairs."""
    half = np.random.default_rng(seed).standard_normal((*shape, TRIALS // 2))
    pairs = np.stack([half, -half], axis=-1).reshape(*shape, -1)
    return np.moveaxis(np.concatenate([np.zeros((*shape, 1)), pairs], axis=-1)[..., :TRIALS], -1, 0)


class Family(NamedTuple):
    """The frames that fit in any trial, and as many `by_fit`: the same, repeated or passed over as they fit."""

    members: Floats
    by_fit: Floats


def search(rays: Floats, is_up: NDArray[np.bool_], weights: Floats) -> Family:
    """`rays` are unit vectors, by trial and by first motion."""
    frames, tensors = _grid()
    count = len(weights)
    signed = (_tensor_terms(rays) * np.where(is_up, 1, -1)[:, None]).astype(np.float32)
    allowed, above_best = (max(share * count, _FEWEST_ALLOWED) for share in (WRONG_SHARE, WRONG_SHARE / 2))
    weights32 = weights.astype(np.float32)

    def misfits_of(trials: NDArray[np.float32], candidates: NDArray[np.float32]) -> Floats:
        radiations = (terms @ candidates for terms in trials)
        return np.array([weights32 @ np.less(radiation, 0, out=radiation) for radiation in radiations], dtype=float)

    def least_excess(misfits: Floats) -> Floats:
        return (misfits - np.maximum(allowed, misfits.min(axis=1, keepdims=True) + above_best)).min(axis=0)

    scouted = misfits_of(signed[:_SCOUTING_TRIALS], tensors)
    near = np.flatnonzero(least_excess(scouted) <= _MARGIN * np.sqrt(count))
    misfits = np.vstack([scouted[:, near], misfits_of(signed[_SCOUTING_TRIALS:], tensors.take(near, axis=1))])
    # Single precision must not decide a tie.
    accepted = np.flatnonzero(least_excess(misfits) < 1e-3)[:_MOST_MEMBERS]
    members, misfits = frames[near[accepted]], misfits[:, accepted]
    support = np.exp(-_LOG_ODDS_A_MISFIT * (misfits - misfits.min())).sum(axis=0).cumsum()
    return Family(
        members, members[np.searchsorted(support / support[-1], (np.arange(len(members)) + 0.5) / len(members))]
    )


def clusters(family: Floats) -> list[tuple[Floats, float]]:
    """The mean frame of each cluster, and the share of the family that is in it; the largest first."""
    found: list[tuple[Floats, float]] = []
    rest = family
    while len(found) < _MOST_SOLUTIONS and len(rest) >= _LEAST_SHARE * len(family):
        centre = _trimmed_mean(rest)
        near = rotation_angles_deg(rest, centre) <= NEAR_DEG
        found.append((centre, float(near.sum() / len(family))))
        rest = rest[~near]
    found.sort(key=lambda cluster: -cluster[1])
    return found[:1] + [cluster for cluster in found[1:] if cluster[1] >= _LEAST_SHARE]


def scatter_deg(family: Floats, centre: Floats) -> float:
    """The members' RMS rotation from `centre`.

    HASH gives the RMS angle between nodal planes, which is about a fifth less, and which an error exceeds more often.
    """
    return float(np.sqrt(np.mean(rotation_angles_deg(family, centre) ** 2)))


def _trimmed_mean(members: Floats) -> Floats:
    """Drops the farthest members until all are near their mean."""
    # The mean moment tensor needs no choice between a frame's four forms, so it gives the start.
    t, p = members[:, 0], members[:, 1]
    axes = np.linalg.eigh(t.T @ t - p.T @ p)[1].T
    centre = np.array([axes[2], axes[0], np.cross(axes[2], axes[0])])
    while True:
        left, _, right = np.linalg.svd(_aligned(members, centre).sum(axis=0))
        centre = left @ right
        angles = rotation_angles_deg(members, centre)
        if not (outliers := int((angles > NEAR_DEG).sum())):
            return centre
        members = members[np.argsort(angles)[: -max(round(_DROPPED_SHARE * outliers), 1)]]


def _aligned(frames: Floats, centre: Floats) -> Floats:
    """Each in that of its four forms which is nearest to `centre`."""
    return frames * SYMMETRIES[(np.einsum("nij,ij->ni", frames, centre) @ SYMMETRIES.T).argmax(axis=1), :, None]


def _tensor_terms(vectors: Floats) -> Floats:
    """Six terms for each unit vector, such that the dot product of two vectors' terms is their cosine squared."""
    north, east, down = np.moveaxis(vectors, -1, 0)
    mixed = (np.sqrt(2) * product for product in (north * east, north * down, east * down))
    return np.stack([north**2, east**2, down**2, *mixed], axis=-1)


@cache
def _grid() -> tuple[Floats, NDArray[np.float32]]:
    """Frames spread evenly over all double couples, and their moment tensors' terms in columns.

    They follow a low-discrepancy sequence, so the first so many of any region are an even sample of it.
    """
    # The root of x⁴ = x + 1, which does for three dimensions what the golden ratio does for one.
    steps = 1.2207440846057595 ** -np.arange(1.0, 4.0)
    down, trend, turn = (np.arange(1, _GRID_SIZE + 1) * steps[:, None] % 1) * [[1], [2 * np.pi], [np.pi]]
    level = np.sqrt(1 - down**2)
    null = np.stack([level * np.cos(trend), level * np.sin(trend), down], axis=-1)
    across = np.stack([-np.sin(trend), np.cos(trend), np.zeros_like(trend)], axis=-1)
    t = np.cos(turn)[:, None] * across + np.sin(turn)[:, None] * np.cross(null, across)
    p = np.cross(null, t)
    tensors = np.ascontiguousarray((_tensor_terms(t) - _tensor_terms(p)).T, dtype=np.float32)
    return np.stack([t, p, null], axis=1), tensors
