"""Reads and writes picks and events in any format."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.picks.bulletins import ISF
from seisviewer.formats.picks.events_csv import EVENTS_CSV
from seisviewer.formats.picks.format import Export, PickFits, PickFormat, no_fits
from seisviewer.formats.picks.hypo71 import HYPO71
from seisviewer.formats.picks.hypodd import HYPODD
from seisviewer.formats.picks.hypodd_relocations import HYPODD_RELOCATIONS
from seisviewer.formats.picks.hypoinverse import HYPOINVERSE, HYPOINVERSE_OLD
from seisviewer.formats.picks.names import named
from seisviewer.formats.picks.nonlinloc import NONLINLOC
from seisviewer.formats.picks.nonlinloc_hypocentres import NONLINLOC_HYPOCENTRES
from seisviewer.formats.picks.nordic import NORDIC
from seisviewer.formats.picks.picks_csv import PICKS_CSV
from seisviewer.formats.picks.plausibility import warn_of_misreads
from seisviewer.formats.picks.quakeml import QUAKEML
from seisviewer.formats.picks.sac import SAC
from seisviewer.formats.picks.seiscomp import SEISCOMP
from seisviewer.formats.picks.selection import Selection, fit, fits_before_selection
from seisviewer.formats.picks.snuffler import SNUFFLER
from seisviewer.formats.report import FileReport, ReportLine
from seisviewer.formats.text import printable, read_head
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms
from seisviewer.model.station import Stations

# The surest claims first: hypocentre files hold observation lines, and the tables accept the most.
READABLE = (
    QUAKEML,
    SEISCOMP,
    ISF,
    SNUFFLER,
    NONLINLOC_HYPOCENTRES,
    NONLINLOC,
    HYPODD,
    HYPODD_RELOCATIONS,
    NORDIC,
    HYPOINVERSE,
    HYPOINVERSE_OLD,
    HYPO71,
    PICKS_CSV,
    EVENTS_CSV,
)
_WRITABLE = (
    QUAKEML,
    PICKS_CSV,
    EVENTS_CSV,
    NONLINLOC,
    NORDIC,
    HYPO71,
    HYPODD,
    SNUFFLER,
    SAC,
    HYPOINVERSE,
    HYPOINVERSE_OLD,
)
_NO_STATIONS = Stations()

FORMATS: dict[str, PickFormat] = {entry.name: entry for entry in _WRITABLE}


def claims(path: str | PathLike[str], head: str | None = None) -> list[PickFormat]:
    """The formats that the head of the file may be in, whatever its name. The surest comes first."""
    head = read_head(path) if head is None else head
    return [entry for entry in READABLE if head and entry.recognises and entry.recognises(head)]


def recognise(path: str | PathLike[str]) -> PickFormat | None:
    return next(iter(claims(path)), None)


def read_events(path: str | PathLike[str], report: list[ReportLine] | None = None) -> list[Event]:
    """Skipped lines and assumptions go to `report`. A file that gives nothing but faults raises `FileError`."""
    if not (formats := claims(path)):
        raise FileError(
            path, "is not a pick or event file in a known format" if Path(path).stat().st_size else "is empty"
        )
    return read_as_any(Path(path), formats, report)[1]


def read_as_any(
    path: Path, formats: Sequence[PickFormat], report: list[ReportLine] | None = None
) -> tuple[PickFormat, list[Event]]:
    """As the first of `formats` that can read it. If none can, the fault is the first one's."""
    faults = []
    for source in formats:
        assert source.read
        file_report = FileReport(path, report)
        try:
            events = named(source.read(path, file_report), printable(path.stem))
            warn_of_misreads(events, file_report)
            file_report.close(anything_read=bool(events))
        except FileError as error:
            faults.append(error)
        else:
            return source, [_naming_file(event, printable(path.name)) for event in events]
    raise faults[0]


def _naming_file(event: Event, file: str) -> Event:
    if not event.magnitudes:
        return event
    return replace(event, magnitudes=tuple(replace(each, file=file) for each in event.magnitudes))


def format_for(path: str | PathLike[str], name: str | None = None, *, others: Iterable[str] = ()) -> PickFormat:
    """The format to write: the one named, or else the one that the extension stands for.

    `others` are further names that the caller takes, to be listed if there is none.
    """
    suffix = Path(path).suffix.lower()
    by_extension = next((entry for entry in FORMATS.values() if suffix in entry.extensions), None)
    if found := FORMATS.get(name.lower()) if name else by_extension:
        return found
    cause = f"there is no format named {name}" if name else "its extension does not tell the format"
    raise FileError(path, f"{cause}; choose one of {', '.join([*FORMATS, *others])}")


def losses(events: Sequence[Event], format: PickFormat | str, selection: Selection = Selection.EVERYTHING) -> list[str]:
    """What writing these events would leave out, one sentence each."""
    return fit(events, FORMATS[format] if isinstance(format, str) else format, Selection(selection)).notes


def write_events(
    events: Sequence[Event],
    path: str | PathLike[str],
    format_name: str | None = None,
    *,
    selection: Selection = Selection.EVERYTHING,
    stations: Stations = _NO_STATIONS,
    waveforms: Waveforms | None = None,
    author: str = "",
    agency: str = "",
    protected: Iterable[str | PathLike[str]] = (),
    progress: Progress = no_progress,
    fits: PickFits = no_fits,
) -> list[str]:
    """Returns notes on what was left out. `protected` are input files, which it refuses to overwrite."""
    target = format_for(path, format_name)
    assert target.write
    inputs = (*protected, *getattr(waveforms, "files", ()))
    export = Export(
        Path(path), stations, waveforms, author, agency, inputs, progress, fits_before_selection(events, fits)
    )
    refuse_inputs(path, export.protected)
    fitted = fit(events, target, Selection(selection))
    if fitted.refusals and not any(event.picks or event.origins for event in fitted.events):
        raise FileError(path, f"nothing to write as {target.title}; {fitted.refusals[0]}")
    return [*fitted.notes, *(target.write(fitted.events, export) or ())]
