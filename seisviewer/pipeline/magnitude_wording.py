"""Magnitudes and their stations in the words that the window, the commands and reports share."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from seisviewer.formats.report import counted
from seisviewer.model.codes import StationId
from seisviewer.model.event import OTHER_SETUP_METHOD, OWN_METHOD, Event, Magnitude
from seisviewer.model.pick import Status
from seisviewer.pipeline.magnitudes import own_magnitude, station_estimates
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.wording import significant
from seisviewer.source.duration_magnitude import station_codas
from seisviewer.source.moment_magnitude import corner_text
from seisviewer.source.network_magnitude import DROPPED, MIN_STATIONS, ML, MW

_NO_PLATEAU = "the corner may lie below the usable band"


class StationRow(NamedTuple):
    """`reading` is the amplitude in mm for ML, the corner frequency in Hz for Mw, and the duration in s for Md.

    `note` says why the station is left out, or why its `value` is only a lower bound.
    """

    station: StationId
    value: float | None
    is_lower_bound: bool = False
    reading: str = ""
    note: str = ""


def whose(magnitude: Magnitude) -> str:
    """Who computed it, or failing that, where it came from."""
    if magnitude.method in (OWN_METHOD, OTHER_SETUP_METHOD):
        return "ours" if magnitude.method == OWN_METHOD else "ours, with another set-up"
    return magnitude.agency or (f"from {magnitude.file}" if magnitude.file else "imported")


def station_rows(
    event: Event, kind: str, setup: Setup, unmeasured_ml: Mapping[StationId, str] | None = None
) -> list[StationRow]:
    """For one of our own kinds. The reasons for ML are not stored, so they come from its `Measurement`."""
    if kind == ML:
        return _ml_rows(event, unmeasured_ml or {})
    estimates = station_estimates(event, kind, setup)
    if kind == MW:
        readings = {fit.channel.station_id: (corner_text(fit), _NO_PLATEAU) for fit in event.spectral_fits}
    else:
        codas = station_codas(event.generic_amplitudes).items()
        readings = {id_: (f"{'> ' * bool(coda.remark)}{coda.value:.1f}", coda.remark) for id_, coda in codas}
    return [
        *(StationRow(each.station, each.value, False, readings[each.station][0]) for each in estimates.values),
        *(StationRow(each.station, each.value, True, *readings[each.station]) for each in estimates.lower_bounds),
        *(StationRow(id_, None, False, readings[id_][0], reason) for id_, reason in estimates.left_out.items()),
        *(StationRow(each.station, None, note=each.reason) for each in event.unmeasured if each.kind == kind),
    ]


def _ml_rows(event: Event, unmeasured: Mapping[StationId, str]) -> list[StationRow]:
    magnitude = own_magnitude(event)
    values = {each.station: each.value for each in magnitude.stations} if magnitude else {}
    rows = {id_: StationRow(id_, None, note=reason) for id_, reason in unmeasured.items()}
    for largest in sorted(event.amplitudes, key=lambda each: each.millimetres):
        id_ = largest.channel.station_id
        note = "" if id_ in values else DROPPED if largest.status is Status.REJECTED else unmeasured.get(id_, "")
        rows[id_] = StationRow(id_, values.get(id_), False, significant(largest.millimetres, 3), note)
    return list(rows.values())


def why_none(event: Event, kind: str, setup: Setup, unmeasured_ml: Mapping[StationId, str] | None = None) -> str:
    """Why the event has no magnitude of this kind of ours, with a lower bound if there is one."""
    if not (event.origin and event.origin.epicentre):
        return f"no {kind}, since the event is not located"
    rows = station_rows(event, kind, setup, unmeasured_ml)
    if not (notes := Counter(row.note for row in rows if row.note)) and (len(rows) != 1 or kind == ML):
        return "no ML, since there are no amplitudes" if kind == ML and not rows else f"{kind} has not been measured"
    if kind != ML and (bound := station_estimates(event, kind, setup).at_least) is not None:
        reason, count = Counter(row.note for row in rows if row.is_lower_bound).most_common(1)[0]
        return f"{kind} is at least {math.floor(10 * bound) / 10:z.1f}, since at {counted(count, 'station')} {reason}"
    commonest = " ({1} of {2}: {0})".format(*notes.most_common(1)[0], len(rows)) if notes else ""
    if any(row.value is not None for row in rows):
        return f"no {kind}, since it takes {MIN_STATIONS} stations and only one gives a value{commonest}"
    return f"no {kind}, since every station is left out{commonest}"
