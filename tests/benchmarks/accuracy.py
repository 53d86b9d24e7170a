"""How near the auto picker comes to the analysts, beside ObsPy's pickers; and whether its qualities can be trusted.

python -m tests.benchmarks.accuracy DATA [--held-out WORK] [--speed | --obspy]
"""

import argparse
import time
import warnings
from contextlib import nullcontext
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
import obspy
from obspy.signal.trigger import ar_pick, pk_baer

from seisviewer.association.event_picking import pick_event
from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load
from seisviewer.location.default_models import default_model
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.evidence import Rule
from seisviewer.model.pick import Pick
from seisviewer.model.record import read_records
from seisviewer.model.times import Span, enclosing, nanoseconds, seconds
from seisviewer.picking.auto import unet
from seisviewer.picking.picker import Picker
from seisviewer.picking.registry import run_method
from tests.benchmarks.corrections import corrections_without
from tests.benchmarks.picked_sets import setup_of
from tests.benchmarks.reference import FAR_SETS, FOLDS, LOCAL_SETS, event_records, reference_picks
from tests.picking.auto.records import NOISES, noise_motion

NETWORK_SET = "ridgecrest-events"
SETS = (*LOCAL_SETS, "stead", "sumatra-geothermal", "alpine-fault", *FAR_SETS)
_NOISE_WINDOWS = 100
# A Ridgecrest record has quiet before its event only until the main shock.
_MAIN_SHOCK = obspy.UTCDateTime("2019-07-04T17:33:00").ns


def each_station(pick_motion):
    return lambda records: [pick for record in records for pick in pick_motion(ground_motion(record))]


def auto(motion):
    return run_method("auto", motion).picks


def obspy_ar(motion):
    """With the parameters of ObsPy's tutorial. A missing horizontal is stood in for by the vertical."""
    rows = [motion.samples[row if motion.channels[row] else 0].astype(np.float32) for row in range(3)]
    found = ar_pick(*rows, motion.rate, 1.0, 20.0, 1.0, 0.1, 4.0, 1.0, 2, 8, 0.1, 0.2)
    return [
        Pick(motion.channel_of(0), phase, motion.start + nanoseconds(at)) for phase, at in zip("PS", found, strict=True)
    ]


def obspy_baer(motion):
    """With the tutorial's parameters, above 1 Hz: on raw broadband records it does much worse."""
    vertical = band_filter(motion.samples[0], motion.rate, 1.0, None).astype(np.float32)
    index, _ = pk_baer(vertical, motion.rate, 20, 60, 7.0, 12.0, 100, 100)
    return [Pick(motion.channel_of(0), "P", motion.time_of(index))]


def matched(events, reference, picker):
    """Each reference pick with ours or None. S counts on three-component records only."""
    found = {(name, p.channel.station, p.wave): p for name, records in events.items() for p in picker(records)}
    return [
        (key[2], wanted, found.get(key)) for key, wanted in reference.items() if key[2] == "P" or wanted.three_component
    ], list(found.values())


def error_s(wanted, pick):
    """Less 10 µs, so that a pick exactly at a limit is within it."""
    return abs(seconds(pick.time - wanted.time)) - 1e-5 if pick else np.inf


def cell(matches, phase):
    errors = np.array([error_s(wanted, pick) for wave, wanted, pick in matches if wave == phase])
    return f"{np.mean(errors <= 0.1):.3f} ({np.mean(errors <= 0.5):.3f})" if np.isfinite(errors).any() else ""


def print_table(head, rows):
    print()
    for row in (head, ["---"] * len(head), *rows):
        print("| " + " | ".join(map(str, row)) + " |")


def print_quality(results):
    """Shares of all picks made; errors of those that the reference has too."""
    made = [pick for _, picks in results for pick in picks]
    judged = [(error_s(wanted, pick), pick) for matches, _ in results for _, wanted, pick in matches if pick]
    rows = []
    for label, qualities in [*((str(quality), {quality}) for quality in range(5)), ("0–1", {0, 1})]:
        errors, stated = np.array([(error, p.uncertainty_s) for error, p in judged if p.quality in qualities]).T
        share = np.mean([pick.quality in qualities for pick in made])
        figures = share, np.mean(errors <= 0.2), np.mean(errors <= stated)
        rows.append([label, len(errors), *(f"{figure:.3f}" for figure in figures)])
    print_table(["quality", "judged", "share of picks", "within 0.2 s", "within its uncertainty"], rows)


