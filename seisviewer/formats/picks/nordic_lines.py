"""The lines of a Nordic file, 80 columns each. Only phase lines differ between classic Nordic and Nordic2."""

from dataclasses import replace
from typing import NamedTuple
from urllib.parse import quote

from seisviewer.formats.picks.columns import ONSET_LETTERS, fixed, is_plain, misfit, split_minute
from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.nordic_read import (
    DAY,
    HOUR,
    IASPEI_UNITS,
    KIND_LETTERS,
    MAGNITUDE_LETTERS,
    NAME_COMMENT,
    NANO,
    NOT_PHASES,
    OWN_PROGRAM,
)
from seisviewer.formats.picks.units import WOOD_ANDERSON_GAIN
from seisviewer.formats.picks.weights import weight_code
from seisviewer.formats.text import printable
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import (
    CODA_DURATION,
    OWN_METHOD,
    Amplitude,
    Arrival,
    Event,
    GenericAmplitude,
    Magnitude,
    Origin,
)
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Pick, Polarity, Status
from seisviewer.model.times import SECOND, round_time

COLUMN_TITLES = " STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7"
NORDIC2_COLUMN_TITLES = " STAT COM NTLO IPHASE   W HHMM SS.SSS   PAR1  PAR2 AGA OPE  AIN  RES W  DIS CAZ7"
_POLARITY_LETTERS = {Polarity.UP: "C", Polarity.DOWN: "D", Polarity.UNKNOWN: " "}
# Two headers of one agency would be read as one header and its continuation.
_DATING_AGENCY = "DAY"
_MILLISECOND = SECOND // 1000
_TENTH = SECOND // 10
# Phase lines have no date, so readers place them within half a day of the header.
_REACH = 5 * HOUR
_MAGNITUDES_IN_HEADER = 3
_OTHER_SPELLINGS = {"MW": "W", "MLv": "L", "Ml": "L", "Md": "C", "MD": "C"}


class AmplitudeLine(NamedTuple):
    channel: ChannelId
    name: str
    time: int
    value: str
    period_s: float | None
    status: Status


def origin_lines(event: Event, agency: str) -> list[str]:
    """The header, and the lines that give its origin more digits and its errors."""
    origin = placed_origin(event)
    if not origin:
        return [_header(event, first_time(event), None, agency)]
    if needs_two_headers(event):
        # No H line here: readers would apply it to the first header.
        dating = _header(replace(event, magnitudes=()), first_time(event), None, _DATING_AGENCY)
        lines = [dating, _header(event, round_time(origin.time, _TENTH), origin, agency)]
    else:
        lines = [_header(event, round_time(origin.time, _MILLISECOND), origin, agency), precise_origin(origin)]
    if any(value is not None for value in (origin.gap_deg, origin.time_error_s, origin.depth_error_km)):
        errors = f" GAP={fixed(origin.gap_deg, 3, 0)}{'':6}{fixed(origin.time_error_s, 6, 2)}"
        lines.append(f"{errors:38}{fixed(origin.depth_error_km, 5, 1):41}E")
    return lines


def placed_origin(event: Event) -> Origin | None:
    return event.origin if event.origin and event.origin.epicentre else None


def arrivals_of(event: Event) -> dict[str, Arrival]:
    origin = placed_origin(event)
    return {arrival.pick_id: arrival for arrival in origin.arrivals} if origin else {}


def first_time(event: Event) -> int:
    amplitudes = (amplitude.time for amplitude in amplitude_lines(event))
    return round_time(min([event.time or 0, *(pick.time for pick in event.picks), *amplitudes]), _MILLISECOND)


