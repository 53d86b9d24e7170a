"""The seeded data that the window is measured on. Each is made once and kept."""

import shutil
from contextlib import closing
from dataclasses import replace

import numpy as np

from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.location.default_models import default_model
from seisviewer.model.codes import ChannelId
from seisviewer.model.pick import Status, new_id
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.times import SECOND, Span
from seisviewer.pipeline import solution
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review
from seisviewer.synthetic.network import continuous_records, network_event
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME, broadband_station

RATE = 100.0
EVENT_SPACING = 20 * SECOND
SOURCE = Source(ORIGIN_TIME, CENTRE.latitude, CENTRE.longitude, 9.0, 2.5)


def _kept(folder, fill):
    if not folder.exists():
        draft = folder.with_suffix(".draft")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(parents=True)
        fill(draft)
        draft.rename(folder)
    return folder


def _stations(count):
    east, north = np.random.default_rng(1).uniform(-45, 45, (2, count))
    places = zip(*(column.tolist() for column in CENTRE.to_degrees(east, north)), strict=True)
    return [broadband_station(f"S{number:03}", *place, 0) for number, place in enumerate(places)]


def _write_noise(folder, stations, length_s):
    random = np.random.default_rng(2)
    for station in stations:
        noise = (random.standard_normal(round(length_s * RATE), np.float32) * 300 for _ in "ZNE")
        channels = tuple(
            Channel(
                ChannelId(*station.id, "", f"HH{direction}"), (Segment(ORIGIN_TIME, RATE, samples.astype(np.int32)),)
            )
            for direction, samples in zip("ZNE", noise, strict=True)
        )
        write_miniseed([Record(station.id, channels)], folder / f"{station.id}.mseed")


def _write_made(folder, made):
    write_miniseed(made.records, folder / "waveforms.mseed")
    write_stations(made.stations, folder / "stations.xml")


def hours(root, count):
    """100 stations × 3 components of noise at 100 Hz, in Steim-2."""
    return _kept(root / f"{count}-hours", lambda folder: _write_noise(folder, _stations(100), 3600 * count))


def event(root):
    """One earthquake on 22 stations, with their coordinates and responses."""
    return _kept(
        root / "event", lambda folder: _write_made(folder, network_event(SOURCE, _stations(22), default_model()))
    )


def swarm(root):
    """Half an hour on 22 stations, with an earthquake a minute."""
    sources = [replace(SOURCE, time=ORIGIN_TIME + (20 + 60 * minute) * SECOND, magnitude=1.8) for minute in range(30)]
    span = Span(ORIGIN_TIME, ORIGIN_TIME + 1800 * SECOND)
    return _kept(
        root / "swarm",
        lambda folder: _write_made(folder, continuous_records(sources, _stations(22), default_model(), span)),
    )


def review(root, events):
    """Located events of 40 picks each. The first 520 have waveforms."""

    def fill(folder):
        stations = _stations(20)
        _write_noise(folder, stations, min(events, 520) * EVENT_SPACING / SECOND + 60)
        setup, truth = Setup(tuple(stations)), network_event(SOURCE, stations, default_model()).truth
        model_event = solution.relocated(replace(truth, origins=(), magnitudes=()), setup)
        with closing(Review()) as made:
            made.change("Import", [_copy(model_event, number) for number in range(events)], setup=setup)
            made.link(map(str, folder.glob("*.mseed")))
            made.save_as(folder / "review.seisviewer")

    return _kept(root / f"review-{events}", fill) / "review.seisviewer"


def _copy(event, number):
    shift, ids = (number + 1) * EVENT_SPACING, {pick.id: new_id() for pick in event.picks}
    picks = tuple(
        replace(pick, time=pick.time + shift, auto_time=pick.time + shift, status=Status.AUTOMATIC, id=ids[pick.id])
        for pick in event.picks
    )
    arrivals = tuple(replace(arrival, pick_id=ids[arrival.pick_id]) for arrival in event.origin.arrivals)
    origin = replace(event.origin, time=event.origin.time + shift, arrivals=arrivals, id=new_id())
    span = Span(origin.time, origin.time).padded(10, 40)
    return replace(event, name=f"event-{number}", picks=picks, origins=(origin,), span=span, id=new_id())
