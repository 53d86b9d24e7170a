"""From continuous waveforms to named, located and measured events."""

from collections.abc import Iterator
from dataclasses import replace

from seisviewer.association.detection.detect import EventFinder
from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.formats.report import ReportLine
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.times import Span, clock_time
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup


def detect(
    waveforms: Waveforms,
    setup: Setup,
    settings: DetectionSettings,
    *,
    span: Span | None = None,
    progress: Progress = no_progress,
    report: list[ReportLine] | None = None,
) -> Iterator[Event]:
    """Events as they are found, by first pick. With `span`, only those whose first pick lies in it.

    Where the picker raises, the station counts as not recording and gets a line in `report`. With no report, it raises.
    """
    yield from Detection(waveforms, setup, settings, report).events(span, progress)


class Detection:
    """`detect`, for one span after another. Neighbouring spans share the work on their margins."""

    def __init__(
        self, waveforms: Waveforms, setup: Setup, settings: DetectionSettings, report: list[ReportLine] | None
    ) -> None:
        def note_failure(station: StationId, cause: str) -> None:
            line = ReportLine(str(station), False, f"the {settings.method} picker failed: {cause}")
            if report is not None and line not in report:
                report.append(line)

        data = ContinuousData(waveforms, setup.stations, None if report is None else note_failure)
        self._waveforms, self._setup, self._finder = waveforms, setup, EventFinder(data, setup.model, settings)

    def events(self, span: Span | None, progress: Progress = no_progress) -> Iterator[Event]:
        for found in self._finder.events(span, progress):
            event, estimate = process_event(found, self._waveforms, self._setup).event, found.origins[0]
            # A Wadati line gives a time without a place. A place that its own picks do not bear out is no event.
            if origin := event.origin or (None if estimate.epicentre else estimate):
                name = clock_time(origin.time, date=True).translate(str.maketrans(" .", "--", "-:"))
                yield replace(event, name=name, origins=(origin,))
