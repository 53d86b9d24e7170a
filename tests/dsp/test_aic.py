import numpy as np
import pytest
from obspy.signal.trigger import aic_simple

from seisviewer.dsp.aic import aic_curve, aic_onset


def stepped(seed, rows=1):
    return np.random.default_rng(seed).standard_normal((rows, 400)) * np.where(np.arange(400) < 170, 1, 20)


@pytest.mark.parametrize("seed", range(5))
def test_splits_where_obspy_does(seed):
    samples = stepped(seed)[0]
    # ObsPy marks the last sample of the old signal.
    assert aic_onset(samples, 0, 400) == 5 + np.argmin(aic_simple(samples)[5:-5]) + 1


@pytest.mark.parametrize("unit", [1e-9, 1, 1e7])
def test_finds_the_change_in_any_unit_and_past_a_dead_row(unit):
    samples = stepped(1, rows=3) * [[unit], [unit], [0]]
    assert aic_onset(samples, 100, 300) == 170


def test_flat_or_short_stretches_have_no_onset():
    assert aic_onset(np.zeros(100), 0, 100) is None
    assert aic_onset(stepped(0), 10, 14) is None
    assert np.isinf(aic_curve(stepped(0))[:3]).all()
