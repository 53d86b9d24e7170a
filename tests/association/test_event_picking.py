from dataclasses import replace

import numpy as np
import pytest

from seisviewer.association.event_picking import pick_event
from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.progress import Cancelled
from seisviewer.model.record import Channel, Record
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.picking.picker import Picker
from seisviewer.picking.registry import UnknownMethodError
from seisviewer.synthetic.network import continuous_records, network_event, scattered_stations
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME

STATIONS = scattered_stations(8, 50)
SOURCE = Source(ORIGIN_TIME, CENTRE.latitude + 0.03, CENTRE.longitude, 8.0, 2.5)


@pytest.fixture(scope="module")
def event():
    return network_event(SOURCE, STATIONS, default_model())


def errors_s(picks, truth):
    true = {(pick.station_id, pick.phase): pick.time for pick in truth.picks}
    return np.array([abs(seconds(pick.time - true[pick.station_id, pick.phase])) for pick in picks])


def changed(record, change):
    return Record(record.station, tuple(Channel(c.id, tuple(map(change, c.segments))) for c in record.channels))


def test_picks_and_agrees_on_an_origin(event):
    picked = pick_event(event.records, event.stations, event.model)
    assert len({(pick.station_id, pick.phase) for pick in picked.picks}) == len(picked.picks) == 16
    assert errors_s(picked.picks, event.truth).max() < 0.2
    assert distance_azimuth(*picked.origin.epicentre, SOURCE.latitude, SOURCE.longitude)[0] < 1


def shuffled_stations():
    places = [(station.latitude, station.longitude) for station in STATIONS]
    moved = zip(STATIONS, places[3:] + places[:3], strict=True)
    return Stations(replace(station, latitude=place[0], longitude=place[1]) for station, place in moved)


@pytest.mark.parametrize(
    ("stations", "model"),
    [
        (Stations(), None),
        (shuffled_stations(), None),
        (Stations(replace(station, latitude=0.0, longitude=0.0) for station in STATIONS), None),
        (Stations(replace(s, latitude=s.latitude + 0.3 * (n == 2)) for n, s in enumerate(STATIONS)), None),
        (STATIONS, VelocityModel("far too slow", (Layer(0, 2.0, 0.8),))),
    ],
)
def test_missing_or_wrong_metadata_does_no_harm(event, stations, model):
    picks = pick_event(event.records, stations, model).picks
    assert len(picks) == 16
    assert errors_s(picks, event.truth).max() < 0.2


@pytest.mark.parametrize("stations", [Stations(), STATIONS])
def test_a_station_with_a_wrong_clock_keeps_its_picks_as_doubtful(event, stations):
    late = changed(event.records[4], lambda segment: replace(segment, start=segment.start + 20 * SECOND))
    picks = pick_event([*event.records[:4], late, *event.records[5:]], stations).picks
    own = [pick for pick in picks if pick.station_id == late.station]
    assert errors_s(own, event.truth) == pytest.approx([20, 20], abs=0.2)
    assert all(pick.quality >= 3 for pick in own)


def test_flat_and_silent_stations_get_reasons_and_no_predicted_picks(event):
    random = np.random.default_rng(0)
    flat = changed(event.records[0], lambda segment: replace(segment, samples=segment.samples * 0))
    silent = changed(
        event.records[1], lambda segment: replace(segment, samples=random.normal(size=segment.samples.size))
    )
    picked = pick_event([flat, silent, *event.records[2:]], event.stations, event.model)
    assert len(picked.picks) == 12
    assert [(each.station, each.phase, each.evidence.reason) for each in picked.missing] == [
        *((flat.station, phase, "every channel is flat") for phase in "PS"),
        *((silent.station, phase, "no onset stands out of the noise") for phase in "PS"),
    ]


@pytest.fixture(scope="module")
def doublet():
    """The second event is small, but right under an outer station, where it is the louder."""
    outer = list(STATIONS)[-1]
    second = Source(ORIGIN_TIME + 22 * SECOND, outer.latitude, outer.longitude, 4.0, 1.8)
    return continuous_records(
        [SOURCE, second], STATIONS, default_model(), Span(ORIGIN_TIME, ORIGIN_TIME).padded(10, 50)
    )


@pytest.mark.parametrize("stations", [Stations(), STATIONS])
def test_the_stations_agree_on_one_event(doublet, stations):
    assert errors_s(pick_event(doublet.records[-1:]).picks, doublet.truths[1]).max() < 0.2
    picks = pick_event(doublet.records, stations).picks
    assert len(picks) == 16
    assert errors_s(picks, doublet.truths[0]).max() < 0.2


@pytest.mark.parametrize("stations", [Stations(), STATIONS])
def test_a_known_origin_chooses_the_event(doublet, stations):
    picks = pick_event(doublet.records, stations, origin=doublet.truths[1].origin).picks
    assert np.sum(errors_s(picks, doublet.truths[1]) < 0.3) >= 12


def test_other_methods_pick_each_station(event):
    picks = pick_event(event.records[:2], picker=Picker("baer-kradolfer")).picks
    assert {(pick.method, pick.station_id) for pick in picks} == {
        ("baer-kradolfer", r.station) for r in event.records[:2]
    }
    with pytest.raises(UnknownMethodError):
        pick_event(event.records, picker=Picker("no such"))


def test_no_records_and_cancelling(event):
    def cancel(done, message):
        raise Cancelled

    assert pick_event([]).picks == ()
    with pytest.raises(Cancelled):
        pick_event(event.records, progress=cancel)
