"""The one place where bytes become text."""

import codecs
import re
from os import PathLike

from seisviewer.formats import limits
from seisviewer.formats.report import FileReport
from seisviewer.model.errors import FileError, cause_of

HEAD_BYTES = 16_384

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_COLOUR_CODE = re.compile("\x1b\\[[0-9;]*m")


def decode(data: bytes, report: FileReport | None = None) -> str:
    """Text with `\\n` line ends. Bytes of a code page that cannot be told stay as lone surrogates."""
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, "replace")
    else:
        text = data.decode("utf-8-sig", "surrogateescape")
        if has_stray_bytes(text) and all(_is_western(run) for run in _STRAY_BYTES.finditer(text)):
            text = _STRAY_BYTES.sub(lambda run: _as_western(run[0]), text)
            if report:
                report.note("not UTF-8: accents were read as Windows-1252")
    # Old DOS editors end a file with Ctrl+Z.
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def has_stray_bytes(text: str) -> bool:
    return not text.isascii() and _STRAY_BYTES.search(text) is not None


def printable(text: str) -> str:
    """Without control characters, bar tab and line ends. Fit for XML, SQL and UTF-8."""
    if text.isprintable():
        return text
    return _UNPRINTABLE.sub("", _COLOUR_CODE.sub("", _STRAY_BYTES.sub(lambda run: "\ufffd" * len(run[0]), text)))


def read_bytes(path: str | PathLike[str], most: int = -1) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(most)
    except OSError as error:
        raise FileError(path, cause_of(error)) from error


def read_text(path: str | PathLike[str], report: FileReport | None = None) -> str:
    limits.check_size(path, limits.MAX_TEXT_BYTES, "a text file")
    return decode(read_bytes(path), report)


def read_head(path: str | PathLike[str]) -> str:
    """The start of a file, for telling its format; empty if it is not text."""
    head = read_bytes(path, HEAD_BYTES)
    binary = head.count(b"\0") > 8 + len(head) // 50 and not _wide_encoding(head)
    return "" if binary else _unpasted(decode(head))


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """For formats in fixed columns, so a control character becomes a space and shifts nothing."""
    clean = _UNPRINTABLE.sub(lambda bad: "\ufffd" if has_stray_bytes(bad[0]) else " ", _unpasted(text))
    return list(enumerate(clean.split("\n"), start=1))


def _unpasted(text: str) -> str:
    """Without what copying from a terminal or a web page adds."""
    return _COLOUR_CODE.sub("", text).replace("\xa0", " ")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:16:2], data[1:16:2]
    if len(odd) == 8 and all(even) and not any(odd):
        return "utf-16-le"
    return "utf-16-be" if len(odd) == 8 and all(odd) and not any(even) else None


def _as_western(stray: str) -> str:
    return stray.encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _is_western(run: re.Match[str]) -> bool:
    """Accents come singly or in pairs, inside Latin words. Other scripts make longer runs."""
    beside = run.string[max(run.start() - 1, 0) : run.start()] + run.string[run.end() : run.end() + 1]
    plausible = all(char.isalpha() or char in "°±²³·×–—‘’“”€\xa0" for char in _as_western(run[0]))
    return plausible and (len(run[0]) == 1 or (len(run[0]) == 2 and any(char.isalpha() for char in beside)))