def print_first_motions(name, matches):
    stated = [(wanted.polarity, pick.polarity if pick else "") for _, wanted, pick in matches if wanted.polarity]
    agree = [theirs == ours for theirs, ours in stated if ours]
    print(f"\nFirst motions of {name}: given for {len(agree)} of {len(stated)}; {sum(agree)} agree")
    judged = [
        (p.polarity_probability, p.polarity == w.polarity) for _, w, p in matches if w.polarity and p and p.polarity
    ]
    for low, high in ((0.5, 0.9), (0.9, 1.01)):
        if part := [each for each in judged if low <= each[0] < high]:
            print(f"  {len(part)} have a mean probability and an agreement of", np.mean(part, axis=0).round(2))


def quiet_before(events, reference):
    """Each record up to a second before the analyst's P."""
    for name, records in events.items():
        for record in records:
            p = reference.get((name, record.station.station, "P"))
            if p and (len(records) == 1 or p.time < _MAIN_SHOCK):
                yield ground_motion(record.cut(Span(record.span.start, p.time - nanoseconds(1))))


def noise_row(label, picks_by_window):
    best = np.array([min((pick.quality for pick in picks), default=5) for picks in picks_by_window])
    return [label, len(best), f"{np.mean(best > 2):.3f}", f"{np.mean(best > 4):.3f}"]


def print_teleseism(data):
    loaded = load([data / "as-found" / "izu-teleseism"])
    records = read_records(loaded.waveforms, enclosing([extent.span for extent in loaded.waveforms.extents]))
    rows = []
    for record in records:
        station = loaded.stations.find(record.station)
        predicted = dict(predicted_arrivals(loaded.events[0].origin, station, default_model()))
        picked = {pick.phase: pick.time for pick in auto(ground_motion(record))}
        late = (f"{seconds(picked[p[0]] - predicted[p]):+.1f}" if p[0] in picked else "" for p in ("P", "S", "SKS"))
        rows.append([record.station, *late])
    print_table(["teleseism", "P − iasp91 P (s)", "S − iasp91 S", "S − iasp91 SKS"], rows)


def print_other_regions(data):
    """Folders that no weights were fitted on, picked as a user would: with whatever stations and model they hold."""
    rows = []
    for name in ("corinth-2010", "antilles-2010"):
        loaded, matches = load([data / "as-found" / name]), []
        for event in loaded.events:
            records = read_records(loaded.waveforms, event.span)
            found = {(p.channel.station, p.wave): p for p in pick_event(records, loaded.stations, loaded.model).picks}
            recorded = {record.station.station for record in records}
            # Weight 4 means that the analyst did not trust the pick. Of several for one phase, the first counts.
            trusted = (pick for pick in event.picks[::-1] if pick.wave and pick.quality != 4 and not pick.rejected)
            wanted = {(p.channel.station, p.wave): p for p in trusted if p.channel.station in recorded}
            matches += [(key[1], pick, found.get(key)) for key, pick in wanted.items()]
        rows.append([name, *(f"{cell(matches, wave)} of {sum(m[0] == wave for m in matches)}" for wave in "PS")])
    print_table(["within 0.1 s (0.5 s)", "P", "S"], rows)


def print_speed(data):
    records = next(iter(event_records(data / NETWORK_SET).values()))
    motions = [ground_motion(record) for record in records]
    minute = [replace(m, samples=np.tile(m.samples, 3)[:, :6000], valid=np.ones(6000, dtype=bool)) for m in motions]
    auto(minute[0])
    taken = []
    for motion in minute * 5:
        start = time.perf_counter()
        auto(motion)
        taken.append(time.perf_counter() - start)
    print(f"auto: {1000 * np.median(taken):.1f} ms a station (median; 60 s, three components, 100 Hz)")


def weights_for(work, name):
    """The shipped weights, or with `work` those fitted without the set."""
    if not work:
        return nullcontext()
    folder = work / f"without-{next(fold for fold, names in FOLDS.items() if name in names)}"
    return patch.object(unet, "fitted_weights", cache(lambda network: unet.read_weights(folder / f"{network}.npz")))


