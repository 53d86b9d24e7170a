from dataclasses import replace

import numpy as np
import pytest

from seisviewer.location.geodesy import Projection
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Amplitude, Origin
from seisviewer.model.pick import Status
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import SECOND, Span
from seisviewer.pipeline.reliability import magnitude_basis
from seisviewer.source.local_magnitude import amplitude_at, local_magnitude, measure_amplitudes
from seisviewer.source.magnitude_scale import MagnitudeScale
from seisviewer.source.paths import NoReading
from seisviewer.synthetic.demo import demo_event
from seisviewer.synthetic.station import synthetic_station


def measure(event, records=None, stations=None):
    truth = event.truth
    return measure_amplitudes(
        records or event.records, stations or event.stations, truth.origin, truth.picks, event.model
    )


def test_richters_definition_and_the_median():
    origin = Origin(0, 0.0, 0.0, 0.0)
    place = [float(angle) for angle in Projection(0, 0).to_degrees(100, 0)]
    stations = Stations(Station(StationId("", code), *place) for code in "ABC")
    amplitudes = [Amplitude(ChannelId("", code), 0, mm) for code, mm in (("A", 1), ("B", 0.1), ("B", 10), ("C", 500))]
    magnitude = local_magnitude(amplitudes, origin, stations)
    assert magnitude.value == 3
    assert [each.value for each in magnitude.stations] == pytest.approx([3, 3, 5.699])
    assert local_magnitude(amplitudes, origin, stations, MagnitudeScale(constant=2.5)).value == 2.5
    rejected = [replace(amplitude, status=Status.REJECTED) for amplitude in amplitudes]
    assert local_magnitude([*rejected[:3], amplitudes[3]], origin, stations).value == 5.699
    assert local_magnitude(rejected, origin, stations) is None


def test_the_demo_has_its_true_magnitude():
    event = demo_event()
    amplitudes, reasons = measure(event)
    assert local_magnitude(amplitudes, event.truth.origin, event.stations).value == pytest.approx(2.4, abs=0.1)
    assert reasons == {StationId("SY", "JUNP"): "no horizontal component"}


def test_verticals_serve_where_there_is_nothing_else():
    event = synthetic_station()
    amplitudes, _ = measure(event, [replace(event.records[0], channels=event.records[0].channels[:1])])
    assert [amplitude.channel.channel for amplitude in amplitudes] == ["HHZ"]


def test_stations_are_left_out_with_the_reason():
    event = synthetic_station()
    (record,), (station,) = event.records, event.stations
    before_s = Span(record.span.start, event.truth.picks[1].time)
    for (amplitudes, reasons), expected in (
        (measure(synthetic_station(distance_km=5, magnitude=6)), "clipped"),
        (measure(synthetic_station(magnitude=-1)), "noise"),
        (measure(event, stations=Stations([replace(station, channels=())])), "no response for HHN"),
        (measure(event, stations=Stations([replace(station, latitude=None)])), "no coordinates"),
        (measure(event, [record.cut(before_s)]), "gap or ends"),
    ):
        assert not amplitudes
        assert expected in reasons[station.id]


def test_a_dead_horizontal_is_skipped():
    event = synthetic_station()
    z, north, east = event.records[0].channels
    dead = Channel(north.id, (Segment(north.span.start, 100, np.full(5000, 7)),))
    amplitudes, _ = measure(event, [Record(z.id.station_id, (z, dead, east))])
    assert [amplitude.channel for amplitude in amplitudes] == [east.id]


def test_a_dragged_marker_lands_on_the_crest_of_its_swing():
    event = synthetic_station(magnitude=3)
    (record,), peak = event.records, measure(event)[0][0]
    back = amplitude_at(record, event.stations, peak, peak.time + SECOND // 100)
    assert (back.time, back.id, back.status) == (peak.time, peak.id, Status.ACCEPTED)
    assert back.millimetres == pytest.approx(peak.millimetres, rel=0.01)
    assert amplitude_at(record, event.stations, peak, peak.time + 10 * SECOND).millimetres < peak.millimetres / 3
    with pytest.raises(NoReading):
        amplitude_at(record, event.stations, peak, peak.time + 1000 * SECOND)


def test_a_few_swings_that_most_stations_contradict_give_no_magnitude():
    event = demo_event()

    def in_coda(record, burst):
        """A steady swell far above the earthquake, and perhaps one larger swing after P."""
        p = min(pick.time for pick in event.truth.picks if pick.station_id == record.station)

        def swollen(segment):
            after_s = (segment.start - p) / SECOND + np.arange(len(segment.samples)) / segment.rate
            swell = 1e5 * np.sin(2 * np.pi * after_s + 0.01 * after_s**2) * (1 + 0.1 * np.sin(after_s))
            return replace(segment, samples=segment.samples + swell * (1 + burst * np.exp(-((after_s - 3) ** 2))))

        return Record(record.station, tuple(Channel(c.id, tuple(map(swollen, c.segments))) for c in record.channels))

    few, rest = event.records[:2], [in_coda(record, 0) for record in event.records[2:]]
    amplitudes, reasons = measure(event, [*(in_coda(record, 20) for record in few), *rest])
    assert not amplitudes
    assert all("probably noise" in reasons[record.station] for record in few)
    # Quiet stations that see the event below the others' noise are believed.
    magnitude = local_magnitude(measure(event, [*few, *rest])[0], event.truth.origin, event.stations)
    assert magnitude.value == pytest.approx(2.4, abs=0.3)
    assert magnitude_basis(magnitude) == "2 stations: too few"


def test_a_horizontal_that_records_only_its_own_noise_is_skipped():
    event = synthetic_station()
    (record,) = event.records
    vertical, north, east = record.channels
    hiss = np.random.default_rng(0).normal(0, 1, len(north.segments[0].samples))
    loose = replace(north, segments=(replace(north.segments[0], samples=hiss),))
    amplitudes, _ = measure(event, [replace(record, channels=(vertical, loose, east))])
    assert [amplitude.channel for amplitude in amplitudes] == [east.id]
