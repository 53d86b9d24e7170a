import pickle
from dataclasses import replace

import pytest

from seisviewer.association.detection.by_coincidence import Trigger, declarations
from seisviewer.association.detection.detect import plan_chunks
from seisviewer.association.detection.settings import THESIS, TRAVEL_TIME, DetectionSettings
from seisviewer.location.default_models import default_model
from seisviewer.model.codes import StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.progress import Cancelled
from seisviewer.model.record import Channel, Record, WaveformsInMemory
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, Span, nanoseconds, parse_iso_time, seconds
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.setup import Setup
from seisviewer.synthetic.network import continuous_records, scattered_stations
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE
from tests.location.jeju import miss_km

# A boundary between tiles, and between five-minute chunks.
EDGE = parse_iso_time("2024-01-01T00:05:00Z")
MODEL = default_model()
DEFAULT = DetectionSettings()


def made(events, count=8, aperture_km=50, reach_s=(70, 70), **options):
    """Each event is seconds after `EDGE`, km east, north and down, and magnitude."""
    sources = [
        Source(EDGE + nanoseconds(after_s), *map(float, CENTRE.to_degrees(east, north)), depth, magnitude)
        for after_s, east, north, depth, magnitude in events
    ]
    stations = scattered_stations(count, aperture_km)
    return continuous_records(sources, stations, MODEL, Span(EDGE, EDGE).padded(*reach_s), **options)


def run(data, settings=DEFAULT, stations=None, **options):
    stations = data.stations if stations is None else stations
    return list(detect(WaveformsInMemory(data.records), Setup(tuple(stations), MODEL), settings, **options))


def shifted(record, by):
    channels = (Channel(c.id, tuple(replace(s, start=s.start + by) for s in c.segments)) for c in record.channels)
    return Record(record.station, tuple(channels))


@pytest.fixture(scope="module")
def swarm():
    return made([(-45, 5, 3, 8, 2), (-2.4, -6, 4, 10, 2), (30, 12, -8, 6, 1.8), (34, -10, 9, 9, 2.4)])


@pytest.fixture(scope="module")
def swarm_events(swarm):
    return run(swarm)


@pytest.fixture(scope="module")
def apart():
    return made([(-45, 5, 3, 8, 2.2), (-2.4, -6, 4, 10, 2.2), (42, 3, -8, 9, 2.2)])


def test_events_seconds_apart_are_separated_located_and_measured(swarm, swarm_events):
    assert len(swarm_events) == 4
    for event, truth in zip(swarm_events, swarm.truths, strict=True):
        assert abs(seconds(event.time - truth.time)) < 0.3
        assert miss_km(event.origin, truth.origin.epicentre) < 1
        assert all(event.span.holds(pick.time) for pick in event.picks)
        assert {arrival.pick_id for arrival in event.origin.arrivals} == {pick.id for pick in event.picks}
    assert swarm_events[0].magnitude.value == pytest.approx(2, abs=0.2)
    assert swarm_events[0].name.startswith("20240101-00041")


@pytest.mark.parametrize("placed", [True, False])
def test_results_do_not_depend_on_the_chunks(swarm, swarm_events, placed):
    waveforms, stations = WaveformsInMemory(swarm.records), swarm.stations if placed else Stations()
    settings = replace(DEFAULT, chunk_minutes=5)
    chunks = plan_chunks(waveforms, settings)
    assert len(chunks) == 2
    assert len(plan_chunks(waveforms, DEFAULT)) == 1
    sent = pickle.loads(pickle.dumps((Setup(tuple(stations), MODEL), settings)))
    in_chunks = [event for chunk in chunks for event in detect(waveforms, *sent, span=chunk)]
    assert len(in_chunks) >= 2
    assert in_chunks == (swarm_events if placed else run(swarm, stations=stations))


def test_a_network_too_large_to_hold_its_samples_gives_the_same_events(swarm, swarm_events, monkeypatch):
    monkeypatch.setattr("seisviewer.association.detection.onsets._HELD_BYTES", 0)
    assert run(swarm) == swarm_events


