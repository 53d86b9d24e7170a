"""Location, magnitude and detection on the Ridgecrest recordings.

python -m tests.benchmarks.network DATA [--speed | --method NAME]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from seisviewer.association.detection.settings import THESIS, DetectionSettings
from seisviewer.formats.loading import load, load_model, load_stations
from seisviewer.formats.picks.registry import read_events
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.locator import locate
from seisviewer.location.wadati import fit_wadati
from seisviewer.model.record import Channel, Record, WaveformsInMemory, read_records
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, enclosing, nanoseconds
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.setup import Setup
from seisviewer.source.local_magnitude import local_magnitude, measure_amplitudes

SAME_EVENT = 2 * SECOND


def catalogue(folder):
    picks = {event.name: event.picks for event in read_events(folder / "picks.csv")}
    return [replace(event, picks=picks[event.name]) for event in read_events(folder / "events.csv")]


def all_records(path):
    waveforms = load([path]).waveforms
    return read_records(waveforms, enclosing([extent.span for extent in waveforms.extents]))


def apart_km(origin, other):
    return float(distance_azimuth(*origin.epicentre, *other.epicentre)[0])


def matched(reference, found):
    """One to one, nearest origin time first."""
    pairs = {}
    for gap, i, j in sorted((abs(a.time - b.time), i, j) for i, a in enumerate(reference) for j, b in enumerate(found)):
        if gap <= SAME_EVENT and i not in pairs and j not in pairs.values():
            pairs[i] = j
    return [(reference[i], found[j]) for i, j in pairs.items()]


def with_wrong_clocks(records, seed):
    """Each station moved by its own offset of up to five minutes either way."""
    offsets = np.random.default_rng(seed).permutation(np.linspace(-300, 300, len(records)))

    def moved(channel, offset_s):
        return Channel(channel.id, tuple(replace(s, start=s.start + nanoseconds(offset_s)) for s in channel.segments))

    pairs = zip(records, offsets, strict=True)
    return WaveformsInMemory(Record(r.station, tuple(moved(c, by) for c in r.channels)) for r, by in pairs)


def report_location(events, stations, model):
    pairs = [(locate(event.picks, stations, model), event.origin) for event in events]
    epicentre, depth = median(apart_km(*pair) for pair in pairs), median(abs(a.depth_km - b.depth_km) for a, b in pairs)
    print(f"location: {len(pairs)} events; median difference {epicentre:.2f} km in epicentre, {depth:.2f} km in depth")


def report_magnitude(folder, stations, model):
    events, differences = catalogue(folder), []
    for event in events:
        origin, records = locate(event.picks, stations, model), all_records(folder / "records" / f"{event.name}.mseed")
        amplitudes, _ = measure_amplitudes(records, stations, origin, event.picks, model)
        if magnitude := local_magnitude(amplitudes, origin, stations):
            differences.append(magnitude.value - event.magnitude.value)
    print(
        f"magnitude: {len(differences)} of {len(events)} events; median |ML − catalogue| "
        f"{median(map(abs, differences)):.2f}, median ML − catalogue {median(differences):+.2f}"
    )


def report_detection(title, reference, records, stations, model, settings):
    setup = Setup(tuple(stations), model)
    found = list(detect(WaveformsInMemory(records), setup, settings))
    pairs = matched(reference, found)
    line = f"detection, {title}: {len(found)} declared, {len(pairs)} of {len(reference)} catalogue events"
    if located := [apart_km(a.origin, b.origin) for a, b in pairs if b.origin.epicentre]:
        line += f"; median epicentre difference {median(located):.2f} km"
    if sizes := [abs(a.magnitude.value - b.magnitude.value) for a, b in pairs if b.magnitude]:
        line += f", |ML − catalogue| {median(sizes):.2f}"
    by_chance = list(detect(with_wrong_clocks(records, 0), setup, settings))
    print(f"{line}; {len(by_chance)} declared with wrong clocks", flush=True)


def timed(work):
    wall, processor = time.perf_counter(), time.process_time()
    work()
    return time.perf_counter() - wall, time.process_time() - processor


def report_speed(events, folder, stations, model):
    picks = max((event.picks for event in events), key=len)
    for title, work in (("relocation", lambda: locate(picks, stations, model)), ("Wadati", lambda: fit_wadati(picks))):
        wall, processor = 1000 * np.median([timed(work) for _ in range(50)], axis=0)
        print(f"{title}, {len(picks)} picks: {wall:.1f} ms ({processor:.1f} ms of processor time)")
    wall, processor = timed(
        lambda: list(detect(load([folder]).waveforms, Setup(tuple(stations), model), DetectionSettings()))
    )
    print(f"detection, one hour from disk in one process: {wall:.1f} s ({processor:.1f} s of processor time)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds ridgecrest-events and ridgecrest-continuous")
    parser.add_argument("--speed", action="store_true", help="time relocation and detection instead")
    parser.add_argument("--method", help="only detect by travel time, with this picker")
    arguments = parser.parse_args()
    cut, continuous = arguments.data / "ridgecrest-events", arguments.data / "ridgecrest-continuous"
    stations, model = load_stations(continuous / "stations.csv"), load_model(continuous / "model.csv")
    with_responses, events = load_stations(cut / "stationxml"), catalogue(continuous)
    if arguments.speed:
        report_speed(events, continuous / "waveforms", with_responses, model)
        return
    records = all_records(continuous / "waveforms")
    if arguments.method:
        settings = DetectionSettings(method=arguments.method)
        report_detection(arguments.method, events, records, with_responses, model, settings)
        return
    report_location(events, stations, model)
    report_magnitude(cut, with_responses, model)
    report_detection("travel time", events, records, with_responses, model, DetectionSettings())
    report_detection("no coordinates", events, records, Stations(), model, DetectionSettings())
    report_detection("thesis preset", events, records, Stations(), model, THESIS)


if __name__ == "__main__":
    main()
