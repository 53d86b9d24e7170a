import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.loading import load
from seisviewer.model.errors import FileError
from seisviewer.review import backups, database
from seisviewer.review.ownership import lock_of
from seisviewer.review.review import Review
from seisviewer.review.review_file import DamagedError
from tests.review.samples import plain_event

ROOT = Path(__file__).parents[2]
OPEN_AND_EDIT = """
import sys
from seisviewer.review.review import Review
from tests.review.samples import plain_event
review = Review.open(sys.argv[1])
review.change("Add", [plain_event("theirs", 100)])
print(review.problem or "saved")
"""
# Makes the mount under NO_LOCKS_IN answer every byte-range lock with an error, as NFS without its lock daemon does.
NO_LOCKS = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
static int refused(int file, int command) {
    char link[32], target[4096] = "";
    if (command != F_GETLK && command != F_SETLK && command != F_SETLKW) return 0;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (readlink(link, target, sizeof target - 1) < 0 || !strstr(target, getenv("NO_LOCKS_IN"))) return 0;
    errno = atoi(getenv("NO_LOCKS_ERRNO"));
    return 1;
}
#define WRAP(name) int name(int file, int command, ...) { \
    va_list rest; va_start(rest, command); void *argument = va_arg(rest, void *); va_end(rest); \
    int (*real)(int, int, ...) = dlsym(RTLD_NEXT, #name); \
    return refused(file, command) ? -1 : real(file, command, argument); }
WRAP(fcntl)
WRAP(fcntl64)
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "work.seisviewer"


@pytest.fixture
def review(path):
    with closing(Review()) as review:
        review.change("Import", [plain_event()])
        review.save_as(path)
        yield review


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True, check=False)


def names_in(path):
    with closing(Review.open(path, own=False)) as review:
        return [event.name for event in review.events()]


def add(review, name):
    review.change("Add", [plain_event(name, 100 * len(review.summaries))])


def rewrite_lock(path, **fields):
    lock = lock_of(path)
    lock.write_text(json.dumps(json.loads(lock.read_text()) | fields))


def test_reading_the_reviews_folder_lets_no_second_writer_in(review, path):
    load([path.parent])
    path.read_bytes()
    assert "open in another window" in python("-c", OPEN_AND_EDIT, path).stdout
    add(review, "mine")
    assert (review.problem, names_in(path)) == (None, ["one", "mine"])


def test_a_link_to_the_review_is_the_same_review(review, path, tmp_path):
    (tmp_path / "link.seisviewer").symlink_to(path)
    with closing(Review.open(tmp_path / "link.seisviewer")) as second:
        assert "another window" in str(second.problem)


@pytest.mark.parametrize("same_header", [False, True])
def test_a_file_copied_over_an_open_review_stays_whole_and_so_does_the_work(review, path, tmp_path, same_header):
    shutil.copy(path, other := tmp_path / "other.seisviewer")
    add(review, "mine")
    with closing(Review.open(other)) as second:
        for name in ["yours"] if same_header else ["yours", "too"]:
            add(second, name)
    assert (database.file_state(other) == database.file_state(path)) is same_header
    shutil.copyfile(other, path)
    add(review, "later")
    assert "replaced" in str(review.problem)
    assert path.read_bytes() == other.read_bytes()
    assert names_in(review.rescued) == [event.name for event in review.events()] == ["one", "mine", "later"]
    with closing(Review.open(path)) as copied:
        assert copied.problem is None


def test_closing_notices_a_replaced_file_too(review, path, user_folder):
    add(review, "mine")
    path.write_text("something else")
    review.close()
    (rescued,) = (user_folder / "reviews").iterdir()
    assert (names_in(rescued), path.read_text()) == (["one", "mine"], "something else")


def test_a_drive_that_comes_back_gets_the_edits_made_meanwhile(tmp_path):
    (drive := tmp_path / "drive").mkdir()
    with closing(Review()) as review:
        review.save_as(drive / "r.seisviewer")
        drive.rename(tmp_path / "away")
        add(review, "meanwhile")
        assert review.has_unsaved_changes
        (tmp_path / "away").rename(drive)
        add(review, "after")
        assert (review.problem, names_in(review.path)) == (None, ["meanwhile", "after"])


def test_saving_over_another_review_keeps_a_copy_of_it(review, path):
    review.close()
    with closing(Review()) as other:
        assert names_in(other.save_as(path)) == ["one"]


