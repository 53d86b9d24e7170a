"""`seisviewer locate`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace

from seisviewer.batch.inputs import Inputs, read_inputs
from seisviewer.batch.locating import is_only_to_measure, locate_events
from seisviewer.cli import options
from seisviewer.cli.console import aligned, print_line, progress_bar, warn
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import (
    Output,
    add_events_table,
    add_output,
    check_distinct,
    check_writable,
    events_table,
    named_inputs,
)
from seisviewer.cli.settings import add_settings, with_settings
from seisviewer.formats.report import counted
from seisviewer.formats.velocity_models import write_model
from seisviewer.location.velocity_fit import CannotFit, VelocityFit, fit_velocities
from seisviewer.model.errors import FileError
from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.times import clock_time
from seisviewer.pipeline.magnitudes import own_magnitude
from seisviewer.pipeline.mechanism import for_export
from seisviewer.pipeline.setup import Setup
from seisviewer.source.duration_magnitude import LEE
from seisviewer.source.magnitude_scale import HUTTON_BOORE
from seisviewer.source.network_magnitude import MD, OWN_KINDS

_SCALE = {"spreading": "--ml-spreading", "attenuation": "--ml-attenuation", "constant": "--ml-constant"}
_MD_SCALE = {"intercept": "--md-constant", "duration_factor": "--md-duration", "distance_factor": "--md-distance"}
_HEADINGS = (
    *("event", "time (UTC)", "latitude", "longitude", "depth km", "ML", "RMS s", "gap °", "± km", "picks"),
    *("± depth km", "stations", "ML stations", "Mw", "Md"),
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("picks", type=options.path, metavar="PICKS", help="a pick file, a review or a folder")
    parser.add_argument("paths", nargs="*", type=options.path, metavar="WAVEFORMS", help="for the magnitudes")
    options.add_network(parser)
    add_output(parser, required=False)
    add_events_table(parser)
    parser.add_argument(
        "--fixed-depth", type=options.number(float, -10, 800), metavar="KM", help="hold the depth, below sea level"
    )
    parser.add_argument(
        "--fit-model",
        type=options.path,
        metavar="OUT.csv",
        help="first fit the model's velocities to the picks, write the result here, and locate in it",
    )
    add_settings(parser, "local magnitude scale", HUTTON_BOORE, _SCALE)
    add_settings(parser, "duration magnitude scale, which is regional", LEE, _MD_SCALE)


def run(arguments: Namespace) -> int:
    protected, paths = named_inputs(arguments), [arguments.picks, *arguments.paths]
    check_distinct(arguments.output, arguments.events, arguments.fit_model)
    output = Output(arguments.output, arguments.format, protected) if arguments.output else None
    table = events_table(arguments.events, protected)
    if arguments.fit_model:
        check_writable(arguments.fit_model, protected)
    with progress_bar() as progress:
        inputs = read_inputs(paths, *options.network(arguments), progress=progress)
    events = _events(arguments, inputs)
    scale = with_settings(inputs.setup.scale, arguments, _SCALE)
    setup = inputs.setup if scale == inputs.setup.scale else replace(inputs.setup, scale=scale.set_by_hand())
    if (duration_scale := with_settings(setup.duration_scale, arguments, _MD_SCALE)) != setup.duration_scale:
        setup = replace(setup, duration_scale=duration_scale)
    if not any(station.position for station in setup.stations):
        raise FileError(arguments.stations or arguments.picks, "has no station coordinates; name them with --stations")
    fit = _fit(arguments, events, setup) if arguments.fit_model else None
    setup = replace(setup, model=fit.model) if fit else setup
    with progress_bar() as progress:
        results = locate_events(events, inputs, setup, arguments.fixed_depth, progress)
    failed = [result for result in results if result.reason]
    if len(failed) == len(results):
        raise FileError(arguments.picks, f"no event can be located; {failed[0].event.name}: {failed[0].reason}")
    kept = sum(not (result.reason or result.event.picks) for result in results)
    summary = [f"Located {len(results) - len(failed) - kept:,} of {counted(len(results), 'event')}."]
    if any(own_magnitude(result.event, MD) for result in results) and setup.duration_scale == LEE:
        summary.append(f"Md is on the scale of {LEE.name}; the --md options set your region's.")
    if fit:
        write_model(fit.model, arguments.fit_model)
        change = f"RMS from {fit.rms_before_s:.3f} to {fit.rms_after_s:.3f} s over {counted(fit.events, 'event')}"
        summary.append(f"{arguments.fit_model}: Vp/Vs {fit.vp_vs:.3f}, {change}")
    if output:
        located = [result.event for result in results]
        # Those that the events came with no longer hold.
        if inputs.has_review or any(one.method == OWN_METHOD for event in events for one in event.mechanisms):
            located = for_export(located, output.format, setup)
        notes = output.write(located, setup, inputs.files, inputs.waveforms, sources=inputs.sources)
        summary += (f"{output.path}: {note}" for note in notes)
    if table:
        table.write([result.own for result in results], setup)
    for line in (*(() if output or table else _table([r.own for r in results if not r.reason])), *summary):
        print_line(line)
    for result in results:
        for finding in result.findings:
            print_line(f"{result.event.name}: {finding}")
        if result.warning:
            warn(f"{arguments.picks}: {result.event.name}: {result.warning}")
    for result in failed:
        warn(f"{arguments.picks}: {result.event.name} is not located: {result.reason}")
    return Faults(paths, inputs.report).tell()


def _events(arguments: Namespace, inputs: Inputs) -> list[Event]:
    """Those of PICKS alone, since the waveforms' headers may hold other picks, each with its stretch of waveforms."""
    own = read_inputs([arguments.picks], linked=False) if arguments.paths else inputs
    if not any(event.picks or is_only_to_measure(event, inputs) for event in own.events):
        raise Faults([arguments.picks], own.report).failure("holds no picks")
    spans = {event.name: event.span for event in inputs.events}
    return [replace(event, span=event.span or spans.get(event.name)) for event in own.described_events]


