"""Brings the tables of an older format up to the present one, in memory."""

import hashlib
import json
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.picks import upgrade
from seisviewer.formats.review_header import is_review
from seisviewer.formats.walking import list_files
from seisviewer.model.event import Event
from seisviewer.model.progress import no_progress
from seisviewer.pipeline.setup import Setup
from seisviewer.review import database, links, tables
from seisviewer.review.currency import OUTDATED, fits_setup
from seisviewer.review.review_file import format_of

# When a review came from format 1, which did not record what it had read.
MIGRATED_AT = "migrated at"
_FORMAT_1_SEAL = "batch digest"
_FORMAT_1_PICK = ("phase", "time", "uncertainty_s", "quality", "polarity", "onset", "status", "method", "auto_time")


def upgraded(content: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    """`path` is where the review lies, which its links start from."""
    if format_of(content) == tables.FORMAT_VERSION:
        return content
    with closing(content):
        return _from_format_1(content, path)


def _from_format_1(old: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    new = tables.create(database.connect())
    setup = tables.read_setup(old)
    files, named = links.read(old, links.WAVEFORMS, path), links.read(old, links.NAMED, path)
    found = {str(file) for file in list_files(named, [], no_progress) if not is_review(file)}
    lists = {links.WAVEFORMS: files, links.INPUTS: sorted(found.difference(files)), links.NAMED: named}
    settings = {MIGRATED_AT: time.time(), tables.FROM_BATCH: _is_untouched_batch(old)}
    with database.transaction(new):
        database.run(new, [tables.write_setup(setup), tables.write_settings(settings), links.write(lists, path)])
        for (event_id,) in old.execute("SELECT id FROM events").fetchall():
            event = _upgraded_event(tables.read_event(old, event_id), setup)
            database.run(new, tables.write_events({event_id: event}, {}))
    return new


def _upgraded_event(event: Event, setup: Setup) -> Event:
    """Format 1 could be left halfway through a relocation, with nothing to show which origins were the old ones."""
    event = upgrade.upgraded(event)
    return replace(event, setup_id=setup.id if fits_setup(event, setup) else OUTDATED) if event.picks else event


def _is_untouched_batch(old: sqlite3.Connection) -> bool:
    """A command that wrote a review sealed it with a digest of its set-up and events, as that format spelt them."""
    if not (seal := tables.read_setting(old, _FORMAT_1_SEAL, str, "")):
        return False
    digest = hashlib.sha256(
        (database.scalar(old, "SELECT value FROM settings WHERE name = 'setup'") or "null").encode()
    )
    names = (*_FORMAT_1_PICK, "author", "id")
    for event_id, body in sorted(old.execute("SELECT id, body FROM events")):
        rows = old.execute("SELECT * FROM picks WHERE event = ? ORDER BY position", (event_id,))
        picks = [{"channel": row[2:6], **dict(zip(names, row[6:], strict=True))} for row in rows]
        digest.update(json.dumps({**json.loads(body), "picks": picks}, separators=(",", ":")).encode())
    return bool(digest.hexdigest() == seal)
