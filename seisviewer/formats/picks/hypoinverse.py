"""Writes Hypoinverse archives, which are also its phase input: a summary line, a line a channel, and an end line."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks import columns, hypoinverse_read
from seisviewer.formats.picks.columns import CENTISECOND, MINUTE
from seisviewer.formats.picks.first_arrivals import later_arrivals, not_p_or_s
from seisviewer.formats.picks.format import Detail, Export, PickFormat
from seisviewer.formats.picks.hypoinverse_layout import (
    END_FIX,
    END_ID,
    END_TRIAL_DEPTH,
    EVENT_KINDS,
    FIXED_DEPTH,
    MAGNITUDE_KINDS,
    OLD,
    Y2000,
    ArchiveLayout,
    Field,
    PhaseFields,
)
from seisviewer.formats.picks.names import integer_ids, renumbering_notes
from seisviewer.formats.picks.source_lines import source_lines
from seisviewer.formats.picks.weights import weight_code
from seisviewer.formats.report import FileReport, counted
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import CODA_DURATION, Arrival, Event, Origin
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import SECOND, round_time, to_datetime

# Text goes to the left of its columns, and a number to the right, with implied decimals.
Values = Mapping[Field, str | float | None]

# The most that five columns hold. Every line counts from one minute, since Hypoinverse skips any that is 6 away.
_LAST_SECOND = 999
_NO_PLACE = "00    0  0    0"
_LABELS = {kind.upper(): label for label, kind in reversed(MAGNITUDE_KINDS.items())}
_REMARKS = {kind: remark for remark, kind in EVENT_KINDS.items()}


def _line(values: Values, base: str = "") -> str:
    """`base` with these fields set. A number that is unknown, or too large, is left blank."""
    line = base
    for field, value in values.items():
        text = value if isinstance(value, str) else _digits(value, field)
        start = field.first - 1
        line = line[:start].ljust(start) + text.ljust(field.width) + line[start + field.width :]
    return line.rstrip()


def _digits(value: float | None, field: Field) -> str:
    return columns.fixed(None if value is None else value * 10**field.decimals + 0.0, field.width, 0).replace(
        "-0", " 0"
    )


def _date(minute: int, field: Field) -> str:
    return f"{to_datetime(minute):%Y%m%d%H%M}"[-field.width :]


def _write(layout: ArchiveLayout, events: Sequence[Event], export: Export) -> None:
    pairs = zip(export.each(events), integer_ids(events), strict=True)
    write_lines(export.path, (line for event, event_id in pairs for line in _lines(layout, event, int(event_id))))


def _lines(layout: ArchiveLayout, event: Event, event_id: int) -> list[str]:
    imported, new = source_lines(event, layout.name), _new_lines(layout, event, event_id)
    if _is_as_imported(layout, event, event_id):
        ended = not imported[-1][:4].strip()
        return [*imported[: -1 if ended else None], _line({END_ID: event_id}, imported[-1] if ended else "")]
    return [*new[:-1], *_amplitude_lines(layout, imported), new[-1]]


def _is_as_imported(layout: ArchiveLayout, event: Event, event_id: int) -> bool:
    """Hypoinverse needs a summary line, so an event that came without one is written anew."""
    imported = source_lines(event, layout.name)
    if not imported or hypoinverse_read.channel_lines(layout, imported[:1]):
        return False
    filed = hypoinverse_read.read_event(layout, list(enumerate(imported)), FileReport(""))
    return _new_lines(layout, filed, event_id) == _new_lines(layout, event, event_id)


def _amplitude_lines(layout: ArchiveLayout, imported: Sequence[str]) -> Iterator[str]:
    """Those that hold an amplitude, without their readings and duration, which have lines of their own."""
    blank = dict.fromkeys((*layout.p, layout.first_motion, *layout.s, layout.duration), "")
    for line in hypoinverse_read.channel_lines(layout, imported):
        if layout.amplitude.of(line).strip(" 0."):
            yield _line(blank, line)


def _new_lines(layout: ArchiveLayout, event: Event, event_id: int) -> list[str]:
    origin = event.origin if event.origin and event.origin.epicentre else None
    minute = _first_minute(event)
    arrivals = {arrival.pick_id: arrival for arrival in origin.arrivals} if origin else {}
    durations = _durations(event)
    channels: dict[ChannelId, dict[Field, str | float | None]] = {}
    for pick in sorted(event.picks, key=lambda pick: pick.time):
        fields = layout.p if pick.wave == "P" else layout.s
        channels.setdefault(pick.channel, {}).update(_reading(layout, fields, pick, minute, arrivals.get(pick.id)))
    for channel, duration_s in durations.items():
        channels.setdefault(channel, {})[layout.duration] = duration_s
    date = {layout.minute: _date(minute, layout.minute)}
    fixed = {END_TRIAL_DEPTH: origin.depth_km, END_FIX: FIXED_DEPTH} if origin and origin.fixed_depth else {}
    return [
        _summary(layout, event, origin, event_id),
        *(_line({**_codes(layout, channel), **date, **values}) for channel, values in channels.items()),
        _line({**fixed, END_ID: event_id}),
    ]


def _first_minute(event: Event) -> int:
    first = min((pick.time for pick in event.picks), default=event.time or 0)
    return round_time(first, CENTISECOND) // MINUTE * MINUTE


def _codes(layout: ArchiveLayout, channel: ChannelId) -> Values:
    first, *rest = layout.station
    station = {first: channel.station[: first.width], **dict.fromkeys(rest, channel.station[first.width :])}
    return {
        **station,
        layout.network: channel.network,
        layout.location: channel.location,
        layout.channel: channel.channel,
    }


def _reading(layout: ArchiveLayout, fields: PhaseFields, pick: Pick, minute: int, arrival: Arrival | None) -> Values:
    values: dict[Field, str | float | None] = {
        fields.remark: columns.ONSET_LETTERS[pick.onset] + pick.wave,
        fields.weight_code: weight_code(pick),
        fields.seconds: (round_time(pick.time, CENTISECOND) - minute) / SECOND,
    }
    if pick.wave == "P":
        values[layout.first_motion] = str(pick.polarity)
    if arrival:
        values |= {fields.residual: arrival.residual_s, fields.used_weight: arrival.weight}
        values |= {layout.distance: arrival.distance_km, layout.azimuth: arrival.azimuth_deg}
        values[layout.takeoff] = arrival.takeoff_deg
    return values


def _durations(event: Event) -> dict[ChannelId, float]:
    return {
        one.channel: one.value
        for one in reversed(event.generic_amplitudes)
        if one.kind == CODA_DURATION and one.status is not Status.REJECTED and not _misfit(one.channel)
    }


def _summary(layout: ArchiveLayout, event: Event, origin: Origin | None, event_id: int) -> str:
    fields = layout.summary
    time = round_time(origin.time, CENTISECOND) if origin else _first_minute(event)
    values: dict[Field, str | float | None] = {
        fields.minute: _date(time, fields.minute),
        fields.seconds: f"{time % MINUTE // CENTISECOND:04}",
        fields.place: _NO_PLACE,
        fields.depth: 0,
        fields.remark: _REMARKS.get(event.kind, ""),
        fields.event_id: event_id,
    }
    if origin and origin.epicentre:
        values |= {
            fields.place: _angle(origin.epicentre[0], 2, "NS") + _angle(origin.epicentre[1], 3, "EW"),
            fields.depth: origin.depth_km,
            fields.gap: origin.gap_deg,
            fields.rms: origin.rms_s,
            fields.fix: FIXED_DEPTH if origin.fixed_depth else "",
            fields.horizontal_error: origin.ellipse.major_km if origin.ellipse else None,
            fields.depth_error: origin.depth_error_km,
        }
    # Also as the external magnitude, which is the one that Hypoinverse passes on.
    for label, field in fields.magnitudes[:2] if origin and event.magnitude else ():
        values |= {label: _LABELS.get(event.magnitudes[0].kind[:2].upper(), ""), field: event.magnitudes[0].value}
    return _line(values)


def _angle(degrees: float, width: int, hemispheres: str) -> str:
    """With leading zeros: Hypoinverse tells its layouts apart by a digit in the latitude's first column."""
    whole, hundredths_of_minutes = divmod(round(abs(degrees) * 6000), 6000)
    return f"{whole:0{width}}{hemispheres[degrees < 0]}{hundredths_of_minutes:04}"


