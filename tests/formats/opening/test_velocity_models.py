from pathlib import Path

import numpy as np
import obspy
import pytest

from seisviewer.formats.loading import load, load_model
from seisviewer.formats.velocity_models import write_model
from seisviewer.model.errors import FileError
from tests.formats.opening import samples


def model_of(folder, text, report=None):
    (folder / "crust").write_text(text)
    return load_model(folder / "crust", report)


def test_round_trip(tmp_path):
    model = model_of(tmp_path, samples.MODEL_TABLE)
    write_model(model, tmp_path / "crust.csv")
    assert model.layers == ((0, 4.74, 2.74), (1.5, 5.35, 3.092), (32, 7.8, 4.509))
    assert load_model(tmp_path / "crust.csv") == model


@pytest.mark.parametrize(
    "text",
    [
        "My crust\nVs (km/s);Depth (km);Vp (km/s)\n2,5;0;5\n\n4;12,5;8\n",
        "depth_m,Vp (m/s),Vs (m/s)\n0,5000,2500\n12500,8000,4000\n",
        "thickness,vp,vp/vs\n12.5,5,2\n,8,2\n",
        "top vp vs\n12.5 8 4\n0 5 2.5\n",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    assert model_of(tmp_path, text).layers == ((0, 5, 2.5), (12.5, 8, 4))


def test_an_assumed_vs_is_reported(tmp_path):
    report = []
    assert model_of(tmp_path, "top_km,vp\n0,5.19\n", report).layers[0].vs == pytest.approx(3)
    assert "Vp / 1.73" in report[-1].text


@pytest.mark.parametrize(
    ("row", "cause"),
    [("40,fast,4", "line 5: vp 'fast' is not a number"), ("40,4,8", "0 < Vs < Vp"), ("32,8,4", "tops must increase")],
)
def test_one_bad_layer_refuses_the_model(tmp_path, row, cause):
    with pytest.raises(FileError, match=cause):
        model_of(tmp_path, f"{samples.MODEL_TABLE}{row}\n")


def test_nd_leaves_out_ocean_and_core_and_steps_a_gradient(tmp_path):
    first, *mantle, last = model_of(tmp_path, samples.ND).layers
    assert (first, last) == ((2, 5.8, 3.4), (120, 8.25, 4.7))
    thickness = np.diff([layer.top_km for layer in (*mantle, last)])
    exact_s = 100 / 0.25 * np.log(8.25 / 8)
    assert sum(thickness / [layer.vp for layer in mantle]) == pytest.approx(exact_s, abs=1e-3)


def test_prem():
    layers = load_model(Path(obspy.__file__).parent / "taup/data/prem.nd").layers
    assert layers[:2] == ((0, 5.8, 3.2), (15, 6.8, 3.9))
    assert 800 <= layers[-1].top_km < 1000


def test_a_model_file_outranks_the_model_in_a_station_file(tmp_path):
    (tmp_path / "STATION0.HYP").write_text(samples.STATION0)
    (tmp_path / "z.csv").write_text(samples.MODEL_TABLE)
    loaded = load([tmp_path])
    assert loaded.model.name == "z"
    assert "STATION0.HYP: its model is not used" in str(loaded.report[-1])
