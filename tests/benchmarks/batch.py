"""Speed-up and memory of batch `pick` and `detect`, as whole commands. Needs Linux or macOS.

python -m tests.benchmarks.batch [DATA] [--hours 1 4 12]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from seisviewer.batch.cores import available_cores
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.location.default_models import default_model
from seisviewer.model.record import Channel, Record
from seisviewer.model.times import SECOND, Span, parse_iso_time
from seisviewer.synthetic.network import continuous_records, scattered_stations
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE

START = parse_iso_time("2024-01-01T00:00:00Z")
HOUR = 3600 * SECOND
EVENTS_AN_HOUR = 12
# On Linux a process's peak memory starts from its parent's, so each command is started by this small one.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def measure(*words):
    """Seconds, the peak MB of its largest process, and what it says it wrote."""
    command = [sys.executable, "-c", LAUNCHER, sys.executable, "-m", "seisviewer", *map(str, words)]
    began = time.perf_counter()
    lines = subprocess.check_output(command, text=True).splitlines()
    megabytes = int(lines[-1]) / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - began, megabytes, lines[0].rpartition(": ")[2]


def speed_up(title, folder, *words):
    runs = {}
    for jobs in sorted({1, available_cores()}):
        output = folder / f"{jobs}.csv"
        elapsed, megabytes, wrote = measure(*words, "-o", output, "--jobs", jobs)
        runs[jobs] = elapsed, output.read_bytes()
        same = "same output" if runs[jobs][1] == runs[1][1] else "OUTPUT DIFFERS"
        against_one = f", {runs[1][0] / elapsed:.2f}× as fast, {same}" if jobs > 1 else ""
        print(f"{title}, --jobs {jobs}: {elapsed:.1f} s, {megabytes:.0f} MB, {wrote}{against_one}", flush=True)


def moved(record, by):
    channels = (Channel(c.id, tuple(replace(s, start=s.start + by) for s in c.segments)) for c in record.channels)
    return Record(record.station, tuple(channels))


def write_archive(folder, hours):
    """One synthetic hour on six stations, repeated: a file an hour, and a cut an event."""
    times = [START + (2 * number + 1) * HOUR // (2 * EVENTS_AN_HOUR) + 70 * SECOND for number in range(EVENTS_AN_HOUR)]
    sources = [Source(at, CENTRE.latitude + 0.005 * n, CENTRE.longitude, 8, 2.2) for n, at in enumerate(times)]
    hour = continuous_records(sources, scattered_stations(6, 40), default_model(), Span(START, START + HOUR))
    write_stations(hour.stations, folder / "stations.xml")
    files, cuts = [], []
    for number in range(hours):
        files.append(folder / f"hour-{number}.mseed")
        write_miniseed([moved(record, number * HOUR) for record in hour.records], files[-1])
        for at in times:
            cuts.append(folder / f"event-{len(cuts)}.mseed")
            span = Span(at, at).padded(15, 45)
            write_miniseed([moved(record.cut(span), number * HOUR) for record in hour.records], cuts[-1])
    return files, cuts


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="the folder of reference recordings")
    parser.add_argument("--hours", nargs="+", type=int, default=[1, 4, 12], help="lengths of the synthetic archive")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["SEISVIEWER_HOME"] = name
        if arguments.data:
            hour, events = arguments.data / "ridgecrest-continuous", arguments.data / "ridgecrest-events"
            network = ("--stations", hour / "stations.csv", "--model", hour / "model.csv")
            speed_up("detect, Ridgecrest hour", folder, "detect", hour / "waveforms", *network)
            records = sorted((events / "records").iterdir())
            speed_up("pick --each, Ridgecrest events", folder, "pick", "--each", *records, *network)
        files, cuts = write_archive(folder, max(arguments.hours))
        common = ("--stations", folder / "stations.xml", "-o", folder / "out.csv")
        for hours in arguments.hours:
            commands = {"detect": files[:hours], "pick --each": cuts[: hours * EVENTS_AN_HOUR]}
            for command, paths in commands.items():
                elapsed, megabytes, wrote = measure(*command.split(), *paths, *common)
                print(f"{command}, {hours} h synthetic: {elapsed:.1f} s, {megabytes:.0f} MB, {wrote}", flush=True)


if __name__ == "__main__":
    main()