def with_network(setup):
    return lambda records: pick_event(records, setup.stations, setup.model).picks


def print_accuracy(data, work):
    best, rows, noise = {}, [], []
    for name in SETS:
        events, reference, setup = event_records(data / name), reference_picks(data / name), setup_of(data / name)
        pickers = {"": with_network(setup)}
        if name == NETWORK_SET:
            corrections = corrections_without(data, set(events))
            pickers = {
                ", each station alone": each_station(auto),
                ", no coordinates": lambda records: pick_event(records).picks,
                ", stations and model": pickers[""],
                ", and corrections": with_network(replace(setup, corrections=corrections)),
            }
        with weights_for(work, name):
            for label, picker in pickers.items():
                best[name] = matched(events, reference, picker)
                rows.append(accuracy_row(f"`{name}`{label}", best[name][0]))
            if name in LOCAL_SETS:
                noise.append(noise_row(f"before the events of {name}", map(auto, quiet_before(events, reference))))
            if name in (NETWORK_SET, "sumatra-geothermal", "alpine-fault"):
                print(f"{name}: the second pass {second_pass_figures(events, best[name], setup)}")
    rows.append(accuracy_row("the last three together", [match for name in FAR_SETS for match in best[name][0]]))
    print_table(["within 0.1 s (0.5 s)", "P", "S"], rows)
    print_quality([best[name] for name in LOCAL_SETS])
    for name in (NETWORK_SET, "sumatra-geothermal", "hong-kong"):
        print_first_motions(name, best[name][0])
    noise += [noise_row(kind, (auto(noise_motion(kind, seed)) for seed in range(_NOISE_WINDOWS))) for kind in NOISES]
    print_table(["noise", "windows", "no pick of quality 0–2", "no pick at all"], noise)
    print_other_regions(data)
    print_teleseism(data)


def accuracy_row(label, matches):
    counts = {wave: sum(match[0] == wave for match in matches) for wave in "PS"}
    return [label, *(f"{cell(matches, wave)} of {count}" if count else "" for wave, count in counts.items())]


def second_pass_figures(events, result, setup):
    """What it adds, and, as a control, how often it finds an onset in the noise before the event."""
    matches, made = result
    errors = [error_s(wanted, pick) for _, wanted, pick in matches if pick and pick.evidence.rule is Rule.SECOND_PASS]
    by_chance = []
    for records in events.values():
        if picks := pick_event(records, setup.stations, setup.model).picks:
            before = int(np.median([pick.time for pick in picks if pick.wave == "P"] or [0])) - nanoseconds(3)
            for record in (record for record in records if any(pick.station_id == record.station for pick in picks)):
                offer = Picker().offer(ground_motion(record))
                if offer.motion.span.holds(before):
                    window = Span(before, before).padded(0.45, 0.45)
                    by_chance += [offer.faint_onset(phase, window) is not None for phase in "PS"]
    added = sum(pick.evidence.rule is Rule.SECOND_PASS for pick in made)
    return (
        f"adds {added}; of the {len(errors)} that the analysts have, {sum(error <= 0.5 for error in errors)} are within"
        f" 0.5 s. It finds an onset in {np.mean(by_chance):.3f} of {len(by_chance)} windows 3 s before P"
    )


def print_obspy(data):
    rows = []
    for name in LOCAL_SETS:
        events, reference = event_records(data / name), reference_picks(data / name)
        for label, picker in {"`ar_pick`": obspy_ar, "`pk_baer`": obspy_baer}.items():
            rows.append(accuracy_row(f"`{name}`, {label}", matched(events, reference, each_station(picker))[0]))
    print_table(["within 0.1 s (0.5 s)", "P", "S"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder of reference sets")
    parser.add_argument("--held-out", type=Path, metavar="WORK", help="the folder that tests.fitting.fit_picker wrote")
    parser.add_argument("--speed", action="store_true", help="only time the picker")
    parser.add_argument("--obspy", action="store_true", help="only score ObsPy's pickers")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    if arguments.speed:
        print_speed(arguments.data)
    elif arguments.obspy:
        print_obspy(arguments.data)
    else:
        print_accuracy(arguments.data, arguments.held_out)


if __name__ == "__main__":
    main()
