"""Joins what several files say about the same stations."""

import math
from collections.abc import Iterable
from dataclasses import replace

from seisviewer.formats.stations.sites import ALWAYS
from seisviewer.model.codes import ChannelId, StationId, abbreviates
from seisviewer.model.record import Extent
from seisviewer.model.station import ChannelInfo, Station, Stations
from seisviewer.model.times import Span, enclosing

# About 100 m: station lists round coordinates to three decimals.
_SAME_SITE_DEG = 0.001


def merge_stations(*sources: Iterable[Station]) -> Stations:
    """Where sources disagree, the earlier wins. A station without a network joins its only namesake that has one."""
    entries = [(rank, station) for rank, source in enumerate(sources) for station in source]
    # A table's reader takes Hi-net's `N.ABCH` for a network and a station, where other files keep it whole.
    dotted = {station.id.station.upper() for _, station in entries if "." in station.id.station}
    entries = [
        (rank, replace(station, id=StationId("", str(station.id))) if str(station.id).upper() in dotted else station)
        for rank, station in entries
    ]
    networks: dict[str, set[str]] = {}
    for _, station in entries:
        if station.id.network:
            networks.setdefault(station.id.station.upper(), set()).add(station.id.network.upper())
    groups: dict[tuple[str, str], dict[int, list[Station]]] = {}
    for rank, station in entries:
        code, network = station.id.station.upper(), station.id.network.upper()
        if not network and len(networks.get(code, ())) == 1:
            (network,) = networks[code]
        groups.setdefault((network, code), {}).setdefault(rank, []).append(station)
    return Stations(station for group in groups.values() for station in _merged(list(group.values())))


def _merged(by_source: list[list[Station]]) -> list[Station]:
    entries = [entry for source in by_source for entry in source]
    code = next((entry.id for entry in entries if entry.id.network), entries[0].id)
    places: list[Station] = []
    for entry in entries:
        epoch = entry.epoch or ALWAYS
        if entry.position is None:
            continue
        same = next((n for n, place in enumerate(places) if place.place == entry.place and place.epoch), None)
        if same is not None and entry.epoch and not _moved_between(places, places[same], epoch):
            places[same] = replace(places[same], epoch=enclosing([places[same].epoch or ALWAYS, epoch]))
        elif not any(epoch.overlaps(place.epoch or ALWAYS) for place in places):
            places.append(entry)
    # The first entry answers for times that no epoch holds, and the latest place is the best guess.
    places.sort(key=lambda place: -(place.epoch or ALWAYS).start)
    channels = _merged_channels([info for source in by_source for info in _placed_channels(source, places)])
    if len(places) == 1:
        channels = tuple(replace(info, place=None) if info.place == places[0].place else info for info in channels)
    label = next((entry.label for entry in entries if entry.label), "")
    return [replace(place, id=code, channels=channels, label=label) for place in places or [Station(code)]]


def _placed_channels(source: list[Station], chosen: list[Station]) -> list[ChannelInfo]:
    """One source's channels, each with its place if that is to be believed.

    A source that was overruled on where the station is keeps them only if it tells sensors of that same site apart.
    """
    # A station that moved lists all its channels under each epoch, and those without a place move with it.
    epochs = {(one.place, one.epoch) for one in chosen} if len(chosen) > 1 else set()
    infos = [
        info if info.place or (entry.place, entry.epoch) in epochs else replace(info, place=entry.place)
        for entry in source
        for info in entry.channels
    ]
    if len({info.place for info in infos}) > 1 and any(_same_site(one, other) for one in source for other in chosen):
        return infos
    if len(chosen) == 1 and any(entry.place == chosen[0].place for entry in source):
        return infos
    return [replace(info, place=None) for info in infos]


def _same_site(one: Station, other: Station) -> bool:
    return bool(one.position and other.position and math.dist(one.position, other.position) < _SAME_SITE_DEG)


def _moved_between(places: list[Station], place: Station, epoch: Span) -> bool:
    both = enclosing([place.epoch or ALWAYS, epoch]) or ALWAYS
    return any(other is not place and both.overlaps(other.epoch or ALWAYS) for other in places)


def _merged_channels(infos: list[ChannelInfo]) -> tuple[ChannelInfo, ...]:
    """`Station.channel_info` takes the first that fits, so each is completed from later ones of its time."""
    by_code: dict[tuple[str, str], list[ChannelInfo]] = {}
    for info in infos:
        kept = by_code.setdefault((info.location, info.channel.upper()), [])
        epoch, adds_time = info.epoch or ALWAYS, True
        for number, earlier in enumerate(kept):
            known = earlier.epoch or ALWAYS
            if known.overlaps(epoch):
                kept[number] = _completed(earlier, info)
                adds_time &= known.within(epoch) != epoch
        if adds_time:
            kept.append(info)
    return tuple(info for kept in by_code.values() for info in kept)


def _completed(info: ChannelInfo, other: ChannelInfo) -> ChannelInfo:
    if info.azimuth_deg is None and info.dip_deg is None:
        info = replace(info, azimuth_deg=other.azimuth_deg, dip_deg=other.dip_deg)
    # A bare sensitivity holds at one frequency only, so poles and zeros outrank it.
    response = max(filter(None, (info.response, other.response)), key=lambda each: bool(each.poles), default=None)
    return replace(info, response=response, place=info.place or other.place)


def with_short_codes(stations: Stations, extents: Iterable[Extent]) -> Stations:
    """Lets a channel recorded as `Z` or `S Z` use the response of the only full code, such as `SHZ`, that fits it."""
    added: dict[StationId, list[ChannelInfo]] = {}
    for channel in sorted({extent.channel for extent in extents if len(extent.channel.channel.replace(" ", "")) < 3}):
        if station := stations.find(channel.station_id):
            fitting = [info for info in station.channels if info.response and _fits(channel, info)]
            if len({(info.location, info.channel) for info in fitting}) == 1:
                aliases = (replace(info, location=channel.location, channel=channel.channel) for info in fitting)
                added.setdefault(station.id, []).extend(aliases)
    return Stations(
        replace(station, channels=_merged_channels([*added[station.id], *station.channels]))
        if station.id in added
        else station
        for station in stations
    )


def _fits(channel: ChannelId, info: ChannelInfo) -> bool:
    same_location = channel.location in ("", info.location)
    return same_location and len(info.channel) == 3 and abbreviates(channel.channel, info.channel)
