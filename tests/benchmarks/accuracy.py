"""How near the auto picker comes to the analysts, beside ObsPy's pickers; and whether its qualities can be trusted.

python -m tests.benchmarks.accuracy DATA [--held-out WORK] [--speed]
"""

import argparse
import time
import warnings
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import obspy
from obspy.signal.trigger import ar_pick, pk_baer

from seisviewer.association.event_picking import pick_event
from seisviewer.dsp.filters import band_filter
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load, load_model, load_stations
from seisviewer.location.default_models import default_model
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.pick import Pick
from seisviewer.model.record import read_records
from seisviewer.model.times import Span, enclosing, nanoseconds, seconds
from seisviewer.picking.auto import unet
from seisviewer.picking.registry import run_method
from tests.benchmarks.reference import REGION_OF, event_records, reference_picks
from tests.picking.auto.records import NOISES, noise_motion

NETWORK_SET = "ridgecrest-events"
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
    found = {(name, p.channel.station, p.phase): p for name, records in events.items() for p in picker(records)}
    return [
        (key[2], wanted, found.get(key)) for key, wanted in reference.items() if key[2] == "P" or wanted.three_component
    ], list(found.values())


def error_s(wanted, pick):
    """Less the rounding allowance of the published scores."""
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


def print_first_motions(matches):
    stated = [(wanted.polarity, pick.polarity if pick else "") for _, wanted, pick in matches if wanted.polarity]
    agree = [theirs == ours for theirs, ours in stated if ours]
    print(f"\nFirst motions: given for {len(agree) / len(stated):.3f} of {len(stated)}; {np.mean(agree):.3f} agree")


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
            found = {(p.channel.station, p.phase): p for p in pick_event(records, loaded.stations, loaded.model).picks}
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
    """The shipped weights, or with `work` those fitted without the set's region."""
    if not work:
        return nullcontext()
    weights = unet.read_weights(work / f"without-{REGION_OF[name]}.npz")
    return patch.object(unet, "fitted_weights", lambda: weights)


def print_accuracy(data, work):
    stations, model = load_stations(data / NETWORK_SET / "stations.csv"), load_model(data / NETWORK_SET / "model.csv")
    alone = {"ObsPy `ar_pick`": obspy_ar, "ObsPy `pk_baer`": obspy_baer, "`auto`, each station alone": auto}
    pickers = {label: each_station(picker) for label, picker in alone.items()}
    with_network = {
        "`auto`, no coordinates": lambda records: pick_event(records).picks,
        "`auto`, stations and model": lambda records: pick_event(records, stations, model).picks,
    }
    cells = {label: {} for label in pickers | with_network}
    best, noise = {}, []
    for name in REGION_OF:
        events, reference = event_records(data / name), reference_picks(data / name)
        with weights_for(work, name):
            for label, picker in (pickers | with_network if name == NETWORK_SET else pickers).items():
                best[name] = matched(events, reference, picker)
                cells[label] |= {f"{name} {phase}": cell(best[name][0], phase) for phase in "PS"}
            noise.append(noise_row(f"before the events of {name}", map(auto, quiet_before(events, reference))))
    columns = [f"{name} {phase}" for name in REGION_OF for phase in "PS"]
    rows = [[label, *(row.get(column, "") for column in columns)] for label, row in cells.items()]
    print_table(["within 0.1 s (0.5 s)", *columns], rows)
    print_quality(best.values())
    print_first_motions(best[NETWORK_SET][0])
    noise += [noise_row(kind, (auto(noise_motion(kind, seed)) for seed in range(_NOISE_WINDOWS))) for kind in NOISES]
    print_table(["noise", "windows", "no pick of quality 0–2", "no pick at all"], noise)
    print_other_regions(data)
    print_teleseism(data)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the folder of reference sets")
    parser.add_argument("--held-out", type=Path, metavar="WORK", help="the folder that tests.fitting.fit_picker wrote")
    parser.add_argument("--speed", action="store_true", help="only time the picker")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    if arguments.speed:
        print_speed(arguments.data)
    else:
        print_accuracy(arguments.data, arguments.held_out)


if __name__ == "__main__":
    main()
