"""The time axis: pixels to times and back, and tick labels in UTC or in seconds from a reference."""

from dataclasses import dataclass

from seisviewer.model.times import SECOND, Span, calendar_date, clock_time

_MINUTE, _HOUR, _DAY = 60 * SECOND, 3600 * SECOND, 86_400 * SECOND
_STEPS = (
    *(digit * 10**power for power in range(5, 9) for digit in (1, 2, 5)),
    *(count * unit for unit in (SECOND, _MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 6, 12)),
    *(count * _DAY for count in (1, 2, 5, 10, 30, 100, 365, 3650)),
)
_DECIMAL_STEPS = tuple(digit * 10**power for power in range(5, 19) for digit in (1, 2, 5))


@dataclass(frozen=True, slots=True)
class Axis:
    span: Span
    left: int
    width: int

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def pixel(self) -> float:
        """Nanoseconds a pixel."""
        return (self.span.end - self.span.start) / self.width

    def x_of(self, time: int) -> float:
        """Far-off times are held near the screen, where Qt's coordinates do not overflow."""
        return min(max(self.left + (time - self.span.start) / self.pixel, -1e5), 1e5)

    def time_at(self, x: float) -> int:
        return self.span.start + round((x - self.left) * self.pixel)

    def shows(self, x: float) -> bool:
        return self.left <= x <= self.right

    def ticks(self, digit_px: float, reference: int | None = None) -> list[tuple[float, str]]:
        """Positions and labels, as many as fit when a digit is this wide."""
        steps = _STEPS if reference is None else _DECIMAL_STEPS
        step = next((step for step in steps if step >= (11 + _decimals(step)) * digit_px * self.pixel), steps[-1])
        decimals = _decimals(step)
        zero = reference or 0
        times = range(zero - (zero - self.span.start) // step * step, self.span.end + 1, step)
        if reference is not None:
            return [(self.x_of(time), f"{(time - zero) / SECOND:.{decimals}f}".replace("-", "−")) for time in times]
        if step >= _DAY:
            return [(self.x_of(time), calendar_date(time)) for time in times]
        return [(self.x_of(time), clock_time(time, decimals)[: 5 if step >= _MINUTE else None]) for time in times]


def _decimals(step: int) -> int:
    return max(10 - len(str(step)), 0)
