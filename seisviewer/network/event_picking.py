"""Picks one event on every station."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.model.codes import StationId
from seisviewer.model.errors import cause_of
from seisviewer.model.event import Origin
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Record
from seisviewer.model.station import Stations
from seisviewer.model.velocity import VelocityModel
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.registry import run_method

_NO_STATIONS = Stations()


@dataclass(frozen=True, slots=True)
class EventPicks:
    """`skipped` gives, by station and phase, why there is no pick."""

    picks: tuple[Pick, ...] = ()
    skipped: dict[StationId, dict[str, str]] = field(default_factory=dict)
    origin: Origin | None = None


def pick_event(
    records: Sequence[Record],
    stations: Stations = _NO_STATIONS,
    model: VelocityModel | None = None,
    *,
    method: str = "auto",
    variant: Variant = Variant.TUNED,
    preset: Preset | None = None,
    origin: Origin | None = None,
    progress: Progress = no_progress,
) -> EventPicks:
    """At most one P and one S a station."""
    picks: list[Pick] = []
    skipped: dict[StationId, dict[str, str]] = {}
    for done, record in enumerate(records):
        progress(done / len(records), str(record.station))
        try:
            station = stations.find(record.station, record.span.start if record.span else None)
            result = run_method(method, ground_motion(record, station), variant, preset)
        except Exception as error:
            skipped[record.station] = dict.fromkeys("PS", cause_of(error))
            continue
        picks += result.picks
        if result.skipped:
            skipped[record.station] = dict(result.skipped)
    return EventPicks(tuple(picks), skipped)
