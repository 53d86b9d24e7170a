"""Which sensor of each station is on show: the analyst's choice, that which has the picks, or the picker's choice."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from seisviewer.dsp.ground_motion import picked_sensor
from seisviewer.gui.state.jobs import Jobs
from seisviewer.model.codes import ChannelId, Components, StationId, first_channel
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress
from seisviewer.model.record import Waveforms, channels_by_station, read_record
from seisviewer.model.sensors import are_of_levels
from seisviewer.model.station import Stations
from seisviewer.model.times import Span
from seisviewer.review.coverage import Coverage

_JOB = "sensors"
# Anything longer is not one event, and would take too long to read.
_LONGEST_COMPARED_S = 3600
_NONE: Components = (None, None, None)


class ShownSensors:
    """A sensor stays on show until a pick appears on another, so that traces do not change under an edit."""

    def __init__(self, jobs: Jobs, on_change: Callable[[], object]) -> None:
        self._jobs, self._on_change = jobs, on_change
        self._coverage, self._stations = Coverage(), Stations()
        self._clearest: dict[StationId, Components] = {}
        self._shown: dict[StationId, Components] = {}
        self._picked: dict[StationId, set[ChannelId]] = {}
        self._chosen: set[StationId] = set()

    def reset(self, waveforms: Waveforms, coverage: Coverage, stations: Stations, span: Span | None) -> None:
        """Where a station has several sensors, their signals are compared in the background."""
        self._coverage, self._stations = coverage, stations
        self._clearest, self._shown, self._picked, self._chosen = {}, {}, {}, set()
        if not (span and span.duration_s <= _LONGEST_COMPARED_S and coverage.with_several_sensors):
            if self._jobs.is_running(_JOB):
                self._jobs.cancel(_JOB)
            return

        def compare(progress: Progress) -> dict[StationId, Components]:
            clearest = {}
            for station, channels in channels_by_station(waveforms, span).items():
                if station in coverage.with_several_sensors:
                    progress(0.0, "")
                    # The traces themselves say what cannot be read.
                    with suppress(SeisViewerError):
                        record = read_record(waveforms, channels, span)
                        clearest[station] = picked_sensor(record, stations.find(station, span.start))
            return clearest

        self._jobs.run(_JOB, compare, self._take)

    def every(self, station: StationId, span: Span | None) -> list[Components]:
        """A sensor that the picker completes with another's components is listed with those."""
        listed = self._coverage.sensors(station, span, self._stations.find(station, span.start)) if span else []
        if clearest := self._clearest.get(station):
            whole = next((sensor for sensor in listed if set(sensor) - {None} <= set(clearest)), None)
            own = next((sensor for sensor in listed if first_channel(clearest) in sensor), None)
            if whole or own:
                return [clearest if whole else own or clearest, *(s for s in listed if s != (whole or own))]
        return listed

    def shown(self, station: StationId, span: Span | None, picks: Sequence[Pick]) -> Components:
        picked, shown = {pick.channel for pick in picks}, self._shown.get(station)
        if shown is None or not picked <= self._picked[station].union(shown):
            sensors = self.every(station, span)
            first = min(picks, key=lambda pick: (pick.rejected, pick.unused, pick.wave != "P"), default=None)
            fullest = max(
                sensors, key=lambda s: (len(picked.intersection(s)), first and first.channel in s), default=_NONE
            )
            shown = self._shown[station] = fullest
        self._picked[station] = picked
        return shown

    def choose(self, station: StationId, sensor: Components, picks: Sequence[Pick]) -> None:
        self._shown[station], self._picked[station] = sensor, {pick.channel for pick in picks}
        self._chosen.add(station)

    def at_level_shown(self, station: StationId, span: Span | None, picks: list[Pick]) -> list[Pick]:
        """All of a station's `picks`, but for those of a string's other levels."""
        if not are_of_levels(picks) or not any(shown := self.shown(station, span, picks)):
            return picks
        here = first_channel(shown)
        others = {c for sensor in self.every(station, span) for c in sensor if c and c.location != here.location}
        return [pick for pick in picks if pick.channel not in others]

    def _take(self, clearest: dict[StationId, Components]) -> None:
        self._clearest = clearest
        outdated = [s for s, shown in self._shown.items() if s not in self._chosen and clearest.get(s, shown) != shown]
        for station in outdated:
            del self._shown[station]
        if outdated:
            self._on_change()
