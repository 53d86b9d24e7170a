"""Reads the scored reference sets: `records/EVENT.mseed` or `waveforms/`, and `picks.csv`."""

import csv
from typing import NamedTuple

import obspy

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.times import parse_iso_time

# The scored sets, and the regions that are left out in turn when fitting.
REGION_OF = {"ncedc": "ncedc", "sichuan-yunnan": "sichuan-yunnan", "ridgecrest-events": "ridgecrest"}


class ReferencePick(NamedTuple):
    time: int
    polarity: str
    three_component: bool


def reference_picks(folder):
    """By event, station code and phase."""
    with open(folder / "picks.csv", newline="", encoding="utf-8-sig") as file:
        return {
            (row["event"], row["station"], row["phase"]): ReferencePick(
                parse_iso_time(row["time"]), row["polarity"], row["components"] == "3"
            )
            for row in csv.DictReader(file)
        }


def event_records(folder):
    return {path.stem: records_from_stream(obspy.read(path)) for path in sorted((folder / "records").iterdir())}


def event_motions(folder):
    return [(event, ground_motion(record)) for event, records in event_records(folder).items() for record in records]


def continuous_motions(folder):
    """By station code."""
    records = records_from_stream(obspy.read(folder / "waveforms" / "*"))
    return {record.station.station: ground_motion(record) for record in records}
