"""A seeded genetic algorithm over whole numbers, which judges a generation in one call."""

from collections.abc import Callable, Sequence

import numpy as np

from seisviewer.dsp.moving import Indices
from seisviewer.model.motion import Floats

_MIN_SURVIVORS = 32
_SURVIVING_SHARE = 0.85
_CROSSOVER_RATE = 0.1


def maximise(
    fitness: Callable[[Indices], Floats],
    bounds: Sequence[tuple[int, int]],
    *,
    population: int = 3072,
    generations: int = 30,
    seed: int = 0,
) -> tuple[Indices, float]:
    """The fittest genes found within the inclusive `bounds`, and their fitness. `fitness` takes one row a gene.

    A child competes only with its own parent (crowding), so that many peaks are climbed at once, and the least
    fit die out a share at a time.
    """
    random = np.random.default_rng(seed)
    low, high = np.array(bounds).T[:, :, None]
    widths = high - low + 1
    # A Latin hypercube leaves no stretch of any gene untried.
    strata = np.array([random.permutation(population) for _ in bounds]) + random.random((len(bounds), population))
    genes = low + (strata / population * widths).astype(np.intp)
    scores = fitness(genes)
    for _ in range(generations):
        rivals = random.integers(len(scores), size=(2, len(scores)))
        mates = genes[:, np.where(scores[rivals[0]] >= scores[rivals[1]], *rivals)]
        # Later genes cross more often: a good length suits many positions, but a good position is one peak's own.
        crossed = random.random(genes.shape) < _CROSSOVER_RATE / np.arange(len(bounds), 0, -1)[:, None] ** 2
        # Steps of every size from one to an eighth of the range, the small ones most often.
        steps = random.standard_normal(genes.shape) * np.maximum(widths / 8, 2) ** (random.random(genes.shape) ** 2)
        children = np.clip(np.where(crossed, mates, genes) + np.rint(steps).astype(np.intp), low, high)
        child_scores = fitness(children)
        genes, scores = np.where(child_scores > scores, children, genes), np.maximum(child_scores, scores)
        survivors = np.argsort(-scores, kind="stable")[: max(int(len(scores) * _SURVIVING_SHARE), _MIN_SURVIVORS)]
        genes, scores = genes[:, survivors], scores[survivors]
    best = int(np.argmax(scores))
    return genes[:, best], float(scores[best])
