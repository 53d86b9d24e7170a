import numpy as np
import pytest
from scipy.signal import hilbert

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.dsp.rotation import to_zrt
from seisviewer.model.pick import Polarity
from seisviewer.synthetic.demo import demo_event
from seisviewer.synthetic.source import FaultSlip
from seisviewer.synthetic.station import ORIGIN_TIME, synthetic_station


def counts(event):
    return np.concatenate([s.samples for r in event.records for c in r.channels for s in c.segments])


def test_the_demo_is_seeded_labelled_and_has_its_faults():
    event = demo_event()
    assert np.array_equal(counts(event), counts(demo_event()))
    assert not np.array_equal(counts(event), counts(demo_event(2)))
    assert event.truth == demo_event().truth
    assert counts(event).dtype == np.int32
    assert {record.station.network for record in event.records} == {"SY"}
    assert sorted(len(record.channels) for record in event.records) == [1] + [3] * 13
    assert sum(len(record.channels[0].segments) == 2 for record in event.records) == 1
    assert {pick.polarity for pick in event.truth.picks if pick.phase == "P"} == {Polarity.UP, Polarity.DOWN}


def test_radiation_of_a_strike_slip_fault_and_a_thrust():
    left_lateral = FaultSlip(0, 90, 0)
    assert left_lateral.radiation(45, 90) == pytest.approx((1, 0, 0))
    assert left_lateral.radiation(135, 90)[0] == pytest.approx(-1)
    assert left_lateral.radiation(0, 90) == pytest.approx((0, 0, 1))
    assert FaultSlip(0, 45, 90).radiation(0, 0)[0] == pytest.approx(1)


@pytest.mark.parametrize(("back_azimuth", "seed"), [(20, 0), (110, 1), (200, 2), (290, 3)])
def test_p_starts_on_time_along_the_ray_and_s_is_across_it(back_azimuth, seed):
    event = synthetic_station(30, 10, back_azimuth, 3, noise=0, seed=seed)
    motion = ground_motion(event.records[0])
    p, s = (motion.index_of(pick.time) for pick in event.truth.picks)
    z, r, t = to_zrt(motion.samples - motion.samples[:, :1], back_azimuth)
    assert not z[:p].any()
    assert (z[p + 1] > 0) == (event.truth.picks[0].polarity is Polarity.UP)
    assert z[p + 1] * r[p + 1] > 0
    assert abs(t[p + 1]) < 0.1 * abs(r[p + 1])
    assert np.hypot(r, t)[s : s + 10].max() > 2 * np.abs(z[s : s + 10]).max()


def test_love_is_on_t_and_dispersed_and_rayleigh_is_retrograde_and_later():
    motion = ground_motion(synthetic_station(600, 8, 70, 5, noise=0, surface_waves=True).records[0])
    zrt = to_zrt(motion.samples, 70)

    def speed(row, low, high):
        peak = np.abs(hilbert(band_filter(zrt[row], 100, low, high, zero_phase=True))).argmax()
        return 600 / ((motion.time_of(peak) - ORIGIN_TIME) / 1e9)

    assert 3.6 > speed(2, 0.05, 0.08) > speed(2, 0.2, 0.3) > speed(0, 0.2, 0.3) > 2.6
    z, r, _ = band_filter(zrt, 100, 0.05, 0.3, zero_phase=True)
    assert np.corrcoef(z[1:], np.diff(r))[0, 1] < -0.8


@pytest.mark.parametrize("arguments", [(0, 0, 0, -1, 0), (1, 200, 360, 7, 100), (1000, 1, 5, 0, 1)])
def test_the_ends_of_the_sliders(arguments):
    event = synthetic_station(*arguments, surface_waves=True)
    assert len(event.truth.picks) == 2
    assert 0 < np.abs(counts(event)).max() < 2**23
