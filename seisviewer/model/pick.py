"""A phase pick."""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum, StrEnum

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.evidence import Evidence
from seisviewer.model.times import nanoseconds

MANUAL = "manual"


class Branch(IntEnum):
    """Which P or S a name means.

    `FIRST` is whichever comes first, and `MANTLE` is Pn or Sn. `CRUSTAL` is the earliest ray that stays above the Moho
    (Pb, Sb). `GUIDED` is Pg or Sg: that ray nearby, and far away the train of waves that the crust traps.
    """

    FIRST = 0
    CRUSTAL = 1
    GUIDED = 2
    MANTLE = 3

    @property
    def in_crust(self) -> bool:
        return self in (Branch.CRUSTAL, Branch.GUIDED)


_BRANCH_BY_SUFFIX = {
    "": Branch.FIRST,
    "1": Branch.FIRST,
    "B": Branch.CRUSTAL,
    "*": Branch.CRUSTAL,
    "G": Branch.GUIDED,
    "N": Branch.MANTLE,
}


class Status(StrEnum):
    AUTOMATIC = "automatic"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


class Polarity(StrEnum):
    UP = "U"
    DOWN = "D"
    UNKNOWN = ""


class Onset(StrEnum):
    IMPULSIVE = "impulsive"
    EMERGENT = "emergent"
    UNKNOWN = ""


def new_id() -> str:
    """A QuakeML resource identifier that nothing else has."""
    return f"smi:local/{uuid.uuid4()}"


@dataclass(frozen=True, slots=True)
class Pick:
    """`quality` runs from 0 (best) to 4. `auto_time` is where a picker put it, wherever it is now, and `evidence` why.

    `edited` names the fields that an analyst has set. `status_before_rejection` is what restoring gives back.

    How it enters a location: an `unused` pick is kept with weight 0. `weight`, between 0 and 1, is what an imported
    origin gave it. With `s_minus_p_only` the station's clock is not trusted. `time` is on the record's clock, and
    `time_correction_s` is added to it to give UTC.
    """

    channel: ChannelId
    phase: str
    time: int
    uncertainty_s: float | None = None
    quality: int | None = None
    polarity: Polarity = Polarity.UNKNOWN
    onset: Onset = Onset.UNKNOWN
    status: Status = Status.AUTOMATIC
    method: str = ""
    auto_time: int | None = None
    author: str = ""
    id: str = field(default_factory=new_id)
    edited: tuple[str, ...] = ()
    status_before_rejection: Status | None = None
    evidence: Evidence | None = field(default=None, repr=False, hash=False)
    unused: bool = False
    weight: float | None = None
    s_minus_p_only: bool = False
    time_correction_s: float = 0.0

    @property
    def station_id(self) -> StationId:
        return self.channel.station_id

    @property
    def rejected(self) -> bool:
        return self.status is Status.REJECTED

    @property
    def used(self) -> bool:
        """Whether it may count towards a location."""
        return not (self.rejected or self.unused)

    @property
    def polarity_probability(self) -> float | None:
        """How likely the picker's first motion is to be right. None if it is someone else's, or the pick has moved."""
        up = self.evidence.up_probability if self.evidence else None
        if up is None or not self.polarity or "polarity" in self.edited or self.time != self.auto_time:
            return None
        return max(up, 1 - up)  # also where a reversed station's first motions have been turned over

    @property
    def polarity_was_read_here(self) -> bool:
        """If so, it allows for a channel that is marked as reversed. An imported one may or may not."""
        return self.auto_time is not None or self.method == MANUAL or "polarity" in self.edited

    @property
    def corrected_time(self) -> int:
        return self.time + nanoseconds(self.time_correction_s) if self.time_correction_s else self.time

    def with_time_correction(self, correction_s: float) -> "Pick":
        """The same instant, on a clock that needs this correction. With 0, its times are UTC."""
        shift = nanoseconds(self.time_correction_s) - nanoseconds(correction_s)
        if not shift:
            return self
        auto_time = None if self.auto_time is None else self.auto_time + shift
        return replace(self, time=self.time + shift, auto_time=auto_time, time_correction_s=correction_s)

    @property
    def wave(self) -> str:
        """`P` or `S` for a direct or head wave (P, Pg, Pn, Sb, …); empty for any other phase."""
        name = self.phase.upper()
        return name[0] if name[:1] in ("P", "S") and name[1:] in _BRANCH_BY_SUFFIX else ""

    @property
    def branch(self) -> Branch:
        """Of a pick that has a `wave`."""
        return _BRANCH_BY_SUFFIX.get(self.phase[1:].upper(), Branch.FIRST)


def untimed_stations(picks: Iterable[Pick]) -> set[StationId]:
    """Those that give only S−P. A clock that is wrong for one pick is wrong for the station's others."""
    return {pick.station_id for pick in picks if pick.s_minus_p_only}
