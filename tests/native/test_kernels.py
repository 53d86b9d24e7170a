"""Each compiled loop gives what its NumPy function gives."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.dsp.aic import aic_curve
from seisviewer.dsp.convolution import Layer as ConvolutionLayer
from seisviewer.dsp.convolution import Network
from seisviewer.dsp.filters import band_filter
from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.locator import locate
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Origin
from seisviewer.model.pick import Branch, Pick
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import Span, nanoseconds
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.native import build
from seisviewer.native.kernels import kernels
from seisviewer.picking.auto.close_up import close_up
from seisviewer.picking.auto.features import features
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.setup import Setup
from seisviewer.synthetic.network import continuous_records
from seisviewer.synthetic.source import Source
from tests.location.jeju import TIME
from tests.location.known_sources import CENTRE, SCENES, placed

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")


@pytest.fixture
def both(monkeypatch):
    """Runs a function with the compiled loops, and without."""

    def run(function, *arguments, **named):
        monkeypatch.delenv("SEISVIEWER_NO_KERNELS", raising=False)
        kernels.cache_clear()
        assert kernels()
        compiled = function(*arguments, **named)
        monkeypatch.setenv("SEISVIEWER_NO_KERNELS", "1")
        kernels.cache_clear()
        assert kernels() is None
        return compiled, function(*arguments, **named)

    yield run
    kernels.cache_clear()


@pytest.mark.parametrize("band", [(1, None), (None, 8), (2, 15), (0.01, 40), (9, 10)])
@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("shape", [(1,), (700,), (3, 257), (2, 3, 90)])
def test_filters(both, band, order, shape):
    samples = 1e3 + np.random.default_rng(0).normal(size=(*shape[:-1], 2 * shape[-1]))[..., ::2]
    np.testing.assert_allclose(*both(band_filter, samples, 100.0, *band, order=order), rtol=0, atol=1e-7)


@pytest.mark.parametrize("length", [4, 52, 404])
@pytest.mark.parametrize("inputs", [10, 24])
def test_a_network_that_joins_splits_and_adds_frames(both, length, inputs):
    rng = np.random.default_rng(0)

    def layer(*shape, **options):
        kernel = rng.normal(size=shape) / np.sqrt(shape[0] * shape[1])
        return ConvolutionLayer(kernel.astype(np.float32), rng.normal(size=shape[2]).astype(np.float32), **options)

    down = [layer(5, inputs, 16), layer(1, 64, 48), layer(5, 48, 48, dilation=8, plus=1)]
    up = [layer(1, 48, 64, rectify=False, plus=0), layer(5, 16, 16, dilation=2), layer(3, 16, 2, rectify=False)]
    network, values = Network(down + up), rng.normal(size=(length, inputs)).astype(np.float32)
    np.testing.assert_allclose(*both(network, values), atol=1e-4)
    with pytest.raises(ValueError, match="layer 1 does not suit"):
        network(values[1:])


@pytest.mark.parametrize("dead", [[], [0], [1], [1, 2]])
@pytest.mark.parametrize(("centre", "factor"), [(1000, 1), (1000, 4), (30, 1), (1990, 2)])
def test_close_ups(both, dead, centre, factor):
    samples = np.random.default_rng(6).normal(size=(3, 2000)).cumsum(axis=1)
    samples[:, centre:] *= 50
    samples[dead] = 0
    np.testing.assert_allclose(*both(close_up, samples, centre, factor, "P"), atol=1e-5)


@pytest.mark.parametrize("dead", [[], [0], [1], [1, 2], [0, 1, 2]])
@pytest.mark.parametrize("length", [4, 132, 3000])
@pytest.mark.parametrize("unit", [1e-9, 1e4])
def test_features_with_an_onset_a_gap_and_dead_components(both, dead, length, unit):
    samples, valid = unit * np.random.default_rng(1).normal(size=(3, length)), np.ones(length, dtype=bool)
    samples[:, length // 2 :] *= [[3000], [500], [900]]
    samples[dead], valid[length // 5 : length // 4] = 0, False
    np.testing.assert_allclose(*both(features, samples, valid), atol=2e-4)


@pytest.mark.parametrize(
    "layers",
    [
        [(0, 6.0)],
        [(0, 4.0), (2, 5.8), (15, 6.6), (32, 8.0), (80, 8.2)],
        [(-1, 5.0), (3, 6.2), (8, 5.5), (14, 6.2), (25, 7.9), (40, 7.4)],
        [(0, 7.8), (10, 8.1)],
    ],
)
def test_rays_of_every_branch(both, layers):
    model, rng = VelocityModel("test", tuple(Layer(top, vp, vp / 1.75) for top, vp in layers)), np.random.default_rng(2)
    km = np.append(0, np.geomspace(0.01, 900, 40))[:, None, None, None, None]
    depths = np.array([*(top for top, _ in layers), *rng.uniform(-2, 100, 20)])[:, None, None, None]
    branches = np.array(list(Branch))[:, None]
    compiled, plain = both(trace_rays, model, [False, True], km, depths, [[[0]], [[1500]], [[-3000]]], branches)
    np.testing.assert_allclose(compiled.time_s, plain.time_s, atol=1e-7)
    np.testing.assert_allclose(compiled[1:], plain[1:], atol=1e-6)


@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.parametrize("fixed_depth_km", [None, 7.0])
def test_locations_with_an_outlier(both, scene, fixed_depth_km):
    rng, (count, aperture_km, _, depths_km, noise_s, _) = np.random.default_rng(3), SCENES[scene]
    stations = placed(*rng.uniform(-0.5, 0.5, (count, 2)) * aperture_km)
    source = Origin(TIME, *map(float, CENTRE.to_degrees(0.1 * aperture_km, 0)), np.mean(depths_km))
    picks = [
        Pick(ChannelId(*station.id, "", "HHZ"), phase, time + nanoseconds(rng.normal(0, noise_s)), noise_s)
        for station in stations
        for phase, time in predicted_arrivals(source, station, default_model())
    ]
    picks[3] = replace(picks[3], time=picks[3].time + nanoseconds(20 * noise_s))
    compiled, plain = both(locate, picks, stations, default_model(), fixed_depth_km=fixed_depth_km)
    assert compiled.epicentre == pytest.approx(plain.epicentre, abs=1e-5)
    assert (compiled.depth_km, *compiled.depth_range_km) == pytest.approx(
        (plain.depth_km, *plain.depth_range_km), abs=0.02
    )
    assert [arrival.outlier for arrival in compiled.arrivals] == [arrival.outlier for arrival in plain.arrivals]


def test_detections(both):
    sources = [
        Source(TIME + nanoseconds(at_s), *map(float, CENTRE.to_degrees(km, 3)), 8, 2) for at_s, km in ((0, 5), (5, -9))
    ]
    stations = placed(*np.random.default_rng(4).uniform(-25, 25, (7, 2)))
    data = continuous_records(sources, stations, default_model(), Span(TIME, TIME).padded(30, 40))
    given = WaveformsInMemory(data.records), Setup(tuple(data.stations)), DetectionSettings()
    compiled, plain = both(lambda: [[pick.time for pick in event.picks] for event in detect(*given)])
    assert len(compiled) == 2
    assert compiled == plain


@pytest.mark.parametrize("shape", [(0,), (6,), (7,), (3, 200)])
@pytest.mark.parametrize("gains", [0, 1e-9, [[0], [1e6], [1]]])
def test_aic(both, shape, gains):
    samples = np.random.default_rng(5).normal(size=shape) * gains
    samples[..., :20] *= shape[-1] < 20
    np.testing.assert_allclose(*both(aic_curve, samples), atol=1e-6)


def test_distances_and_azimuths(both):
    latitudes, longitudes = np.random.default_rng(7).uniform(-1, 1, (2, 40)) * [[90], [180]]
    latitudes[:3], longitudes[3:5] = (90, -90, 0), (180, -180)
    compiled, plain = both(distance_azimuth, latitudes[:, None], longitudes[:, None], latitudes, longitudes)
    np.testing.assert_allclose(compiled[0], plain[0], atol=1e-8)
    assert not compiled[0].diagonal().any()
    turned = (np.subtract(compiled[1:], plain[1:]) + 180) % 360 - 180
    assert np.abs(turned[:, (plain[0] > 0) & (plain[0] < 20_000)]).max() < 1e-8


def test_no_compiler_leaves_nothing_behind(monkeypatch, tmp_path):
    monkeypatch.setenv("CC", str(tmp_path / "missing"))
    assert build.build(tmp_path) is None
    assert not list(tmp_path.iterdir())
