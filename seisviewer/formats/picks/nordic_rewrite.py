"""An event that was read from a Nordic file, as that file's lines with only the changes made since."""

from collections.abc import Iterator
from dataclasses import replace

from seisviewer.formats.picks import nordic_lines
from seisviewer.formats.picks.nordic_lines import AmplitudeLine, magnitude_text, placed_origin, precise_origin
from seisviewer.formats.picks.nordic_read import DAY, NAME, NAME_COMMENT, OWN_PROGRAM, FiledLine, read_filed
from seisviewer.formats.picks.source_lines import originals, patched, source_lines
from seisviewer.model.event import CODA_DURATION, OWN_METHOD, Amplitude, Arrival, Event, GenericAmplitude, Magnitude
from seisviewer.model.pick import Pick, Status

_AGENCY, _KIND, _DISTANCE_CLASS, _MAGNITUDES = slice(45, 48), 22, 21, slice(55, 79)
_MAGNITUDE_WIDTH = 8
# Of a phase line, by whether it is Nordic2. The fit is what a location gave: angles, residual, weight and distance.
_CLOCK = {False: slice(18, 29), True: slice(26, 37)}
_FIT = {False: slice(56, 79), True: slice(58, 79)}
_DURATION, _AMPLITUDE = slice(29, 33), slice(33, 45)
_PICK_FIELDS = {
    False: (slice(1, 8), slice(8, 18), _CLOCK[False], _DURATION, _FIT[False]),
    True: (slice(1, 14), slice(15, 24), slice(24, 25), slice(25, 26), _CLOCK[True], slice(37, 44), _FIT[True]),
}


def rewrite_of(event: Event) -> "Rewrite | None":
    return Rewrite(event) if source_lines(event, NAME) else None