def needs_two_headers(event: Event) -> bool:
    """The first header dates the phase lines, so a pick on the day before the origin needs one of its own."""
    origin = event.origin
    return bool(origin and origin.epicentre and first_time(event) // DAY < round_time(origin.time, _MILLISECOND) // DAY)


def _dated(time: int, decimals: int) -> str:
    (year, month, day, hour, minute), second = split_minute(time, decimals)
    return f" {year} {month:2}{day:2} {hour:02}{minute:02} {second:{3 + decimals}.{decimals}f}"


def _header(event: Event, time: int, origin: Origin | None, agency: str) -> str:
    nearest_km = min((one.distance_km or 0 for one in origin.arrivals), default=0) if origin else 0
    distance = "L" if nearest_km < 1000 else "R" if nearest_km < 3000 else "D"
    # Cut, not rounded: rounding could carry the header into the day after its picks.
    line = f"{_dated(time // _TENTH * _TENTH, 1)} {distance}{kind_letter(event)}"
    if origin:
        line += fixed(origin.latitude, 7, 3) + fixed(origin.longitude, 8, 3) + fixed(origin.depth_km, 5, 1)
        line += "F" if origin.fixed_depth else " "
    stations = len({pick.station_id for pick in event.picks})
    line = f"{line:45}{agency:3}{fixed(stations, 3, 0)}{fixed(origin.rms_s if origin else None, 4, 1)}"
    line += "".join(magnitude_text(magnitude, agency) for magnitude in header_magnitudes(event))
    return f"{line:79}1"


def kind_letter(event: Event) -> str:
    return next((letter for letter, name in KIND_LETTERS.items() if name == event.kind), " ")


def magnitude_text(magnitude: Magnitude, agency: str) -> str:
    letters = {name: letter for letter, name in MAGNITUDE_LETTERS.items()} | _OTHER_SPELLINGS
    if magnitude.agency:
        agency = magnitude.agency if is_plain(magnitude.agency) and len(magnitude.agency) <= 3 else ""
    return f"{fixed(magnitude.value, 4, 1)}{letters.get(magnitude.kind, ' ')}{agency:3}"


def header_magnitudes(event: Event) -> list[Magnitude]:
    """The preferred one, and others that do not belong to another origin."""
    elsewhere = {origin.id for origin in event.origins[1:]}
    others = (magnitude for magnitude in event.magnitudes[1:] if magnitude.origin_id not in elsewhere)
    return [*event.magnitudes[:1], *others][:_MAGNITUDES_IN_HEADER]


def mechanism_line(mechanism: Mechanism, agency: str) -> str:
    angles = "".join(fixed(angle, 10, 1) for angle in mechanism.plane) + fixed(mechanism.uncertainty_deg, 5, 1) * 3
    fit = fixed(mechanism.misfit, 5, 2) + fixed(mechanism.station_distribution_ratio, 5, 2)
    program = {OWN_METHOD: OWN_PROGRAM, IMPORTED: ""}.get(mechanism.method, mechanism.method[:7])
    grade = mechanism.quality if len(mechanism.quality) == 1 and is_plain(mechanism.quality) else ""
    return f"{angles + fit:66}{agency:4}{program if is_plain(program) else '':7}{grade:2}F"


def precise_origin(origin: Origin) -> str:
    place = f"{fixed(origin.latitude, 9, 5)} {fixed(origin.longitude, 10, 5)} {fixed(origin.depth_km, 8, 3)}"
    return f"{_dated(origin.time, 3)} {place} {fixed(origin.rms_s, 6, 3)}".ljust(79) + "H"


def name_line(event: Event) -> str:
    """Empty if the name is too long for a comment line."""
    line = NAME_COMMENT + quote(printable(event.name), safe=" ")
    return f"{line:79}3" if len(line) <= 79 else ""


def _codes(channel: ChannelId) -> str:
    """Two columns for the channel: its band and its direction."""
    band = channel.sensor[1][:1]
    component = f"{band or ' '}{channel.direction or ' '}" if is_plain(channel.channel) else "  "
    return f" {channel.station:5}{component}"


def clock(time: int, day: int, *, nordic2: bool = False) -> str:
    """Hours run on past 24."""
    minutes, rest = divmod(round_time(time, _MILLISECOND) - day, 60 * SECOND)
    return f"{minutes // 60:2}{minutes % 60:2}{' ' * nordic2}{rest / SECOND:6.3f}"


def pick_line(pick: Pick, day: int, arrival: Arrival | None, duration_s: float | None) -> str:
    weight, onset = " " if (code := weight_code(pick)) is None else code, ONSET_LETTERS[pick.onset]
    if len(pick.phase) > 4:
        remark = f"{weight}{onset}{pick.phase:8}"
    else:
        automatic = "A" if pick.status is Status.AUTOMATIC else " "
        remark = f" {onset}{pick.phase:4}{weight}{automatic}{_POLARITY_LETTERS[pick.polarity]} "
    line = f"{_codes(pick.channel)}{remark}{clock(pick.time, day)} {fixed(duration_s, 4, 0)}"
    if arrival:
        line = f"{line:57}{fixed(arrival.takeoff_deg, 3, 0)}   {_fit_columns(arrival)}"
    return line.ljust(80)


def _fit_columns(arrival: Arrival) -> str:
    """From column 64 on."""
    tenths = None if arrival.weight is None else min(arrival.weight, 1) * 10
    distance = fixed(arrival.distance_km, 5, 2).strip() or fixed(arrival.distance_km, 5, 0)
    return f"{fixed(arrival.residual_s, 5, 2)}{fixed(tenths, 2, 0)}{distance:>5} {fixed(arrival.azimuth_deg, 3, 0)}"


def fits_nordic2(channel: ChannelId) -> bool:
    short = len(channel.channel) <= 3 and max(len(channel.network), len(channel.location)) <= 2
    return short and is_plain("".join(channel))


def _nordic2_start(channel: ChannelId, remark: str, status: Status, time: int, day: int) -> str:
    """Up to the seconds. `remark` is the onset, phase and weight."""
    network, station, location, code = channel if fits_nordic2(channel) else ChannelId("", channel.station)
    component = f"{code[0]} {code[1]}" if len(code) == 2 else code.rjust(3)
    automatic = "A" if status is Status.AUTOMATIC else " "
    return f" {station:5}{component} {network:2}{location:2} {remark:10}{automatic}{clock(time, day, nordic2=True)}"


def nordic2_pick_line(pick: Pick, day: int, arrival: Arrival | None) -> str:
    remark = f"{ONSET_LETTERS[pick.onset]}{pick.phase:8}{' ' if (code := weight_code(pick)) is None else code}"
    line = f"{_nordic2_start(pick.channel, remark, pick.status, pick.time, day)}{_POLARITY_LETTERS[pick.polarity]:>7}"
    return (f"{line:58}{fixed(arrival.takeoff_deg, 5, 1)}{_fit_columns(arrival)}" if arrival else line).ljust(80)


def nordic2_amplitude_text(amplitude: AmplitudeLine, day: int) -> str:
    start = _nordic2_start(amplitude.channel, f" {amplitude.name}", amplitude.status, amplitude.time, day)
    return f"{start}{amplitude.value:>7}{fixed(amplitude.period_s, 6, 2)}".ljust(80)


def durations_by_pick(event: Event) -> dict[str, float]:
    """By the pick whose line holds it: the first of its station that has none yet, on its own channel if possible."""
    durations: dict[str, float] = {}
    for coda in event.generic_amplitudes:
        if coda.kind == CODA_DURATION and coda.status is not Status.REJECTED and fixed(coda.value, 4, 0).strip():
            free = [p for p in event.picks if p.station_id == coda.channel.station_id and p.id not in durations]
            if free:
                durations[min(free, key=lambda pick: (pick.channel != coda.channel, pick.time)).id] = coda.value
    return durations


def amplitude_lines(event: Event) -> list[AmplitudeLine]:
    """Those that a line can hold."""
    lines = []
    every: list[Amplitude | GenericAmplitude] = [*event.amplitudes, *event.generic_amplitudes]
    for one in every:
        name, value = _name_and_value(one)
        text = fixed(value, 7, 3).strip() or f"{value:.2e}".replace("e+0", "E+")
        if one.time is None or one.status is Status.REJECTED or not is_plain(name) or name[4:5].isdigit():
            continue
        if len(name) <= 8 and len(text) <= 7 and not refuses_pick(Pick(one.channel, "P", one.time), event):
            lines.append(AmplitudeLine(one.channel, name, one.time, text, one.period_s, one.status))
    return lines


def _name_and_value(amplitude: Amplitude | GenericAmplitude) -> tuple[str, float]:
    """No name if it would be misread: another agency's AML may be a height on the trace, not ground motion."""
    if isinstance(amplitude, Amplitude):
        return "IAML", amplitude.millimetres * 1e6 / WOOD_ANDERSON_GAIN
    kind = "" if amplitude.kind == "AML" else amplitude.kind
    if IASPEI_UNITS.get(kind[:1]) == amplitude.unit:
        return f"I{kind}", amplitude.value / NANO
    return kind if kind.startswith("A") and not amplitude.unit else "", amplitude.value


def amplitude_text(amplitude: AmplitudeLine, day: int) -> str:
    automatic = "A" if amplitude.status is Status.AUTOMATIC else " "
    name = amplitude.name if len(amplitude.name) > 4 else f"{amplitude.name:4} {automatic}"
    line = f"{_codes(amplitude.channel)}  {name:8}{clock(amplitude.time, day)}"
    return f"{line:33}{amplitude.value:>7} {fixed(amplitude.period_s, 4, 2)}".ljust(80)


def refuses_pick(pick: Pick, event: Event) -> str:
    if abs(pick.time - (event.time or 0)) > _REACH:
        return "over 5 hours from the event's time, and phase lines have no date"
    if pick.phase[4:5].isdigit() or pick.phase.startswith(NOT_PHASES):
        return "the phase name would read as a weight or an amplitude"
    return misfit(pick, 5, 8)
