"""Each compiled loop gives what its NumPy function gives."""

import shutil

import numpy as np
import pytest

from seisviewer.dsp.convolution import convolve
from seisviewer.dsp.filters import band_filter
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.pick import Branch
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.native import build
from seisviewer.native.kernels import kernels
from seisviewer.picking.auto.features import features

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


@pytest.mark.parametrize(
    ("length", "taps", "inputs", "outputs", "dilation"), [(1, 5, 3, 16, 1), (13, 5, 48, 48, 8), (100, 1, 7, 32, 1)]
)
@pytest.mark.parametrize("rectify", [False, True])
def test_convolution(both, length, taps, inputs, outputs, dilation, rectify):
    rng = np.random.default_rng(0)
    arrays = (
        rng.normal(size=shape).astype(np.float32) for shape in ((length, inputs), (taps, inputs, outputs), outputs)
    )
    np.testing.assert_allclose(*both(convolve, *arrays, dilation, rectify=rectify), atol=1e-4)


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


def test_no_compiler_leaves_nothing_behind(monkeypatch, tmp_path):
    monkeypatch.setenv("CC", str(tmp_path / "missing"))
    assert build.build(tmp_path) is None
    assert not list(tmp_path.iterdir())
