"""Chooses what an export holds, and says what it leaves out."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

from seisviewer.formats.picks.format import IMPORTED, SOURCE_DETAILS, Detail, PickFits, PickFormat
from seisviewer.formats.picks.names import named
from seisviewer.formats.picks.weights import fit_weights, with_shared_clocks
from seisviewer.formats.report import counted
from seisviewer.model.codes import StationId
from seisviewer.model.event import CODA_DURATION, Event, EventState
from seisviewer.model.pick import Pick, Status

# The names of what was left out, by noun and reason.
LeftOut = dict[tuple[str, str], list[str]]


class Selection(StrEnum):
    """EVERYTHING includes rejected picks and false events only where the format can mark them so."""

    EVERYTHING = "everything"
    UNREJECTED = "unrejected"
    ACCEPTED = "accepted"


class Fitted(NamedTuple):
    """`refusals` are those of the `notes` that tell of good picks or events which the format cannot hold."""

    events: list[Event]
    notes: list[str]
    refusals: list[str]


_IN_PICK: dict[Detail, Callable[[Pick], object]] = {
    Detail.NETWORK: lambda pick: pick.channel.network,
    Detail.LOCATION: lambda pick: pick.channel.location,
    Detail.CHANNEL: lambda pick: pick.channel.channel,
    Detail.PHASE_NAME: lambda pick: pick.phase != pick.wave,
    Detail.UNCERTAINTY: lambda pick: pick.uncertainty_s is not None,
    Detail.QUALITY: lambda pick: pick.quality is not None,
    Detail.POLARITY: lambda pick: pick.polarity,
    Detail.ONSET: lambda pick: pick.onset,
    Detail.UNUSED: lambda pick: pick.unused,
    Detail.WEIGHT: lambda pick: pick.weight,
    Detail.S_MINUS_P: lambda pick: pick.s_minus_p_only and not pick.unused,
    Detail.TIME_CORRECTION: lambda pick: pick.time_correction_s,
    Detail.STATUS: lambda pick: pick.status is Status.AUTOMATIC,
    Detail.HISTORY: lambda pick: pick.method not in ("", IMPORTED) or pick.auto_time is not None,
}
_IN_EVENT: dict[Detail, Callable[[Event], object]] = {
    Detail.PICKS: lambda event: event.picks,
    Detail.NAME: lambda event: event.name,
    Detail.ORIGIN: lambda event: event.origins,
    Detail.OTHER_ORIGINS: lambda event: event.origins[1:],
    Detail.DEPTH_LIMIT: lambda event: event.origin and event.origin.depth_at_limit,
    Detail.ELLIPSE: lambda event: event.origin and event.origin.ellipse,
    Detail.ARRIVALS: lambda event: event.origin and event.origin.arrivals,
    Detail.MAGNITUDE: lambda event: event.magnitudes,
    Detail.OTHER_MAGNITUDES: lambda event: event.magnitudes[1:],
    Detail.AMPLITUDES: lambda event: event.amplitudes,
    Detail.DURATIONS: lambda event: any(one.kind == CODA_DURATION for one in event.generic_amplitudes),
    Detail.OTHER_AMPLITUDES: lambda event: (
        event.spectral_fits or any(one.kind != CODA_DURATION for one in event.generic_amplitudes)
    ),
    Detail.MECHANISMS: lambda event: event.mechanisms,
    Detail.REVIEW: lambda event: event.kind or event.comment or event.state is EventState.CONFIRMED,
    Detail.QUAKEML: lambda event: event.quakeml,
}


def fit(events: Sequence[Event], target: PickFormat, selection: Selection) -> Fitted:
    """The events as they will be written."""
    selected, notes = chosen(named(events), target, selection)
    target = replace(target, keeps=target.keeps.union(target.also_keeps(selected)))
    refused: LeftOut = {}
    networks: dict[str, str] = {}
    fitted = []
    for event in selected:
        if reason := target.refuses_event(event):
            refused.setdefault(("event", reason), []).append(event.name)
            continue
        picks = []
        for pick in event.picks:
            if reason := target.refuses_pick(pick, event) or _clash(pick.station_id, networks, target):
                refused.setdefault(("pick", reason), []).append(str(pick.station_id))
            else:
                picks.append(pick)
        fitted.append(replace(event, picks=tuple(picks)))
    for number, reasons in enumerate(target.clashing_picks(fitted)):
        event = fitted[number]
        for pick in (pick for pick in event.picks if pick.id in reasons):
            refused.setdefault(("pick", reasons[pick.id]), []).append(str(pick.station_id))
        fitted[number] = replace(event, picks=tuple(pick for pick in event.picks if pick.id not in reasons))
    refusals = left_out_notes(refused)
    fitted, reweighted = fit_weights(fitted, target)
    notes += reweighted
    if dropped := _dropped_details(fitted, target):
        notes.append(f"{target.title} has no place for: {'; '.join(dropped)}")
    if any(event.origin and event.origin.grid_m for event in fitted):
        notes.append("the stations are on a local grid, so latitudes and longitudes are nominal")
    return Fitted(fitted, [*refusals, *notes, *target.caveats(fitted)], refusals)


def left_out_notes(left_out: LeftOut) -> list[str]:
    return [
        f"{counted(len(names), noun)} left out ({_examples(names)}): {reason}"
        for (noun, reason), names in left_out.items()
    ]


def fits_before_selection(events: Iterable[Event], fits: PickFits) -> PickFits:
    """A pick is judged among all of its event's, whichever of them are written."""
    whole = {event.id: event for event in events}
    return lambda event: fits(whole[event.id])