def test_nothing_else_is_written_over_a_review_whatever_its_name(review, path, tmp_path):
    disguised = shutil.copy(path, tmp_path / "picks.csv")
    with pytest.raises(FileError, match="is a review"):
        write_lines(disguised, ["station,phase,time"])
    assert names_in(disguised) == ["one"]


def test_the_lock_of_a_process_that_is_gone_is_no_obstacle(review, path):
    rewrite_lock(path, since=0.0)
    with closing(Review.open(path)) as second:
        assert second.problem is None


def test_a_review_open_on_another_machine_is_taken_over_only_on_request(review, path):
    rewrite_lock(path, host="far-away", user="someone")
    with closing(Review.open(path)) as second:
        add(second, "here")
        assert "someone has had it open on far-away" in str(second.problem)
        assert names_in(path) == ["one"]
        second.retry(take_over=True)
        add(review, "there")
        assert (second.problem, names_in(path)) == (None, ["one", "here"])
        assert review.has_unsaved_changes


def test_a_window_of_the_release_with_format_1_is_respected(review, path):
    review.close()
    with closing(sqlite3.connect(path, isolation_level=None)) as theirs:
        theirs.execute("BEGIN IMMEDIATE")
        assert "another window or program" in python("-c", OPEN_AND_EDIT, path).stdout


def test_a_reader_does_not_see_or_disturb_a_write_under_way(review, path):
    review.close()
    with closing(sqlite3.connect(path, isolation_level=None)) as writer:
        writer.executescript("PRAGMA cache_size = 1; BEGIN; DELETE FROM events; DELETE FROM picks")
        writer.execute("INSERT INTO notes VALUES ('large', zeroblob(5000000))")
        assert path.stat().st_size > 1_000_000
        assert names_in(path) == ["one"]
        writer.commit()
    assert names_in(path) == []


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs Linux and a C compiler")
@pytest.mark.parametrize("errno", ["37", "38"])
def test_a_mount_without_locks_takes_reviews_and_batches(review, path, tmp_path, errno):
    from seisviewer.review.examples import obspy_example_folder

    (tmp_path / "shim.c").write_text(NO_LOCKS)
    subprocess.run(["cc", "-shared", "-fPIC", "shim.c", "-o", "shim.so", "-ldl"], cwd=tmp_path, check=True)
    mount = {"LD_PRELOAD": str(tmp_path / "shim.so"), "NO_LOCKS_IN": str(tmp_path), "NO_LOCKS_ERRNO": errno}
    plain = "import sqlite3, sys; sqlite3.connect(sys.argv[1], timeout=0).execute('SELECT * FROM events')"
    assert "OperationalError" in python("-c", plain, path, **mount).stderr
    assert "open in another window" in python("-c", OPEN_AND_EDIT, path, **mount).stdout
    review.close()
    assert python("-c", OPEN_AND_EDIT, path, **mount).stdout == "saved\n"
    made = tmp_path / "picked.seisviewer"
    assert python("-m", "seisviewer", "pick", obspy_example_folder(), "-o", made, "--jobs", 1, **mount).returncode == 0
    assert (names_in(path), len(names_in(made))) == (["one", "theirs"], 1)


@pytest.mark.parametrize(
    ("where", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a b.seisviewer"), "file:////server/share/a%20b.seisviewer?mode=rw"),
        (PureWindowsPath(r"C:\work\a.seisviewer"), "file:///C:/work/a.seisviewer?mode=rw"),
        (PurePosixPath("/work/a?#.seisviewer"), "file:///work/a%3F%23.seisviewer?mode=rw"),
    ],
)
def test_sqlite_is_given_no_host(where, uri):
    assert database.address(where, mode="rw") == uri
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):
        sqlite3.connect(uri, uri=True)


def test_a_few_backups_roll_and_the_newest_sound_one_is_offered(review, path):
    review.close()
    for number in range(backups.KEPT + 2):
        with closing(Review.open(path)) as again:
            add(again, str(number))
    kept = backups.Backups(path).newest_first()
    assert (len(kept), names_in(kept[0])) == (backups.KEPT, names_in(path))
    for spoilt in (path, kept[0]):
        spoilt.write_bytes(spoilt.read_bytes()[:9000])
    with pytest.raises(DamagedError, match="a backup of") as raised:
        Review.open(path)
    assert raised.value.backup == kept[1]


def test_closing_backs_up_the_last_edit(review, path):
    for comment in "ab":
        review.change("Comment", [replace(next(review.events()), comment=comment)])
    review.close()
    with closing(Review.open(backups.Backups(path).newest_first()[0], own=False)) as backup:
        assert next(backup.events()).comment == "b"
