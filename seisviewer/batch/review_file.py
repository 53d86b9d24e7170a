"""Writes a batch's results as a review, to be opened later."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path

from seisviewer.batch.streaming import batches
from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.sources import SourceFile
from seisviewer.model.codec import digest
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event, EventState
from seisviewer.pipeline.setup import Setup
from seisviewer.review import database, links, tables
from seisviewer.review.currency import as_imported
from seisviewer.review.imports import memory
from seisviewer.review.review import Review
from seisviewer.review.review_file import ReviewFile, new_revision


def check_replaceable(path: Path) -> None:
    with closing(ReviewFile(path)) as file:
        _claim_if_untouched(file)


def write_review(
    path: Path,
    events: Iterable[Event],
    setup: Setup,
    files: Iterable[Path],
    inputs: Iterable[Path] = (),
    sources: Sequence[SourceFile] = (),
) -> None:
    """`files` are the waveforms and `inputs` the other files read. The review will not read its `sources` again."""
    lists = {links.WAVEFORMS: links.distinct(map(str, files)), links.INPUTS: links.distinct(map(str, inputs))}
    remembered = memory.Memory(model=digest(setup.model.layers)).after(sources)
    settings = tables.write_settings({tables.FROM_BATCH: True})
    with closing(ReviewFile(path)) as file, atomic_path(path, over_review=True) as draft:
        # Straight to the disk, since the catalogue may not fit in memory.
        with (
            database.reporting(path),
            closing(tables.create(database.connect(draft, nolock=1))) as connection,
            database.transaction(connection),
        ):
            first = [tables.write_setup(setup), settings, new_revision(), links.write(lists, path.absolute())]
            database.run(connection, [*first, *tables.write_notes(remembered.as_note())])
            for batch in batches(events):
                by_id = {event.id: event if event.setup_id else as_imported(event, setup) for event in batch}
                notes = memory.event_notes(memory.reading_of(sources).key, by_id) if sources else {}
                database.run(connection, [*tables.write_events(by_id, {}), *tables.write_notes(notes)])
        # Again, since someone may have opened it during a long run.
        _claim_if_untouched(file)


def _claim_if_untouched(file: ReviewFile) -> None:
    """Only a batch's own untouched result may be written over."""
    file.claim()
    if not file.path.exists() or not file.path.stat().st_size:
        return
    with closing(Review.open(file.path, own=False)) as review:
        judged = any(each.reviewed or each.state is not EventState.UNREVIEWED for each in review.summaries.values())
        if judged or review.history or not review.setting(tables.FROM_BATCH, bool, False):
            raise FileError(file.path, "is a review that may hold an analyst's work, so it stays; choose another name")
