"""The part that `pick` and `detect` share: workers, the journal, and writing what it holds."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from seisviewer.batch.cores import available_cores, keep_freed_memory
from seisviewer.batch.journal import Journal, run_key
from seisviewer.batch.workers import Workers
from seisviewer.cli.console import BadInputs, print_line
from seisviewer.cli.output import Output, check_distinct, events_table, named_inputs
from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.report import counted
from seisviewer.formats.walking import list_files
from seisviewer.model.progress import no_progress
from seisviewer.pipeline.setup import Setup


class Run:
    """Making one checks the outputs."""

    def __init__(self, arguments: Namespace) -> None:
        self._inputs = named_inputs(arguments)
        check_distinct(arguments.output, arguments.events)
        self._output = Output(arguments.output, arguments.format, self._inputs)
        self._table = events_table(arguments.events, self._inputs)
        self.workers = Workers(arguments.jobs or available_cores(), arguments.scheduler, may_fork=True)
        self.writes_fits = bool(self._output.format and self._output.format.writes_fits)
        keep_freed_memory()

    @contextmanager
    def journal(self, files: Sequence[Path], *settings: object) -> Iterator[Journal]:
        """Kept if the block fails with work done. `files` are read beside those named, as a review's waveforms are."""
        every = list_files([*self._inputs, *files], [], no_progress)
        journal = Journal(self._output.path, run_key(every, [str(path) for path in self._inputs], *settings))
        keep = False
        try:
            if journal.mark is not None:
                print_line(f"Resuming an interrupted run, with {counted(len(journal), 'event')} done.")
            yield journal
        except BaseException as error:
            if keep := journal.mark is not None and not isinstance(error, BadInputs):
                error.add_note("the same command goes on from where this stopped")
            raise
        finally:
            journal.close(keep=keep)

    def write(self, journal: Journal, setup: Setup, files: Sequence[Path]) -> list[str]:
        """Returns what to tell the user."""
        waveforms = load_waveforms(files)[0] if self._output.needs_samples else None
        notes = self._output.write(journal, setup, files, waveforms, fits=journal.fits_at_hand())
        if self._table:
            self._table.write(journal, setup, files)
        written = f"{counted(journal.picks, 'pick')} in {counted(len(journal), 'event')}"
        return [f"{self._output.path}: {text}" for text in (written, *notes)]
