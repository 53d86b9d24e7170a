"""Binary SAC: the header, and the samples that follow it."""

import math
import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisviewer.formats.text import printable, read_bytes
from seisviewer.formats.values import BadValue, calendar_time, full_year
from seisviewer.formats.waveforms.blocks import Block, Decoded
from seisviewer.formats.waveforms.streams import channel_of, numeric_samples
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.times import SECOND

HEADER_BYTES = 632
PICK_FIELDS = ("a", *(f"t{number}" for number in range(10)))
_UNSET = -12345
_FLOATS = {
    "delta": 0,
    "b": 5,
    "o": 7,
    "a": 8,
    **{f"t{number}": 10 + number for number in range(10)},
    "stla": 31,
    "stlo": 32,
    "stel": 33,
    "stdp": 34,
    "evla": 35,
    "evlo": 36,
    "evdp": 38,
    "mag": 39,
    "cmpaz": 57,
    "cmpinc": 58,
}
_TEXTS = {
    "kstnm": 440,
    "khole": 464,
    "ka": 480,
    **{f"kt{number}": 488 + 8 * number for number in range(10)},
    "kcmpnm": 600,
    "knetwk": 608,
    "kinst": 624,
}
# Version 7 repeats these after the samples, in double precision.
_FOOTER = ("delta", "b", "e", "o", *PICK_FIELDS, "f", "evlo", "evla", "stlo", "stla")
_VERSION, _COUNT, _KIND, _QUANTITY, _ZERO_TIME, _EVEN = 6, 9, 15, 16, 17, 35
_QUANTITIES = {6: "displacement", 7: "velocity", 8: "acceleration"}
_ZERO_IS_ORIGIN = 11
_SPECTRA_AND_GRIDS = (2, 3, 51)


@dataclass(frozen=True, slots=True, eq=False)
class SacFile:
    """Fields go by their SAC names; an unset one is absent. Times in `numbers` are seconds after `reference`.

    `shown` is how the user knows the file.
    """

    path: Path
    byte_order: str
    count: int
    reference: int
    numbers: dict[str, float]
    texts: dict[str, str]
    shown: str

    @property
    def channel(self) -> ChannelId:
        codes = (self.texts.get(name, "") for name in ("knetwk", "kstnm", "khole", "kcmpnm"))
        channel = channel_of(*codes)
        return channel if channel.station else channel._replace(station=self.path.stem)

    def time(self, field: str) -> int | None:
        """Absolute, so that no later cut makes it stale."""
        return self.reference + round(self.numbers[field] * 1e6) * 1000 if field in self.numbers else None

    @property
    def block(self) -> Block:
        start = self.time("b")
        rate = tidy_rate(self.numbers["delta"])
        return Block(self, 0, self.channel, self.reference if start is None else start, rate, self.count)

    def decode(self, block: Block) -> Decoded:
        now = read_sac_header(self.path)
        if (now.reference, now.numbers.get("b"), now.count) != (self.reference, self.numbers.get("b"), self.count):
            raise FileError(self.path, "the file has changed since it was opened")
        return {0: numeric_samples(np.fromfile(self.path, f"{now.byte_order}f4", self.count, offset=HEADER_BYTES))}


def tidy_rate(interval: float) -> float:
    """The rate or interval with the fewest digits that single precision cannot tell from `interval`."""
    for digits in range(1, 7):
        for rate in (float(f"{1 / interval:.{digits}g}"), 1 / float(f"{interval:.{digits}g}")):
            # One unit in the last place, since writers truncate as well as round.
            if abs(rate * interval - 1) <= 2**-23:
                return rate
    return 1 / interval


def sac_byte_order(head: bytes) -> str | None:
    """`<` or `>`; None if this is not the start of a SAC file."""
    if len(head) >= HEADER_BYTES:
        for order in "<>":
            integers = struct.unpack_from(f"{order}40i", head, 280)
            if integers[_VERSION] in (6, 7) and integers[_COUNT] >= 0 and integers[_EVEN] in (0, 1, _UNSET):
                return order
    return None


def read_sac_header(path: Path, shown: str = "") -> SacFile:
    head = read_bytes(path, HEADER_BYTES)
    order = sac_byte_order(head)
    if order is None:
        raise FileError(path, "is not a SAC file")
    floats, integers = np.frombuffer(head, f"{order}f4", 70), struct.unpack_from(f"{order}40i", head, 280)
    # By way of the shortest decimal, 38.26488 does not come back as 38.264881134.
    numbers = {name: float(str(floats[index])) for name, index in _FLOATS.items()}
    numbers["delta"] = float(floats[0])
    count, size = integers[_COUNT], path.stat().st_size
    if integers[_KIND] in _SPECTRA_AND_GRIDS or integers[_EVEN] == 0:
        raise FileError(path, "SAC file is not an evenly sampled time series")
    if size < HEADER_BYTES + 4 * count:
        raise FileError(path, f"SAC file is cut short: {(size - HEADER_BYTES) // 4:,} of {count:,} samples")
    if integers[_VERSION] == 7 and size >= HEADER_BYTES + 4 * count + 8 * len(_FOOTER):
        doubles = np.fromfile(path, f"{order}f8", len(_FOOTER), offset=HEADER_BYTES + 4 * count)
        numbers.update(zip(_FOOTER, doubles.tolist(), strict=True))
    numbers = {name: value for name, value in numbers.items() if value != _UNSET and abs(value) < 4e9}
    if integers[_ZERO_TIME] == _ZERO_IS_ORIGIN and "evla" in numbers:
        numbers.setdefault("o", 0.0)
    if not 1e-9 < numbers.get("delta", math.nan) < 1e7:
        raise FileError(path, "SAC header has no sampling interval")
    texts = {name: _text(head[at : at + 8]) for name, at in _TEXTS.items()} | {"kevnm": _text(head[448:464])}
    texts["idep"] = _QUANTITIES.get(integers[_QUANTITY], "")
    try:
        reference = _reference_time(*integers[:6])
    except BadValue as error:
        raise FileError(path, f"SAC reference time: {error}") from error
    texts = {name: text for name, text in texts.items() if text}
    return SacFile(path, order, count, reference, numbers, texts, shown or str(path))


def _text(field: bytes) -> str:
    text = printable(field.partition(b"\0")[0].decode("latin-1")).strip()
    return "" if text.startswith(str(_UNSET)) else text


def _reference_time(year: int, day: int, *clock: int) -> int:
    """Synthetics often have no date, and start at 1970."""
    if _UNSET in (year, day):
        return 0
    if not 0 <= day <= 366:
        raise BadValue(f"there is no day {day} in a year")
    hour, minute, second, millisecond = (0 if value == _UNSET else value for value in clock)
    new_year = calendar_time(full_year(year), 1, 1, hour, minute, second + millisecond / 1000)
    return new_year + (day - 1) * 86_400 * SECOND
