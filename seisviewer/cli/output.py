"""Where a command's results go. Checked before the work starts, so that none of it is wasted."""

import os
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from seisviewer.batch.review_file import check_replaceable, write_review
from seisviewer.batch.streaming import write_streamed
from seisviewer.cli import options
from seisviewer.formats.atomic import refuse_inputs, refuse_review
from seisviewer.formats.picks.events_csv import EVENTS_CSV
from seisviewer.formats.picks.format import Export, PickFit
from seisviewer.formats.picks.registry import FORMATS, format_for
from seisviewer.formats.picks.selection import Selection
from seisviewer.formats.review_header import SUFFIX, is_review
from seisviewer.formats.runs.folder import RunRequest, check_run_folder, write_run
from seisviewer.formats.runs.registry import RUN_TITLES
from seisviewer.formats.sources import SourceFile
from seisviewer.formats.walking import list_files
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.progress import no_progress
from seisviewer.pipeline.setup import Setup
from seisviewer.review.links import inputs_of
from seisviewer.review.pick_fits import pick_fits


def add_output(parser: ArgumentParser, *, required: bool = True) -> None:
    about = f"the file to write; its extension tells the format, and {SUFFIX} makes a review"
    parser.add_argument("-o", "--output", required=required, type=options.path, metavar="OUT", help=about)
    parser.add_argument("--format", metavar="NAME", help=f"one of {', '.join([*FORMATS, *RUN_TITLES])}")


def add_events_table(parser: ArgumentParser) -> None:
    parser.add_argument("--events", type=options.path, metavar="EVENTS.csv", help="also write one row an event")


def named_inputs(arguments: Namespace) -> list[Path]:
    """With all that the reviews among them were made from."""
    flagged = (getattr(arguments, name, None) for name in ("picks", "stations", "model", "corrections"))
    named = [*arguments.paths, *filter(None, flagged)]
    return [*named, *(file for path in named if is_review(path) for file in inputs_of(path))]


def check_writable(path: Path, inputs: Sequence[Path], *, folder: bool = False, review: bool = False) -> None:
    if path.exists():
        if path.is_dir() != folder or not (folder or path.is_file()):
            raise FileError(
                path, "is a folder" if path.is_dir() else f"is not {'a folder' if folder else 'an ordinary file'}"
            )
        if not folder:
            refuse_inputs(path, list_files(inputs, [], no_progress))
        if not os.access(path, os.W_OK):
            raise FileError(path, "is read-only")
        if not review:
            refuse_review(path)
    parent = path if path.is_dir() else path.resolve().parent
    if not parent.is_dir():
        raise FileError(path, "its folder does not exist")
    try:
        tempfile.TemporaryFile(dir=parent).close()
    except OSError as error:
        raise FileError(path, cause_of(error)) from error


def check_distinct(*paths: Path | None) -> None:
    seen = set()
    for path in filter(None, paths):
        if path.resolve() in seen:
            raise FileError(path, "is named for two outputs")
        seen.add(path.resolve())


class Output:
    """A pick file of a `format`, a folder for a `run` of another program, or a review."""

    def __init__(self, path: Path, format_name: str | None, inputs: Sequence[Path]) -> None:
        self.path, self._inputs = path, inputs
        self.is_review = path.suffix.lower() == SUFFIX and not format_name
        self.run = next((name for name in RUN_TITLES if name == (format_name or "").lower()), "")
        self.format = None if self.is_review or self.run else format_for(path, format_name, others=RUN_TITLES)
        self.needs_samples = bool(self.format and self.format.writes_folder)
        check_writable(path, inputs, folder=self.needs_samples or bool(self.run), review=self.is_review)
        if self.is_review:
            check_replaceable(path)
        if self.run:
            check_run_folder(path, self.run)

    def write(
        self,
        events: Collection[Event],
        setup: Setup,
        files: Sequence[Path] = (),
        waveforms: Archive | None = None,
        selection: Selection = Selection.EVERYTHING,
        sources: Sequence[SourceFile] = (),
        fits: Mapping[str, Mapping[str, PickFit]] | None = None,
    ) -> list[str]:
        """`files` hold the events' waveforms, and `sources` their picks. Returns notes on what the format left out."""
        if self.run:
            return write_run(list(events), self.path, RunRequest(self.run, setup.stations, setup.model, selection))
        if self.format is None:
            linked = {os.path.abspath(file) for file in files}
            read = list_files(self._inputs, [], no_progress)
            others = [file for file in read if os.path.abspath(file) not in linked and not is_review(file)]
            write_review(self.path, events, setup, files, others, sources)
            return []
        inputs = list_files(self._inputs, [], no_progress) if self.needs_samples else self._inputs

        def fits_of(event: Event) -> Mapping[str, PickFit]:
            return (fits or {}).get(event.id) or pick_fits(setup, event)

        export = Export(self.path, setup.stations, waveforms, protected=(*inputs, *files), fits=fits_of)
        return write_streamed(events, self.format, export, selection)


def events_table(path: Path | None, inputs: Sequence[Path]) -> Output | None:
    return Output(path, EVENTS_CSV.name, inputs) if path else None
