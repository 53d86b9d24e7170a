"""`seisviewer detect`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from seisviewer.association.detection.settings import PRESETS, DetectionSettings
from seisviewer.batch.detection import Detector, detect_in_archive
from seisviewer.batch.disk_index import DiskIndex
from seisviewer.batch.inputs import read_inputs
from seisviewer.cli import options
from seisviewer.cli.console import print_line, progress_bar
from seisviewer.cli.faults import Faults
from seisviewer.cli.output import add_events_table, add_output
from seisviewer.cli.running import Run
from seisviewer.cli.settings import add_settings, with_settings
from seisviewer.cli.time_span import add_span, span_of
from seisviewer.formats.review_header import is_review
from seisviewer.formats.sds import is_sds, sds_files
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.times import Span
from seisviewer.picking.registry import find_method

_GENERAL = {
    "association": "--association",
    "min_stations": "--min-stations",
    "min_score": "--min-score",
    "chunk_minutes": "--chunk-minutes",
}
_COINCIDENCE = {
    "low_hz": "--low-hz",
    "high_hz": "--high-hz",
    "short_s": "--sta",
    "long_s": "--lta",
    "threshold": "--threshold",
    "min_triggers": "--min-triggers",
    "window_s": "--window",
}
_NEIGHBOURHOOD_S = 3600.0


def add_arguments(parser: ArgumentParser) -> None:
    options.add_paths(parser)
    add_output(parser)
    add_events_table(parser)
    options.add_network(parser)
    add_span(parser, "the earliest first pick", "first picks come before this")
    parser.add_argument("--preset", choices=list(PRESETS), default="default", help="what the settings start from")
    options.add_method(parser, None)
    options.add_workers(parser)
    add_settings(parser, "settings", DetectionSettings(), _GENERAL)
    add_settings(parser, "settings of association by coincidence", DetectionSettings(), _COINCIDENCE)


def run(arguments: Namespace) -> int:
    settings = with_settings(PRESETS[arguments.preset], arguments, _GENERAL | _COINCIDENCE)
    if arguments.method is not None:
        settings = replace(settings, method=find_method(arguments.method).name, thesis_picker=False)
    if 0 < settings.high_hz <= settings.low_hz:
        raise SeisViewerError(f"--low-hz ({settings.low_hz:g}) must be below --high-hz ({settings.high_hz:g})")
    span, batch = span_of(arguments), Run(arguments)
    reviews = list(filter(is_review, arguments.paths))
    with progress_bar() as progress:
        index = DiskIndex(
            list(_narrowed([path for path in arguments.paths if path not in reviews], span)), span, progress
        )
    with closing(index):
        inputs = read_inputs([*reviews, *index.describing], *options.network(arguments), linked=False)
        faults = Faults(arguments.paths, [*index.report, *inputs.report])
        if not index.sections:
            raise faults.failure("holds no waveforms" + (" between --start and --end" if span else ""))
        setup = inputs.setup
        detector = Detector(setup, settings, batch.writes_fits)
        with batch.journal(index.files, "detect", span, setup, settings) as journal:
            with progress_bar() as progress:
                detect_in_archive(index, detector, batch.workers, journal.add, after=journal.mark, progress=progress)
            for outcome in journal.outcomes():
                faults.add(outcome.report)
            summary = batch.write(journal, setup, index.files)
    for line in summary:
        print_line(line)
    return faults.tell()


def _narrowed(paths: Sequence[Path], span: Span | None) -> Iterator[Path]:
    """Of an SDS archive, only the day files near `span` are opened, with whatever lies beside its year folders."""
    for path in paths:
        if span and is_sds(path):
            yield from sds_files(path, span.padded(_NEIGHBOURHOOD_S, _NEIGHBOURHOOD_S))
            yield from sorted(each for each in path.iterdir() if not (each.name.isdigit() or each.name.startswith(".")))
        else:
            yield path
