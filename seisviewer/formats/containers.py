"""Unpacks zip and tar archives, and gzip, bzip2 and xz files, into a scratch folder."""

import bz2
import gzip
import lzma
import os
import re
import shutil
import tarfile
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import IO, Any, NamedTuple

from seisviewer.formats import limits
from seisviewer.formats.report import FileReport
from seisviewer.formats.text import printable
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.progress import Progress, no_progress

_COMPRESSORS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b\x08": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\0": lzma.open}
_UNSAFE = re.compile(r'[<>:"|?*\t\r\n]')
_SPARE_DISK = 256 * limits.MEBIBYTE
# Folders, and headers that only add to the next one.
_TAR_NON_FILES = (tarfile.DIRTYPE, tarfile.XHDTYPE, tarfile.XGLTYPE, tarfile.GNUTYPE_LONGNAME, tarfile.GNUTYPE_LONGLINK)
# Counting larger files would mean decompressing a great deal twice.
_COUNTED_BYTES_A_FILE = 4096


class Member(NamedTuple):
    """`name` is its path within the container, and empty for the one file of a gzip; `path` is where it is now."""

    name: str
    path: Path


class _Entry(NamedTuple):
    """`open` is None for a link or a device."""

    name: str
    size: int
    open: Callable[[], IO[bytes] | None] | None


def is_container(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06")) or _is_tar(head) or _compressor(head) is not None


def without_compression(path: PurePath) -> PurePath:
    return path.with_suffix("") if path.suffix.lower() in (".gz", ".bz2", ".xz") else path


def _is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar"


def _compressor(head: bytes) -> Callable[..., Any] | None:
    return next((opener for magic, opener in _COMPRESSORS.items() if head.startswith(magic)), None)


class Scratch:
    """A temporary folder that is made when first needed, and removed with this object."""

    def __init__(self) -> None:
        self._folder: Path | None = None
        self._bytes = 0
        self._members = 0

    def unpack(self, path: Path, report: FileReport, progress: Progress = no_progress) -> list[Member]:
        """What a damaged container holds before the damage is kept. Going over a limit raises `FileError`."""
        members: list[Member] = []
        folders: dict[PurePosixPath, Path] = {}
        try:
            for entry in _entries(path, self._check):
                self._members += 1
                self._check(path, 0, entry.size)
                if entry.open is None:
                    report.skip(None, f"{printable(entry.name)} is a link or device, not a file")
                    continue
                target = self._place_for(entry.name or without_compression(path).name, folders)
                try:
                    self._copy(path, entry.open, target, progress)
                except (RuntimeError, NotImplementedError, zipfile.BadZipFile) as error:
                    locked = "encrypted" in str(error)
                    report.skip(None, f"{printable(entry.name)}: {'needs a password' if locked else cause_of(error)}")
                else:
                    members.append(Member(printable(entry.name), target))
        except FileError:
            for member in members:
                member.path.unlink()
            raise
        except Exception as error:
            report.skip(None, f"cannot be unpacked{' to its end' if members else ''}: {cause_of(error)}")
        return members

    def new_file(self, name: str) -> Path:
        self._members += 1
        return self._place_for(name, {})

    def _check(self, path: Path, more_members: int, more_bytes: int) -> None:
        if self._members + more_members > limits.MAX_ARCHIVE_MEMBERS:
            raise FileError(path, f"holds over {limits.MAX_ARCHIVE_MEMBERS:,} files, the limit for archives")
        if self._bytes + more_bytes > limits.MAX_ARCHIVE_BYTES:
            most = limits.MAX_ARCHIVE_BYTES // limits.MEBIBYTE
            raise FileError(path, f"unpacks to over {most:,} MiB, the limit for archives")

    def _place_for(self, name: str, folders: dict[PurePosixPath, Path]) -> Path:
        """Folders are numbered, never named by the container, so no name can point elsewhere. Siblings stay so."""
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="seisviewer-"))
            weakref.finalize(self, _remove, self._folder, os.getpid())
        inside = PurePosixPath(name.replace("\\", "/"))
        last = _UNSAFE.sub("_", printable(inside.name)).encode()[-200:].decode(errors="ignore").strip(".") or "file"
        if inside.parent not in folders or (folders[inside.parent] / last).exists():
            folders[inside.parent] = self._folder / str(self._members)
            folders[inside.parent].mkdir()
        return folders[inside.parent] / last

    def _copy(self, path: Path, opener: Callable[[], Any], target: Path, progress: Progress) -> None:
        try:
            with opener() as packed, target.open("wb") as plain:
                while chunk := packed.read(limits.MEBIBYTE):
                    progress(0.0, path.name)
                    self._check(path, 0, len(chunk))
                    if shutil.disk_usage(target.parent).free < _SPARE_DISK:
                        raise FileError(path, f"there is no room to unpack it in {tempfile.gettempdir()}")
                    self._bytes += plain.write(chunk)
        except BaseException:
            target.unlink(missing_ok=True)
            raise


def _remove(folder: Path, owner: int) -> None:
    # A forked worker inherits this duty, and must leave it to its parent.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def _count_tar_files(file: IO[bytes], *, is_compressed: bool) -> int:
    """At least this many. `tarfile` takes so long over each header that a limit would be met only after minutes."""
    count = 0
    # Unpacking meets any damage again, and keeps what lies before it.
    with suppress(ValueError, OSError, EOFError, lzma.LZMAError, zlib.error):
        while count <= limits.MAX_ARCHIVE_MEMBERS and _is_tar(header := file.read(tarfile.BLOCKSIZE)):
            count += header[156:157] not in _TAR_NON_FILES
            size = int(header[124:136].strip(b" \0") or b"0", 8)
            if size < 0 or (is_compressed and file.tell() + size > _COUNTED_BYTES_A_FILE * count + limits.MEBIBYTE):
                break
            file.seek(-(-size // tarfile.BLOCKSIZE) * tarfile.BLOCKSIZE, os.SEEK_CUR)
    return count


def _entries(path: Path, check: Callable[[Path, int, int], None]) -> Iterator[_Entry]:
    with path.open("rb") as file:
        head = file.read(512)
    if compressor := _compressor(head):
        with compressor(path) as file:
            head = file.read(512)
    if _is_tar(head):
        with (compressor or open)(path, "rb") as file:
            check(path, _count_tar_files(file, is_compressed=compressor is not None), 0)
        with tarfile.open(path, "r|*") as tar:
            for item in tar:
                if not item.isdir():
                    yield _Entry(item.name, item.size, partial(tar.extractfile, item) if item.isfile() else None)
    elif compressor:
        yield _Entry("", 0, partial(compressor, path))
    else:
        with zipfile.ZipFile(path) as packed:
            files = [info for info in packed.infolist() if not info.filename.endswith("/")]
            check(path, len(files), sum(info.file_size for info in files))
            for info in files:
                is_link = info.external_attr >> 28 == 0o12
                yield _Entry(info.filename, info.file_size, None if is_link else partial(packed.open, info))
