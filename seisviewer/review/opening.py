"""From the paths a user names to a review with its waveforms."""

import os
from dataclasses import dataclass
from pathlib import Path

from seisviewer.formats.waveforms.archive import Archive
from seisviewer.model.errors import FileError
from seisviewer.model.progress import Progress, no_progress
from seisviewer.review.backups import Backups, unnamed_path
from seisviewer.review.imports import reading
from seisviewer.review.imports.plan import ImportSummary, plan_import
from seisviewer.review.imports.reading import Read, Request
from seisviewer.review.review import Review


@dataclass(frozen=True, slots=True)
class Opened:
    """`outcome` is what the paths added to a review that existed. `fault` says why a new one is not where asked."""

    review: Review
    waveforms: Archive
    read: Read
    outcome: ImportSummary | None = None
    fault: FileError | None = None


def exists(path: Path) -> bool:
    """An empty file is a place to start a review, unless one is known to have been there."""
    return path.exists() and bool(path.stat().st_size or Backups(path).newest_first())


def open_review(
    request: Request, read: Read | None = None, progress: Progress = no_progress, author: str = ""
) -> Opened:
    """Open the requested review, or start one, with the paths taken in. For a new one they may have been `read`."""
    path = request.review
    resumed = path is not None and exists(path)
    review = Review.open(path, own=not request.scratch) if path and resumed else Review()
    try:
        review.author = author
        read = read or reading.read_request(request, review if resumed else None, progress)
        waveforms = reading.all_waveforms(review.files, read.loaded, progress)
        change, outcome = plan_import(review, reading.incoming(read, review, waveforms), progress)
        review.apply(outcome.label, review.prepare(change))
        reading.link_files(review, read)
    except BaseException:
        review.close()
        raise
    if resumed:
        return Opened(review, waveforms, read, outcome)
    review.forget_history()
    return Opened(review, waveforms, read, fault=None if request.scratch else _give_file(review, request))


def missing_files(review: Review) -> list[str]:
    return [file for file in review.files if not os.path.exists(file)]


def _give_file(review: Review, request: Request) -> FileError | None:
    """Store a new review where asked, or else in the user's folder. Returns the first failure."""
    fault = None
    for path in dict.fromkeys([request.review, None]):
        try:
            if path and exists(path):
                raise FileError(path, "another window or program made it meanwhile")
            review.save_as(path or unnamed_path(request.paths[0].absolute().stem if request.paths else ""))
            break
        except FileError as error:
            fault = fault or error
    return fault
