"""Detection without coordinates, in the five steps of Kim (2016): trigger, pick P, rotate, pick S, Wadati check."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from seisviewer.association.detection.events import detected_event, with_stable_ids
from seisviewer.association.detection.onsets import CandidatePick, chosen_pick, onset_scanner
from seisviewer.association.detection.scanning import ContinuousData, Scanner
from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.association.event_picking import EventPicks, pick_event
from seisviewer.dsp.characteristic import allen, sta_lta
from seisviewer.dsp.filters import band_filter
from seisviewer.location.wadati import fit_wadati
from seisviewer.model.codes import StationId
from seisviewer.model.declaration import Coincidence, Declaration, Trigger, TriggerSettings
from seisviewer.model.event import OWN_METHOD, Event, Origin
from seisviewer.model.evidence import Evidence, MissingPick, Rule
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import Span, nanoseconds, seconds
from seisviewer.picking.candidate import rivals_among
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.onset import with_evidence
from seisviewer.picking.picker import Picker

_SETTLING_S = 5.0
# Declarations chain, each hiding those just after it; this much history lets the chain settle before the tile.
_HISTORY_WINDOWS = 10
# In a swarm a few stations line up by chance, so the line must hold this times the root of those with a pair.
_CHANCE_FACTOR = 1.75
_THESIS_PICKER = Picker("baer-kradolfer", Variant.PUBLISHED, Preset.LOCAL)
_NO_PAIR = "no free pair of P and S lies in the Wadati band"


def trigger_ratio(motion: Motion, settings: TriggerSettings) -> Floats:
    """The STA/LTA of Allen's function on the vertical, at the start of each short window."""
    samples = band_filter(motion.samples[motion.live_rows[0]], motion.rate, settings.low_hz, settings.high_hz)
    return sta_lta(allen(samples), motion.count(settings.short_s), motion.count(settings.long_s))


def trigger_padding_s(settings: TriggerSettings) -> float:
    return settings.long_s + settings.short_s + _SETTLING_S


def station_triggers(motion: Motion, piece: Span, settings: TriggerSettings) -> list[Trigger]:
    """Where the ratio rises through the threshold, away from gaps."""
    channel = motion.channel_of(0)
    short, long = motion.count(settings.short_s), motion.count(settings.long_s)
    above = trigger_ratio(motion, settings) >= settings.threshold
    rises = (np.flatnonzero(above[1:] & ~above[:-1]) + 1).tolist()
    triggers = (
        Trigger(motion.time_of(index + short - 1), channel.station_id)
        for index in rises
        if index >= long and motion.valid[index - long : index + short].all()
    )
    return [trigger for trigger in triggers if piece.holds(trigger.time)]


def declarations(triggers: list[Trigger], window_s: float, min_stations: int, dead_s: float) -> list[int]:
    """The first trigger's time in each window with enough different stations, at least `dead_s` after the last."""
    ordered = sorted(triggers)
    times = np.array([trigger.time for trigger in ordered], dtype=np.int64)
    declared, first = [], 0
    while first < len(ordered):
        window = ordered[first : np.searchsorted(times, times[first] + nanoseconds(window_s), side="right")]
        if len({trigger.station for trigger in window}) >= min_stations:
            declared.append(window[0].time)
            first = int(np.searchsorted(times, times[first] + nanoseconds(dead_s), side="right"))
        else:
            first += 1
    return declared