def _fit(arguments: Namespace, events: Sequence[Event], setup: Setup) -> VelocityFit:
    try:
        with progress_bar() as progress:
            return fit_velocities(events, setup.stations, setup.model, progress=progress)
    except CannotFit as error:
        raise FileError(arguments.picks, f"--fit-model {error}") from error


def _table(events: Sequence[Event]) -> Iterator[str]:
    if all(places := [event.origins[0].grid_m for event in events]):
        rows = (
            (*row[:2], *(f"{m:z.2f}" for m in at), *row[5:]) for row, at in zip(map(_row, events), places, strict=True)
        )
        return aligned([(*_HEADINGS[:2], "x m", "y m", "z m", *_HEADINGS[5:]), *rows])
    return aligned([_HEADINGS, *map(_row, events)])


def _row(event: Event) -> tuple[str, ...]:
    origin = event.origins[0]
    ml, mw, md = (own_magnitude(event, kind) for kind in OWN_KINDS)
    figures = (
        (origin.latitude, 4),
        (origin.longitude, 4),
        (origin.depth_km, 1),
        (ml.value if ml else None, 1),
        (origin.rms_s, 2),
        (origin.gap_deg, 0),
        (origin.ellipse.major_km if origin.ellipse else None, 1),
        (sum(bool(arrival.weight) for arrival in origin.arrivals), 0),
        (origin.depth_error_km, 1),
        (origin.used_stations, 0),
        (len(ml.stations) if ml else None, 0),
        (mw.value if mw else None, 1),
        (md.value if md else None, 1),
    )
    cells = ("-" if value is None else f"{value:z.{decimals}f}" for value, decimals in figures)
    return event.name, clock_time(origin.time, date=True), *cells
