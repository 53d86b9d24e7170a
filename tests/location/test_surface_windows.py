import numpy as np
import pytest

from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.dsp.rotation import to_zrt
from seisviewer.location.predicted import moves_component
from seisviewer.location.surface_windows import surface_windows
from seisviewer.model.event import Origin
from seisviewer.model.times import seconds
from seisviewer.synthetic.station import synthetic_station


def source(depth_km):
    return Origin(0, 45.0, 10.0, depth_km)


@pytest.mark.parametrize(
    ("depth_km", "km", "magnitude"),
    [
        (365, 9000, 6.8),
        (138, 800, 6),
        (2, 8, 5),
        (10, 60, 5),
        (60, 150, 5),
        (None, 600, 5),
        (5, 300, 1.5),
        (10, 8000, 4),
    ],
)
def test_none_are_claimed_for_a_deep_near_or_small_source(depth_km, km, magnitude):
    assert surface_windows(source(depth_km), km, magnitude) == []


def test_a_teleseism_s_windows_hold_the_g_wave_and_the_20_s_rayleigh_wave():
    love, rayleigh = surface_windows(source(15), 9000, 6.5)
    assert [seconds(time) for time in love.span] == pytest.approx([2000, 3000])
    assert seconds(rayleigh.span.start) == pytest.approx(2250)
    assert seconds(rayleigh.span.end) > 9000 / 2.9


@pytest.mark.parametrize("km", [200, 600, 950])
def test_the_synthetic_trains_lie_in_their_windows(km):
    made = synthetic_station(km, 10, 310, 5.0, noise=0.1, surface_waves=True, rate=20)
    motion = ground_motion(made.records[0])
    z, _, t = (band_filter(row, motion.rate, 0.03, 0.2, zero_phase=True) for row in to_zrt(motion.samples, 310))
    for window, trace in zip(surface_windows(made.truth.origin, km), (t, z), strict=True):
        energy = np.cumsum(trace**2) / np.sum(trace**2)
        assert all(window.span.holds(motion.time_of(int(index))) for index in np.searchsorted(energy, [0.3, 0.7]))


def test_each_phase_is_on_the_components_that_it_moves():
    phases = ["P", "Pg", "pP", "sP", "PcP", "SKS", "S", "Sn", "sS", "ScS", "Love", "Rayleigh"]
    absent = {component: [one for one in phases if not moves_component(one, component)] for component in "ZRTLQN1"}
    assert absent.pop("T") == ["P", "Pg", "pP", "sP", "PcP", "SKS", "Rayleigh"]
    assert absent == {"Z": ["Love"], "R": ["Love"], "L": ["Love"], "Q": ["Love"], "N": [], "1": []}
