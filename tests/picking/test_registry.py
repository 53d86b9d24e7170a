from importlib.metadata import EntryPoint

import numpy as np
import pytest

from seisviewer.dsp.filters import band_filter
from seisviewer.picking import registry
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.presets import choose_preset
from tests.picking.polarized import motion_of, polarized, teleseism

PLUGIN = """
from seisviewer.picking.method import Method, Result
GOOD = Method("mine", "Mine", lambda *chosen: chosen, lambda motion, chosen, given: Result(figures={"chosen": chosen}))
CLASH = Method("allen", "Not Allen", GOOD.defaults, GOOD.run)
"""


@pytest.fixture
def plugins(tmp_path, monkeypatch):
    (tmp_path / "some_pickers.py").write_text(PLUGIN)
    monkeypatch.syspath_prepend(tmp_path)
    targets = {
        "missing": "no_such_module:X",
        "wrong": "math:pi",
        "clash": "some_pickers:CLASH",
        "ok": "some_pickers:GOOD",
    }
    monkeypatch.setattr(
        registry, "entry_points", lambda group: [EntryPoint(*entry, group) for entry in targets.items()]
    )
    registry.plugins.cache_clear()
    yield
    registry.plugins.cache_clear()


def test_plugins_follow_ours_and_broken_ones_are_logged(plugins, caplog):
    assert list(registry.methods()) == ["auto", "fractal", "wavelet", "baer-kradolfer", "allen", "envelope", "mine"]
    assert [record.args[0] for record in caplog.records] == ["missing", "wrong", "clash"]


def test_parameters_override_the_preset_which_overrides_the_record(plugins):
    def chosen(**arguments):
        return registry.run_method("mine", polarized(), **arguments).figures["chosen"]

    assert chosen() == (Variant.TUNED, Preset.LOCAL)
    assert chosen(variant="published", preset=Preset.REGIONAL) == (Variant.PUBLISHED, Preset.REGIONAL)
    assert chosen(preset=Preset.REGIONAL, parameters="own") == "own"


def test_an_unknown_name_lists_the_known():
    with pytest.raises(registry.UnknownMethodError, match="fractal, wavelet"):
        registry.run_method("fractle", polarized())


def test_the_preset_follows_the_event_and_not_the_records_length():
    assert choose_preset(polarized()) is Preset.LOCAL
    assert choose_preset(polarized(duration_s=900.0, p_s=400.0, s_s=404.0)) is Preset.LOCAL
    assert choose_preset(teleseism()) is Preset.TELESEISMIC


def test_a_slow_climb_from_p_to_the_peak_is_regional():
    random = np.random.default_rng(0)
    amplitude = np.interp(np.arange(15_000) / 100, [30, 30.1, 70, 72, 150], [0, 20, 10, 60, 0])
    waves = amplitude * band_filter(random.standard_normal((3, 15_000)), 100, 1, 8)
    assert choose_preset(motion_of(waves + random.standard_normal(waves.shape), 100.0)) is Preset.REGIONAL


@pytest.mark.parametrize(
    ("rate", "preset"), [(1.0, Preset.TELESEISMIC), (20.0, Preset.REGIONAL), (100.0, Preset.LOCAL)]
)
def test_without_an_event_the_rate_decides(rate, preset):
    assert choose_preset(motion_of(np.zeros((3, 30_000)), rate)) is preset