class CoincidenceDetector:
    def __init__(self, data: ContinuousData, settings: DetectionSettings) -> None:
        self._data, self._settings = data, settings
        self._trigger = trigger = TriggerSettings(
            settings.low_hz, settings.high_hz, settings.short_s, settings.long_s, settings.threshold
        )
        self._triggers = Scanner(data, partial(station_triggers, settings=trigger), trigger_padding_s(trigger))
        self._onsets = onset_scanner(data, settings.method)

    def events(self, tile: Span, check: Callable[[], None]) -> Iterator[Event]:
        """Those that may start in `tile`. An event that an earlier declaration gave is not given again."""
        settings = self._settings
        wanted = tile.padded(settings.cut_s, settings.before_s)
        seen = wanted.padded(_HISTORY_WINDOWS * max(settings.window_s, settings.dead_s), settings.window_s)
        stations, triggers = self._data.recording(seen), []
        for station in stations:
            check()
            triggers += self._triggers.scan(station, seen).found
        needed = min(settings.min_triggers, len(stations))
        given: list[Event] = []
        for declared in declarations(triggers, settings.window_s, needed, settings.dead_s):
            if wanted.holds(declared) and (event := self._event(declared, triggers, needed, given, check)):
                given.append(event)
                yield event

    def _event(
        self, declared: int, triggers: list[Trigger], needed: int, earlier: list[Event], check: Callable[[], None]
    ) -> Event | None:
        settings = self._settings
        cut = Span(declared, declared).padded(settings.before_s, settings.cut_s - settings.before_s)
        stations = self._data.recording(cut)
        if settings.thesis_picker:
            records = [self._data.read(station, cut) for station in stations]
            found = pick_event(records, picker=_THESIS_PICKER, progress=lambda *_: check())
        else:
            found = self._on_one_line(stations, cut, declared, earlier, check)
        picks = with_stable_ids(found.picks, declared)
        fit = fit_wadati(picks, settings.vp_vs, band_s=settings.band_s, stations=self._data.stations)
        needed_on_line = min(settings.min_stations, len(stations))
        if fit.origin_time is None or len(fit.inliers) < needed_on_line:
            return None
        picks = tuple(_off_the_line(pick) if pick.id in fit.outlier_pick_ids else pick for pick in picks)
        estimate = Origin(fit.origin_time, time_error_s=fit.origin_time_error_s, method=OWN_METHOD)
        window = Span(declared, declared).padded(0, settings.window_s)
        counted = tuple(sorted(trigger for trigger in triggers if window.start <= trigger.time <= window.end))
        why = Coincidence(window, cut, counted, needed, self._trigger, len(fit.inliers), needed_on_line)
        return detected_event(picks, found.missing, estimate, Declaration(coincidence=why))

    def _on_one_line(
        self, stations: list[StationId], cut: Span, declared: int, earlier: list[Event], check: Callable[[], None]
    ) -> EventPicks:
        """Of the onsets in `cut` that no earlier event took, a P and S a station in the best-filled Wadati band."""
        settings, close = self._settings, nanoseconds(self._settings.band_s / 2)
        p_span = Span(cut.start, declared).padded(0, 2 * settings.window_s)
        taken = [pick for event in earlier if event.span and event.span.overlaps(cut) for pick in event.picks]
        pairs: list[tuple[StationId, CandidatePick, CandidatePick]] = []
        rows: dict[tuple[StationId, str], list[CandidatePick]] = {}
        for station in stations:
            check()
            own = [pick.time for pick in taken if pick.station_id == station]
            onsets = self._onsets.scan(station, cut).found
            rows |= {(station, phase): [c for c in onsets if c.candidate.phase == phase] for phase in "PS"}
            free = [c for c in onsets if all(abs(c.time - at) > close for at in own)]
            firsts = [onset for onset in free if onset.candidate.phase == "P" and p_span.holds(onset.time)]
            pairs += ((station, p, s) for p in firsts for s in free if s.candidate.phase == "S" and s.time > p.time)
        if not pairs:
            return EventPicks()
        slope = settings.vp_vs - 1
        p_s, s_s = np.array([[self._undelayed_s(id_, onset, declared) for onset in pair] for id_, *pair in pairs]).T
        intercepts = s_s - p_s - slope * p_s
        # The first trigger follows the origin time, so a line that starts later belongs to a later declaration.
        lines = np.append(intercepts[intercepts > -settings.band_s], np.inf)
        nearness = np.maximum(1 - ((intercepts - lines[:, None]) / settings.band_s) ** 2, 0)
        scores = nearness * np.sqrt([p.score * s.score for _, p, s in pairs])
        starts = [at for at, pair in enumerate(pairs) if at == 0 or pair[0] != pairs[at - 1][0]]
        line = np.maximum.reduceat(scores, starts, axis=1).sum(axis=1).argmax()
        best = scores[line]
        chosen = {pairs[at][0]: at for at in np.argsort(best, kind="stable") if best[at] > 0}
        if len(chosen) < min(_CHANCE_FACTOR * math.sqrt(len(starts)), len(starts)):
            return EventPicks()
        picks, missing = [], []
        for (station, phase), row in rows.items():
            if station in chosen:
                _, p, s = pairs[chosen[station]]
                due = s.time + nanoseconds(float(lines[line] - intercepts[chosen[station]]))
                picks.append(
                    chosen_pick(p, row, Rule.WADATI, None) if phase == "P" else chosen_pick(s, row, Rule.WADATI, due)
                )
            else:
                rivals = rivals_among((onset.candidate for onset in row), None)
                missing.append(MissingPick(station, phase, Evidence(_NO_PAIR, Rule.WADATI, rivals=rivals)))
        return EventPicks(tuple(picks), tuple(missing))

    def _undelayed_s(self, station: StationId, onset: CandidatePick, since: int) -> float:
        """Its time without the station's delay and clock error."""
        correction = self._data.stations.correction(station)
        return seconds(onset.time - since) - (correction.lag_s(onset.candidate.phase, onset.time) if correction else 0)


def _off_the_line(pick: Pick) -> Pick:
    reason = f"{pick.evidence.reason}; " if pick.evidence else ""
    return with_evidence(replace(pick, status=Status.REJECTED), reason=f"{reason}rejected as off the Wadati line")
