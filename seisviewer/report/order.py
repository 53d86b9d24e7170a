"""What a report is to hold. It is apart from the writing, which takes a second to import."""

from dataclasses import dataclass
from pathlib import Path

from seisviewer.dsp.bands import Band
from seisviewer.location.section import SectionLine

REPORT_SUFFIXES = (".pdf", ".html", ".htm")
# Each takes two or three pages, and a few seconds.
MOST_EVENTS_IN_FULL = 50


@dataclass(frozen=True)
class ReportOrder:
    """`scope` says which events these are. What is None is chosen to suit them."""

    path: Path
    title: str = ""
    scope: str = ""
    author: str = ""
    event_pages: bool | None = None
    band: Band | None = None
    section_line: SectionLine | None = None

    def has_event_pages(self, events: int) -> bool:
        return events == 1 or (events <= MOST_EVENTS_IN_FULL if self.event_pages is None else self.event_pages)


def scope_text(chosen: int, every: int, *, confirmed: bool) -> str:
    if confirmed:
        return f"Confirmed events only: {chosen:,} of {every:,}"
    return f"A selection of {chosen:,} from {every:,} events" if 1 < chosen < every else ""
