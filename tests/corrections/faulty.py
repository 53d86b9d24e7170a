"""Puts known faults into recordings."""

from dataclasses import replace

import numpy as np

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.model.record import Channel, Segment


def turned(degrees):
    """What Z, N and E record when the sensor points this far clockwise."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return [[1, 0, 0], [0, cosine, sine], [0, -sine, cosine]]


REVERSED_Z, REVERSED_E, ALL_REVERSED = np.diag([-1, 1, 1]), np.diag([1, 1, -1]), -np.eye(3)
SWAPPED = [[1, 0, 0], [0, 0, 1], [0, 1, 0]]


def miswired(record, matrix):
    """Its best sensor's vertical and horizontals, as recorded, mixed by `matrix`."""
    motion = ground_motion(record)
    mixed = np.array(matrix, dtype=float) @ motion.samples
    channels = (
        Channel(id_, (Segment(motion.start, motion.rate, row),))
        for id_, row in zip(motion.channels, mixed, strict=True)
        if id_
    )
    return replace(record, channels=tuple(channels))


def with_late_picks(events, station, late_ns):
    """`late_ns` gives the error for an event's number and a pick."""

    def moved(number, pick):
        return replace(pick, time=pick.time + round(late_ns(number, pick))) if pick.station_id == station else pick

    return [replace(event, picks=tuple(moved(n, pick) for pick in event.picks)) for n, event in enumerate(events)]
