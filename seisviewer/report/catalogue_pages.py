"""The pages on a catalogue as a whole: what is in it, its plots, and its table of events."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from string import ascii_lowercase

from seisviewer.formats.report import counted
from seisviewer.location.local_grid import grid_centre
from seisviewer.location.section import SectionLine
from seisviewer.model.event import OWN_METHOD, Event, EventState
from seisviewer.model.motion import Floats
from seisviewer.model.pick import Status
from seisviewer.model.times import clock_time
from seisviewer.pipeline.setup import Setup
from seisviewer.pipeline.wording import decimal_text
from seisviewer.report import catalogue_plots as plots
from seisviewer.report import mechanisms
from seisviewer.report.document import Block, Facts, Heading, Paragraph, Plots, Row, Table, Tone, sentences
from seisviewer.report.origin_facts import magnitude_source
from seisviewer.review.catalogue.columns import Catalogue
from seisviewer.review.catalogue.plotted import section_through
from seisviewer.review.review import Review
from seisviewer.review.summary import Summary, summarise

_NUMBERS = ("± km", "Depth, km", "Mag.", "Sta.", "RMS, s", "Gap", "Picks reviewed")
_MOST_NAMED = 5


def anchor(number: int) -> str:
    return f"event-{number}"


def catalogue_blocks(
    events: Sequence[Event], setup: Setup, line: SectionLine | None, *, with_links: bool
) -> Iterator[Block]:
    """The events are in time order. Without a `line`, the depth section follows their long axis."""
    # The events are shown as they are given, so none of them is waiting to be relocated.
    review = Review()
    review.setup = setup
    catalogue = Catalogue.of(review, [summarise(event)._replace(setup_id=setup.id) for event in events])
    review.close()
    line = line or section_through(catalogue)
    yield from _overview(events, setup)
    yield Plots([plots.catalogue_map(catalogue, setup, line)])
    yield Plots([plots.depth_section(catalogue, line)])
    yield Plots([plots.magnitude_in_time(catalogue), plots.frequency_and_magnitude(catalogue)])
    yield from _event_table(events, catalogue, setup, with_links)
    rows = [
        Row((str(number), event.name, *mechanisms.mechanism_cells(event.mechanisms[0])))
        for number, event in enumerate(events, 1)
        if event.mechanisms
    ]
    if rows:
        yield Heading("Focal mechanisms")
        yield Paragraph(sentences(mechanisms.KEY), Tone.FAINT)
        yield Table(("No.", "Event", *mechanisms.TITLES), rows, ("No.", *mechanisms.TITLES[1:]))


def _tally(names: Iterable[str]) -> str:
    counts = Counter(names).most_common()
    others = sum(number for _, number in counts[_MOST_NAMED:])
    return ", ".join(f"{number:,} {name}" for name, number in (*counts[:_MOST_NAMED], ("others", others)) if number)


def _overview(events: Sequence[Event], setup: Setup) -> Iterator[Block]:
    times = [event.time for event in events if event.time is not None]
    origins = [event.origin.method if event.origin and event.origin.epicentre else None for event in events]
    magnitudes = (
        f"{each.kind or 'M'} ({magnitude_source(each)})" if (each := event.magnitude) else "without" for event in events
    )
    corrected = ", with station corrections" if setup.corrections else ""
    yield Facts(
        [
            ("Events", f"{len(events):,} ({_tally(event.state for event in events)})"),
            ("Period, UTC", " to ".join(clock_time(time, 0, date=True) for time in times[:1] + times[-1:])),
            ("Picks", _tally(pick.status for event in events for pick in event.picks)),
            (
                "Origins",
                _tally({None: "not located", OWN_METHOD: "by SeisViewer"}.get(each, "imported") for each in origins),
            ),
            ("Velocity model", f"{setup.model.name}{corrected}" * (OWN_METHOD in origins)),
            ("Magnitudes", _tally(magnitudes)),
        ]
    )
    unreviewed = sum(event.state is EventState.UNREVIEWED for event in events)
    automatic = sum(
        event.state is EventState.CONFIRMED and any(pick.status is Status.AUTOMATIC for pick in event.picks)
        for event in events
    )
    if caveats := sentences(
        unreviewed and f"Unreviewed, and not confirmed in SeisViewer: {counted(unreviewed, 'event')}",
        automatic and f"There are automatic, unreviewed picks in {counted(automatic, 'confirmed event')}",
    ):
        yield Paragraph(caveats, Tone.CAUTION)


def _notes(event: Event, summary: Summary) -> Iterator[str]:
    origin, magnitude = event.origin, event.magnitude
    notes = {
        "not located": not (origin and origin.epicentre),
        "imported origin": origin and origin.epicentre and origin.method != OWN_METHOD,
        "imported magnitude": magnitude and magnitude.method != OWN_METHOD,
        "depth fixed": origin and origin.fixed_depth,
        f"type: {event.kind}": event.kind not in ("", "earthquake", "not reported"),
    }
    yield from (note for note, holds in notes.items() if holds)
    yield from summary.warnings


def _event_table(events: Sequence[Event], catalogue: Catalogue, setup: Setup, with_links: bool) -> Iterator[Block]:
    noted = [list(_notes(event, summary)) for event, summary in zip(events, catalogue.summaries, strict=True)]
    marks = (letter * repeats for repeats in count(1) for letter in ascii_lowercase)
    letters = dict(zip(dict.fromkeys(note for notes in noted for note in notes), marks, strict=False))
    on_grid = bool(grid_centre(setup.station_list))
    places = ("y, m", "x, m") if on_grid else ("Lat., °N", "Lon., °E")
    rows = []
    for row, (summary, notes) in enumerate(zip(catalogue.summaries, noted, strict=True)):
        cells = (str(row + 1), *_event_cells(catalogue, row, 1 if on_grid else 3), _marks(notes, letters))
        tone = Tone.FAINT if summary.state is EventState.FALSE else Tone.PLAIN
        rows.append(Row(cells, tone, anchor(row + 1) * with_links))
    yield Heading("Events")
    key = "; ".join(f"{letter}, {note}" for note, letter in letters.items())
    about = "± is the error ellipse's longer semi-axis, and Sta. counts the stations with picks"
    yield Paragraph(sentences(about, key and f"Notes: {key}"), Tone.FAINT)
    titles = ("No.", "Event", "Origin time, UTC", *places, *_NUMBERS, "State", "Notes")
    yield Table(titles, rows, ("No.", "Origin time, UTC", *places, *_NUMBERS))


def _marks(notes: Iterable[str], letters: Mapping[str, str]) -> str:
    return " ".join(sorted(letters[note] for note in notes))


def _event_cells(catalogue: Catalogue, row: int, place_decimals: int) -> tuple[str, ...]:
    summary: Summary = catalogue.summaries[row]

    def number(values: Floats, decimals: int, before: str = "", after: str = "") -> str:
        return "" if math.isnan(values[row]) else f"{before}{decimal_text(values[row], decimals)}{after}"

    return (
        summary.name,
        "" if summary.time is None else clock_time(summary.time, date=True),
        number(catalogue.north, place_decimals),
        number(catalogue.east, place_decimals),
        number(catalogue.horizontal_error_km, 2 if catalogue.horizontal_error_km[row] < 0.095 else 1),
        number(catalogue.depth_km, 1),
        number(catalogue.magnitude, 1, f"{catalogue.magnitude_kinds[row]} "),
        number(catalogue.stations, 0),
        number(catalogue.rms_s, 2),
        number(catalogue.gap_deg, 0, after="°"),
        f"{summary.reviewed}/{summary.picks}" if summary.picks else "",
        summary.state,
    )
