import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from seisviewer.batch.review_file import check_replaceable
from seisviewer.model.errors import FileError
from seisviewer.review.imports.differences import Topic
from seisviewer.review.imports.reading import Request
from seisviewer.review.opening import open_review
from seisviewer.review.review import Review
from seisviewer.review.tables import FORMAT_VERSION
from tests.gui.catalogue import DEPTH_KM, write_catalogue
from tests.review.samples import FULL_EVENT, FULL_SETUP


@pytest.fixture
def format_1(tmp_path):
    """Writes one of the old files, then runs any SQL on it as that release would have."""

    def write(name, *changes):
        with closing(sqlite3.connect(path := tmp_path / "old.seisviewer")) as connection:
            connection.executescript(Path(__file__).with_name(name).read_text(encoding="utf-8"))
            connection.executescript(";".join(changes))
        return path

    return write


def version_of(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("PRAGMA user_version").fetchone()[0]


def test_a_format_1_file_opens_whole_and_is_copied_before_it_is_upgraded(format_1):
    path = format_1("format_1.sql")
    old = path.read_bytes()
    for _ in range(2):
        with closing(Review.open(path)) as review:
            assert (list(review.events()), review.setup, review.problem) == ([FULL_EVENT], FULL_SETUP, None)
            assert (review.files, review.named) == (("/old/place/data/a.mseed",), ("/old/place/data",))
            assert review.summaries["e1"].magnitude == 2.5
    (copy,) = set(path.parent.iterdir()) - {path}
    assert (copy.name, copy.read_bytes(), version_of(path)) == ("old.seisviewer.format-1", old, FORMAT_VERSION)


def test_reading_one_leaves_it_as_it_is(format_1):
    path = format_1("format_1.sql")
    old = path.read_bytes()
    with closing(Review.open(path, own=False)) as review:
        assert list(review.events()) == [FULL_EVENT]
    assert (path.read_bytes(), list(path.parent.iterdir())) == (old, [path])


def test_one_that_cannot_be_copied_is_not_upgraded(format_1, monkeypatch):
    def full(*paths):
        raise OSError(28, "No space left on device")

    path = format_1("format_1.sql")
    monkeypatch.setattr("shutil.copyfile", full)
    with closing(Review.open(path)) as review:
        assert "no space left" in str(review.problem)
        assert list(review.events()) == [FULL_EVENT]
    assert version_of(path) == 1


def test_a_commands_untouched_review_can_still_be_written_again(format_1):
    path = format_1("format_1_batch.sql")
    check_replaceable(path)
    path.unlink()
    with pytest.raises(FileError, match="analyst's work"):
        check_replaceable(format_1("format_1_batch.sql", "DELETE FROM picks WHERE position = 9"))


@pytest.mark.parametrize("model_changed", [False, True])
def test_origins_left_in_an_old_model_are_found_out(format_1, model_changed):
    change = "UPDATE settings SET value = replace(value, '[0.0,5.2,3.0]', '[0.0,6.0,3.5]')"
    with closing(Review.open(format_1("format_1_batch.sql", change if model_changed else ""))) as review:
        assert list(map(review.is_outdated, review.summaries.values())) == [model_changed] * 2
        assert all((abs(event.origin.depth_km - DEPTH_KM) < 0.2) is model_changed for event in review.events())


def test_resuming_one_asks_before_bringing_anything_back_and_protects_its_inputs(format_1, tmp_path):
    picks = write_catalogue(tmp_path / "tables", 2) / "picks.csv"
    named = f"UPDATE settings SET value = '{json.dumps([[str(picks), '']])}' WHERE name = 'imported paths'"
    path = format_1("format_1_batch.sql", named, "DELETE FROM picks WHERE position = 9")
    with closing(Review.open(path)) as review:
        before = list(review.events())
        assert review.inputs == (str(picks),)
    opened = open_review(Request((picks,), path))
    with closing(opened.review) as review:
        assert list(review.events()) == before
        assert [each.topic for each in opened.outcome.differences] == [Topic.PICK] * 2
