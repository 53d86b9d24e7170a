"""For ObsPy users. Nothing that the caller passes in is changed."""

import warnings
from contextlib import closing
from enum import StrEnum
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from seisviewer.batch.picking import PickWork
from seisviewer.formats.loading import load_model
from seisviewer.formats.matching.bursts import LONGEST_EVENT_S, Burst
from seisviewer.formats.matching.picks import match_picks
from seisviewer.formats.matching.spans import place_events
from seisviewer.formats.picks.names import named
from seisviewer.formats.picks.obspy_catalog import from_catalog, to_catalog
from seisviewer.formats.report import ReportLine
from seisviewer.formats.stations.inventories import stations_from_inventory
from seisviewer.formats.stations.merging import merge_stations, with_short_codes
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.location.default_models import default_model
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.record import Record, Waveforms, WaveformsInMemory
from seisviewer.picking.method import Preset, Variant
from seisviewer.picking.picker import Picker
from seisviewer.picking.registry import find_method
from seisviewer.pipeline.mechanism import with_mechanisms
from seisviewer.pipeline.setup import Setup
from seisviewer.review.backups import Backups, unnamed_path
from seisviewer.review.coverage import Coverage
from seisviewer.review.review import Review

if TYPE_CHECKING:
    import obspy

_Choice = TypeVar("_Choice", bound=StrEnum)


def pick(
    stream: "obspy.Stream",
    inventory: "obspy.Inventory | None" = None,
    *,
    model: str | PathLike[str] | None = None,
    method: str = "auto",
    variant: str = "tuned",
    preset: str | None = None,
) -> "obspy.core.event.Event":
    """Pick P and S on the recording of one event, and return them in a new `Event`.

    Args:
        stream: one event, on any number of stations. It may have gaps.
        inventory: with coordinates the event gets an origin, and with responses ML, where they can be had.
        model: the file of a layered velocity model; by default, a built-in crust.
        method: the picker's name, as for `seisviewer pick --method`, such as "seisbench:PhaseNet:original".
        variant: "tuned", or "published" for the method as its paper has it.
        preset: "local", "regional" or "teleseismic"; by default each record tells.

    Returns:
        The event. Each missing pick has a comment that says why.

    Raises:
        SeisViewerError: for an empty stream, an unknown name, or a bad file of a model or of weights.
    """
    from obspy.core.event import Comment

    records = _records(stream)
    waveforms = WaveformsInMemory(records)
    kind = None if preset is None else _choice(Preset, preset)
    picker = Picker(find_method(method).name, _choice(Variant, variant), kind)
    work = PickWork(_setup(inventory, model, waveforms), picker)
    event = work.picked(named([Event("", span=Coverage(waveforms.extents).span)])[0], records)
    (result,) = to_catalog([event])
    result.comments += (
        Comment(text=f"No {each.phase} at {each.station}: {each.evidence.reason}") for each in event.missing_picks
    )
    return result


def review_picks(
    stream: "obspy.Stream",
    catalog: "obspy.Catalog | obspy.core.event.Event | None" = None,
    inventory: "obspy.Inventory | None" = None,
    *,
    model: str | PathLike[str] | None = None,
) -> "obspy.Catalog":
    """Open the window on `stream`, wait until it is closed, and return the reviewed events in a new `Catalog`.

    Rejected picks and false events are there, marked as such. Meanwhile every edit is kept in an unnamed review,
    beside a copy of the waveforms, which the program offers at its next start.

    Args:
        stream: the waveforms, of one event or of many.
        catalog: the events and picks to review. An event without picks is picked automatically.
        inventory: coordinates and responses, for location and ML.
        model: the file of a layered velocity model; by default, a built-in crust.

    Raises:
        SeisViewerError: for an empty stream, a bad model file, or no display.
    """
    from seisviewer.gui.app.application import review_in_window

    records = _records(stream)
    waveforms = WaveformsInMemory(records)
    setup = _setup(inventory, model, waveforms)
    events = place_events(match_picks(_events(catalog), waveforms), _bursts(waveforms), setup.stations)
    with closing(Review()) as review:
        review.change("Import", events, setup=setup)
        review.forget_history()
        review.save_as(path := unnamed_path("ObsPy stream"))
        _link_copy(review, records, copy := path.with_suffix(".mseed"))
        try:
            reviewed = review_in_window(review, waveforms)
        except SeisViewerError:
            # With no display, say, nothing was done that is worth offering later.
            if not (review.undo_label or review.redo_label):
                review.close()
                Backups(path).remove()
                path.unlink(missing_ok=True)
                copy.unlink(missing_ok=True)
            raise
        with closing(reviewed):
            return to_catalog([with_mechanisms(event, reviewed.setup) for event in reviewed.events()])


def _records(stream: "obspy.Stream") -> list[Record]:
    from obspy import Stream, Trace

    if not isinstance(stream, Stream | Trace):
        raise TypeError(f"expected an ObsPy Stream, not {type(stream).__name__}")
    if not (records := records_from_stream(Stream(stream) if isinstance(stream, Trace) else stream)):
        raise SeisViewerError("the stream has no samples")
    return records


def _setup(inventory: "obspy.Inventory | None", model: str | PathLike[str] | None, waveforms: Waveforms) -> Setup:
    stations = merge_stations(() if inventory is None else stations_from_inventory(inventory))
    return Setup(tuple(with_short_codes(stations, waveforms.extents)), load_model(model) if model else default_model())


def _choice(kind: type[_Choice], name: str) -> _Choice:
    try:
        return kind(name)
    except ValueError:
        raise SeisViewerError(f"there is no {kind.__name__.lower()} {name!r}; choose from {', '.join(kind)}") from None


def _events(catalog: "obspy.Catalog | obspy.core.event.Event | None") -> list[Event]:
    from obspy import Catalog

    if catalog is None:
        return []
    report: list[ReportLine] = []
    events = from_catalog(catalog if isinstance(catalog, Catalog) else Catalog([catalog]), report)
    for line in report:
        warnings.warn(str(line), stacklevel=3)
    return events


def _bursts(waveforms: Waveforms) -> list[Burst]:
    bursts = []
    for span in Coverage(waveforms.extents).recordings:
        bursts.append(Burst(span, continuous=span.duration_s > LONGEST_EVENT_S))
        for extent in waveforms.extents:
            if extent.span.overlaps(span):
                bursts[-1].add(extent)
    return bursts


def _link_copy(review: Review, records: list[Record], path: Path) -> None:
    try:
        write_miniseed(records, path)
    except FileError as error:
        warnings.warn(f"the review will keep its picks but not its waveforms: {error.cause}", stacklevel=3)
    else:
        review.link([str(path)])