def _misfit(channel: ChannelId) -> str:
    if max(len(channel.network), len(channel.location)) > 2 or len(channel.channel) > 3:
        return "the network, location or channel code is too long for its columns"
    if channel.station.startswith("$") or not columns.is_plain("".join(channel).replace(" ", "") or "-"):
        return "a code has a character that Hypoinverse cannot take"
    return columns.misfit(Pick(channel, "P", 0), 5, 1)


def _refuses_pick(layout: ArchiveLayout, pick: Pick, event: Event) -> str:
    return (
        (columns.two_digit_year_misfit(pick.time) if layout is OLD else "") or not_p_or_s(pick) or _misfit(pick.channel)
    )


def _refuses_event(layout: ArchiveLayout, event: Event) -> str:
    if not event.picks and not (event.origin and event.origin.epicentre):
        return "no picks and no located origin"
    return columns.two_digit_year_misfit(event.time or 0) if layout is OLD else ""


def _clashing_picks(event: Event) -> dict[str, str]:
    last = _first_minute(event) + _LAST_SECOND * SECOND
    late = {
        pick.id: f"over {_LAST_SECOND} s after the event's first minute" for pick in event.picks if pick.time > last
    }
    return later_arrivals(event, one_a_channel=True) | late


def _caveats(layout: ArchiveLayout, events: Sequence[Event]) -> list[str]:
    changed = [event for event in events if not _is_as_imported(layout, event, 0)]
    counts = {
        ("S first motion", "left out: only a P has one"): sum(
            pick.wave == "S" and bool(pick.polarity) for event in events for pick in event.picks
        ),
        ("origin", "left out, with any magnitude: it has a time and no place"): sum(
            bool(event.origin and not event.origin.epicentre) for event in events
        ),
        ("coda duration", "left out: rejected, or not fitting the columns"): sum(
            sum(one.kind == CODA_DURATION for one in event.generic_amplitudes) - len(_durations(event))
            for event in changed
        ),
        ("changed event", "written without the archive's delays, remarks and station magnitudes"): sum(
            bool(source_lines(event, layout.name)) for event in changed
        ),
    }
    notes = [f"{counted(count, noun)} {what}" for (noun, what), count in counts.items() if count]
    return [*notes, *renumbering_notes(events, "Hypoinverse")]


