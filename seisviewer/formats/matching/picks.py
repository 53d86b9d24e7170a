"""Completes the codes of picks from the waveforms that they were made on."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from seisviewer.model.codes import ChannelId, StationId, abbreviates, sensor_preference, sensors_of
from seisviewer.model.event import CODA_DURATION, Event
from seisviewer.model.pick import Pick
from seisviewer.model.record import Extent, Waveforms

_HYPO71_LETTERS = 4


def match_picks(events: Iterable[Event], waveforms: Waveforms) -> list[Event]:
    """Only codes that a file left out, or cut short, are filled in. A pick with no trace stays as it is."""
    if not waveforms.extents:
        return list(events)
    traces = _Traces(waveforms.extents)
    return [_matched(event, traces) for event in events]


def _matched(event: Event, traces: "_Traces") -> Event:
    named = {pick.channel.station.upper() for pick in event.all_picks}

    def placed(pick: Pick) -> Pick:
        channel = traces.channel_for(pick.channel, pick.time, pick.wave == "S", named)
        return pick if channel == pick.channel else replace(pick, channel=channel)

    picks = tuple(map(placed, event.picks))
    amplitudes = tuple(replace(a, channel=traces.channel_for(a.channel, a.time, True, named)) for a in event.amplitudes)
    pairs = zip((*event.picks, *event.amplitudes), (*picks, *amplitudes), strict=True)
    renamed = {old.channel.station_id: new.channel.station_id for old, new in pairs}  # type: ignore[attr-defined]
    magnitudes = tuple(
        replace(m, stations=tuple(replace(s, station=renamed.get(s.station, s.station)) for s in m.stations))
        for m in event.magnitudes
    )
    superseded = tuple(map(placed, event.superseded_picks))
    # A coda is timed from its station's P, so the two must go by the same codes.
    others = tuple(
        replace(each, channel=traces.channel_for(each.channel, each.time, False, named))
        if each.kind == CODA_DURATION and each.time is not None
        else each
        for each in event.generic_amplitudes
    )
    event = replace(event, generic_amplitudes=others)
    return replace(event, picks=picks, superseded_picks=superseded, amplitudes=amplitudes, magnitudes=magnitudes)


class _Site:
    """One station's extents."""

    def __init__(self, extents: list[Extent]) -> None:
        self.id = extents[0].channel.station_id
        self._extents = extents
        self._starts, self._ends = np.array([extent.span for extent in extents], dtype=np.int64).T
        self.rates = {extent.channel: extent.rate for extent in extents}

    def channels_at(self, time: int) -> frozenset[ChannelId]:
        return frozenset(self._extents[n].channel for n in np.flatnonzero((self._starts <= time) & (time < self._ends)))


class _Traces:
    def __init__(self, extents: Iterable[Extent]) -> None:
        by_station: dict[StationId, list[Extent]] = {}
        for extent in extents:
            by_station.setdefault(extent.channel.station_id, []).append(extent)
        self._sites: dict[str, list[_Site]] = {}
        self._longer: dict[str, list[_Site]] = {}
        # Hi-net's `N.ABCH` is a station's code in one file, and a network's and a station's in another.
        self._by_full_code: dict[str, list[_Site]] = {}
        for site in map(_Site, by_station.values()):
            if site.id.network:
                self._by_full_code.setdefault(str(site.id).upper(), []).append(site)
            self._sites.setdefault(site.id.station.upper(), []).append(site)
            if len(site.id.station) > _HYPO71_LETTERS:
                self._longer.setdefault(site.id.station.upper()[:_HYPO71_LETTERS], []).append(site)
        self._chosen: dict[tuple[ChannelId, bool, frozenset[ChannelId]], ChannelId] = {}

    def channel_for(self, given: ChannelId, time: int, horizontal: bool, named: set[str]) -> ChannelId:
        """`named` are the station codes that the event's picks use; none of them is taken to be cut short."""
        code, network = given.station.upper(), given.network.upper()
        sites = [s for s in self._sites.get(code, ()) if not network or s.id.network.upper() in ("", network)]
        if not sites:
            sites = self._sites.get(f"{network}.{code}") or self._by_full_code.get(code, [])
        if not sites and not network:
            sites = [site for site in self._longer.get(code, ()) if site.id.station.upper() not in named]
        recording = {site: channels for site in sites if (channels := site.channels_at(time))}
        sites = list(recording) or sites
        if len(sites) > 1:
            sites = [site for site in sites if site.id == given.station_id]
        if not sites:
            return given
        key = (given, horizontal, recording.get(sites[0]) or frozenset(sites[0].rates))
        if key not in self._chosen:
            self._chosen[key] = _best_channel(*key, sites[0])
        return self._chosen[key]


def _best_channel(given: ChannelId, horizontal: bool, channels: frozenset[ChannelId], site: _Site) -> ChannelId:
    code = given.channel.upper()
    located = [channel for channel in channels if given.location in ("", channel.location) or not channel.location]
    fitting = (
        [channel for channel in located if channel.channel.upper() == code]
        or [channel for channel in located if not code or abbreviates(code, channel.channel)]
        or [channel for channel in located if _loosely_fits(given, channel)]
    )
    if exact := [channel for channel in fitting if channel[2:] == given[2:]]:
        return exact[0]
    if not fitting:
        return given._replace(network=site.id.network, station=site.id.station)
    sensors = sorted(sensors_of(located), key=lambda s: sensor_preference(s, max(site.rates[c] for c in s if c)))
    order = (1, 2, 0) if horizontal else (0, 1, 2)
    return next((c for sensor in sensors for n in order if (c := sensor[n]) and c in fitting), min(fitting))


def _loosely_fits(given: ChannelId, channel: ChannelId) -> bool:
    """Where either code is short, only its direction can be relied on."""
    return min(len(given.channel), len(channel.channel)) < 3 and given.direction == channel.direction
