import numpy as np
import pytest

from seisviewer.source.frequency_magnitude import frequency_magnitude
from tests.source.catalogues import DETECTION, recorded_magnitudes


def test_counts_that_halve_from_bin_to_bin_give_their_exact_law():
    magnitudes = np.repeat(2 + np.arange(13) / 10, 2 ** np.arange(12, -1, -1))
    found = frequency_magnitude(magnitudes)
    assert found.completeness.magnitude == 2.0
    assert found.law.b == pytest.approx(10 * np.log10(2), abs=0.005)
    assert found.law.cumulative(2.0) == pytest.approx(found.cumulative[0]) == 8191
    assert not found.caveat


@pytest.mark.parametrize("detection", DETECTION)
def test_the_stated_errors_hold_the_truth_and_are_not_idly_wide(detection):
    found = [frequency_magnitude(recorded_magnitudes(seed, 2000, 1.1, 1.5, detection)) for seed in range(30)]
    misses = np.array([(each.law.b - 1.1) / each.law.b_error for each in found])
    assert np.mean(np.abs(misses) <= 1) >= 0.85
    assert 0.3 < np.sqrt(np.mean(misses**2)) < 0.7
    assert np.mean([each.completeness.low <= 1.5 <= each.completeness.high for each in found]) >= 0.9
    # The 99% point is on the edge between two answers, and a curve that is not the model's errs on the safe side.
    highest = {"cut off": 1.5, "normal": 1.6}.get(detection, 1.8)
    assert 1.5 <= np.median([each.completeness.magnitude for each in found]) <= highest


def test_a_catalogue_cut_off_below_its_completeness_is_not_taken_as_complete():
    magnitudes = recorded_magnitudes(1, 30_000, 1.0, 2.0, width=0.3)
    found = frequency_magnitude(magnitudes[magnitudes >= 1.25])
    assert found.completeness.magnitude == pytest.approx(2.0, abs=0.11)
    assert abs(found.law.b - 1) < found.law.b_error


def test_strays_placeholders_and_unknowns_change_nothing():
    magnitudes = recorded_magnitudes(2, 3000)
    plain, littered = map(frequency_magnitude, (magnitudes, [*magnitudes, -3, -2, -9.99, 99, np.nan, np.inf]))
    assert littered.law == plain.law
    assert littered.counts.sum() == 3002


def test_coarsely_rounded_magnitudes_get_bins_to_match():
    found = frequency_magnitude(np.round(recorded_magnitudes(3, 20_000) * 2) / 2)
    assert found.bin_width == 0.5
    assert abs(found.law.b - 1) < found.law.b_error


@pytest.mark.parametrize(
    ("magnitudes", "reason"),
    [
        ([], "No event"),
        ([np.nan], "No event"),
        (recorded_magnitudes(4, 49), "Too few events for Mc and b: 49"),
        (recorded_magnitudes(4, 70, width=0.3), "Too few events for b"),
        ([2.3] * 500, "span too little"),
    ],
)
def test_what_cannot_be_known_is_not_given(magnitudes, reason):
    found = frequency_magnitude(magnitudes)
    assert found.law is None
    assert reason in found.caveat


def test_a_completeness_set_too_low_is_obeyed_and_doubted():
    found = frequency_magnitude(recorded_magnitudes(5, 3000), completeness=0.8)
    assert found.completeness == (0.8, 0.8, 0.8)
    assert found.law.b < 0.9
    assert "straight line" in found.caveat
