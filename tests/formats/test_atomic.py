import errno
import os

import pytest

from seisviewer.formats.atomic import refuse_inputs, write_lines
from seisviewer.model.errors import FileError

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def until_the_disk_is_full():
        yield "new"
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "out").write_text("old")
    with pytest.raises(FileError, match="out: no space left on device"):
        write_lines(tmp_path / "out", until_the_disk_is_full())
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"out": "old"}


@posix_only
def test_permissions_are_the_old_files_or_the_usual(tmp_path):
    (tmp_path / "usual").touch()
    (tmp_path / "private").touch(0o600)
    for name in ("private", "new"):
        write_lines(tmp_path / name, ["text"])
    assert (tmp_path / "private").stat().st_mode & 0o777 == 0o600
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


@posix_only
def test_a_link_is_written_through_and_counts_as_its_target(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    write_lines(tmp_path / "link", ["text"])
    assert (tmp_path / "real").read_text() == "text\n"
    with pytest.raises(FileError, match="is an input file"):
        refuse_inputs(tmp_path / "link", [tmp_path / "gone", tmp_path / "real"])


@pytest.mark.parametrize(("name", "cause"), [(".", "is a folder"), ("missing/out", "folder does not exist")])
def test_a_bad_target_is_named(tmp_path, name, cause):
    with pytest.raises(FileError, match=cause):
        write_lines(tmp_path / name, [])
