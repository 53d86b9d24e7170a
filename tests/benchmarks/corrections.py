"""Station corrections on the Ridgecrest recordings, always scored on events that they were not learnt from.

python -m tests.benchmarks.corrections DATA
"""

import argparse
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import median

from seisviewer.calibration.learning import learn
from seisviewer.formats.loading import load_model, load_stations
from seisviewer.formats.picks.registry import read_events
from seisviewer.location.locator import locate
from seisviewer.pipeline.setup import Setup
from tests.benchmarks.network import apart_km, catalogue

FOLDS = 8


@cache
def ridgecrest(data):
    """The catalogue of the continuous hour, in time order, and its set-up without corrections."""
    folder = Path(data) / "ridgecrest-continuous"
    setup = Setup(tuple(load_stations(folder / "stations.csv")), load_model(folder / "model.csv"))
    return sorted(catalogue(folder), key=lambda event: event.time), setup


def corrections_without(data, names):
    """Learnt from that catalogue, with its origins held, leaving out the events of these names."""
    events, setup = ridgecrest(data)
    return learn([event for event in events if event.name not in names], setup).corrections


def without_origins(events):
    return [replace(event, origins=()) for event in events]


def without_regions(corrections):
    def plain(one):
        return replace(one, p=one.p and replace(one.p, regions=()), s=one.s and replace(one.s, regions=()))

    return replace(corrections, stations=tuple(map(plain, corrections.stations)))


def report_location(title, data, splits, corrections_from):
    """`splits` are pairs of the events to learn from and those to score."""
    setup = ridgecrest(data)[1]
    relocated = {event.name: event.origin for event in read_events(data / "ridgecrest-relocated" / "events.csv")}
    origins = {}
    for learnt_from, scored in splits:
        stations = replace(setup, corrections=corrections_from(learnt_from)).stations
        origins |= {event.name: locate(event.picks, stations, setup.model) for event in scored}
    residual_s = median(abs(arrival.residual_s) for origin in origins.values() for arrival in origin.arrivals)
    pairs = [(origin, relocated[name]) for name, origin in origins.items() if name in relocated]
    epicentre, depth = median(apart_km(*pair) for pair in pairs), median(abs(a.depth_km - b.depth_km) for a, b in pairs)
    print(
        f"{title:<46}{residual_s:9.3f} s{epicentre:9.2f} km{depth:7.2f} km   {len(origins)}, {len(pairs)}", flush=True
    )


def report_locations(data):
    events, setup = ridgecrest(data)
    folds = [([e for n, e in enumerate(events) if n % FOLDS != fold], events[fold::FOLDS]) for fold in range(FOLDS)]
    half = len(events) // 2

    def held(some):
        return learn(some, setup).corrections

    def free(some):
        return held(without_origins(some))

    print(f"{'medians':<46}{'|residual|':>11}{'epicentre':>12}{'depth':>10}   events, relocated ones")
    report_location("no corrections", data, [([], events)], lambda _: setup.corrections)
    report_location(f"catalogue origins, {FOLDS} folds", data, folds, held)
    report_location("  the same without regions", data, folds, lambda some: without_regions(held(some)))
    report_location(f"our own locations, {FOLDS} folds", data, folds, free)
    for title, count in (("first half", half), ("first 10", 10), ("first 3", 3)):
        split = [(events[:count], events[half:])]
        report_location(f"catalogue origins of the {title}; second half", data, split, held)
        report_location(f"our own locations of the {title}; second half", data, split, free)
    report_location("no corrections; second half", data, [([], events[half:])], lambda _: setup.corrections)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds the reference sets")
    report_locations(parser.parse_args().data)


if __name__ == "__main__":
    main()
