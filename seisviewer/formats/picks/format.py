"""What every pick format provides."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from os import PathLike
from pathlib import Path
from typing import NamedTuple, TypeVar

from seisviewer.formats.report import FileReport
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.station import Stations

T = TypeVar("T")

# The `method` of a pick, origin or magnitude whose file does not say how it was made.
IMPORTED = "imported"


class Detail(Enum):
    """Something that a format may have no place for. The value is how it is named to the user."""

    PICKS = "picks"
    REJECTED = "rejected picks"
    FALSE_EVENTS = "false events"
    NETWORK = "network codes"
    LOCATION = "location codes"
    CHANNEL = "full channel codes"
    PHASE_NAME = "phase names beyond P and S"
    UNCERTAINTY = "uncertainties"
    QUALITY = "qualities"
    POLARITY = "first motions"
    ONSET = "onsets"
    UNUSED = "which picks have weight 0"
    WEIGHT = "imported weights"
    S_MINUS_P = "which stations give only S−P"
    TIME_CORRECTION = "time corrections"
    SUPERSEDED = "picks that only other origins use"
    STATUS = "which picks are automatic"
    HISTORY = "picking methods and automatic times"
    NAME = "event names"
    ORIGIN = "origins"
    OTHER_ORIGINS = "origins other than the preferred"
    DEPTH_LIMIT = "which depths are at the locator's limit"
    ELLIPSE = "error ellipses"
    ARRIVALS = "residuals"
    MAGNITUDE = "magnitudes"
    OTHER_MAGNITUDES = "magnitudes other than the preferred"
    AMPLITUDES = "amplitudes"
    DURATIONS = "coda durations"
    OTHER_AMPLITUDES = "amplitudes other than for ML"
    MECHANISMS = "focal mechanisms"
    REVIEW = "event states, types and comments"
    QUAKEML = "whatever else the imported XML held"
    NORDIC_LINES = "the imported S-file's agencies, waveform, ID and other lines"
    NONLINLOC_LINES = "the imported NonLinLoc labels, instruments and amplitudes"
    HYPOINVERSE_LINES = "the imported Hypoinverse archive's amplitudes, delays and remarks"


# What an event's `source_texts` hold, by their format.
SOURCE_DETAILS = {
    "nordic": Detail.NORDIC_LINES,
    "nonlinloc": Detail.NONLINLOC_LINES,
    "hypoinverse": Detail.HYPOINVERSE_LINES,
    "hypoinverse-old": Detail.HYPOINVERSE_LINES,
}


class PickFit(NamedTuple):
    """How a pick fits its event. `weight` is what it counted for in the origin; `warning`, why it is probably wrong."""

    residual_s: float | None = None
    weight: float | None = None
    warning: str = ""


# Gives an event's fits by pick id.
PickFits = Callable[[Event], Mapping[str, PickFit]]


def no_fits(event: Event) -> Mapping[str, PickFit]:
    return {}


@dataclass(frozen=True, slots=True)
class Export:
    """Where to write, and what a writer may need beside the events."""

    path: Path
    stations: Stations = field(default_factory=Stations)
    waveforms: Waveforms | None = None
    author: str = ""
    agency: str = ""
    protected: Sequence[str | PathLike[str]] = ()
    progress: Progress = no_progress
    fits: PickFits = no_fits

    def each(self, items: Sequence[T]) -> Iterator[T]:
        """Reports progress on the way, which is also where an export is cancelled."""
        for done, item in enumerate(items):
            self.progress(done / len(items), f"Writing {self.path.name}")
            yield item


@dataclass(frozen=True, slots=True)
class PickFormat:
    """`recognises` sees the head of a file. `write` may return notes on what it found it had to leave out.

    The two `refuses` functions say why something does not fit, or give the empty string. `clashing_picks` says, for
    each event and by pick id, why picks that fit by themselves cannot go with the rest. `also_keeps` is what the format
    holds only for certain events, such as those read from it.
    `caveats` tell of anything else that writing these events will change. A format that `marks_waveforms` keeps
    its times on the record's clock. One that `writes_fits` has columns for `Export.fits`, apart from the quality.
    """

    name: str
    title: str
    extensions: tuple[str, ...] = ()
    recognises: Callable[[str], bool] | None = None
    read: Callable[[Path, FileReport], list[Event]] | None = None
    write: Callable[[Sequence[Event], Export], list[str] | None] | None = None
    keeps: frozenset[Detail] = frozenset()
    refuses_pick: Callable[[Pick, Event], str] = lambda pick, event: ""
    refuses_event: Callable[[Event], str] = lambda event: ""
    caveats: Callable[[Sequence[Event]], list[str]] = lambda events: []
    writes_folder: bool = False
    marks_waveforms: bool = False
    writes_fits: bool = False
    clashing_picks: Callable[[Sequence[Event]], list[dict[str, str]]] = lambda events: [{} for _ in events]
    also_keeps: Callable[[Sequence[Event]], Collection[Detail]] = lambda events: ()
