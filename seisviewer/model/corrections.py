"""Station corrections: delays and ML terms, and fixes for a station's clock and sensors."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.times import Span

Epicentre = tuple[float, float]

KINDS = ("P", "S", "ML")
# The most that a file or an analyst may set, in seconds and magnitude units. A delay may hide a wrong clock.
LARGEST = {"P": 3600.0, "S": 3600.0, "ML": 10.0}
# The station's overall delay counts as this many events at any source, so it takes over away from every region.
OVERALL_WEIGHT = 3.0
_EARTH_RADIUS_KM = 6371.0


class RegionalDelay(NamedTuple):
    """The delay of so many `events` around one epicentre. Its weight falls off as a Gaussian of width `radius_km`."""

    latitude: float
    longitude: float
    radius_km: float
    delay_s: float
    events: int

    def weight(self, epicentre: Epicentre) -> float:
        north = math.radians(epicentre[0] - self.latitude)
        east = math.radians((epicentre[1] - self.longitude + 180) % 360 - 180) * math.cos(math.radians(self.latitude))
        return self.events * math.exp(-0.5 * (_EARTH_RADIUS_KM * math.hypot(east, north) / self.radius_km) ** 2)


@dataclass(frozen=True, slots=True)
class Term:
    """A delay in seconds, added to predicted times, or an ML term, added to the station's magnitude.

    `count` events gave it, and `scatter` is their robust standard deviation about it. Learning keeps an `edited` term,
    and an `imported` one until it has more events than that.
    """

    value: float
    count: int = 0
    scatter: float | None = None
    edited: bool = False
    regions: tuple[RegionalDelay, ...] = ()
    imported: bool = False

    def at(self, epicentre: Epicentre | None) -> float:
        if epicentre is None or not self.regions:
            return self.value
        weights = [region.weight(epicentre) for region in self.regions]
        pull = sum(weight * (one.delay_s - self.value) for weight, one in zip(weights, self.regions, strict=True))
        return self.value + pull / (sum(weights) + OVERALL_WEIGHT)


@dataclass(frozen=True, slots=True)
class ClockFix:
    """`correction_s` is added to the record's time to give UTC. Without an `epoch` it always holds."""

    correction_s: float
    epoch: Span | None = None


@dataclass(frozen=True, slots=True)
class ChannelFix:
    """How a component really points: opposite to its metadata, or `rotation_deg` clockwise from it."""

    location: str
    channel: str
    is_reversed: bool = False
    rotation_deg: float = 0.0
    epoch: Span | None = None

    def applies_to(self, channel: ChannelId, time: int) -> bool:
        named = (self.location, self.channel.upper()) == (channel.location, channel.channel.upper())
        return named and (self.epoch is None or self.epoch.holds(time))


@dataclass(frozen=True, slots=True)
class StationCorrection:
    """While it is `off`, nothing of it is applied."""

    station: StationId
    p: Term | None = None
    s: Term | None = None
    ml: Term | None = None
    clock_fixes: tuple[ClockFix, ...] = ()
    channel_fixes: tuple[ChannelFix, ...] = ()
    off: bool = False

    @property
    def terms(self) -> dict[str, Term]:
        """Those that it has, under `P`, `S` and `ML`."""
        return {kind: term for kind, term in zip(KINDS, (self.p, self.s, self.ml), strict=True) if term}

    @property
    def fixes(self) -> tuple[ClockFix | ChannelFix, ...]:
        return self.clock_fixes + self.channel_fixes

    def with_term(self, kind: str, term: Term | None) -> "StationCorrection":
        terms = {**self.terms, kind: term}
        return replace(self, p=terms.get("P"), s=terms.get("S"), ml=terms.get("ML"))

    @property
    def varies_with_source(self) -> bool:
        return any(term and term.regions for term in (self.p, self.s))

    def delay_s(self, wave: str, epicentre: Epicentre | None = None) -> float:
        """Of `P` or `S`, from a source at `epicentre`, or from anywhere."""
        term = {"P": self.p, "S": self.s}.get(wave)
        return term.at(epicentre) if term else 0.0

    def clock_correction_s(self, time: int) -> float:
        return sum((fix.correction_s for fix in self.clock_fixes if fix.epoch is None or fix.epoch.holds(time)), 0.0)

    def lag_s(self, wave: str, time: int, epicentre: Epicentre | None = None) -> float:
        """How much later than the model says a wave shows on the record: its delay, and the clock's error."""
        return self.delay_s(wave, epicentre) - self.clock_correction_s(time)

    def is_reversed(self, channel: ChannelId, time: int) -> bool:
        return sum(fix.is_reversed for fix in self.channel_fixes if fix.applies_to(channel, time)) % 2 == 1

    def rotation_deg(self, channel: ChannelId, time: int) -> float:
        return sum((fix.rotation_deg for fix in self.channel_fixes if fix.applies_to(channel, time)), 0.0)


@dataclass(frozen=True, slots=True)
class Corrections:
    """One entry a station. While they are `off`, none is applied."""

    stations: tuple[StationCorrection, ...] = ()
    off: bool = False

    def __bool__(self) -> bool:
        return bool(self.stations)

    def find(self, station: StationId) -> StationCorrection | None:
        """Whether on or off. A blank network on either side matches, if nothing else could."""
        named = [one for one in self.stations if one.station.station.upper() == station.station.upper()]
        exact = next((one for one in named if one.station.network.upper() == station.network.upper()), None)
        loose = [one for one in named if not one.station.network or not station.network]
        return exact or (loose[0] if len(loose) == 1 else None)

    def in_force(self, station: StationId) -> StationCorrection | None:
        found = None if self.off else self.find(station)
        return None if found is None or found.off else found

    def with_station(self, changed: StationCorrection) -> "Corrections":
        others = (one for one in self.stations if one.station != changed.station)
        return replace(self, stations=tuple(sorted((*others, changed), key=lambda one: one.station)))


NO_CORRECTIONS = Corrections()
