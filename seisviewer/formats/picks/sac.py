"""Copies of the waveforms as SAC files, with the picks in their headers: a folder an event, a file a segment."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisviewer.formats.atomic import atomic_path, refuse_inputs
from seisviewer.formats.picks import columns
from seisviewer.formats.picks.format import Detail, Export, PickFormat
from seisviewer.formats.report import counted
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.record import Segment, Waveforms, channels_by_station
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, Span, seconds, to_datetime

_SPARE_FIELDS = tuple(f"t{number}" for number in range(1, 10))
_BEFORE_S, _AFTER_S = 60.0, 120.0
_MILLISECOND = SECOND // 1000
_EXACT_IN_FLOAT32 = 2**24


@dataclass(frozen=True, slots=True)
class _Copy:
    """One channel of one event. Its files are `stem.sac`, then `stem.2.sac` and so on after each gap."""

    event: Event
    channel: ChannelId
    span: Span
    picks: dict[str, Pick]
    stem: Path

    def path(self, number: int) -> Path:
        return self.stem.with_name(f"{self.stem.name}{'' if number == 1 else f'.{number}'}.sac")


def _write(events: Sequence[Event], export: Export) -> list[str]:
    waveforms = export.waveforms
    if waveforms is None:
        raise FileError(export.path, "SAC copies need the waveforms as well as the picks")
    copies = list(_plan(events, waveforms, export.path))
    if not copies:
        raise FileError(export.path, "there are no waveforms at the times of these events")
    for copy in copies:
        for existing in copy.stem.parent.glob(f"{copy.stem.name}.*sac"):
            refuse_inputs(existing, export.protected)
    written: set[str] = set()
    rounded = 0
    for copy in export.each(copies):
        for number, segment in enumerate(waveforms.read(copy.channel, copy.span).segments, start=1):
            _write_file(copy, segment, copy.path(number), export.stations)
            written.update(pick.id for pick in copy.picks.values())
            rounded += segment.samples.dtype.kind in "iu" and np.abs(segment.samples * 1.0).max() > _EXACT_IN_FLOAT32
    missing = sum(pick.id not in written for event in events for pick in event.picks)
    notes = {
        f"{counted(missing, 'pick')} left out: no trace, or more than the header has fields for": missing,
        f"{counted(rounded, 'file')} with samples rounded to single precision": rounded,
    }
    return [note for note, count in notes.items() if count]


def _plan(events: Sequence[Event], waveforms: Waveforms, folder: Path) -> Iterator[_Copy]:
    taken: set[str] = set()
    for event in events:
        name = _file_name(event.name)
        while name.lower() in taken:
            name += "_"
        taken.add(name.lower())
        span = _span_of(event)
        for station, channels in channels_by_station(waveforms, span).items():
            picks = _by_field([pick for pick in event.picks if _is_at(pick, station)])
            for channel in channels:
                yield _Copy(event, channel, span, picks, folder / name / _file_name(str(channel)))


def _span_of(event: Event) -> Span:
    times = [event.time or 0, *(pick.time for pick in event.picks)]
    return event.span or Span(min(times), max(times)).padded(_BEFORE_S, _AFTER_S)


def _file_name(text: str) -> str:
    return re.sub(r"[^\w.-]", "_", text).lstrip(".")[:60] or "_"


def _is_at(pick: Pick, station: StationId) -> bool:
    return pick.channel.station.upper() == station.station.upper() and pick.channel.network in ("", station.network)


def _by_field(picks: Sequence[Pick]) -> dict[str, Pick]:
    """The first P goes in `a`, the first S in `t0`, and the rest in `t1` to `t9`."""
    fields: dict[str, Pick] = {}
    for pick in sorted(picks, key=lambda pick: pick.time):
        usual = {"P": ("a",), "S": ("t0",)}.get(pick.wave, ())
        if free := next((field for field in (*usual, *_SPARE_FIELDS) if field not in fields), None):
            fields[free] = pick
    return fields


def _label(pick: Pick) -> str:
    """SAC's own picker writes onset, phase, first motion and quality, as in `IPU0`."""
    described = pick.onset or pick.polarity or pick.quality is not None
    if described and re.fullmatch("[PS][gnb]?", pick.phase):
        return columns.remark(pick, pick.quality).replace(pick.wave, pick.phase).strip()
    return pick.phase


def _write_file(copy: _Copy, segment: Segment, path: Path, stations: Stations) -> None:
    from obspy.io.sac import SACTrace

    reference = segment.start // _MILLISECOND * _MILLISECOND
    header = {
        **_time_fields(reference),
        "b": seconds(segment.start - reference),
        "delta": 1 / segment.rate,
        **dict(zip(("knetwk", "kstnm", "khole", "kcmpnm"), (_ascii(code, 8) for code in copy.channel), strict=True)),
        **_event_fields(copy.event, reference),
        **_station_fields(stations, copy.channel, segment.start),
    }
    for field, pick in copy.picks.items():
        header |= {field: seconds(pick.time - reference), f"k{field}": _label(pick)}
    trace = SACTrace(data=segment.samples.astype(np.float32), iztype="iunkn")
    for name, value in header.items():
        if value is not None:
            setattr(trace, name, value)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(path.parent, cause_of(error)) from error
    with atomic_path(path) as draft, draft.open("wb") as file:
        trace.write(file)


def _ascii(text: str, width: int) -> str | None:
    return text if text and text.isascii() and text.isprintable() and len(text) <= width else None


def _time_fields(reference: int) -> dict[str, object]:
    moment = to_datetime(reference)
    values = (moment.year, moment.timetuple().tm_yday, moment.hour, moment.minute, moment.second)
    names = ("nzyear", "nzjday", "nzhour", "nzmin", "nzsec")
    return {**dict(zip(names, values, strict=True)), "nzmsec": moment.microsecond // 1000}


def _event_fields(event: Event, reference: int) -> dict[str, object]:
    fields = {"kevnm": _ascii(event.name, 16), "mag": event.magnitude.value if event.magnitude else None}
    if origin := event.origin:
        fields |= {"o": seconds(origin.time - reference), "evla": origin.latitude, "evlo": origin.longitude}
        fields["evdp"] = origin.depth_km
    return dict(fields)


def _station_fields(stations: Stations, channel: ChannelId, time: int) -> dict[str, object]:
    station = stations.find_sensor(channel, time)
    if not station:
        return {}
    fields: dict[str, object] = {}
    if station.position:
        fields |= {"stla": station.latitude, "stlo": station.longitude, "stel": station.elevation_m}
    if info := station.channel_info(channel, time):
        fields |= {"cmpaz": info.azimuth_deg, "cmpinc": None if info.dip_deg is None else info.dip_deg + 90}
    return fields


def _caveats(events: Sequence[Event]) -> list[str]:
    count = sum(not _ascii(event.name, 16) for event in events)
    return (
        [f"{counted(count, 'event name')} kept only as a folder: the header holds 16 ASCII characters"] if count else []
    )


SAC = PickFormat(
    "sac",
    "SAC",
    (".sac",),
    write=_write,
    keeps=frozenset(
        {Detail.PICKS, Detail.NETWORK, Detail.LOCATION, Detail.CHANNEL, Detail.PHASE_NAME, Detail.QUALITY}
        | {Detail.POLARITY, Detail.ONSET, Detail.NAME, Detail.ORIGIN, Detail.MAGNITUDE}
    ),
    refuses_pick=lambda pick, event: columns.misfit(pick, 8, 8),
    refuses_event=lambda event: "no time" if event.time is None else "",
    caveats=_caveats,
    writes_folder=True,
    marks_waveforms=True,
)
