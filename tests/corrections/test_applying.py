from dataclasses import replace

import numpy as np
import pytest

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.location.locator import arrivals_for, locate
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.location.wadati import fit_wadati
from seisviewer.model.codec import from_json, to_json
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.corrections import ChannelFix, ClockFix, Corrections, RegionalDelay, StationCorrection, Term
from seisviewer.model.event import Amplitude, Origin
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import SECOND, Span
from seisviewer.pipeline.setup import Setup
from seisviewer.source.local_magnitude import local_magnitude
from tests.corrections.delayed import IDS, TRUE, corrected, delayed_picks
from tests.location.jeju import HYPOCENTRES, MODEL, STATIONS, TIME, miss_km

SOURCE = HYPOCENTRES[1]
ORIGIN = Origin(TIME, *SOURCE)


def around_source(term):
    return replace(term, regions=(RegionalDelay(SOURCE[0] + 0.02, SOURCE[1], 4.0, -term.value, 18),))


REGIONAL = Corrections(tuple(replace(one, p=around_source(one.p), s=around_source(one.s)) for one in TRUE.stations))
SLOW_CLOCK = TRUE.with_station(replace(TRUE.stations[3], clock_fixes=(ClockFix(2.0, Span(TIME, TIME + 60 * SECOND)),)))


@pytest.mark.parametrize("corrections", [TRUE, REGIONAL, SLOW_CLOCK])
def test_the_true_corrections_give_the_true_source_and_times(corrections):
    picks, stations = delayed_picks(SOURCE, corrections), corrected(corrections)
    assert locate(picks, STATIONS, MODEL).rms_s > 0.1
    origin = locate(picks, stations, MODEL)
    assert miss_km(origin, SOURCE) < 0.03
    assert origin.rms_s < 0.004
    again = {one.pick_id: one.residual_s for one in arrivals_for(origin, picks, stations, MODEL)}
    assert again == pytest.approx({one.pick_id: one.residual_s for one in origin.arrivals}, abs=0.002)
    for pick in picks:
        predicted = dict(predicted_arrivals(ORIGIN, stations.find(pick.station_id), MODEL))
        assert predicted[pick.phase] == pytest.approx(pick.time, abs=1000, rel=0)
    assert max(abs(point.residual_s) for point in fit_wadati(picks).points) > 0.06
    assert max(abs(point.residual_s) for point in fit_wadati(picks, origin=origin, stations=stations).points) < 0.03


def test_a_regional_delay_gives_way_to_the_overall_one_far_from_its_region():
    term = Term(0.1, regions=(RegionalDelay(10, 179.99, 5.0, 0.5, 9),))
    assert term.at((10, 179.99)) == pytest.approx(0.4)
    assert term.at((10, -179.99)) == pytest.approx(0.39, abs=0.01)
    assert term.at((11, 179.99)) == term.at(None) == 0.1


def test_corrections_that_are_off_are_not_applied():
    assert corrected(replace(TRUE, off=True)).find(IDS[0]).correction is None
    stations = corrected(TRUE.with_station(replace(TRUE.stations[0], off=True)))
    assert stations.find(IDS[0]).correction is None
    assert stations.find(IDS[1]).correction == TRUE.stations[1]


def test_a_blank_network_matches_only_where_nothing_else_could():
    one, two = (StationCorrection(StationId(network, "ABC"), Term(0.1)) for network in ("XX", "YY"))
    assert Corrections((one,)).find(StationId("", "abc")) == one
    assert Corrections((one,)).find(two.station) is None
    assert Corrections((one, two)).find(StationId("", "ABC")) is None


def test_the_ml_term_is_added():
    amplitudes = [Amplitude(ChannelId(*IDS[0]), TIME, 1.0)]
    stations = corrected(Corrections((StationCorrection(IDS[0], ml=Term(-0.25)),)))
    plain = local_magnitude(amplitudes, ORIGIN, STATIONS).value
    assert local_magnitude(amplitudes, ORIGIN, stations).value == pytest.approx(plain - 0.25)


def test_channel_fixes_turn_and_reverse_the_motion():
    up, north, east = true = np.random.default_rng(0).normal(size=(3, 200))
    cosine, sine = np.cos(np.radians(30)), np.sin(np.radians(30))
    recorded = {"HHZ": -up, "HHN": cosine * north + sine * east, "HHE": cosine * east - sine * north}
    id_ = IDS[0]
    channels = (Channel(ChannelId(*id_, "", code), (Segment(0, 100.0, row),)) for code, row in recorded.items())
    fixes = (ChannelFix("", "HHZ", is_reversed=True), *(ChannelFix("", c, rotation_deg=30) for c in ("HHN", "HHE")))
    stations = Stations([Station(id_)], Corrections((StationCorrection(id_, channel_fixes=fixes),)))
    motion = ground_motion(Record(id_, tuple(channels)), stations.find(id_))
    assert motion.samples == pytest.approx(true - true.mean(axis=1, keepdims=True), abs=1e-6)


def test_a_setup_stores_its_corrections_apart_from_its_stations():
    plain = Setup(tuple(STATIONS))
    assert "correction" not in to_json(plain)
    for corrections in (REGIONAL, SLOW_CLOCK):
        setup = replace(plain, corrections=corrections)
        assert setup.id != plain.id
        assert from_json(Setup, to_json(setup)) == setup
        assert tuple(setup.stations) == plain.station_list