class Rewrite:
    """`additions` is the event without the amplitudes and magnitudes that the file's lines already hold."""

    def __init__(self, event: Event) -> None:
        self._event, self.filed = event, read_filed(source_lines(event, NAME))
        old, origin = self.filed.event, placed_origin(event)
        self._originals = originals(event.picks, old.picks)
        by_id = {pick.id: pick for pick in event.picks}
        self._successors = {before.id: by_id[key] for key, before in self._originals.items()}
        self._amplitude_keys = {*map(_amplitude_key, event.amplitudes), *map(_amplitude_key, event.generic_amplitudes)}
        self._readings = [line for line in self.filed.lines if line.time is not None and self._is_kept(line)]

        filed_origins = {precise_origin(one): one.id for one in reversed(old.origins) if one.epicentre}
        own_id = filed_origins.get(precise_origin(origin)) if origin else None
        self._own_header = next((line.text for line in self.filed.lines if line.origin_id == own_id), "")
        self._same_origin = own_id == (first.id if (first := placed_origin(old)) else None) and (own_id or not origin)
        new_times = {pick.time for pick in event.picks} - {pick.time for pick in old.picks}
        self.keeps_header = bool(self._same_origin) and min(new_times, default=self.filed.day) >= self.filed.day
        self.drops_origin_details = not self.keeps_header and any(one.text[79] in "HE" for one in self.filed.lines)
        self.has_other_origins = all(precise_origin(one) in filed_origins for one in event.origins[1:])
        self._day = self.filed.day if self.keeps_header else nordic_lines.first_time(event) // DAY * DAY

        held = {_amplitude_key(one) for line in self._readings for one in line.amplitudes}
        filed_magnitudes = set(map(_magnitude_key, old.magnitudes))
        self.additions = replace(
            event,
            amplitudes=tuple(one for one in event.amplitudes if _amplitude_key(one) not in held),
            generic_amplitudes=tuple(one for one in event.generic_amplitudes if _amplitude_key(one) not in held),
            magnitudes=tuple(one for one in event.magnitudes if _magnitude_key(one) not in filed_magnitudes),
        )
        self._other_files = [source.text for source in event.source_texts if source.format == NAME][1:]
        self.merged_files = len(self._other_files)

    def lines(self, agency: str) -> list[str]:
        """What is new is credited to `agency`."""
        event, old = self._event, self.filed.event
        rest = [line.text for line in self.filed.lines[1:] if line.time is None and line.text[79] != "7"]
        if self.keeps_header:
            first = self.filed.lines[0].text
            letter = first[_KIND] if event.kind == old.kind else nordic_lines.kind_letter(event)
            headers = self._with_magnitudes(f"{first[:_KIND]}{letter}{first[_KIND + 1 :]}", agency)
        else:
            headers, rest = self._new_headers(agency), [line for line in rest if line[79] not in "1HE"]
        if event.name != old.name:
            named = filter(None, [nordic_lines.name_line(event)])
            rest = [*(line for line in rest if not line.startswith(NAME_COMMENT)), *named]
        waveforms = (line for text in self._other_files for line in text.split("\n") if line[79:] == "6")
        rest += [line for line in dict.fromkeys(waveforms) if line not in rest]
        rest = [line for line in rest if (line[70:77], line[79]) != (OWN_PROGRAM, "F")]
        planes = {one.plane for one in old.mechanisms if one.method != OWN_METHOD}
        unfiled = [one for one in event.mechanisms if one.plane not in planes or one.method == OWN_METHOD]
        new = [nordic_lines.mechanism_line(one, agency) for one in unfiled]
        if new and event.mechanisms[0] is unfiled[0]:
            at = next((number for number, line in enumerate(rest) if line[79] == "F"), len(rest))
            rest[at:at], new = new, []
        titles = nordic_lines.NORDIC2_COLUMN_TITLES if self.filed.nordic2 else nordic_lines.COLUMN_TITLES
        return [*headers, *rest, *new, titles, *self._phase_lines()]

    def _new_headers(self, agency: str) -> list[str]:
        """The preferred origin's, and then the file's, which keep their agencies and magnitudes."""
        first, own = self.filed.lines[0].text, self._own_header
        lines = nordic_lines.origin_lines(replace(self._event, magnitudes=()), own[_AGENCY] if own else agency)
        at = max(number for number, line in enumerate(lines) if line[79] == "1")
        distance_class = first[_DISTANCE_CLASS].strip() or lines[at][_DISTANCE_CLASS]
        header = _with(_with(lines[at], slice(_DISTANCE_CLASS, _KIND), distance_class), _MAGNITUDES, own[_MAGNITUDES])
        filed = (_with(first, slice(79, 80), "1"), *(line.text for line in self.filed.lines[1:]))
        # A header with nothing but a time gave only the start of the waveforms.
        others = [
            line
            for line in filed
            if line[79] == "1" and line[:79] != own[:79] and (line[23:48] + line[_MAGNITUDES]).strip()
        ]
        return [*lines[:at], *self._with_magnitudes(header, agency), *lines[at + 1 :], *others]

    def _with_magnitudes(self, header: str, agency: str) -> list[str]:
        """The header with the preferred magnitude first, and its continuation if there are now over three."""
        preferred, filed_first = self._event.magnitude, self.filed.event.magnitude
        added = [magnitude_text(one, agency) for one in nordic_lines.header_magnitudes(self.additions)]
        reordered = preferred and filed_first and _magnitude_key(preferred) != _magnitude_key(filed_first)
        if not added and not reordered:
            return [header]
        texts = [*_magnitude_texts(header), *added]
        if preferred:
            filed = (text for line in self.filed.lines if line.text[79] == "1" for text in _magnitude_texts(line.text))
            start = magnitude_text(preferred, "")[:5].upper()
            first = [text for text in (*added, *texts, *filed) if text.upper().startswith(start)][:1]
            texts = [*first, *(text for text in texts if text not in first)]
        continuation = f"{header[:23]:45}{header[_AGENCY]:34}1"
        rows = ("".join(texts[at : at + 3]) for at in range(0, len(texts), 3))
        return [_with(continuation if number else header, _MAGNITUDES, row) for number, row in enumerate(rows)]

    def _is_kept(self, line: FiledLine) -> bool:
        """One that gave nothing, such as a back-azimuth, is always kept."""
        if line.pick:
            return line.pick.id in self._successors
        return all(_amplitude_key(one) in self._amplitude_keys for one in line.amplitudes)

    def _phase_lines(self) -> Iterator[str]:
        nordic2, day = self.filed.nordic2, self._day
        arrivals, old_arrivals = nordic_lines.arrivals_of(self._event), nordic_lines.arrivals_of(self.filed.event)
        durations = nordic_lines.durations_by_pick(self.additions)
        for line in self._readings:
            text = self._without_stale_columns(line)
            if line.pick:
                pick = self._successors[line.pick.id]
                old_arrival = old_arrivals.get(line.pick.id) if self._same_origin else None
                before = self._pick_line(self._originals[pick.id], old_arrival, None)
                after = self._pick_line(pick, arrivals.get(pick.id), durations.get(pick.id))
                text = patched(text, before, after, _PICK_FIELDS[nordic2])
            yield text
        for pick in self._event.picks:
            if pick.id not in self._originals:
                yield self._pick_line(pick, arrivals.get(pick.id), durations.get(pick.id))
            if nordic2 and pick.id in durations:
                seconds = f"{durations[pick.id]:.1f}"
                coda = AmplitudeLine(pick.channel, CODA_DURATION, pick.time, seconds, None, Status.ACCEPTED)
                yield nordic_lines.nordic2_amplitude_text(coda, day)
        write = nordic_lines.nordic2_amplitude_text if nordic2 else nordic_lines.amplitude_text
        yield from (write(amplitude, day) for amplitude in nordic_lines.amplitude_lines(self.additions))

    def _without_stale_columns(self, line: FiledLine) -> str:
        text, nordic2 = line.text, self.filed.nordic2
        if self._day != self.filed.day:
            time = max(line.time or 0, self._day)
            text = _with(text, _CLOCK[nordic2], nordic_lines.clock(time, self._day, nordic2=nordic2))
        for gone in (one for one in line.amplitudes if _amplitude_key(one) not in self._amplitude_keys):
            is_duration = isinstance(gone, GenericAmplitude) and gone.kind == CODA_DURATION
            text = text if nordic2 else _with(text, _DURATION if is_duration else _AMPLITUDE, "")
        return text if self._same_origin else _with(text, _FIT[nordic2], "")

    def _pick_line(self, pick: Pick, arrival: Arrival | None, duration_s: float | None) -> str:
        if self.filed.nordic2:
            return nordic_lines.nordic2_pick_line(pick, self._day, arrival)
        return nordic_lines.pick_line(pick, self._day, arrival, duration_s)


def _with(line: str, field: slice, text: str) -> str:
    return line[: field.start] + text.ljust(field.stop - field.start) + line[field.stop :]


def _magnitude_texts(header: str) -> list[str]:
    starts = range(_MAGNITUDES.start, _MAGNITUDES.stop, _MAGNITUDE_WIDTH)
    return [text for at in starts if (text := header[at : at + _MAGNITUDE_WIDTH]).strip()]


def _magnitude_key(magnitude: Magnitude) -> tuple[str, float]:
    return magnitude.kind, magnitude.value


def _amplitude_key(one: Amplitude | GenericAmplitude) -> tuple[object, ...]:
    """Without the codes that opening fills in."""
    size = ("", one.millimetres) if isinstance(one, Amplitude) else (one.kind, one.value)
    return one.channel.station.upper(), one.time, one.status, *size
