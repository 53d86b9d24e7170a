"""Compiles the C files beside this one into a shared library. The installer runs it, so it imports nothing of ours."""

import os
import platform
import zlib
from contextlib import suppress
from pathlib import Path

FOLDER = Path(__file__).parent
# Without errno and traps, loops with square roots and comparisons can be vectorised. Results are still IEEE's.
_FLAGS = ["-O3", "-std=gnu11", "-shared", "-fPIC", "-fno-math-errno", "-fno-trapping-math", "-Wno-psabi"]
_X86_FLAGS = ["-mavx2", "-mfma"]


def library_name() -> str:
    """Changes with the sources, so that a library built from older ones is never loaded."""
    text = b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.[ch]")))
    return f"kernels-{platform.machine()}-{zlib.crc32(text):08x}.so"


def build(folder: Path = FOLDER) -> Path | None:
    """The new library in `folder`. None without GCC or Clang, or if `folder` cannot be written."""
    import shlex
    import subprocess

    library = folder / library_name()
    unfinished = library.with_suffix(f".{os.getpid()}.part")
    flags = _FLAGS + _X86_FLAGS * (platform.machine() == "x86_64")
    sources = sorted(map(str, FOLDER.glob("*.c")))
    command = [*shlex.split(os.environ.get("CC") or "cc"), *flags, *sources, "-lm", "-o", str(unfinished)]
    try:
        unfinished.touch()
        subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL)
        unfinished.replace(library)
        for outdated in set(folder.glob(f"kernels-{platform.machine()}-*.so")) - {library}:
            outdated.unlink(missing_ok=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    finally:
        with suppress(OSError):
            unfinished.unlink()
    return library
