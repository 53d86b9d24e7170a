"""Says which process may write a file, by a hidden lock file beside it that names the process.

The system's own locks will not do: a process loses a POSIX lock when it closes any handle on the file, and network
mounts may have no locks, or keep them to one machine.
"""

import getpass
import os
import socket
import time
import uuid
import weakref
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from seisviewer.model.codec import from_json, to_json
from seisviewer.model.errors import FileError, cause_of

# A lock file is empty between its creation and its first write. One that stays so was left by a crash.
_WRITING_S = 5.0
# Start times are derived from the clock, which may have been adjusted since.
_CLOCK_SLACK_S = 60.0


@dataclass(frozen=True, slots=True)
class _Owner:
    user: str
    host: str
    pid: int
    since: float
    token: str


class InUseError(FileError):
    """`elsewhere` says that the owner is on another machine, so that there is no telling whether it still runs."""

    def __init__(self, path: Path, cause: str, *, elsewhere: bool = False) -> None:
        super().__init__(path, cause)
        self.elsewhere = elsewhere


def lock_of(path: Path) -> Path:
    """Under a name that reading the folder passes over as hidden."""
    real = Path(os.path.realpath(path))
    return real.with_name(f".{real.name.replace('.', '-')[:48]}-{zlib.crc32(os.fsencode(real.name)):08x}.lock")


class Ownership:
    """Can be taken away at any time, so `take` is called again before every write."""

    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, lock_of(path)
        self._me = _Owner(login_name(), socket.gethostname(), os.getpid(), time.time(), uuid.uuid4().hex)
        weakref.finalize(self, _release, self._lock, self._me)

    @property
    def held(self) -> bool:
        return _owner(self._lock) == self._me

    def take(self, *, by_force: bool = False) -> None:
        """Raises `InUseError` if another has it, and `FileError` if the folder cannot hold a lock file."""
        if self.held:
            return
        try:
            if self._lock.exists():
                if not by_force:
                    self._refuse_if_live()
                self._lock.unlink(missing_ok=True)
            self._create()
        except FileExistsError:
            raise InUseError(self._path, "it is open in another window") from None
        except OSError as error:
            cause = cause_of(error) if self._lock.parent.is_dir() else "its folder does not exist"
            raise FileError(self._path, cause) from error

    def release(self) -> None:
        _release(self._lock, self._me)

    def has_byte_locks(self) -> bool:
        """Whether SQLite can lock files on this mount. Where it cannot, it reports them busy or unreadable."""
        try:
            import fcntl
        except ImportError:
            return True
        try:
            with self._lock.open("rb") as file:
                fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError:
            return False
        return True

    def _create(self) -> None:
        file = self._lock.open("x", encoding="utf-8")
        try:
            with file:
                file.write(to_json(self._me))
        except OSError:
            self._lock.unlink(missing_ok=True)
            raise

    def _refuse_if_live(self) -> None:
        owner = _owner(self._lock)
        if owner is None:
            with suppress(FileNotFoundError):
                if self._lock.stat().st_size == 0 and abs(time.time() - self._lock.stat().st_mtime) < _WRITING_S:
                    raise FileExistsError
        elif owner.host != self._me.host:
            since = f"{datetime.fromtimestamp(owner.since):%Y-%m-%d %H:%M}"
            cause = f"{owner.user} has had it open on {owner.host} since {since} (the lock is {self._lock.name})"
            raise InUseError(self._path, cause, elsewhere=True)
        elif _is_running(owner):
            raise FileExistsError


def login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):
        return "someone"


def _owner(lock: Path) -> _Owner | None:
    try:
        return from_json(_Owner, lock.read_text(encoding="utf-8"))
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def _is_running(owner: _Owner) -> bool:
    """A process that started after the lock was made has only inherited the number."""
    import psutil

    try:
        process = psutil.Process(owner.pid)
        return bool(process.status() != psutil.STATUS_ZOMBIE and process.create_time() < owner.since + _CLOCK_SLACK_S)
    except psutil.AccessDenied:
        return True
    except (psutil.NoSuchProcess, ValueError):
        return False


def _release(lock: Path, me: _Owner) -> None:
    # A forked child has a copy of the object, but not the ownership.
    if me.pid == os.getpid() and _owner(lock) == me:
        with suppress(OSError):
            lock.unlink()
