"""Fits the weights in `seisviewer/picking/odds.py`, and prints them.

python -m tests.fitting.fit_warnings DATA [--work FOLDER]
"""

import argparse
import warnings
from pathlib import Path

import numpy as np

from seisviewer.picking.odds import Hypothesis, Odds, Signs
from tests.benchmarks.picked_sets import every_set

# In tolerances, which are 0.25 s for a local pick. What lies between the first two is neither right nor wrong. What
# lies beyond the last is another arrival, and says nothing of how an onset looks when it is nearly met.
_RIGHT, _WRONG, _UNRELATED = 0.4, 1.2, 8.0
# The precision of the Gaussian prior on each weight.
_RIDGE = 1.0


def examples(picked_events):
    """A row for each pick that the reference has too: its error in tolerances, then its signs."""
    rows = [
        (error_s / case.tolerance_s, *case.signs)
        for picked in picked_events
        for case in picked.cases
        if (error_s := picked.pick_error_s(case.pick)) is not None
    ]
    return np.array(rows).reshape(-1, 1 + len(Signs._fields))


def fit(rows):
    return Odds(late=_fit_side(rows[:, 0], rows[:, 1:]), early=_fit_side(-rows[:, 0], rows[:, 1:]))


def _fit_side(errors, signs):
    """Logistic regression, by Newton's method, of the picks that err to this side against the right ones."""
    wrong = (errors > _WRONG) & (errors < _UNRELATED)
    chosen = wrong | (np.abs(errors) <= _RIGHT)
    design, wrong = np.column_stack([np.ones(chosen.sum()), signs[chosen]]), wrong[chosen]
    ridge = np.r_[0.0, np.full(signs.shape[1], _RIDGE)]
    weights = np.zeros(design.shape[1])
    for _ in range(25):
        chance = 1 / (1 + np.exp(-design @ weights))
        curvature = (design.T * (chance * (1 - chance))) @ design + np.diag(ridge)
        weights += np.linalg.solve(curvature, design.T @ (wrong - chance) - ridge * weights)
    base, *rest = weights.round(2).tolist()
    return Hypothesis(base, Signs(*rest))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of reference sets")
    parser.add_argument("--work", type=Path, help="a folder in which the automatic picks are kept between runs")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    sets = every_set(arguments.data, arguments.work)
    print(fit(examples(picked for events in sets.values() for picked in events)))


if __name__ == "__main__":
    main()
