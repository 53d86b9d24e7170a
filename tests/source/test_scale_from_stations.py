import math
from contextlib import closing
from dataclasses import replace

import pytest

from seisviewer.batch.inputs import read_inputs
from seisviewer.formats.loading import load, load_network
from seisviewer.review.review import Review
from seisviewer.source.magnitude_scale import HUTTON_BOORE, MagnitudeScale
from tests.formats.opening.samples import STATION0
from tests.review.test_imports import read_in


@pytest.fixture
def station0(tmp_path):
    def write(*tests):
        path = tmp_path / "STATION0.HYP"
        path.write_text("".join(f"RESET TEST{test}\n" for test in tests) + STATION0)
        return path

    return write


@pytest.mark.parametrize(
    ("tests", "coefficients"),
    [
        (["(75)=1.2", "(76)=0.91", "(77)=0.00087", "(78)=-1.67"], (1.2, 0.91, 0.00087, -1.67)),
        (["(78)= -1.5 ! the others keep their defaults"], (1, 1.11, 0.00189, -1.5)),
    ],
)
@pytest.mark.parametrize(("nanometres", "km"), [(3.0, 8.0), (5000.0, 420.0)])
def test_the_scale_gives_what_seisans_formula_does(station0, tests, coefficients, nanometres, km):
    a, b, c, d = coefficients
    _, scale = load_network(station0(*tests))
    expected = a * math.log10(nanometres) + b * math.log10(km) + c * km + d
    assert scale.magnitude(nanometres * 2080e-6, km) == pytest.approx(expected, abs=1e-5)


def test_a_file_that_sets_no_coefficient_brings_no_scale(station0):
    assert load_network(station0("(07)=-2.3"))[1] is None


@pytest.mark.parametrize("test", ["(76)=one", "(77)=4.1", "(78)="])
def test_a_bad_coefficient_is_reported_and_the_stations_still_load(station0, test):
    loaded = load([station0(test)])
    assert loaded.scale is None
    assert len(list(loaded.stations)) == 3
    assert any("ML scale is not used" in line.text and not line.read for line in loaded.report)


@pytest.mark.parametrize("named", [True, False])
def test_commands_and_the_window_take_it_with_the_stations(station0, named):
    path = station0("(76)=0.9")
    paths, stations = ((), path) if named else ((path,), None)
    assert read_inputs(paths, stations).setup.scale.spreading == 0.9
    with closing(Review()) as review:
        assert read_in(review, *paths, stations=stations).scale == "STATION0.HYP"
        assert review.setup.scale.spreading == 0.9
        station0("(76)=0.8")
        read_in(review, *paths, stations=stations)
        assert review.setup.scale.spreading == 0.8


@pytest.mark.parametrize("own", [HUTTON_BOORE.set_by_hand(), MagnitudeScale(constant=2.5)])
def test_it_never_replaces_the_analysts(station0, tmp_path, own):
    path = station0("(76)=0.9")
    with closing(Review()) as review:
        review.change("Scale", [], setup=replace(review.setup, scale=own))
        review.save_as(saved := tmp_path / "mine.seisview")
        read_in(review, path)
        assert review.setup.scale == own
    assert read_inputs([saved], path).setup.scale == own
