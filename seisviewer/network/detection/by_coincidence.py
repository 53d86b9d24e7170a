"""Detection without coordinates, in the five steps of Kim (2016): trigger, pick P, rotate, pick S, Wadati check."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.characteristic import allen, sta_lta
from seisviewer.dsp.filters import band_filter
from seisviewer.model.codes import StationId
from seisviewer.model.event import OWN_METHOD, Event, Origin
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Status
from seisviewer.model.times import Span, nanoseconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.network.detection.events import detected_event, with_stable_ids
from seisviewer.network.detection.scanning import Network, Scanner
from seisviewer.network.detection.settings import THESIS_PICKER, DetectionSettings
from seisviewer.network.event_picking import pick_event
from seisviewer.network.ids import content_id
from seisviewer.network.location import CannotLocate, locate
from seisviewer.network.wadati import fit_wadati
from seisviewer.picking.method import Preset, Variant

_SETTLING_S = 5.0
# Declarations chain, each hiding those just after it; this much history lets the chain settle before the tile.
_HISTORY_WINDOWS = 15


class Trigger(NamedTuple):
    time: int
    station: StationId


def station_triggers(motion: Motion, settings: DetectionSettings) -> list[Trigger]:
    """Where the STA/LTA of Allen's function on the vertical rises through the threshold, away from gaps."""
    channel = motion.channel_of(0)
    samples = band_filter(motion.samples[motion.live_rows[0]], motion.rate, settings.low_hz, settings.high_hz)
    short, long = motion.count(settings.short_s), motion.count(settings.long_s)
    above = sta_lta(allen(samples), short, long) >= settings.threshold
    rises = (np.flatnonzero(above[1:] & ~above[:-1]) + 1).tolist()
    return [
        Trigger(motion.time_of(index + short - 1), channel.station_id)
        for index in rises
        if index >= long and motion.valid[index - long : index + short].all()
    ]


def declarations(triggers: list[Trigger], window_s: float, least_stations: int) -> list[int]:
    """The first trigger of each window in which enough different stations trigger. Windows do not overlap."""
    ordered = sorted(triggers)
    times = np.array([trigger.time for trigger in ordered], dtype=np.int64)
    ends = np.searchsorted(times, times + nanoseconds(window_s), side="right")
    declared, first = [], 0
    while first < len(ordered):
        if len({trigger.station for trigger in ordered[first : ends[first]]}) >= least_stations:
            declared.append(ordered[first].time)
            first = ends[first]
        else:
            first += 1
    return declared


class CoincidenceDetector:
    def __init__(self, network: Network, model: VelocityModel, settings: DetectionSettings) -> None:
        self._network, self._model, self._settings = network, model, settings
        padding_s = settings.long_s + settings.short_s + _SETTLING_S
        self._scanner = Scanner(network, lambda motion: station_triggers(motion, settings), padding_s)

    def events(self, tile: Span, check: Callable[[], None]) -> Iterator[Event]:
        """Those that may start in `tile`. An event that an earlier declaration's cut gave is not given again."""
        settings = self._settings
        wanted = tile.padded(settings.cut_s, settings.before_s)
        seen = wanted.padded(_HISTORY_WINDOWS * settings.window_s, settings.window_s)
        stations, triggers = self._network.recording(seen), []
        for station in stations:
            check()
            triggers += self._scanner.scan(station, seen).found
        earlier: list[Event] = []
        for declared in declarations(triggers, settings.window_s, min(settings.least_triggers, len(stations))):
            if wanted.holds(declared) and (event := self._event(declared, check)):
                if not any(self._repeats(event, other) for other in earlier):
                    yield event
                earlier = [*earlier[-8:], event]

    def _event(self, declared: int, check: Callable[[], None]) -> Event | None:
        settings, stations = self._settings, self._network.stations
        cut = Span(declared, declared).padded(settings.before_s, settings.cut_s - settings.before_s)
        records = [self._network.read(station, cut) for station in self._network.recording(cut)]
        method, variant = (
            ("baer-kradolfer", Variant.PUBLISHED) if settings.picker == THESIS_PICKER else ("auto", Variant.TUNED)
        )
        picked = pick_event(records, method=method, variant=variant, preset=Preset.LOCAL, progress=lambda *_: check())
        picks = with_stable_ids(picked.picks, declared)
        fit = fit_wadati(picks, settings.vp_vs, band_s=settings.band_s)
        if fit.origin_time is None or len(fit.inliers) < min(settings.least_stations, len(records)):
            return None
        picks = tuple(replace(p, status=Status.REJECTED) if p.id in fit.outlier_pick_ids else p for p in picks)
        origin = Origin(
            fit.origin_time,
            time_error_s=fit.origin_time_error_s,
            method=OWN_METHOD,
            id=content_id("origin", picks[0].id),
        )
        with suppress(CannotLocate):
            origin = locate(picks, stations, self._model)
        return detected_event(picks, origin, records, stations, self._model)

    def _repeats(self, event: Event, other: Event) -> bool:
        """Most of its picks are the other's too."""
        theirs = {(pick.station_id, pick.wave): pick.time for pick in other.picks}
        live, close = [pick for pick in event.picks if not pick.rejected], nanoseconds(self._settings.band_s)
        return (
            sum(abs(pick.time - theirs.get((pick.station_id, pick.wave), 0)) <= close for pick in live) > len(live) / 3
        )
