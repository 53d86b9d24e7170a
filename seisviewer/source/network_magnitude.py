"""From the stations' magnitudes to the event's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from statistics import median

from seisviewer.location.hypocentre import MAD_TO_SIGMA
from seisviewer.model.codes import StationId
from seisviewer.model.event import OWN_METHOD, Magnitude, Origin, StationMagnitude
from seisviewer.model.ids import content_id

ML, MW, MD = OWN_KINDS = ("ML", "Mw", "Md")
# Radiation pattern and site can put one station out by half a unit, and nothing would show it.
MIN_STATIONS = 2
DROPPED = "dropped"
OUTDATED = "the picks have changed since it was measured"

Average = Callable[[Sequence[float]], float]


@dataclass(frozen=True, slots=True)
class StationEstimates:
    """`lower_bounds` are from stations that show only that the event is no smaller. `left_out` gives reasons."""

    average: Average = median
    values: list[StationMagnitude] = field(default_factory=list)
    lower_bounds: list[StationMagnitude] = field(default_factory=list)
    left_out: dict[StationId, str] = field(default_factory=dict)

    def magnitude(self, kind: str, origin: Origin) -> Magnitude | None:
        """Bounds above the measured values' median count towards the event's, or large events would read low."""
        if len(self.values) < MIN_STATIONS or len(higher := self._higher_bounds()) >= len(self.values):
            return None
        return network_magnitude(kind, self.values, origin, self.average, higher)

    @property
    def at_least(self) -> float | None:
        """What can be said where there is no magnitude."""
        every = [each.value for each in (*self.values, *self.lower_bounds)]
        return self.average(every) if self.lower_bounds and len(every) >= MIN_STATIONS else None

    def _higher_bounds(self) -> list[float]:
        middle = median(each.value for each in self.values)
        return [each.value for each in self.lower_bounds if each.value > middle]


def network_magnitude(
    kind: str,
    stations: Sequence[StationMagnitude],
    origin: Origin,
    average: Average = median,
    bounds: Sequence[float] = (),
) -> Magnitude:
    """`uncertainty` is the stations' scatter, as a robust standard deviation."""
    values = [*(each.value for each in stations), *bounds]
    middle = round(average(values), 3)
    scatter = round(MAD_TO_SIGMA * median(abs(value - middle) for value in values), 3) if len(values) > 1 else None
    return Magnitude(middle, kind, scatter, tuple(stations), origin.id, OWN_METHOD, content_id(kind, origin.id, middle))