def test_a_span_selects_from_the_same_events(swarm, swarm_events):
    assert run(swarm, span=Span(EDGE, EDGE).padded(-20, 60)) == swarm_events[2:]


def test_time_without_data_is_skipped(swarm):
    a_year_on = shifted(swarm.records[0], 365 * 86400 * SECOND)
    assert len(plan_chunks(WaveformsInMemory([a_year_on, *swarm.records[1:]]), DEFAULT)) == 2
    assert list(detect(WaveformsInMemory(), Setup(), DEFAULT)) == []


@pytest.mark.parametrize(
    ("count", "aperture_km", "event", "options", "within_km"),
    [
        (5, 2, (3, 0.3, -0.2, 1.2, 0), {"rate": 250, "reach_s": (20, 20)}, 0.2),
        (10, 500, (3, 40, -60, 12, 3.8), {"rate": 40, "reach_s": (30, 140)}, 5),
        (60, 300, (3, 80, 20, 9, 1.3), {"rate": 50, "reach_s": (15, 40)}, 2),
        (8, 40, (3, 55, 10, 10, 2.5), {"reach_s": (20, 50)}, 4),
    ],
)
def test_other_networks(count, aperture_km, event, options, within_km):
    data = made([event], count, aperture_km, **options)
    (found,) = run(data)
    assert miss_km(found.origin, data.truths[0].origin.epicentre) < within_km


def test_noise_and_wrong_clocks_give_nothing(swarm):
    assert run(made([])) == run(made([]), stations=Stations()) == []
    shifts_s = (0, 37, -21, 13, -44, 58, -9, 25)
    records = tuple(shifted(record, by * SECOND) for record, by in zip(swarm.records, shifts_s, strict=True))
    assert run(replace(swarm, records=records)) == []


@pytest.mark.parametrize("settings", [DEFAULT, THESIS])
def test_without_coordinates_the_wadati_line_gives_the_time(apart, settings):
    events = run(apart, settings, Stations())
    assert [seconds(event.time - EDGE) for event in events] == pytest.approx([-45, -2.4, 42], abs=0.5)
    assert all(event.origin.epicentre is None for event in events)


def test_a_declaration_needs_different_stations_within_the_window():
    def triggers(*pairs):
        return [Trigger(time * SECOND, StationId("", code)) for time, code in pairs]

    assert declarations(triggers((0, "A"), (1, "A"), (2, "B"), (7, "C")), 4, 3, 5) == []
    burst = triggers((10, "A"), (11, "B"), (12, "C"), (13, "D"))
    assert declarations(triggers((0, "A")) + burst, 4, 3, 5) == [10 * SECOND]


def test_travel_time_without_coordinates_says_so(swarm):
    with pytest.raises(SeisViewerError, match="needs coordinates"):
        run(swarm, replace(DEFAULT, association=TRAVEL_TIME), Stations())


def test_progress_rises_and_can_cancel(swarm):
    seen = []

    def watch(done, message):
        seen.append(done)
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        run(swarm, progress=watch)
    assert (seen[0], seen[-1]) == (0, 0.5)


def test_faulty_stations_do_not_stop_the_rest(swarm):
    dead, gappy, unplaced, slow, *good = swarm.records

    def changed(record, segments_of):
        return Record(record.station, tuple(Channel(c.id, segments_of(c.segments[0])) for c in record.channels))

    scraps = [Span(EDGE, EDGE).padded(-start, start + 0.03 + start % 7) for start in range(-60, 60, 9)]
    records = (
        changed(dead, lambda whole: (replace(whole, samples=0 * whole.samples),)),
        changed(gappy, lambda whole: tuple(whole.cut(scrap) for scrap in scraps)),
        changed(slow, lambda whole: (replace(whole, rate=0.1, samples=whole.samples[::1000]),)),
        unplaced,
        *good,
    )
    for stations in (Stations(station for station in swarm.stations if station.id != unplaced.station), Stations()):
        first, *_ = run(replace(swarm, records=records), stations=stations)
        assert seconds(first.time - EDGE) == pytest.approx(-45, abs=0.5)
