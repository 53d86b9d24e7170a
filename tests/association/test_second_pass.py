from dataclasses import replace

import pytest

from seisviewer.association.guided.by_location import choose_for_origin
from seisviewer.association.guided.second_pass import with_second_pass
from seisviewer.location.default_models import default_model
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.event import Origin
from seisviewer.model.evidence import Rule
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import SECOND, Span, nanoseconds, seconds
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.choice import StationChoice, picks_of
from seisviewer.picking.offer import Offer
from seisviewer.picking.pairing import Pair
from seisviewer.picking.picker import Picker
from tests.picking.auto.records import CHANNELS, START, noise_motion, wavelet_motion

STATION, ORIGIN = CHANNELS[0].station_id, Origin(START + 13 * SECOND, 0.0, 0.0, 10.0)
UNPICKED = StationChoice(Pair(None, None), "PS", predicted={"P": START + 20 * SECOND, "S": START + 25 * SECOND})


def second_pass(offer, choice=UNPICKED, free_part=lambda offer: offer):
    return with_second_pass({STATION: offer}, {STATION: choice}, ORIGIN, free_part)[STATION]


def test_a_faint_onset_is_taken_where_it_is_due_and_says_so():
    offer = Picker().offer(wavelet_motion(size=2.6))
    picks = picks_of(offer, second_pass(offer)).picks
    assert [seconds(pick.time - START) for pick in picks] == pytest.approx([20, 25], abs=0.2)
    assert all(pick.quality >= 3 and pick.evidence.rule is Rule.SECOND_PASS for pick in picks)


def test_noise_gets_no_pick_for_being_due():
    found = [second_pass(Picker().offer(noise_motion("microseism", seed))).pair.onsets for seed in range(10)]
    assert sum(map(len, found)) <= 1


def test_it_leaves_another_events_onset_a_search_window_and_a_clear_misfit():
    offer = Picker().offer(wavelet_motion(size=4))
    assert not second_pass(offer, free_part=lambda offer: replace(offer, candidates=[])).pair.onsets
    assert second_pass(replace(offer, p_search=Span(START, START + 10 * SECOND))).pair.p is None
    late = Candidate("P", START + 22 * SECOND, 0.9)
    assert second_pass(offer, replace(UNPICKED, pair=Pair(late, None))).pair.p == late


@pytest.mark.parametrize(("degrees", "lead_s", "is_taken"), [(1.8, 3.0, True), (1.8, 9.0, False), (0.4, 1.3, False)])
def test_a_plain_first_arrival_is_taken_beyond_the_crossover(degrees, lead_s, is_taken):
    station = Station(STATION, degrees, 0.0)
    due = dict(predicted_arrivals(ORIGIN, station, default_model()))["P"]
    first, later = Candidate("P", due - nanoseconds(lead_s), 0.45), Candidate("P", due, 0.8)
    offer = Offer(wavelet_motion(duration_s=120), [first, later], None)
    start = {STATION: StationChoice(Pair(later, None))}
    choice = choose_for_origin({STATION: offer}, start, Stations([station]), default_model(), ORIGIN)[STATION]
    assert (choice.pair.p, choice.doubtful) == (first if is_taken else later, "")
