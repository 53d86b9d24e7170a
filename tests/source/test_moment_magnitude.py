from dataclasses import replace
from statistics import median

import numpy as np
import pytest

from seisviewer.model import edits
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.record import Record
from seisviewer.model.times import SECOND, Span
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.pipeline import solution
from seisviewer.pipeline.magnitude_wording import station_rows, why_none
from seisviewer.pipeline.magnitudes import fit_at, has_outdated_readings, own_magnitude, toggling_station, with_fit
from seisviewer.pipeline.mw_and_md import Reader
from seisviewer.source.brune import brune_spectrum, fit_brune
from seisviewer.source.moment_magnitude import corner_text
from seisviewer.source.paths import NoReading
from tests.source.brune_network import TIME, brune_network, corner_hz

FIRST = StationId("SY", "B0")


@pytest.fixture(scope="module")
def network():
    return brune_network(3.0)


def mw(event):
    magnitude = own_magnitude(event, "Mw")
    return magnitude and magnitude.value


def notes(event, setup):
    return {row.station: row.note for row in station_rows(event, "Mw", setup) if row.note}


def test_an_exact_spectrum_is_fitted_exactly():
    frequencies = np.geomspace(0.3, 40, 43)
    fit = fit_brune(frequencies, brune_spectrum(frequencies, 2e-6, 4.0, 0.03), 0.2)
    assert (fit.plateau, fit.corner_hz, fit.t_star_s) == pytest.approx((2e-6, 4.0, 0.03), rel=0.04)
    assert fit.corner_range_hz[0] < 4 < fit.corner_range_hz[1] < 6


@pytest.mark.parametrize(
    ("true", "options"),
    [
        (1.0, {"rate": 250.0, "km": (3, 15), "noise": 0.05}),
        (2.0, {"sensor": "EH", "q": 200.0}),
        (3.0, {"seed": 2}),
        (4.0, {"sensor": "HN", "seed": 3}),
        (4.5, {"rate": 20.0, "km": (60, 350), "q": 800.0}),
        (6.0, {"sensor": "HN", "noise": 0.003}),
    ],
)
def test_a_brune_source_is_recovered(true, options):
    assert mw(brune_network(true, **options).measured()) == pytest.approx(true, abs=0.1)


def test_the_corner_is_recovered_or_bounded(network):
    assert median(fit.corner_hz for fit in network.measured().spectral_fits) == pytest.approx(corner_hz(3), rel=0.15)
    slow = brune_network(2.0, rate=20.0, noise=0.03).measured()
    assert corner_hz(2) > 10
    assert mw(slow) == pytest.approx(2.0, abs=0.1)
    assert all(corner_text(fit).startswith("> ") for fit in slow.spectral_fits)


def test_a_corner_below_the_band_gives_only_a_bound():
    short = brune_network(6.0, sensor="HN", km=(8, 20)).cut(0, 200)
    event = short.measured()
    assert mw(event) is None
    words = why_none(event, "Mw", short.setup).split()
    assert words[:4] == ["Mw", "is", "at", "least"]
    assert 4.5 < float(words[4].rstrip(",")) < 6


def test_each_station_left_out_has_its_reason(network):
    def clipped(segment):
        return replace(segment, samples=segment.samples.clip(*np.array([-0.2, 0.2]) * np.abs(segment.samples).max()))

    def in_coda(segment):
        return replace(segment, samples=segment.samples + np.random.default_rng(0).normal(0, 1e6, len(segment.samples)))

    far = replace(network.event, origins=(Origin(TIME, 0.0, 100.0, 10.0),))
    for case, reason in (
        (network.changed(clipped), "clipped"),
        (network.changed(in_coda), "noise or coda before P"),
        (network.changed(lambda segment: replace(segment, samples=0 * segment.samples)), "flat"),
        (network.without_responses(), "no response"),
        (network.cut(80, 4), "gap or ends"),
        (network._replace(records=[Record(r.station, r.channels[:1]) for r in network.records]), "no horizontal"),
        (network._replace(event=far), "too far"),
    ):
        event = case.measured()
        assert mw(event) is None
        assert [reason in note for note in notes(event, case.setup).values()] == [True] * 8, reason
        assert reason in why_none(event, "Mw", case.setup)


def test_one_station_is_too_few(network):
    event = network._replace(records=network.records[:1]).measured()
    assert mw(event) is None
    assert "it takes 2 stations" in why_none(event, "Mw", network.setup)


def test_another_events_waves_in_the_window_spoil_it_unless_it_is_much_smaller(network):
    event = replace(network.event, magnitudes=(Magnitude(3.0),))
    picks = tuple(replace(pick, time=pick.time + 2 * SECOND) for pick in event.picks)
    for size, spoilt in ((2.8, True), (1.5, False)):
        measured = network._replace(event=event).measured([Event("next", picks, magnitudes=(Magnitude(size),))])
        assert (mw(measured) is None) == spoilt
        assert ("another event's waves" in notes(measured, network.setup).get(FIRST, "")) == spoilt


def test_a_wrong_gain_is_outvoted(network):
    loud = network.changed(lambda segment: replace(segment, samples=segment.samples / 100)).records[0]
    event = network._replace(records=[loud, *network.records[1:]]).measured()
    assert "too far from the others" in notes(event, network.setup)[FIRST]
    assert mw(event) == pytest.approx(3.0, abs=0.1)


def test_mw_follows_the_origin_and_the_model_without_waveforms(network):
    event = network.measured()
    stiffer = replace(network.setup, model=VelocityModel("", (Layer(0, 6.0, 3.5 * 1.1),)))
    imported = replace(event, origins=(replace(event.origin, method="agency"),))
    assert mw(solution.relocated(imported, stiffer)) - mw(event) == pytest.approx(2 * np.log10(1.1), abs=0.002)
    assert mw(solution.relocated(replace(event, picks=event.picks[:2]), network.setup)) is None


def test_a_station_whose_s_has_moved_is_left_out_until_it_is_measured_again(network):
    event, s = network.measured(), network.event.picks[1]
    nudged, moved = (
        solution.relocated(edits.with_picks(event, [edits.moved(s, s.time + by)]), network.setup)
        for by in (SECOND // 50, -SECOND // 2)
    )
    assert not has_outdated_readings(nudged, network.setup)
    assert has_outdated_readings(moved, network.setup)
    assert FIRST not in [each.station for each in own_magnitude(moved, "Mw").stations]
    assert not has_outdated_readings(network._replace(event=moved).measured(), network.setup)


def test_the_analysts_window_band_and_dropping_outlast_measuring(network):
    event, setup, second = network.measured(), network.setup, StationId("SY", "B1")
    window = fit_at(event, FIRST).window.padded(0, 2)
    for change in ({"window": window}, {"band": (1.0, 16.0)}):
        event = with_fit(event, Reader(event, network.waveforms, setup).adjusted_fit(FIRST, **change), setup)
    event = toggling_station(event, "Mw", second, setup)
    again = network._replace(event=event).measured()
    fit = fit_at(again, FIRST)
    assert (fit.window, fit.low_hz, fit.high_hz) == (window, 1, 16)
    assert notes(again, setup) == {second: "dropped"}
    assert again == event


def test_a_window_or_band_of_noise_is_refused(network):
    reader = Reader(network.event, network.waveforms, network.setup)
    with pytest.raises(NoReading, match="noise"):
        reader.fit(FIRST, Span(TIME, TIME).padded(-100, 105), (1.0, 20.0))
    with pytest.raises(NoReading, match="octaves"):
        reader.fit(FIRST, band=(5.0, 6.0))
