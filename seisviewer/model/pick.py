"""A phase pick."""

import uuid
from dataclasses import dataclass, field
from enum import StrEnum

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.evidence import Evidence

MANUAL = "manual"
_FIRST_ARRIVAL_SUFFIXES = ("", "G", "N", "B", "*", "1")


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

    @property
    def station_id(self) -> StationId:
        return self.channel.station_id

    @property
    def rejected(self) -> bool:
        return self.status is Status.REJECTED

    @property
    def wave(self) -> str:
        """`P` or `S` for a direct or head wave (P, Pg, Pn, Sb, …); empty for any other phase."""
        name = self.phase.upper()
        return name[0] if name[:1] in ("P", "S") and name[1:] in _FIRST_ARRIVAL_SUFFIXES else ""
