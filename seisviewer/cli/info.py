"""`seisviewer info`."""

from argparse import ArgumentParser, Namespace
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from pathlib import Path

from seisviewer.batch.inputs import Inputs, read_inputs
from seisviewer.calibration.wording import summary_text
from seisviewer.cli import options
from seisviewer.cli.console import Exit, print_line, progress_bar, warn
from seisviewer.cli.faults import Faults
from seisviewer.formats.classwork_header import Classwork, classwork_of
from seisviewer.formats.report import ReportLine, counted
from seisviewer.model.codes import StationId
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.record import Extent
from seisviewer.model.station import Stations
from seisviewer.model.times import Span, clock_time, enclosing
from seisviewer.teaching.classwork.exercise_file import read_exercise
from seisviewer.teaching.classwork.hand_in import read_hand_in
from seisviewer.teaching.classwork.making import summary_of


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    options.add_network(parser)


def run(arguments: Namespace) -> int:
    classwork = {path: line for path in arguments.paths if (line := _classwork(path))}
    with progress_bar() as progress:
        data = [path for path in arguments.paths if path not in classwork]
        inputs = read_inputs(data, *options.network(arguments), progress=progress)
    inputs.report.extend(classwork.values())
    faults = Faults(arguments.paths, inputs.report)
    for line in inputs.report:
        print_line(f"{'warning' if line.warning else 'read   ' if line.read else 'skipped'}  {line}")
    if not any(line.read for line in inputs.report):
        raise faults.failure("holds nothing that can be read")
    for text in _summary(inputs):
        print_line(text)
    for line in (bad := faults.bad_inputs()):
        warn(line)
    return Exit.SOME_INPUTS_BAD if bad else Exit.DONE


def _classwork(path: Path) -> ReportLine | None:
    """What an exercise or a hand-in holds. None for any other file."""
    kind = classwork_of(path)
    try:
        if kind is Classwork.EXERCISE:
            exercise = read_exercise(path)
            answers = "with" if exercise.has_answers else "without"
            return ReportLine(
                str(path), True, f"Exercise “{exercise.title}”: {summary_of(exercise)}, {answers} answers"
            )
        if kind is Classwork.HAND_IN:
            work = read_hand_in(path)
            holds = f"{counted(work.pick_count, 'pick')} by {work.student}"
            return ReportLine(str(path), True, f"Hand-in for “{work.exercise_title}”: {holds}")
    except FileError as error:
        return ReportLine(str(path), False, error.cause)
    return None


def _summary(inputs: Inputs) -> Iterator[str]:
    recorded: dict[StationId, list[Extent]] = {}
    for extent in inputs.waveforms.extents:
        recorded.setdefault(extent.channel.station_id, []).append(extent)
    stations = inputs.setup.stations
    if span := enclosing([extent.span for extent in inputs.waveforms.extents]):
        yield from ("", f"Waveforms: {counted(len(recorded), 'station')}, {_period(span)} UTC")
        yield from (f"  {id_!s:<10}  {_station(id_, own, stations)}" for id_, own in recorded.items())
    if stations:
        placed = {station.id for station in stations if station.position}
        yield from ("", f"Metadata: coordinates for {counted(len(placed), 'station')}")
    if inputs.has_model:
        yield from ("", f"Model: {inputs.setup.model.name}, {counted(len(inputs.setup.model.layers), 'layer')}")
    if inputs.setup.corrections:
        yield from ("", f"Corrections: {summary_text(inputs.setup.corrections)}")
    if inputs.events:
        times = {id_: _RecordedTimes(own) for id_, own in recorded.items()}
        picks = sum(len(event.picks) for event in inputs.events)
        yield from ("", f"Events: {len(inputs.events):,}, with {counted(picks, 'pick')}")
        yield from (f"  {event.name}  {_event(event, times)}" for event in inputs.events)


def _period(span: Span) -> str:
    return f"{clock_time(span.start, 0, date=True)} to {clock_time(span.end, 0, date=True)}"


def _station(id_: StationId, extents: list[Extent], stations: Stations) -> str:
    channels = {extent.channel: extent.span.start for extent in extents}
    site = stations.find(id_, extents[0].span.start)
    infos = (site.channel_info(channel, time) for channel, time in channels.items()) if site else ()
    parts = [
        " ".join(".".join(filter(None, channel[2:])) for channel in channels),
        f"{', '.join(dict.fromkeys(f'{extent.rate:g}' for extent in extents))} Hz",
        f"in {len(extents):,} pieces" if len(extents) > len(channels) else "",
        "{:z.4f}° {:z.4f}°".format(*site.position) if site and site.position else "no coordinates",
        "response" if any(info and info.response for info in infos) else "no response",
    ]
    return "  ".join(filter(None, parts))


class _RecordedTimes:
    def __init__(self, extents: list[Extent]) -> None:
        spans = sorted(extent.span for extent in extents)
        self._starts, self._ends = [span.start for span in spans], list(accumulate((span.end for span in spans), max))

    def __contains__(self, time: int) -> bool:
        return (begun := bisect_right(self._starts, time)) > 0 and time < self._ends[begun - 1]


def _event(event: Event, recorded: dict[StationId, _RecordedTimes]) -> str:
    def has_trace(station: StationId, time: int) -> bool:
        return station in recorded and time in recorded[station]

    traceless = sum(not has_trace(pick.station_id, pick.time) for pick in event.picks) if recorded else 0
    origin, magnitude = event.origin, event.magnitude
    parts = [
        "" if event.time is None else clock_time(event.time, date=True),
        counted(len(event.picks), "pick") + (f" ({traceless:,} with no trace)" if traceless else ""),
        "{:z.4f}° {:z.4f}°".format(*origin.epicentre) if origin and origin.epicentre else "",
        f"{origin.depth_km:z.1f} km" if origin and origin.depth_km is not None else "",
        f"{magnitude.kind or 'M'} {magnitude.value:z.1f}" if magnitude else "",
    ]
    return "  ".join(filter(None, parts))
