"""Locates the events of a pick file, and measures their magnitudes."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from seisviewer.batch.damaged_records import SkipDamagedRecords
from seisviewer.batch.inputs import Inputs
from seisviewer.formats.matching.picks import match_picks
from seisviewer.location.locator import CannotLocate
from seisviewer.model.codes import StationId
from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.pipeline import solution
from seisviewer.pipeline.event import measure
from seisviewer.pipeline.magnitude_wording import station_rows, why_none
from seisviewer.pipeline.magnitudes import own_magnitude
from seisviewer.pipeline.mw_and_md import neighbourhood, with_mw_and_md
from seisviewer.pipeline.reliability import (
    StationUse,
    has_too_few_stations,
    magnitude_basis,
    origin_doubts,
    replacement_warning,
)
from seisviewer.pipeline.setup import Setup
from seisviewer.source.network_magnitude import OWN_KINDS


class Located(NamedTuple):
    """With a `reason`, the event could not be located, and is as it came.

    `findings` say how far to trust the result, and `warning` that it displaced a better origin.
    """

    event: Event
    reason: str = ""
    findings: tuple[str, ...] = ()
    warning: str = ""

    @property
    def own(self) -> Event:
        """With nothing but this run's origin and magnitudes, so that a table does not pass off older ones as new."""
        if self.reason:
            return replace(self.event, origins=(), magnitudes=())
        ours = tuple(each for each in self.event.magnitudes if each.method == OWN_METHOD)
        return replace(self.event, origins=self.event.origins[:1], magnitudes=ours)


def locate_events(
    events: Sequence[Event], inputs: Inputs, setup: Setup, depth_km: float | None, progress: Progress = no_progress
) -> list[Located]:
    """An event with an origin and no picks keeps that origin, and is measured there if there are waveforms.

    Waveform files that turn out to be damaged join the report of `inputs`.
    """
    results, reasons = [], {}
    stages = 2 if inputs.waveforms.extents else 1
    for done, given in enumerate(match_picks(list(events), inputs.waveforms)):
        progress(done / len(events) / stages, given.name)
        try:
            event = given if is_only_to_measure(given, inputs) else _located(given, setup, depth_km)
        except CannotLocate as error:
            results.append(Located(given, str(error)))
            continue
        with _waveforms(event, inputs) as waveforms:
            measurement = measure(event, waveforms, setup)
        event, reasons[done] = measurement.applied_to(event, setup), measurement.unmeasured
        results.append(Located(event, warning=replacement_warning(given, event)))
    # Mw and Md come last, since they need to know where the other events' waves are, and how large.
    by_time = sorted((result.event for result in results if result.event.time is not None), key=_time)
    for done, unmeasured_ml in reasons.items():
        event = results[done].event
        if inputs.waveforms.extents:
            near = neighbourhood(_time(event))
            progress((1 + done / len(events)) / stages, event.name)
            others = by_time[bisect_left(by_time, near.start, key=_time) : bisect_left(by_time, near.end, key=_time)]
            with _waveforms(event, inputs) as waveforms:
                event = with_mw_and_md(event, waveforms, setup, others)
        results[done] = results[done]._replace(event=event, findings=_findings(event, unmeasured_ml, setup))
    return results


def is_only_to_measure(event: Event, inputs: Inputs) -> bool:
    return not event.picks and solution.imported_origin(event) is not None and bool(inputs.waveforms.extents)


def _located(event: Event, setup: Setup, depth_km: float | None) -> Event:
    return solution.located(event, setup, solution.fixed_depth_km(event) if depth_km is None else depth_km)


def _time(event: Event) -> int:
    return event.time or 0


@contextmanager
def _waveforms(event: Event, inputs: Inputs) -> Iterator[Waveforms]:
    waveforms = SkipDamagedRecords(inputs.waveforms_of(event))
    yield waveforms
    inputs.report.extend(fault for fault in waveforms.faults if fault not in inputs.report)


def _findings(event: Event, unmeasured_ml: Mapping[StationId, str], setup: Setup) -> tuple[str, ...]:
    origin = event.origins[0]
    findings, use = origin_doubts(origin), StationUse.of(event, origin, setup.stations)
    if not event.picks:
        findings.append("no picks, so the origin is the imported one")
    if use.unplaced:
        findings.append(f"located from {use}")
    for kind in OWN_KINDS:
        magnitude = own_magnitude(event, kind)
        if magnitude and has_too_few_stations(magnitude):
            findings.append(f"{kind} {magnitude.value:z.1f} rests on {magnitude_basis(magnitude)} to trust")
        elif not magnitude and station_rows(event, kind, setup, unmeasured_ml):
            findings.append(why_none(event, kind, setup, unmeasured_ml))
    return tuple(findings)
