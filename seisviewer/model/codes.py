"""Station and channel codes, and what a channel's code says about its sensor."""

from collections.abc import Iterable
from typing import NamedTuple

_TWO_LETTER_DIRECTIONS = {"UD": "Z", "NS": "N", "EW": "E"}
# High-gain seismometers see the smallest onsets; accelerometers come last, then non-seismic channels.
_INSTRUMENT_RANK = {"H": 0, "": 0, "P": 1, "L": 2, "N": 3, "G": 3}
_NOT_SEISMIC = 4


class StationId(NamedTuple):
    network: str
    station: str

    def __str__(self) -> str:
        return f"{self.network}.{self.station}" if self.network else self.station


class ChannelId(NamedTuple):
    """A blank code is the empty string."""

    network: str
    station: str
    location: str = ""
    channel: str = ""

    def __str__(self) -> str:
        return ".".join(self)

    @property
    def station_id(self) -> StationId:
        return StationId(self.network, self.station)

    @property
    def direction(self) -> str:
        """`Z`, `N`, `E`, `1`, `2`, `3` or another last letter; `UD`, `NS` and `EW` count as Z, N and E."""
        return _split(self.channel)[1]

    @property
    def sensor(self) -> tuple[str, str]:
        """What the components of one sensor share."""
        return self.location, _split(self.channel)[0]

    @property
    def instrument_rank(self) -> int:
        """Lower is better for picking."""
        code = self.sensor[1]
        return _INSTRUMENT_RANK.get(code[1] if len(code) == 2 else "", _NOT_SEISMIC)

    @property
    def is_seismic(self) -> bool:
        return self.instrument_rank < _NOT_SEISMIC


def _split(channel: str) -> tuple[str, str]:
    code = channel.upper()
    if code[:2] in _TWO_LETTER_DIRECTIONS and (code[2:] == "" or code[2:].isdigit()):
        return code[2:], _TWO_LETTER_DIRECTIONS[code[:2]]
    return code[:-1].strip(), code[-1:]


def tidy_channel(network: str, station: str, location: str, channel: str) -> ChannelId:
    """Codes without padding, and with every spelling of a blank location as the empty string."""
    location = location.strip()
    return ChannelId(network.strip(), station.strip(), location if location.strip("-_") else "", channel.strip())


def abbreviates(short: str, channel: str) -> bool:
    """Whether `short` is `channel` with letters left out, as in `Z`, SEISAN's `SZ` and `S Z`, or `SH?`."""
    letters, code = short.upper(), channel.upper()
    if len(letters) == 1:
        return letters in ("?", _split(code)[1])
    if len(letters) == 2:
        return letters in (code[:1] + code[-1:], code[:2])
    return len(letters) == len(code) and all(a in (b, " ", "?") for a, b in zip(letters, code, strict=True))


# The vertical and the two horizontals of one sensor; a missing one is None.
Components = tuple[ChannelId | None, ChannelId | None, ChannelId | None]


def first_channel(components: Components) -> ChannelId:
    return next(channel for channel in components if channel)


def is_one_sensor(components: Components) -> bool:
    """False where the vertical of one sensor goes with the horizontals of another."""
    return len({channel.sensor for channel in components if channel}) == 1


def sensors_of(channels: Iterable[ChannelId]) -> list[Components]:
    """One station's channels, grouped into sensors."""
    groups: dict[tuple[str, str], dict[str, ChannelId]] = {}
    for channel in sorted(channels):
        groups.setdefault(channel.sensor, {}).setdefault(channel.direction, channel)
    return [components for group in groups.values() for components in _arrange(group)]


def _arrange(group: dict[str, ChannelId]) -> list[Components]:
    left = dict(group)
    arranged: list[Components] = []
    for names in ("ZNE", "Z12", "Z23", "ZRT", "LQT", "ZYX", "123", "UVW", "ABC"):
        if all(name in left for name in names):
            arranged.append((left.pop(names[0]), left.pop(names[1]), left.pop(names[2])))
    if not left:
        return arranged
    first, second = (next((left.pop(name) for name in names if name in left), None) for names in ("N1RY", "E2TX"))
    vertical = left.pop("Z", None) or (left.pop(min(left)) if left else None)
    return [*arranged, (vertical, first, second), *((other, None, None) for other in left.values())]


def sensor_preference(components: Components, rate: float) -> tuple[bool, bool, bool, int, float]:
    """Sorts a station's sensors with the best for picking first."""
    present = [channel for channel in components if channel]
    rank = present[0].instrument_rank
    return rank == _NOT_SEISMIC, rate < 15, len(present) < 3, rank, -rate
