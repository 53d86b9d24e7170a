"""Writes a catalogue that may be too large to hold in memory."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import cast

from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.picks.format import Export, PickFits, PickFormat
from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.picks.selection import Selection, fit, fits_before_selection
from seisviewer.model.event import Event

BATCH = 500


def batches(events: Iterable[Event]) -> Iterator[list[Event]]:
    source = iter(events)
    return iter(lambda: list(islice(source, BATCH)), [])


def write_streamed(events: Collection[Event], target: PickFormat, export: Export, selection: Selection) -> list[str]:
    """As `write_events`, but what is not a list already is read a batch at a time. Its names must differ."""
    if isinstance(events, list) or len(events) <= BATCH:
        return write_events(
            list(events),
            export.path,
            target.name,
            selection=selection,
            stations=export.stations,
            waveforms=export.waveforms,
            protected=export.protected,
            fits=export.fits,
        )
    assert target.write
    refuse_inputs(export.path, export.protected)
    fitted = _Fitted(events, target, selection, export.fits)
    written = target.write(cast(Sequence[Event], fitted), replace(export, fits=lambda event: fitted.fits(event))) or ()
    return [*fitted.notes, *written]


class _Fitted:
    """The events as the format takes them. Writers only loop over them, some more than once.

    `fits` serves the batch that is being written.
    """

    def __init__(self, events: Collection[Event], target: PickFormat, selection: Selection, fits: PickFits) -> None:
        self.fits = self._all_fits = fits
        self._events, self._target, self._selection = events, target, selection
        self.notes: dict[str, None] = {}

    def __len__(self) -> int:
        """For progress only, so it need not leave out what the format refuses."""
        return len(self._events)

    def __iter__(self) -> Iterator[Event]:
        for batch in batches(self._events):
            fitted = fit(batch, self._target, self._selection)
            self.fits = fits_before_selection(batch, self._all_fits)
            self.notes |= dict.fromkeys(fitted.notes)
            yield from fitted.events
