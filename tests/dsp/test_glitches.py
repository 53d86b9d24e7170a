import numpy as np
import pytest

from seisviewer.dsp.glitches import without_glitches
from tests.picking.auto.records import motion_of, wavelet_motion


@pytest.mark.parametrize("width", [1, 2, 3])
@pytest.mark.parametrize("at", [1007, 1008, 1023])
def test_a_spike_is_bridged_and_the_input_kept(width, at):
    motion = wavelet_motion()
    motion.samples[1, at : at + width] -= 400
    assert np.abs(without_glitches(motion).samples[1, :1900]).max() < 5
    assert motion.samples[1, at] < -390


@pytest.mark.parametrize("hz", [5, 20, 35])
def test_a_sharp_wave_is_not_a_spike(hz):
    motion = wavelet_motion(hz=hz, size=500)
    assert np.array_equal(without_glitches(motion).samples, motion.samples)


@pytest.mark.parametrize("filled", [slice(0, 300), slice(700, 1000), slice(5700, 6000)])
def test_a_constant_stretch_becomes_a_gap(filled):
    motion = wavelet_motion()
    motion.samples[:, filled] = 12345
    cleaned = without_glitches(motion)
    assert np.array_equal(np.flatnonzero(~cleaned.valid), np.arange(6000)[filled])
    assert np.abs(cleaned.samples).max() < 100


def test_ground_quieter_than_one_count_is_not_a_gap():
    assert without_glitches(motion_of(np.round(wavelet_motion(size=300).samples / 6))).valid.all()
