"""Between events and ObsPy's `Catalog`, by way of QuakeML, so that both lose no more than a file would."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from seisviewer.formats.picks.format import Export
from seisviewer.formats.picks.names import named
from seisviewer.formats.picks.quakeml import document_lines, events_in
from seisviewer.formats.report import FileReport, ReportLine
from seisviewer.formats.safe_xml import parse_xml_bytes
from seisviewer.model.event import Event

if TYPE_CHECKING:
    from obspy import Catalog

_SOURCE = "the ObsPy catalog"


def to_catalog(events: Sequence[Event], *, author: str = "", agency: str = "") -> "Catalog":
    """Rejected picks and false events are there, marked as such."""
    from obspy.io.quakeml.core import Unpickler

    lines = document_lines(events, Export(Path(_SOURCE), author=author, agency=agency))
    return Unpickler().loads("\n".join(lines).encode())


def from_catalog(catalog: "Catalog", report: list[ReportLine] | None = None) -> list[Event]:
    """Picks without a time or a station are skipped, and go to `report`."""
    events = events_of_catalog(catalog, file_report := FileReport(_SOURCE, report))
    file_report.close(anything_read=True)
    return named(events)


def events_of_catalog(catalog: "Catalog", report: FileReport) -> list[Event]:
    buffer = io.BytesIO()
    catalog.write(buffer, format="QUAKEML")
    return events_in(parse_xml_bytes(buffer.getvalue(), report.path), report)
