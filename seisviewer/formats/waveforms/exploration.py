"""What the headers of SEG-2, SEG-Y and Seismic Unix say of a trace's name and start, and ObsPy leaves unused."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from seisviewer.formats.values import BadValue, calendar_time, full_year, is_number
from seisviewer.formats.waveforms.blocks import FileIndex
from seisviewer.model.codes import ChannelId, tidy_channel
from seisviewer.model.times import nanoseconds

if TYPE_CHECKING:
    from obspy import Trace

# ObsPy's warnings about the very fields that are read here.
ANSWERED_WARNINGS = ("Many companies use custom defined SEG2", "Non-zero value found in Trace's 'DELAY'")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DATE_AND_TIME = re.compile(r"(\d\d?)\W+(\w{1,3})[A-Z]*\W+(\d{2,4}) (\d\d?)\D(\d\d?)\D(\d\d?(?:\.\d*)?)")
_DIRECTIONS = {"V": "Z", "VERTICAL": "Z", "NORTH": "N", "EAST": "E", "L": "R", "LONGITUDINAL": "R", "TRANSVERSE": "T"}
_SEGY_LOCAL_TIME, _SEGY_OTHER_TIME = 1, 3
_LONGEST_DELAY_S = 86_400
_NO_DATE = "gives no date, so its times count from 1970-01-01"


def read_seg2_headers(index: FileIndex, traces: Sequence["Trace"]) -> None:
    """Corrects the blocks of `index`, whose places are numbers in `traces`."""
    headers = [traces[block.place].stats.seg2 for block in index.blocks]
    names = [_seg2_channel(header) for header in headers]
    uses = Counter(names)
    for block, header, name in zip(index.blocks, headers, names, strict=True):
        if name and uses[name] == 1:
            block.channel = name
        block.start = _seg2_trigger_time(header, block.start, index)
        if delay_s := _number(header, "DELAY"):
            block.start += nanoseconds(delay_s)
            index.assumed.append(f"DELAY was applied: the first sample is {_relative(delay_s)} the trigger")


def _seg2_channel(header: Mapping[str, Any]) -> ChannelId | None:
    direction = str(header.get("REGISTRATION_DIRECTION", "")).upper()
    station = header.get("STATION_CODE")
    if direction and not station:
        station = header.get("RECEIVER_STATION_NUMBER") or header.get("STATION_NAME")
    return tidy_channel("", str(station), "", _DIRECTIONS.get(direction, direction)) if station else None


def _seg2_trigger_time(header: Mapping[str, Any], on_its_clock: int, index: FileIndex) -> int:
    utc = _seg2_time(f"{header.get('ACQUISITION_DATE_UTC', '')} {header.get('ACQUISITION_TIME_UTC', '')}")
    fraction = _microseconds(header, "ACQUISITION_TIME_MICROSECONDS")
    if utc is not None:
        return utc + (_microseconds(header, "ACQUISITION_TIME_MICROSECONDS_UTC") or fraction)
    zone = str(header.get("TIME_ZONE", ""))
    if not on_its_clock:
        index.warnings.append(_NO_DATE)
    elif not zone:
        index.warnings.append("names no time zone; its clock, which may be local, is taken as UTC")
    elif zone.upper() not in ("UTC", "GMT"):
        index.warnings.append(f"its clock is local ({zone}), and is shown as if it were UTC")
    # ObsPy drops the decimals of the seconds, and with them the whole time of day.
    stated = _seg2_time(f"{header.get('ACQUISITION_DATE', '')} {header.get('ACQUISITION_TIME', '')}")
    return (on_its_clock if stated is None else stated) + fraction


def _seg2_time(text: str) -> int | None:
    """`04/MAR/2022 05:06:00`."""
    if match := _DATE_AND_TIME.fullmatch(text.strip().upper()):
        day, month, year, hour, minute, second = match.groups()
        with suppress(BadValue, ValueError):
            number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
            return calendar_time(full_year(int(year)), number, int(day), int(hour), int(minute), float(second))
    return None


def _microseconds(header: Mapping[str, Any], name: str) -> int:
    text = str(header.get(name, ""))
    return int(text) * 1000 if re.fullmatch("[0-9]{1,6}", text) else 0


def _number(header: Mapping[str, Any], name: str) -> float:
    text = str(header.get(name, ""))
    return float(text) if is_number(text) and abs(float(text)) < _LONGEST_DELAY_S else 0.0


def read_segy_headers(index: FileIndex, traces: Sequence["Trace"]) -> None:
    """As `read_seg2_headers`, for SEG-Y and Seismic Unix."""
    # Traces of one shot share its time. Where each has its own, that is its first sample's, delay and all.
    is_one_shot = len({block.start for block in index.blocks}) == 1
    for block in index.blocks:
        header = traces[block.place].stats[index.format.lower()].trace_header
        if not block.start:
            index.warnings.append(_NO_DATE)
        elif header.time_basis_code in (_SEGY_LOCAL_TIME, _SEGY_OTHER_TIME):
            index.warnings.append("its clock is local, and is shown as if it were UTC")
        scalar = header.scalar_to_be_applied_to_times if index.format == "SEGY" else 0
        delay_s = header.delay_recording_time / 1000 * (-1 / scalar if scalar < 0 else scalar or 1)
        if delay_s and is_one_shot:
            block.start += nanoseconds(delay_s)
            index.warnings.append("its time is taken to be the shot's, and each trace's recording delay is added")
        elif delay_s:
            index.warnings.append("each trace has its own time, so its recording delay is not added")


def _relative(delay_s: float) -> str:
    return f"{abs(delay_s):g} s {'before' if delay_s < 0 else 'after'}"
