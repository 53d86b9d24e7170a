"""Tells apart the sensors of SAC files that share all four codes and differ in `kinst` or `idep`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from seisviewer.formats.report import ReportLine
from seisviewer.formats.waveforms.blocks import Block
from seisviewer.formats.waveforms.sac import SacFile
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError

# Words and makes that mean an accelerometer.
_ACCELEROMETER = re.compile(r"ACC|FBA|EPI|ES-?T|TITAN|FORTIS|STRONG|MEMS|CMG-?5|^5T|AC-?[2-7]3|^SM$", re.IGNORECASE)

# SEED's band code is H from this sampling rate up.
_HIGH_BAND_HZ = 80

_Instrument = tuple[str, str]


def tell_sensors_apart(blocks: Iterable[Block], report: list[ReportLine]) -> dict[SacFile, SacFile]:
    """Renames the blocks that need it, and gives the renamed copy of each one's file.

    The one seismometer keeps its codes, and with them its picks and its response.
    """
    files = {block.source: block for block in blocks if isinstance(block.source, SacFile)}
    by_channel: dict[ChannelId, list[SacFile]] = {}
    for file, block in files.items():
        by_channel.setdefault(block.channel, []).append(file)
    locations = _Locations(list(by_channel))
    renamed = {}
    for channel, own in by_channel.items():
        rivals: set[_Instrument] = set()
        for one, other in _simultaneous(own):
            if _instrument(one) != _instrument(other):
                rivals |= {_instrument(one), _instrument(other)}
            elif _differ(one, other):
                text = f"holds other samples of {channel} than another file of the same time; only one is picked"
                report.append(ReportLine(other.shown, True, text, warning=True))
        seismometers = [each for each in rivals if not _is_accelerometer(each)]
        for file in sorted(own, key=_instrument):
            if (instrument := _instrument(file)) in rivals and [instrument] != seismometers:
                location = locations.of(channel, instrument)
                renamed[file] = _renamed(file, location)
                files[file].channel = renamed[file].channel
                text = (
                    f"two sensors at {channel.station_id} have the same codes; "
                    f"that of {' '.join(instrument).strip() or 'no name'} is given the location code {location}"
                )
                report.append(ReportLine(file.shown, True, text, warning=True))
    return renamed


def _instrument(file: SacFile) -> _Instrument:
    return file.texts.get("kinst", "").upper(), file.texts.get("idep", "")


def _is_accelerometer(instrument: _Instrument) -> bool:
    return any(map(_ACCELEROMETER.search, instrument))


def _simultaneous(files: list[SacFile]) -> Iterator[tuple[SacFile, SacFile]]:
    """Neighbours in time that share over half of the shorter one."""
    if len(files) > 1:
        spans = {file: file.block.span for file in files}
        for one, other in pairwise(sorted(files, key=spans.__getitem__)):
            if spans[one].within(spans[other]).duration_s > min(spans[one].duration_s, spans[other].duration_s) / 2:
                yield one, other


def _differ(one: SacFile, other: SacFile) -> bool:
    """Only files of the very same span are compared: cuts for neighbouring events overlap, and may be detrended."""
    first, second = one.block, other.block
    if first.span != second.span or one.time("o") != other.time("o"):
        return False
    try:
        return not np.array_equal(one.decode(first)[0], other.decode(second)[0], equal_nan=True)
    except (FileError, OSError):
        return False  # Reading it for a trace will say what is wrong.


def _renamed(file: SacFile, location: str) -> SacFile:
    code = file.channel.channel
    if _is_accelerometer(_instrument(file)) and (parts := re.fullmatch("(?:([A-Z])[HLP])?(.)", code)):
        # Or the seismometer's response would be found for it.
        code = f"{parts[1] or ('H' if file.block.rate >= _HIGH_BAND_HZ else 'B')}N{parts[2]}"
    return replace(file, texts=file.texts | {"kstnm": file.channel.station, "khole": location, "kcmpnm": code})


class _Locations:
    """Two characters, which every format holds: the instrument's first two, unless the station uses them already."""

    def __init__(self, channels: Sequence[ChannelId]) -> None:
        self._taken = {(channel.station_id, channel.location) for channel in channels}
        self._given: dict[tuple[StationId, str, _Instrument], str] = {}

    def of(self, channel: ChannelId, instrument: _Instrument) -> str:
        station = channel.station_id
        if (key := (station, channel.location, instrument)) not in self._given:
            letters = re.sub("[^A-Z0-9]", "", "".join(instrument).upper()).ljust(2, "X")
            codes = chain([letters[:2]], (f"{letters[0]}{number}" for number in range(1, len(self._taken) + 2)))
            self._given[key] = next(code for code in codes if (station, code) not in self._taken)
            self._taken.add((station, self._given[key]))
        return self._given[key]
