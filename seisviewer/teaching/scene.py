"""What the window shows at one step of a lesson."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from seisviewer.model.codes import StationId
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Polarity, Status
from seisviewer.model.times import Span, nanoseconds
from seisviewer.pipeline import solution
from seisviewer.pipeline.event import measure
from seisviewer.teaching.material import Data, Material, OneStation

_MOMENT = re.compile(r"(origin|start|end|[ps]?[PS][A-Za-z]{0,7})\s*(?:([+-])\s*(\d{1,6}(?:\.\d+)?))?")
_OPPOSITE = {Polarity.UP: Polarity.DOWN, Polarity.DOWN: Polarity.UP}


class Moment(NamedTuple):
    """Seconds from a reference pick, the origin time, or an end of the record."""

    anchor: str
    offset_s: float = 0.0

    @classmethod
    def parse(cls, text: str) -> "Moment | None":
        found = _MOMENT.fullmatch(text.strip())
        return found and cls(found[1], float(found[2] + found[3]) if found[2] else 0.0)

    def time(self, material: Material, station: StationId) -> int:
        anchor = material.reference.origin if self.anchor == "origin" else material.pick(station, self.anchor)
        time = anchor.time if anchor else {"start": material.span.start, "end": material.span.end}.get(self.anchor)
        if time is None:
            raise SeisViewerError(f"the data has no {self.anchor} for {station}")
        return time + nanoseconds(self.offset_s)


class Stretch(NamedTuple):
    start: Moment
    end: Moment

    def span(self, material: Material, station: StationId) -> Span:
        return Span(*sorted(moment.time(material, station) for moment in self))


@dataclass(frozen=True, slots=True)
class Look:
    """The display settings that a lesson can set or ask for. `filter` is two corners in hertz, 0 for an open side."""

    filter: tuple[float, float] = (1.0, 0.0)
    zero_phase: bool = False
    components: str = "ZNE"
    common_scale: bool = False
    surface_filter: bool = False
    surface_periods: tuple[float, float] = (5.0, 60.0)
    units: str = "counts"
    gain: float = 1.0
    predicted: bool = False
    align: str = "UTC"


@dataclass(frozen=True, slots=True)
class Scene:
    """`picks` name the reference picks on show, and `mistakes` move some of them by so many seconds.

    Those named in `first_motions` keep theirs, and those in `misread` have the wrong one. `measured` adds ML.
    """

    data: Data = OneStation()  # noqa: RUF009
    look: Look = Look()
    station: str = ""
    zoom: Stretch = Stretch(Moment("start"), Moment("end"))  # noqa: RUF009
    panels: tuple[str, ...] = ()
    picks: tuple[str, ...] = ()
    mistakes: tuple[tuple[str, float], ...] = ()
    origin: bool = False
    first_motions: tuple[str, ...] = ()
    misread: tuple[str, ...] = ()
    measured: bool = False

    def station_in(self, material: Material) -> StationId:
        """The one named, or else the first to record the earthquake."""
        recorded = sorted({extent.channel.station_id for extent in material.waveforms.extents})
        for station in (*material.stations, *recorded):
            if self.station in ("", station.station, str(station)):
                return station
        raise SeisViewerError(f"the data has no station {self.station}")

    def event(self, material: Material, name: str) -> Event:
        shown = {pick.id: pick for pick in named_picks(material, self.picks)}
        for which, shift_s in self.mistakes:
            for pick in named_picks(material, (which,)):
                shown[pick.id] = replace(pick, time=pick.time + nanoseconds(shift_s))
        motions = {pick.id: pick.polarity for pick in named_picks(material, self.first_motions)}
        motions |= {pick.id: _OPPOSITE[pick.polarity] for pick in named_picks(material, self.misread) if pick.polarity}
        picks = tuple(_plain(pick, motions.get(pick.id, Polarity.UNKNOWN)) for pick in shown.values())
        event = Event(name, picks, span=material.span, id=material.reference.id)
        if self.origin:
            true = material.reference
            event = replace(
                event, origins=true.origins[:1], magnitudes=true.magnitudes[:1], mechanisms=true.mechanisms[:1]
            )
        else:
            event = solution.relocated(event, material.setup)
        if self.measured:
            return measure(event, material.waveforms, material.setup).applied_to(event, material.setup)
        return event


def _plain(pick: Pick, polarity: Polarity) -> Pick:
    return replace(pick, status=Status.ACCEPTED, auto_time=None, polarity=polarity)


def named_picks(material: Material, names: tuple[str, ...]) -> list[Pick]:
    """A name is `P` or `S` at every station, a station for both its picks, or the two together: `S03 P`.

    A later phase answers only to its own name: `pP`, or `S03 Pg`.
    """
    found: dict[str, Pick] = {}
    for name in names:
        words = " ".join(name.split())
        matching = {pick.id: pick for pick in material.arrivals if words in _names_of(pick, pick not in material.later)}
        if not matching:
            raise SeisViewerError(f"the data has no reference pick {name}")
        found |= matching
    return list(found.values())


def _names_of(pick: Pick, is_first: bool) -> set[str]:
    stations, phases = (pick.channel.station, str(pick.station_id)), (pick.phase, pick.wave)[: 1 + is_first]
    return {
        *phases,
        *(stations if is_first else ()),
        *(f"{station} {phase}" for station in stations for phase in phases),
    }
