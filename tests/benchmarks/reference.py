"""Reads the scored reference sets: `records/EVENT.mseed` or `waveforms/`, and `picks.csv`."""

import csv
from contextlib import suppress
from typing import NamedTuple

import obspy

from seisviewer.dsp.ground_motion import NoMotionError, ground_motion
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.times import SECOND, parse_iso_time

LOCAL_SETS = ("ncedc", "sichuan-yunnan", "ridgecrest-events")
FAR_SETS = ("hong-kong", "norway-regional", "nordic-teleseisms")
# The sets that each of the held-out fits goes without, and is scored on.
FOLDS = {
    "a": ("ncedc", "sumatra-geothermal"),
    "b": ("sichuan-yunnan", "alpine-fault", "stead"),
    "c": ("ridgecrest-events", "ridgecrest-continuous", *FAR_SETS),
}
# That set's picks run early by this much.
REFERENCE_SHIFTS = {"alpine-fault": 12 * SECOND // 100}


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
    """Without the stations whose every channel is flat."""
    found = []
    for event, records in event_records(folder).items():
        for record in records:
            with suppress(NoMotionError):
                found.append((event, ground_motion(record)))
    return found


def continuous_motions(folder):
    """By station code."""
    records = records_from_stream(obspy.read(folder / "waveforms" / "*"))
    return {record.station.station: ground_motion(record) for record in records}
