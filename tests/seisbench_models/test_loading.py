import json
import os
import shutil

import pytest

from seisviewer.model.errors import SeisViewerError
from seisviewer.model.times import seconds
from seisviewer.picking.registry import find_method, run_method
from seisviewer.picking.seisbench.weights import cached_names
from tests.picking.auto.records import START
from tests.seisbench_models.pulses import pulse_model, pulse_motion, saved, with_settings


def times(name):
    return {pick.phase: round(seconds(pick.time - START), 2) for pick in run_method(name, pulse_motion()).picks}


def refusal(name):
    with pytest.raises(SeisViewerError) as raised:
        find_method(f"seisbench:{name}")
    assert "\n" not in str(raised.value)
    return str(raised.value)


def test_every_spelling_of_a_saved_model_gives_one_full_name(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    stem = f"{folder.name}/pulses"
    for spelling in (folder, folder.name, stem, f"{stem}.json", f"./{stem}.pt", f"phasenetlight:./{folder.name}"):
        assert find_method(f"seisbench:{spelling}").name == f"seisbench:PhaseNetLight:{folder}/pulses.pt"
    assert times(f"seisbench:{folder}") == {"P": 20.0, "S": 25.0}


def test_cached_weights_load_by_name_and_version_without_the_server(cache, server):
    saved(pulse_model(phases="NP"), cache, "original", "2")
    saved(pulse_model(), cache, "original", "10")
    assert find_method("seisbench:phasenetlight").name == "seisbench:PhaseNetLight:original@10"
    assert times("seisbench:PhaseNetLight:original") == {"P": 20.0, "S": 25.0}
    assert times("seisbench:PhaseNetLight:original@2") == {"P": 20.0}
    assert "phasenetlight:original" in cached_names()
    assert server.asked == []


def test_weights_that_are_not_cached_are_downloaded(cache, server, tmp_path):
    assert f"not in {cache}, and SeisBench's server cannot be reached" in refusal("PhaseNetLight:served")
    server.folder = saved(pulse_model(), tmp_path / "phasenetlight", "served", "3").parent
    assert "No version for weight 'other'" in refusal("PhaseNetLight:other")
    assert times("seisbench:PhaseNetLight:served") == {"P": 20.0, "S": 25.0}
    assert (cache / "served.pt.v3").exists()


def test_a_model_that_is_saved_again_is_loaded_again(tmp_path):
    assert set(times(f"seisbench:{saved(pulse_model(), tmp_path)}")) == {"P", "S"}
    assert set(times(f"seisbench:{saved(pulse_model(phases='NP'), tmp_path)}")) == {"P"}


@pytest.mark.parametrize(
    ("architecture", "options", "labels"),
    [
        ("PhaseNet", {}, "P S"),
        ("EQTransformer", {}, "Detection P S"),
        ("GPD", {"phases": "PSN"}, "P S"),
        ("DKPN", {}, "P S"),
    ],
)
def test_an_architecture_is_told_from_its_files_and_covers_a_short_record(tmp_path, architecture, options, labels):
    import seisbench.models

    method = find_method(f"seisbench:{saved(getattr(seisbench.models, architecture)(**options), tmp_path)}")
    assert method.title == f"{architecture} pulses.pt"
    curves = run_method(method.name, pulse_motion(duration_s=3.5)).curves
    assert list(curves) == [f"{label} probability" for label in labels.split()]
    assert curves["P probability"].seconds_from(START)[[0, -1]] == pytest.approx([0, 3.5], abs=0.11)


@pytest.mark.parametrize(
    ("place", "settings", "architecture"),
    [("any", {}, "PhaseNet"), ("any", {"in_samples": 1200}, "VariableLengthPhaseNet"), ("lfedetect", {}, "LFEDetect")],
)
def test_shared_layers_are_told_apart_by_the_settings_or_the_folder(tmp_path, place, settings, architecture):
    from seisbench.models import PhaseNet

    (saved(PhaseNet(), tmp_path / place) / "pulses.json").write_text(json.dumps({"model_args": settings}))
    assert find_method(f"seisbench:{tmp_path / place}").title == f"{architecture} pulses.pt"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("", "no SeisBench model is named"),
        ("FaceNet:original", "no model 'FaceNet'; it has BasicPhaseAE"),
        ("DepthPhaseNet:original", "not a model that gives P or S curves"),
        ("no/such/folder", "no/such/folder: no such file or folder; write seisbench:MODEL:WEIGHTS"),
    ],
)
def test_a_bad_name_is_refused(name, cause, server):
    assert cause in refusal(name)
    assert server.asked == []


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda settings, pt: pt.unlink(), "holds no SeisBench model"),
        (lambda settings, pt: settings.unlink(), "pulses.json: no such file"),
        (lambda settings, pt: settings.write_text("{"), "pulses.json: is damaged"),
        (lambda settings, pt: settings.write_text("[]"), "pulses.json: is damaged"),
        (lambda settings, pt: pt.write_bytes(pt.read_bytes()[:5000]), "pulses.pt: is damaged"),
        (lambda settings, pt: pt.write_text("<html>"), "pulses.pt: is damaged"),
        (lambda settings, pt: shutil.copy(pt, pt.with_stem("more")), "name one of more.pt, pulses.pt"),
        (lambda settings, pt: with_settings(settings, classes=4), "fits none of SeisBench's models"),
        (lambda settings, pt: with_settings(settings, phases="ABC"), "no P or S curve, only A, B, C"),
        # SeisBench's own `annotate` never returns from this.
        (lambda settings, pt: with_settings(settings, component_order="ZNEH"), "cannot pick: the model failed"),
    ],
)
def test_a_damaged_folder_is_refused(folder, tmp_path, damage, cause):
    copy = shutil.copytree(folder, tmp_path / "model")
    damage(copy / "pulses.json", copy / "pulses.pt")
    assert cause in refusal(copy)


def test_the_wrong_architecture_and_one_without_curves_are_refused(folder, tmp_path):
    import torch
    from seisbench.models import DPPDetector

    assert "cannot be loaded as PhaseNet: its layers are another model's" in refusal(f"PhaseNet:{folder}")
    torch.save(DPPDetector().state_dict(), tmp_path / "detector.pt")
    (tmp_path / "detector.json").write_text("{}")
    assert "it gives no curves along a record" in refusal(f"DPPDetector:{tmp_path}")


class _MakesFolder:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_code_in_the_weights_is_never_run(cache, tmp_path, monkeypatch):
    import torch

    monkeypatch.setenv("TORCH_FORCE_NO_WEIGHTS_ONLY_LOAD", "1")
    saved(pulse_model(), cache, "coded", "1")
    torch.save(_MakesFolder(tmp_path / "ran"), file := cache / "coded.pt.v1")
    for name in ("PhaseNetLight:coded", file):
        assert "could run code" in refusal(name)
    assert not (tmp_path / "ran").exists()
    torch.load(file, weights_only=False)
    assert (tmp_path / "ran").exists()
