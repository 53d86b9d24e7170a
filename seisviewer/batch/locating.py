"""Locates the events of a pick file, and measures their magnitudes."""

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
from seisviewer.pipeline.event import measure
from seisviewer.pipeline.setup import Setup


class Located(NamedTuple):
    """With a `reason`, the event could not be located, and is as it came."""

    event: Event
    reason: str = ""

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
    for done, event in enumerate(match_picks(list(events), inputs.waveforms)):
        progress(done / len(events), event.name)
        try:
            event = solution.located(event, setup, solution.fixed_depth_km(event) if depth_km is None else depth_km)
        except CannotLocate as error:
            results.append(Located(event, str(error)))
            continue
        waveforms = SkipDamagedRecords(inputs.waveforms_of(event))
        event = measure(event, waveforms, setup).applied_to(event, setup)
        inputs.report.extend(waveforms.faults)
        results.append(Located(event))
    return results