def _also_keeps(layout: ArchiveLayout, events: Sequence[Event]) -> list[Detail]:
    other = OLD if layout is Y2000 else Y2000
    if any(source_lines(event, other.name) for event in events):
        return []
    untouched = all(_is_as_imported(layout, event, 0) for event in events)
    return [Detail.HYPOINVERSE_LINES, *([Detail.OTHER_MAGNITUDES, Detail.ELLIPSE] if untouched else [])]


def _format(layout: ArchiveLayout, title: str, extensions: tuple[str, ...]) -> PickFormat:
    return PickFormat(
        layout.name,
        title,
        extensions,
        lambda head: hypoinverse_read.layout_of(head) is layout,
        partial(hypoinverse_read.read, layout),
        partial(_write, layout),
        keeps=frozenset(
            {Detail.PICKS, Detail.NETWORK, Detail.LOCATION, Detail.CHANNEL, Detail.QUALITY, Detail.POLARITY}
            | {Detail.ONSET, Detail.UNUSED, Detail.WEIGHT, Detail.DURATIONS}
            | {Detail.NAME, Detail.ORIGIN, Detail.ARRIVALS, Detail.MAGNITUDE}
        ),
        refuses_pick=partial(_refuses_pick, layout),
        refuses_event=partial(_refuses_event, layout),
        caveats=partial(_caveats, layout),
        clashing_picks=lambda events: list(map(_clashing_picks, events)),
        also_keeps=partial(_also_keeps, layout),
    )


HYPOINVERSE = _format(Y2000, "Hypoinverse", (".arc",))
HYPOINVERSE_OLD = _format(OLD, "Hypoinverse (before Y2000)", ())