def chosen(events: Sequence[Event], target: PickFormat, selection: Selection) -> tuple[list[Event], list[str]]:
    """The events and picks that the `selection` takes, and notes on the rest."""
    everything = selection is Selection.EVERYTHING
    statuses = {Status.ACCEPTED} if selection is Selection.ACCEPTED else {Status.ACCEPTED, Status.AUTOMATIC}
    if everything and Detail.REJECTED in target.keeps:
        statuses.add(Status.REJECTED)
    with_false = everything and Detail.FALSE_EVENTS in target.keeps
    kept = [event for event in events if with_false or event.state is not EventState.FALSE]
    left_out = Counter(f"{pick.status} pick" for event in kept for pick in event.picks if pick.status not in statuses)
    if Detail.PICKS not in target.keeps:
        left_out.clear()
    left_out["false event"] = len(events) - len(kept)
    why = f": {target.title} cannot mark that" if everything else ""
    notes = [f"{counted(count, noun)} left out{why}" for noun, count in left_out.items() if count]
    with_superseded = Detail.SUPERSEDED in target.keeps
    superseded = sum(len(event.superseded_picks) for event in kept)
    if superseded and Detail.PICKS in target.keeps and not with_superseded:
        notes.append(f"{counted(superseded, 'pick')} left out: used only by origins other than the preferred")

    def selected(event: Event) -> Event:
        # Before any is left out, since that may be the one which says that its station's clock is wrong.
        picks = with_shared_clocks(event.picks)
        return replace(
            event,
            picks=tuple(pick for pick in picks if pick.status in statuses),
            superseded_picks=tuple(p for p in event.superseded_picks if with_superseded and p.status in statuses),
        )

    return [selected(event) for event in kept], notes


def _clash(station: StationId, networks: dict[str, str], target: PickFormat) -> str:
    """Without network codes, two stations of one name would become one."""
    if Detail.NETWORK in target.keeps or Detail.PICKS not in target.keeps or not station.network:
        return ""
    first = networks.setdefault(station.station, station.network)
    return "" if first == station.network else "another network has a station of that name"


def _dropped_details(events: Sequence[Event], target: PickFormat) -> list[str]:
    picks = [pick for event in events for pick in event.picks] if Detail.PICKS in target.keeps else []
    sources = {SOURCE_DETAILS.get(source.format) for event in events for source in event.source_texts}
    kept = target.keeps | ({Detail.UNUSED, Detail.ARRIVALS} if target.writes_fits else set())
    return [
        *(detail.value for detail, has in _IN_PICK.items() if detail not in kept and any(map(has, picks))),
        *(detail.value for detail, has in _IN_EVENT.items() if detail not in kept and any(map(has, events))),
        *(detail.value for detail in Detail if detail in sources - target.keeps),
    ]


def _examples(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:5]) + (", …" if distinct[5:] else "")
