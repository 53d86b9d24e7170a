"""Writes a batch's results as a review, to be opened later."""

import hashlib
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from seisviewer.batch.streaming import batches
from seisviewer.formats.atomic import atomic_path
from seisviewer.model.codec import to_json
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event, EventState
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review
from seisviewer.review.store import Store

# The setting that holds a digest of the review as written. Any edit, even a deletion, then shows.
_SEAL = "batch digest"


def check_replaceable(path: Path) -> None:
    """Only a batch's own untouched result may be written over."""
    if not path.exists() or not path.stat().st_size:
        return
    with closing(Store.open(path)) as store:
        if store.refusal:
            raise FileError(path, store.refusal)
        judged = any(each.reviewed or each.state is not EventState.UNREVIEWED for each in store.summaries())
        if judged or store.setting(_SEAL, str, "") != _digest(store):
            raise FileError(path, "is a review that may hold an analyst's work, so it stays; choose another name")


def write_review(path: Path, events: Iterable[Event], setup: Setup, files: Iterable[Path]) -> None:
    with atomic_path(path) as draft:
        try:
            with closing(Review()) as review:
                review.change("Set up", setup=setup)
                review.link(map(str, files))
                review.save_as(draft)
            with closing(Store.open(draft)) as store:
                for batch in batches(events):
                    store.write({event.id: event for event in batch}, {})
                store.write({}, {_SEAL: _digest(store)})
        except FileError as error:
            raise FileError(path, error.cause) from error
        # Again, since someone may have opened it during a long run.
        check_replaceable(path)


def _digest(store: Store) -> str:
    digest = hashlib.sha256(to_json(store.setting("setup", Setup, None)).encode())
    for event_id in sorted(summary.id for summary in store.summaries()):
        digest.update(to_json(store.event(event_id)).encode())
    return digest.hexdigest()
