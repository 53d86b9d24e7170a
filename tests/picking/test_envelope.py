from dataclasses import replace

import numpy as np
import pytest

from seisviewer.model.codes import ChannelId
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.picking.envelope import envelope_around
from seisviewer.picking.odds import Signs, regraded

CHANNELS = tuple(ChannelId("XX", "ONE", "", f"HH{code}") for code in "ZNE")


def stepped(rate=100.0):
    """A tone of eight samples a period, of amplitude 1, then 2 from sample 420, 6 from 500 and 24 from 536."""
    index = np.arange(1000)
    tone = np.sin(index * np.pi / 4) * np.select([index >= 536, index >= 500, index >= 420], [24, 6, 2], 1)
    return Motion(CHANNELS, 0, rate, tone * np.array([[1], [3], [3]]), np.ones(1000, dtype=bool))


def envelope_at(motion, index, phase="S"):
    return envelope_around(motion, Pick(CHANNELS[1], phase, motion.time_of(index)), 4 / motion.rate)


@pytest.mark.parametrize("rate", [20.0, 100.0, 500.0])
def test_the_ratios_are_those_of_the_amplitudes_at_any_rate(rate):
    found = envelope_at(stepped(rate), 500)
    assert (found.lead_in, found.rise, found.growth, found.horizontal) == pytest.approx((2, 3, 4, 3), rel=0.06)
    assert envelope_at(stepped(rate), 500, "P").horizontal is None


def test_there_is_none_beside_a_gap_or_an_end():
    motion = stepped()
    assert envelope_at(motion, 60) is None
    assert envelope_at(motion, 960) is None
    assert envelope_at(replace(motion, valid=np.arange(1000) != 450), 500) is None


def test_an_onset_out_of_digital_silence_has_finite_ratios():
    motion = stepped()
    found = envelope_at(replace(motion, samples=motion.samples * (np.arange(1000) >= 500)), 500)
    assert (found.lead_in, found.rise) == (1, 1000)


def test_the_envelope_moves_a_quality_only_between_good_and_fair():
    clean, in_coda = Signs(), Signs(s_lead_in=0.7)
    assert [regraded(quality, clean) for quality in range(5)] == [0, 1, 1, 3, 4]
    assert [regraded(quality, in_coda) for quality in range(5)] == [2, 2, 2, 3, 4]
