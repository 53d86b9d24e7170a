import pytest

from seisviewer.location.velocity_fit import CannotFit, fit_velocities
from seisviewer.model.event import Event
from seisviewer.model.velocity import Layer, VelocityModel
from tests.location.jeju import HYPOCENTRES, MODEL, STATIONS, picks_from

SOURCES = [*HYPOCENTRES[:3], (33.35, 126.5, 8.0), (33.3, 126.8, 15.0), (33.45, 126.3, 5.0)]


@pytest.mark.parametrize("each_layer", [False, True])
def test_recovers_speeds_and_vp_vs_from_a_wrong_start(each_layer):
    wrong = VelocityModel("wrong", tuple(Layer(top, vp * 1.08, vp * 1.08 / 1.68) for top, vp, _ in MODEL.layers))
    events = [Event("", tuple(picks_from(source, noise_s=0.01))) for source in SOURCES]
    fit = fit_velocities(events, STATIONS, wrong, each_layer=each_layer)
    assert fit.vp_vs == pytest.approx(1.77, abs=0.01)
    assert [layer.vp for layer in fit.model.layers[:4]] == pytest.approx([5.5, 5.6, 5.8, 5.9], rel=0.015)
    assert fit.rms_after_s < 0.012 < 0.1 < fit.rms_before_s


def test_finds_a_slow_top_layer():
    truth = VelocityModel("truth", (Layer(0, 4.9, 4.9 / 1.77), *MODEL.layers[1:]))
    sources = [*SOURCES, (33.4, 126.4, 1.0), (33.33, 126.7, 1.5)]
    fit = fit_velocities([Event("", tuple(picks_from(source, model=truth))) for source in sources], STATIONS, MODEL)
    assert fit.model.layers[0].vp == pytest.approx(4.9, abs=0.15)


def test_too_few_picks():
    with pytest.raises(CannotFit):
        fit_velocities([Event("", tuple(picks_from(SOURCES[0])[:5]))], STATIONS, MODEL)
