"""What is known of each program that a run folder can be made for."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from seisviewer.formats.report import FileReport
from seisviewer.formats.runs.manifest import Frame
from seisviewer.formats.runs.readings import Limits, Locatable, RunInput
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Origin
from seisviewer.model.pick import Pick


@dataclass(frozen=True, slots=True)
class ProgramFiles:
    """The lines of each file by name, and for each event the `keys` that the program's output will know it by."""

    lines: dict[str, list[str]]
    keys: list[tuple[str, ...]]
    notes: list[str]
    frame: Frame = field(default_factory=Frame)


class Solution(NamedTuple):
    """As the program gives it, in its own frame."""

    keys: Sequence[str]
    origin: Origin


@dataclass(frozen=True, slots=True)
class Program:
    """`commands` run it in the folder, and need its `subfolders`. `advice` is for the README.

    `inputs` are the files that `write` gives. `outputs` are patterns for all that the program writes, and `results`
    those for the files that `read` takes, the best first.
    """

    title: str
    limits: Limits
    write: Callable[[RunInput], ProgramFiles]
    read: Callable[[Path, Frame, FileReport], Iterable[Solution]]
    commands: tuple[str, ...]
    advice: str
    results: tuple[str, ...]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    subfolders: tuple[str, ...] = ()

    def writes(self, name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in (*self.outputs, *self.results))


def labelled_picks(event: Locatable, run: RunInput) -> list[Pick]:
    """One for each reading, with its site's label for a station code."""
    return [
        replace(pick, channel=ChannelId("", run.labels[site], "", pick.channel.channel))
        for pick, site, _ in event.readings
    ]


def datum_notes(frame: Frame, title: str) -> list[str]:
    side = "above" if frame.datum_km > 0 else "below"
    text = f"{title}'s depths count from {1000 * abs(frame.datum_km):,.0f} m {side} sea level; the import corrects them"
    return [text] if frame.datum_km else []
