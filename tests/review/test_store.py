import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from seisviewer.formats.review_header import is_review
from seisviewer.model import edits
from seisviewer.model.errors import FileError
from seisviewer.review.review import Review
from seisviewer.review.review_file import ReviewFile
from tests.review.samples import FULL_EVENT, FULL_SETUP, plain_event


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a [1] é?#.seisviewer"


@pytest.fixture
def review(path):
    with closing(Review()) as review:
        review.change("Import", [plain_event()])
        review.save_as(path)
        yield review


def on_disk(path):
    with closing(Review.open(path, own=False)) as review:
        return list(review.events())


def accept_first(review):
    (event,) = review.events()
    review.change("Accept", [edits.with_picks(event, [edits.accepted(event.picks[0])])])


def test_every_field_survives_reopening(path):
    with closing(Review()) as review:
        review.save_as(path)
        review.change("Import", [FULL_EVENT], setup=FULL_SETUP)
    with closing(Review.open(path)) as reopened:
        assert (list(reopened.events()), reopened.setup) == ([FULL_EVENT], FULL_SETUP)
        assert reopened.summaries == review.summaries
    assert list(path.parent.iterdir()) == [path]


def test_a_release_that_spells_the_setup_differently_outdates_no_event(review, path, monkeypatch):
    review.change("Set up", setup=FULL_SETUP)
    review.close()
    monkeypatch.setattr("seisviewer.pipeline.setup.digest", lambda setup: "spelt differently")
    with closing(Review.open(path)) as reopened:
        assert reopened.setup.id == FULL_SETUP.id != replace(FULL_SETUP).id
        reopened.undo()
        assert not any(map(reopened.is_outdated, reopened.summaries.values()))


def test_a_review_is_recognised_under_any_name(review, path, tmp_path):
    assert is_review(shutil.copy(path, tmp_path / "backup.bin"))
    with closing(sqlite3.connect(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE t (x)")
    assert not is_review(tmp_path / "other.db")


def newer(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 99")


def garbled_event(path):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE events SET summary = '[1'")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (newer, "newer SeisViewer"),
        (garbled_event, "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:4096] + b"\xff" * (path.stat().st_size - 4096)), "damaged"),
        (lambda path: path.write_text("station,phase,time\n" * 20), "not a review"),
    ],
)
def test_a_damaged_or_newer_review_is_refused_untouched(review, path, spoil, cause):
    review.close()
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(FileError, match=cause) as raised:
        Review.open(path)
    assert raised.value.path == str(path)
    assert path.read_bytes() == before


def test_a_second_window_cannot_overwrite_the_first(review, path, tmp_path):
    with closing(Review.open(path)) as second:
        assert "another window" in str(second.problem)
        (event,) = second.events()
        second.change("Delete", [replace(event, picks=())])
        accept_first(review)
        assert second.has_unsaved_changes
        assert on_disk(path) == list(review.events())
        with pytest.raises(FileError, match="another window"):
            second.save_as(path)
        second.save_as(tmp_path / "mine.seisviewer")
        assert second.problem is None
    assert on_disk(tmp_path / "mine.seisviewer") == [replace(event, picks=())]


def test_saving_over_a_review_in_use_is_refused(review, path):
    with closing(Review()) as other, pytest.raises(FileError, match="another window"):
        other.save_as(path)
    assert on_disk(path) == list(review.events())


@pytest.fixture
def full_disk(monkeypatch):
    """No file can grow, until this is undone."""
    connect = ReviewFile._connect

    def limited(file):
        (connection := connect(file)).execute("PRAGMA max_page_count = 1")
        return connection

    with monkeypatch.context() as patch:
        patch.setattr(ReviewFile, "_connect", limited)
        yield patch


def test_a_full_disk_is_reported_at_once_and_the_edit_can_be_saved_elsewhere(review, path, tmp_path, full_disk):
    before = on_disk(path)
    wordy = replace(before[0], comment="x" * 100_000)
    review.change("Comment", [wordy])
    assert "full" in str(review.problem)
    assert (list(review.events()), on_disk(path)) == ([wordy], before)
    review.save_as(tmp_path / "elsewhere.seisviewer")
    assert (review.problem, on_disk(tmp_path / "elsewhere.seisviewer")) == (None, [wordy])


def test_a_failed_edit_is_stored_with_the_next_that_succeeds(review, path, full_disk):
    review.change("Comment", [replace(next(review.events()), comment="x" * 100_000)])
    assert review.problem
    full_disk.undo()
    review.change("Add", [plain_event("two", 100)])
    assert review.problem is None
    assert on_disk(path) == list(review.events())


def test_a_read_only_folder_is_reported_on_opening(review, path, monkeypatch):
    review.close()
    monkeypatch.setattr("os.access", lambda checked, mode: checked != path.parent)
    with closing(Review.open(path)) as reopened:
        assert "read-only" in str(reopened.problem)
        assert len(reopened.summaries) == 1


def test_a_file_deleted_under_the_window_is_reported_and_can_be_saved_again(review, path):
    path.unlink()
    accept_first(review)
    assert review.problem
    review.save_as(path)
    assert on_disk(path) == list(review.events())


def test_a_failed_save_as_leaves_the_review_where_it_was(review, path, tmp_path):
    with pytest.raises(FileError, match="folder does not exist"):
        review.save_as(tmp_path / "nowhere" / "x.seisviewer")
    accept_first(review)
    assert (review.path, on_disk(path)) == (path, list(review.events()))


def test_links_follow_a_review_that_is_copied_with_its_data(tmp_path):
    (tmp_path / "here" / "data").mkdir(parents=True)
    (tmp_path / "here" / "data" / "a.mseed").touch()
    with closing(Review()) as review:
        review.link([str(tmp_path / "here" / "data" / "a.mseed")])
        review.save_as(tmp_path / "here" / "r.seisviewer")
    shutil.copytree(tmp_path / "here", tmp_path / "there")
    shutil.copy(tmp_path / "here" / "r.seisviewer", tmp_path)
    for folder, data in (("there", "there"), ("", "here")):
        with closing(Review.open(tmp_path / folder / "r.seisviewer")) as moved:
            assert moved.files == (str(tmp_path / data / "data" / "a.mseed"),)


def test_a_frozen_reader_does_not_see_later_edits(review):
    before, read = list(review.events()), review.frozen()
    accept_first(review)
    assert read(lambda done, message: None) == before != list(review.events())
