from dataclasses import replace

import numpy as np
import pytest
from obspy.geodetics import locations2degrees

from seisviewer.association.event_picking import pick_event
from seisviewer.association.guided.by_wavefront import relative_travel_time_s
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.location.predicted import distant_travel_time_s
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.evidence import Rule
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.picking.method import Preset
from seisviewer.picking.presets import choose_preset
from tests.picking.auto.records import START, wavelet_motion

# Across the antimeridian, some 900 km wide.
PLACES = [(-16, 178), (-18, -179), (-20, 179.5), (-17, -176), (-21, -175), (-14, -178), (-19, 176.5), (-22, -178)]
STATIONS = Stations(Station(StationId("XX", f"S{number}"), *place) for number, place in enumerate(PLACES))


def travel_time_s(degrees):
    return distant_travel_time_s("P", degrees * KM_PER_DEGREE, 30.0)


@pytest.fixture(scope="module")
def arrivals_s():
    times_s = np.array([travel_time_s(locations2degrees(38, 142, *place)) for place in PLACES])
    return times_s - times_s.min() + 70


def vertical(number, p_s, *others):
    """`others` are the time and size of further wavelets."""
    samples = wavelet_motion(20, 200, p_s, None, 1.0, 25, number).samples[0]
    for time_s, size in others:
        loud, noise = (wavelet_motion(20, 200, time_s, None, 1.0, each).samples[0] for each in (size, 0))
        samples += loud - noise
    channel = ChannelId("XX", f"S{number}", "", "BHZ")
    return Record(channel.station_id, (Channel(channel, (Segment(START, 20.0, samples),)),))


def p_of(picked, number):
    return next(pick for pick in picked.picks if pick.channel.station == f"S{number}" and pick.wave == "P")


@pytest.mark.parametrize("degrees", [28, 45, 70, 92])
def test_the_curve_follows_iasp91(degrees):
    across_s = np.diff(relative_travel_time_s(np.array([degrees - 4.0, degrees + 4.0])))[0]
    assert across_s == pytest.approx(travel_time_s(degrees + 4) - travel_time_s(degrees - 4), abs=0.5)


def test_a_short_record_of_p_alone_is_a_teleseism_and_one_that_peaks_late_is_not():
    assert choose_preset(wavelet_motion(50, 130, 40, None, 1.0)) is Preset.TELESEISMIC
    assert choose_preset(wavelet_motion(50, 130, 40, 85, 1.2)) is not Preset.TELESEISMIC


def test_the_neighbours_overrule_a_larger_onset_at_one_station(arrivals_s):
    records = [vertical(number, p_s) for number, p_s in enumerate(arrivals_s)]
    records[3] = vertical(3, arrivals_s[3], (arrivals_s[3] - 40, 120))
    alone, together = pick_event(records), pick_event(records, STATIONS)
    assert seconds(p_of(alone, 3).time - START) == pytest.approx(arrivals_s[3] - 40, abs=0.5)
    assert (together.is_distant, together.origin, len(together.picks)) == (True, None, len(PLACES))
    for number, p_s in enumerate(arrivals_s):
        pick = p_of(together, number)
        assert (seconds(pick.time - START), pick.evidence.rule) == (pytest.approx(p_s, abs=0.3), Rule.WAVEFRONT)


def test_a_station_off_the_wavefront_keeps_its_pick_as_doubtful(arrivals_s):
    records = [vertical(number, p_s + 15 * (number == 1)) for number, p_s in enumerate(arrivals_s)]
    pick = p_of(pick_event(records, STATIONS), 1)
    assert pick.time == pytest.approx(START + nanoseconds(arrivals_s[1] + 15), abs=nanoseconds(0.3))
    assert pick.quality >= 3
    assert seconds(pick.time - pick.evidence.predicted_time) == pytest.approx(15, abs=3)


def test_wrong_places_leave_each_station_to_itself(arrivals_s):
    huddled = Stations(replace(station, latitude=0.0, longitude=0.0) for station in STATIONS)
    picked = pick_event([vertical(number, p_s) for number, p_s in enumerate(arrivals_s)], huddled)
    assert {pick.evidence.rule for pick in picked.picks} == {Rule.STATION}


def test_a_large_event_nearby_is_no_teleseism():
    slow, sharp = wavelet_motion(50, 130, 41, 45, 1.0, size=3000), wavelet_motion(50, 130, 41, 45, 8.0, size=60)
    assert choose_preset(replace(slow, samples=slow.samples + sharp.samples)) is Preset.LOCAL
