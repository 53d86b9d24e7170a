import numpy as np
import pytest

from seisviewer.dsp.genetic import maximise

BOUNDS = [(-500, 2500), (10, 100)]


def hills(genes):
    x, y = genes
    return (2 + np.cos((x - 1234) / 3) + np.cos((y - 37) / 5)) / (1 + ((x - 1234) / 900) ** 2 + ((y - 37) / 90) ** 2)


@pytest.mark.parametrize("seed", range(5))
def test_finds_the_highest_of_many_peaks(seed):
    genes, fitness = maximise(hills, BOUNDS, seed=seed)
    assert (*genes, fitness) == (1234, 37, 4)


def test_the_seed_decides_the_outcome():
    first, again, other = (maximise(hills, BOUNDS, population=16, generations=2, seed=seed)[1] for seed in (1, 1, 2))
    assert first == again != other


def test_bounds_are_inclusive_and_kept():
    assert list(maximise(lambda genes: 1.0 * genes[0] - genes[1], [(0, 9), (3, 8), (5, 5)])[0]) == [9, 3, 5]
