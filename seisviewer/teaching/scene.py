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
from seisviewer.teaching.material import Data, Material, OneStation

_MOMENT = re.compile(r"(P|S|origin|start|end)\s*(?:([+-])\s*(\d{1,6}(?:\.\d+)?))?")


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


@dataclass(frozen=True, slots=True)
class Scene:
    """`picks` name the reference picks on show, and `mistakes` move some of them by so many seconds."""

    data: Data = OneStation()  # noqa: RUF009
    look: Look = Look()
    station: str = ""
    zoom: Stretch = Stretch(Moment("start"), Moment("end"))  # noqa: RUF009
    panels: tuple[str, ...] = ()
    picks: tuple[str, ...] = ()
    mistakes: tuple[tuple[str, float], ...] = ()
    origin: bool = False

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
        picks = tuple(_plain(pick) for pick in shown.values())
        event = Event(name, picks, span=material.span, id=material.reference.id)
        if self.origin:
            return replace(event, origins=material.reference.origins[:1], magnitudes=material.reference.magnitudes[:1])
        return solution.relocated(event, material.setup)


def _plain(pick: Pick) -> Pick:
    """Its first motion is left for the student to read."""
    return replace(pick, status=Status.ACCEPTED, auto_time=None, polarity=Polarity.UNKNOWN)


def named_picks(material: Material, names: tuple[str, ...]) -> list[Pick]:
    """A name is `P` or `S` at every station, a station for both its picks, or the two together: `S03 P`."""
    found: dict[str, Pick] = {}
    for name in names:
        matching = {pick.id: pick for pick in material.reference.picks if " ".join(name.split()) in _names_of(pick)}
        if not matching:
            raise SeisViewerError(f"the data has no reference pick {name}")
        found |= matching
    return list(found.values())


def _names_of(pick: Pick) -> set[str]:
    stations = (pick.channel.station, str(pick.station_id))
    return {pick.wave, *stations, *(f"{station} {pick.wave}" for station in stations)}
