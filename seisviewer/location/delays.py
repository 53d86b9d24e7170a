"""Picks as they would be timed without their stations' delays and clock errors."""

from collections.abc import Iterable
from dataclasses import replace

from seisviewer.model.corrections import Epicentre
from seisviewer.model.pick import Pick
from seisviewer.model.station import Stations
from seisviewer.model.times import nanoseconds


def without_delays(picks: Iterable[Pick], stations: Stations, epicentre: Epicentre | None = None) -> list[Pick]:
    """For comparing times between stations. The locator does this itself, so it takes the picks as read."""

    def moved(pick: Pick) -> Pick:
        correction = stations.correction(pick.station_id)
        lag_s = correction.lag_s(pick.wave, pick.time, epicentre) if correction else 0.0
        return replace(pick, time=pick.time - nanoseconds(lag_s)) if lag_s else pick

    return [moved(pick) for pick in picks]
