"""False alarms about stations on the reference sets, and how many faults put into Ridgecrest's are found.

python -m tests.benchmarks.station_faults DATA
"""

import argparse
from collections import Counter
from pathlib import Path

from seisviewer.batch.inputs import read_inputs
from seisviewer.calibration.faults.checks import check_stations
from seisviewer.calibration.learning import learn
from seisviewer.calibration.wording import checked_text
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND
from tests.benchmarks.corrections import without_origins
from tests.benchmarks.network import all_records
from tests.corrections.faulty import REVERSED_Z, miswired, turned, with_late_picks

SETS = ("ridgecrest-continuous", "sumatra-geothermal", "alpine-fault", "as-found/alaska-2018")


def read(data, name):
    responses = data / "ridgecrest-events" / "stationxml" if name.startswith("ridgecrest") else None
    inputs = read_inputs([data / name], responses)
    return inputs, sorted((event for event in inputs.events if event.picks), key=lambda event: event.time)


def report_false_alarms(data):
    for name in SETS:
        inputs, events = read(data, name)
        for title, some in (("origins held", events), ("own locations", without_origins(events))):
            checks = check_stations(learn(some, inputs.setup), inputs.setup, inputs.waveforms_of)
            print(f"{name}, {title}: {len(checks.faults)} pointed out. {checked_text(checks)}", flush=True)
            for fault in checks.faults:
                print(f"  {fault.station}: {fault.text}")


def outcome(faults, station, is_right):
    own = [fault for fault in faults if fault.station == station]
    if any(fault.has_fix and fault not in own for fault in faults) or any(f.has_fix and not is_right(f) for f in own):
        return "wrong fix"
    return "right fix" if any(fault.has_fix for fault in own) else "pointed out" if own else "missed"


def report_planted(data):
    inputs, events = read(data, SETS[0])
    setup, nothing = inputs.setup, WaveformsInMemory()
    stations = sorted({pick.station_id for event in events for pick in event.picks})
    for title, late_s, first in (("clock 1 s fast", 1, 0), ("clock 2 s slow", -2, 0), ("1 s fast from halfway", 1, 32)):
        counts = Counter()
        for station in stations:
            spoilt = with_late_picks(events, station, lambda n, _, by=late_s, at=first: by * SECOND * (n >= at))
            faults = check_stations(learn(spoilt, setup), setup, lambda _: nothing).faults
            counts[outcome(faults, station, lambda f, by=late_s: abs(f.clock_fix.correction_s + by) < 0.5)] += 1
        print(f"{title}, at each station in turn: {dict(counts)}", flush=True)
    records, calibration = all_records(data / SETS[0] / "waveforms"), learn(events, setup)
    for title, matrix, is_right in (
        (
            "vertical reversed",
            REVERSED_Z,
            lambda f: [(x.channel[-1], x.is_reversed) for x in f.channel_fixes] == [("Z", True)],
        ),
        ("sensor turned 90°", turned(90), lambda f: all(abs(x.rotation_deg - 90) < 25 for x in f.channel_fixes)),
    ):
        counts = Counter()
        for station in stations:
            waveforms = WaveformsInMemory(miswired(r, matrix) if r.station == station else r for r in records)
            counts[outcome(check_stations(calibration, setup, lambda _, w=waveforms: w).faults, station, is_right)] += 1
        print(f"{title}, at each station in turn: {dict(counts)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds the reference sets")
    data = parser.parse_args().data
    report_false_alarms(data)
    report_planted(data)


if __name__ == "__main__":
    main()
