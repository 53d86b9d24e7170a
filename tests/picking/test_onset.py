import numpy as np
import pytest

from seisviewer.model.pick import Onset, Polarity
from seisviewer.picking.onset import describe_onset
from tests.picking.auto.records import motion_of, wavelet_motion


@pytest.mark.parametrize(("size", "polarity"), [(60, Polarity.UP), (-60, Polarity.DOWN)])
def test_a_sharp_onset(size, polarity):
    pick = describe_onset(wavelet_motion(size=size), 2001, "P", "some method")
    assert (pick.quality, pick.polarity, pick.onset, pick.method) == (0, polarity, Onset.IMPULSIVE, "some method")
    assert pick.uncertainty_s <= 0.04


def test_noise_is_the_worst_quality_and_has_no_first_motion():
    pick = describe_onset(wavelet_motion(), 1000, "P", "")
    assert (pick.quality, pick.polarity, pick.onset) == (4, Polarity.UNKNOWN, Onset.EMERGENT)


def test_a_pick_off_the_onset_is_uncertain_by_about_as_much():
    assert describe_onset(wavelet_motion(), 1990, "P", "").uncertainty_s == pytest.approx(0.1, abs=0.04)


@pytest.mark.parametrize(("phase", "channel"), [("S", "HHE"), ("PS", "HHE"), ("sP", "HHZ")])
def test_the_last_leg_chooses_the_channel(phase, channel):
    assert describe_onset(wavelet_motion(), 2500, phase, "").channel.channel == channel


@pytest.mark.parametrize("index", [-5, 0, 1, 99, 200])
@pytest.mark.parametrize("samples", [np.zeros((3, 100)), np.random.default_rng(0).normal(size=(3, 100))])
def test_ends_and_flat_records_give_a_poor_pick_within_the_record(samples, index):
    motion = motion_of(samples)
    pick = describe_onset(motion, index, "P", "")
    assert motion.span.holds(pick.time)
    assert pick.quality == 4
    assert np.isfinite(pick.uncertainty_s)
