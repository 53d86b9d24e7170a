"""Locates the events of a pick file, and measures their magnitudes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from seisviewer.batch.damaged_records import SkipDamagedRecords
from seisviewer.batch.inputs import Inputs
from seisviewer.formats.matching.picks import match_picks
from seisviewer.location.locator import CannotLocate
from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.pipeline import solution
from seisviewer.pipeline.event import Measurement, measure
from seisviewer.pipeline.reliability import (
    StationUse,
    has_too_few_stations,
    magnitude_basis,
    origin_doubts,
    replacement_warning,
)
from seisviewer.pipeline.setup import Setup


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
        """With nothing but this run's origin and magnitude, so that a table does not pass off older ones as new."""
        if self.reason:
            return replace(self.event, origins=(), magnitudes=())
        ours = tuple(each for each in self.event.magnitudes if each.method == OWN_METHOD)
        return replace(self.event, origins=self.event.origins[:1], magnitudes=ours)


def locate_events(
    events: Sequence[Event], inputs: Inputs, setup: Setup, depth_km: float | None, progress: Progress = no_progress
) -> list[Located]:
    """Waveform files that turn out to be damaged join the report of `inputs`."""
    results = []
    for done, given in enumerate(match_picks(list(events), inputs.waveforms)):
        progress(done / len(events), given.name)
        try:
            event = solution.located(given, setup, solution.fixed_depth_km(given) if depth_km is None else depth_km)
        except CannotLocate as error:
            results.append(Located(given, str(error)))
            continue
        waveforms = SkipDamagedRecords(inputs.waveforms_of(event))
        measurement = measure(event, waveforms, setup)
        event = measurement.applied_to(event, setup)
        inputs.report.extend(waveforms.faults)
        results.append(Located(event, "", _findings(event, measurement, setup), replacement_warning(given, event)))
    return results


def _findings(event: Event, measurement: Measurement, setup: Setup) -> tuple[str, ...]:
    origin, magnitude = event.origins[0], solution.own_magnitude(event)
    findings, use = origin_doubts(origin), StationUse.of(event, origin, setup.stations)
    if use.unplaced:
        findings.append(f"located from {use}")
    if magnitude and has_too_few_stations(magnitude):
        findings.append(f"ML {magnitude.value:z.1f} rests on {magnitude_basis(magnitude)} to trust")
    elif measurement.unmeasured and not magnitude:
        reason, count = Counter(measurement.unmeasured.values()).most_common(1)[0]
        findings.append(f"no ML, since every station is left out ({count} of {len(measurement.unmeasured)}: {reason})")
    return tuple(findings)
