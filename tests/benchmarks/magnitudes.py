"""Mw against reference values and synthetic sources, Md against a catalogue, and what they cost.

python -m tests.benchmarks.magnitudes DATA
"""

import argparse
import csv
import time
from pathlib import Path
from statistics import median, quantiles

from seisviewer.batch.inputs import read_inputs
from seisviewer.batch.locating import locate_events
from seisviewer.formats.matching.picks import match_picks
from seisviewer.pipeline import solution
from seisviewer.pipeline.event import measure
from seisviewer.pipeline.magnitudes import own_magnitude, with_magnitudes
from seisviewer.pipeline.mw_and_md import Reader, with_mw_and_md
from seisviewer.source.duration_magnitude import station_codas
from tests.source.brune_network import brune_network

TOLERANCE = 0.25


def report_references(data):
    with (data / "reference_mw.csv").open() as file:
        rows = list(csv.DictReader(file))
    within = 0
    for folder in dict.fromkeys(row["data"] for row in rows):
        inputs = read_inputs([data / folder])
        events = [result.event for result in locate_events(inputs.described_events, inputs, inputs.setup, None)]
        for row in (row for row in rows if row["data"] == folder):
            mw = own_magnitude(next(event for event in events if event.name.startswith(row["event"])), "Mw")
            within += mw is not None and abs(mw.value - float(row["mw"])) <= TOLERANCE
            found = (
                f"{mw.value:.2f} ({mw.value - float(row['mw']):+.2f}), {len(mw.stations)} stations" if mw else "none"
            )
            print(f"{row['event']:22} reference {row['mw']}, Mw {found}")
    print(f"within {TOLERANCE}: {within} of {len(rows)}")


def report_durations(folder):
    """Against the coda durations that came with the picks."""
    inputs, ratios = read_inputs([folder]), []
    for event in match_picks(inputs.described_events, inputs.waveforms):
        event = solution.located(event, inputs.setup)
        found = Reader(event, inputs.waveforms, inputs.setup).read_all().codas
        filed = station_codas(event.generic_amplitudes)
        pairs = ((each, filed.get(each.channel.station_id)) for each in found if not each.remark)
        ratios += [ours.value / theirs.value for ours, theirs in pairs if theirs]
    low, middle, high = quantiles(ratios)
    print(f"{folder.name}: {len(ratios)} durations are {middle:.2f} times the network's ({low:.2f} to {high:.2f}, IQR)")


def report_synthetic():
    errors = [
        own_magnitude(brune_network(true, sensor=sensor, seed=seed).measured(), "Mw").value - true
        for true, sensor in ((2.0, "EH"), (2.5, "HH"), (3.0, "HH"), (4.0, "HN"), (5.0, "HN"))
        for seed in range(6)
    ]
    print(f"{len(errors)} Brune sources: errors from {min(errors):+.2f} to {max(errors):+.2f}")


def report_catalogue(name, paths, stations, model):
    inputs = read_inputs(paths, stations, model)
    setup, events = inputs.setup, match_picks(inputs.described_events, inputs.waveforms)
    differences, costs = {"Mw": [], "Md": []}, {"ML": [], "Mw and Md": [], "after an edit": [], "ML after an edit": []}

    def timed(cost, work, *arguments):
        start, result = time.process_time(), work(*arguments)
        costs[cost].append(1000 * (time.process_time() - start))
        return result

    for event in events:
        waveforms = inputs.waveforms_of(event)
        with_ml = solution.with_amplitudes(event, timed("ML", measure, event, waveforms, setup).amplitudes, setup)
        measured = timed("Mw and Md", with_mw_and_md, with_ml, waveforms, setup, events)
        timed("ML after an edit", with_magnitudes, with_ml, setup)
        timed("after an edit", with_magnitudes, measured, setup)
        for kind, found in differences.items():
            if magnitude := own_magnitude(measured, kind):
                found.append(magnitude.value - event.magnitude.value)
    for kind, found in differences.items():
        if found:
            spread = f"{median(found):+.2f} ({min(found):+.2f} to {max(found):+.2f})"
            print(f"{name}: {kind} for {len(found)} of {len(events)} events; minus the catalogue's magnitude {spread}")
    print(f"{name}: median CPU ms an event:", ", ".join(f"{cost} {median(ms):.1f}" for cost, ms in costs.items()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    report_references(data)
    report_synthetic()
    report_durations(data / "as-found" / "corinth-2010")
    for name, waveforms, stations in (
        ("ridgecrest-continuous", "waveforms", "ridgecrest-events/stationxml"),
        ("alpine-fault", "records", "alpine-fault/stations.csv"),
    ):
        paths = [data / name / each for each in ("picks.csv", "events.csv", waveforms)]
        report_catalogue(name, paths, data / stations, (data / stations).with_name("model.csv"))


if __name__ == "__main__":
    main()
