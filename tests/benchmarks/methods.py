"""Accuracy of the papers' methods: `python -m tests.benchmarks.methods DATA [--speed | --guided | --curves]`."""

import argparse
import time
from contextlib import nullcontext
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
import obspy
from obspy.taup import TauPyModel

from seisviewer.association.event_picking import pick_event
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load_model, load_stations
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.times import SECOND, Span
from seisviewer.picking.fractal.parameters import defaults
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.picker import Picker
from seisviewer.picking.registry import run_method
from tests.benchmarks.accuracy import NETWORK_SET, cell, each_station, matched
from tests.benchmarks.reference import event_motions, event_records, reference_picks
from tests.picking.ablation import CURVES, constant, noise, window_centre, without
from tests.picking.polarized import START, genetic_share, polarized, teleseism

METHODS = ("fractal", "wavelet", "baer-kradolfer", "allen", "envelope")
SETS = ("ncedc", "sichuan-yunnan", "ridgecrest-events")
NOISE_TRIALS = 20
STAND_INS = {
    "as they are": nullcontext,
    "constants": lambda curves: without(curves, constant),
    "random noise": lambda curves: without(curves, noise),
    "the window's centre": lambda curves: window_centre(),
}


def table(title, header, rows):
    print(f"\n{title}\n")
    for row in chain((header, ["---"] * len(header)), rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def error_s(result, phase, true_time):
    pick = result.pick(phase)
    return (pick.time - true_time) / SECOND if pick else np.inf


def scored_stations(folder):
    """Each station's motion with its reference times; S counts on three-component records only."""
    picks = reference_picks(folder)
    for event, motion in event_motions(folder):
        found = {phase: picks.get((event, motion.channel_of(0).station, phase)) for phase in "PS"}
        times = {phase: pick.time for phase, pick in found.items() if pick and (phase == "P" or pick.three_component)}
        if times:
            yield motion, times


def shares(stations, name, variant):
    results = [(run_method(name, motion, variant), times) for motion, times in stations]
    for phase in "PS":
        errors = np.abs([error_s(result, phase, times[phase]) for result, times in results if phase in times])
        yield f"{np.mean(errors <= 0.10001):.2f} ({np.mean(errors <= 0.50001):.2f})"


def accuracy(sets):
    table(
        "Share of reference picks met within 0.1 s (0.5 s)",
        ["method", "variant", *(f"{name} {phase}" for name in sets for phase in "PS")],
        (
            [name, variant, *(share for stations in sets.values() for share in shares(stations, name, variant))]
            for name in METHODS
            for variant in Variant
        ),
    )


def false_picks(stations):
    quiet = [motion.cut(Span(motion.start, times["P"] - SECOND)) for motion, times in stations]
    results = {name: [run_method(name, motion).pick("P") for motion in quiet] for name in METHODS}
    table(
        f"Tuned P picks in the {len(quiet)} stretches before the reference P",
        ["method", "any", "quality 0–2"],
        ([name, sum(map(bool, picks)), sum(p.quality <= 2 for p in picks if p)] for name, picks in results.items()),
    )


def genetic_search(stations):
    parameters = defaults(Variant.PUBLISHED, Preset.LOCAL)
    found = np.array([genetic_share(motion, parameters, times["P"]) for motion, times in stations if "S" in times])
    row = [f"{np.sum(found >= 0.99)} of {len(found)}", f"{found.min():.3f}"]
    table("The published S-window's fitness against a full search", ["within 1%", "least share"], [row])


def noise_test():
    """S/N is the root mean square of the whole vertical trace over that of the white noise added."""
    p_time, rows = START + 200 * SECOND, []
    for ratio in (np.inf, 20, 10, 5, 3, 1.5):
        motions = []
        for seed in range(NOISE_TRIALS):
            clean = teleseism(seed)
            noise = np.random.default_rng([seed, 1]).normal(0, clean.samples[0].std() / ratio, clean.samples.shape)
            motions.append(replace(clean, samples=clean.samples + noise))
        row = [f"{ratio:g}"]
        for variant in Variant:
            results = [run_method("fractal", motion, variant, Preset.TELESEISMIC) for motion in motions]
            errors = np.abs([error_s(result, "P", p_time) for result in results])
            held = sum("P" in result.searched and result.searched["P"].holds(p_time) for result in results)
            row += [held, np.sum(errors <= 1), f"{np.median(errors):.2f}"]
        rows.append(row)
    columns = ("window holds P", "within 1 s", "median error, s")
    header = ["S/N", *(f"{variant}: {column}" for variant in Variant for column in columns)]
    table(f"Liao's noise test, {NOISE_TRIALS} synthetic teleseisms a row", header, rows)


def izu_stations(data):
    stream, model = obspy.read(data / "as-found" / "izu-teleseism" / "*"), TauPyModel("iasp91")
    for record in records_from_stream(stream):
        stats = stream.select(station=record.station.station)[0].stats
        origin_time = stats.starttime - stats.sac.b + stats.sac.o
        arrivals = model.get_travel_times(stats.sac.evdp / 1000, stats.sac.gcarc, ["P", "S", "SKS"])
        yield ground_motion(record), {arrival.name: (origin_time + arrival.time).ns for arrival in arrivals[::-1]}


def izu(data):
    stations, rows = list(izu_stations(data)), []
    for name in METHODS:
        for variant in Variant:
            results = [(run_method(name, motion, variant), times) for motion, times in stations]
            errors = (
                " ".join(f"{error_s(result, phase[0], times[phase]):+.1f}" for result, times in results)
                for phase in ("P", "S", "SKS")
            )
            rows.append([name, variant, *errors])
    codes = " ".join(motion.channel_of(0).station for motion, _ in stations)
    table(f"Pick less iasp91 in seconds, at {codes}", ["method", "variant", "P − P", "S − S", "S − SKS"], rows)


def speed(data):
    def milliseconds(name, variant, motion, repeats):
        run_method(name, motion, variant)
        began = time.process_time()
        for _ in range(repeats):
            run_method(name, motion, variant)
        return f"{(time.process_time() - began) / repeats * 1000:.0f}"

    records = ((polarized(duration_s=60.0), 10), (next(izu_stations(data))[0], 1))
    table(
        "CPU milliseconds a three-component station",
        ["method", "variant", "60 s at 100 Hz", "55 min at 40 Hz"],
        (
            [name, variant, *(milliseconds(name, variant, *record) for record in records)]
            for name in METHODS
            for variant in Variant
        ),
    )


def guided(folder):
    stations, model = load_stations(folder / "stations.csv"), load_model(folder / "model.csv")
    events, reference = event_records(folder), reference_picks(folder)

    def row(name):
        matches, _ = matched(
            events, reference, lambda records: pick_event(records, stations, model, Picker(name)).picks
        )
        return [name, *(cell(matches, phase) for phase in "PS")]

    table("Tuned, with stations and model: within 0.1 s (0.5 s)", ["method", "P", "S"], map(row, METHODS))


def curves(data, names=tuple(CURVES), stand_ins=tuple(STAND_INS)):
    """The defaults were tuned on every other event, from the first. The rest are held back."""
    network = data / NETWORK_SET
    stations, model = load_stations(network / "stations.csv"), load_model(network / "model.csv")
    sets = [(event_records(folder), reference_picks(folder)) for folder in (data / "ncedc", network)]

    def cells(name):
        pickers = (
            each_station(lambda motion: run_method(name, motion).picks),
            lambda records: pick_event(records, stations, model, Picker(name)).picks,
        )
        for (events, reference), picker in zip(sets, pickers, strict=True):
            halves = (dict(list(events.items())[first::2]) for first in (0, 1))
            tuned_on, held_back = (
                matched(half, {key: pick for key, pick in reference.items() if key[0] in half}, picker)[0]
                for half in halves
            )
            for phase in "PS":
                yield f"{cell(tuned_on + held_back, phase)[:5]} ({cell(held_back, phase)[:5]})"

    def rows():
        for name in names:
            for label in stand_ins:
                with STAND_INS[label](CURVES[name]):
                    row = [name, label, *cells(name)]
                yield row

    columns = [f"{name} {phase}" for name in ("ncedc", f"{NETWORK_SET} with stations") for phase in "PS"]
    table("Tuned, within 0.1 s: all events (those held back)", ["method", "curves", *columns], rows())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of reference sets")
    parser.add_argument("--speed", action="store_true", help="time the methods instead")
    parser.add_argument("--guided", action="store_true", help="only score the tuned methods guided by the network")
    parser.add_argument("--curves", action="store_true", help="only score the methods with and without their curves")
    arguments = parser.parse_args()
    if arguments.speed:
        speed(arguments.data)
        return
    if arguments.guided:
        guided(arguments.data / NETWORK_SET)
        return
    curves(arguments.data)
    if arguments.curves:
        return
    sets = {name: list(scored_stations(arguments.data / name)) for name in SETS}
    accuracy(sets)
    false_picks(sets["ncedc"])
    genetic_search(sets["ncedc"])
    noise_test()
    izu(arguments.data)


if __name__ == "__main__":
    main()
