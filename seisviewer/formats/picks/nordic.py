"""Writes the classic Nordic format, which every version of SEISAN reads. An imported event keeps its own version."""

from collections.abc import Sequence

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import nordic_lines, nordic_read
from seisviewer.formats.picks.columns import is_plain
from seisviewer.formats.picks.format import Detail, Export, PickFormat
from seisviewer.formats.picks.nordic_lines import (
    amplitude_lines,
    durations_by_pick,
    first_time,
    header_magnitudes,
    name_line,
    needs_two_headers,
)
from seisviewer.formats.picks.nordic_read import DAY, NAME
from seisviewer.formats.picks.nordic_rewrite import Rewrite, rewrite_of
from seisviewer.formats.report import counted
from seisviewer.model.event import Event
from seisviewer.model.pick import Status

_END_OF_EVENT = " " * 80


def _write(events: Sequence[Event], export: Export) -> None:
    agency = export.agency if is_plain(export.agency) and len(export.agency) <= 3 else ""
    write_lines(export.path, (line for one in export.each(events) for line in (*_lines(one, agency), _END_OF_EVENT)))


def _lines(event: Event, agency: str) -> list[str]:
    if rewrite := rewrite_of(event):
        return rewrite.lines(agency)
    day = first_time(event) // DAY * DAY
    arrivals, durations = nordic_lines.arrivals_of(event), durations_by_pick(event)
    return [
        *nordic_lines.origin_lines(event, agency),
        *(nordic_lines.mechanism_line(mechanism, agency) for mechanism in event.mechanisms),
        *filter(None, [name_line(event)]),
        nordic_lines.COLUMN_TITLES,
        *(nordic_lines.pick_line(pick, day, arrivals.get(pick.id), durations.get(pick.id)) for pick in event.picks),
        *(nordic_lines.amplitude_text(amplitude, day) for amplitude in amplitude_lines(event)),
    ]


def _also_keeps(events: Sequence[Event]) -> list[Detail]:
    rewrites = [rewrite for event in events if (rewrite := rewrite_of(event))]
    if not rewrites or len(rewrites) < len(events):
        return []
    channels = {pick.channel for event in events for pick in event.picks}
    details = [Detail.OTHER_ORIGINS] if all(rewrite.has_other_origins for rewrite in rewrites) else []
    if all(rewrite.filed.nordic2 for rewrite in rewrites) and all(map(nordic_lines.fits_nordic2, channels)):
        return [*details, Detail.NETWORK, Detail.LOCATION, Detail.CHANNEL]
    return [*details, Detail.CHANNEL] if all(len(channel.channel) <= 2 for channel in channels) else details


def _caveats(events: Sequence[Event]) -> list[str]:
    pairs = [(event, rewrite_of(event)) for event in events]
    rewrites: list[Rewrite] = [rewrite for _, rewrite in pairs if rewrite]
    to_fit = [rewrite.additions if rewrite else event for event, rewrite in pairs]
    counts = {
        ("amplitude", "left out: rejected, or not fitting the columns"): sum(
            len(one.amplitudes) + len(one.generic_amplitudes) - len(amplitude_lines(one)) - len(durations_by_pick(one))
            for one in to_fit
        ),
        ("spectral fit", "left out, though not the Mw"): sum(len(event.spectral_fits) for event in events),
        ("magnitude", "left out: the header holds three, of its own origin"): sum(
            len(event.magnitudes) - len(header_magnitudes(event)) for event in to_fit
        ),
        ("pick", "with a long phase name, which leaves no column for first motion or the automatic mark"): sum(
            len(pick.phase) > 4 and (bool(pick.polarity) or pick.status is Status.AUTOMATIC)
            for event, rewrite in pairs
            if not (rewrite and rewrite.filed.nordic2)
            for pick in event.picks
        ),
        ("origin", "left out: it has a time and no place"): sum(
            bool(event.picks and event.origin and not event.origin.epicentre) for event in events
        ),
        ("origin", "rounded to 0.1 s and 0.001°, since a pick comes on the day before"): sum(
            needs_two_headers(event) for event, rewrite in pairs if not (rewrite and rewrite.keeps_header)
        ),
        ("event name", "left out: too long for a comment line"): sum(not name_line(event) for event in events),
        ("imported origin", "kept as a further header, without its error and high-accuracy lines"): sum(
            rewrite.drops_origin_details for rewrite in rewrites
        ),
        ("S-file", "merged into another's event: of its own lines, only those that name waveforms are kept"): sum(
            rewrite.merged_files for rewrite in rewrites
        ),
    }
    return [f"{counted(count, noun)} {what}" for (noun, what), count in counts.items() if count]


NORDIC = PickFormat(
    NAME,
    "Nordic",
    (".nordic", ".nor", ".out", ".sfile"),
    nordic_read.recognises,
    nordic_read.read,
    _write,
    keeps=frozenset(
        {Detail.PICKS, Detail.PHASE_NAME, Detail.QUALITY, Detail.POLARITY, Detail.ONSET, Detail.STATUS, Detail.NAME}
        | {Detail.ORIGIN, Detail.ARRIVALS, Detail.MAGNITUDE, Detail.AMPLITUDES}
        | {Detail.UNUSED, Detail.WEIGHT, Detail.S_MINUS_P, Detail.OTHER_MAGNITUDES, Detail.DURATIONS}
        | {Detail.OTHER_AMPLITUDES, Detail.MECHANISMS, Detail.NORDIC_LINES}
    ),
    refuses_pick=nordic_lines.refuses_pick,
    refuses_event=lambda event: "no time" if event.time is None else "",
    caveats=_caveats,
    also_keeps=_also_keeps,
)
