"""What the station metadata, once merged, leaves to be assumed about sensors."""

from collections.abc import Iterable, Mapping

from seisviewer.formats.report import ReportLine
from seisviewer.formats.waveforms.blocks import Block
from seisviewer.model.codes import ChannelId, Components, StationId, first_channel, sensors_of
from seisviewer.model.sensors import believed_info
from seisviewer.model.station import ChannelInfo, Station, Stations

# The zeros at the origin that stand for an input in acceleration.
_ACCELERATION = 2
_BARE = "a response has a sensitivity but no stages; taken as flat, it gives too low an ML below the sensor's corner"
_TURNED = "a channel has a negative gain, so its samples are turned over"
_TURNED_TWICE = "a vertical both points down and has a negative gain; the two are taken to cancel"
_NUMBERED = "channels are numbered 1, 2 and 3; the vertical is the one that a station file names, or else 1"
_FLAT_Z = "a Z channel has dip and azimuth 0, which is taken for unset; it is read as pointing up"


def response_doubts(stations: Iterable[Station], files: Mapping[str, str]) -> list[ReportLine]:
    """`files` has, by station code in capitals, a file that gave responses for it."""
    return _lines(
        (path, _response_doubt(info), station.id)
        for station in stations
        if (path := files.get(station.id.station.upper()))
        for info in station.channels
    )


def direction_doubts(stations: Stations, files: Iterable[tuple[str, Iterable[Block]]]) -> list[ReportLine]:
    """`files` are the names of waveform files, each with its blocks."""
    recorded: dict[StationId, dict[ChannelId, tuple[str, int]]] = {}
    for path, blocks in files:
        for block in blocks:
            recorded.setdefault(block.channel.station_id, {}).setdefault(block.channel, (path, block.start))
    doubts = []
    for code, channels in recorded.items():
        for sensor in sensors_of(channels):
            path, time = channels[first_channel(sensor)]
            doubts.append((path, _direction_doubt(sensor, stations.find(code, time), time), code))
    return _lines(doubts)


def _response_doubt(info: ChannelInfo) -> str:
    response = info.response
    if not response or not ChannelId("", "", "", info.channel).is_seismic:
        return ""
    # An accelerometer really is flat.
    if not response.poles and len(response.zeros) < _ACCELERATION:
        return _BARE
    if response.reversed:
        return _TURNED_TWICE if (info.dip_deg or 0) > 0 else _TURNED
    return ""


def _direction_doubt(sensor: Components, station: Station | None, time: int) -> str:
    first = first_channel(sensor)
    infos = [station.channel_info(channel, time) if station else None for channel in sensor if channel]
    if first.direction == "1" and all(sensor) and not any(i and (i.dip_deg or i.azimuth_deg) for i in infos):
        return _NUMBERED
    if first.direction == "Z" and infos[0] and infos[0].dip_deg == 0 and not believed_info(first, station, time):
        return _FLAT_Z
    return ""


def _lines(doubts: Iterable[tuple[str, str, StationId]]) -> list[ReportLine]:
    """One for each file and doubt, however many stations it is about."""
    stations: dict[tuple[str, str], dict[StationId, None]] = {}
    for path, text, station in doubts:
        if text:
            stations.setdefault((path, text), {})[station] = None
    return [
        ReportLine(path, True, f"at {first}{f' and {len(rest):,} more' if rest else ''}, {text}", text != _TURNED)
        for (path, text), (first, *rest) in stations.items()
    ]
