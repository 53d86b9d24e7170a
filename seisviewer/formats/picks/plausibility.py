"""Whether what was read can be picks of earthquakes, and events for picks whose file names none."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from seisviewer.formats.report import FileReport, counted
from seisviewer.model.codes import StationId
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.times import SECOND, seconds

# No P or S takes longer than this to arrive, even through the core.
_LONGEST_TRAVEL = 1800 * SECOND
# After an S, a P that comes this much later starts another event. Within one, new stations follow on closely.
_PAUSE = 120 * SECOND
# Two picks of a phase at a station that are nearer than this are two readings of one onset.
_SAME_ONSET = 2 * SECOND
# An origin from elsewhere may be a little late for a station on top of it.
_ORIGIN_SLACK = 5 * SECOND


def warn_of_misreads(events: Sequence[Event], report: FileReport) -> None:
    """The picks stay as the file has them, since there is no telling which is wrong."""
    reversed_at, too_long, too_early = [], [], []
    for event in events:
        picks = sorted((pick for pick in event.picks if pick.wave and not pick.rejected), key=lambda pick: pick.time)
        first = {(pick.station_id, pick.wave): pick.time for pick in reversed(picks)}
        pairs = ((station, time, first.get((station, "S"))) for (station, wave), time in first.items() if wave == "P")
        reversed_at += [f"{station} in {event.name}" for station, p, s in pairs if s is not None and s < p]
        start = event.origin.time if event.origin else picks[0].time if picks else 0
        if picks and picks[-1].corrected_time - start > _LONGEST_TRAVEL:
            too_long.append(f"{event.name}, by {seconds(picks[-1].corrected_time - start) / 60:,.0f} minutes")
        if event.origin and any(p.corrected_time < start - _ORIGIN_SLACK and not p.s_minus_p_only for p in picks):
            too_early.append(event.name)
    for found, noun, fault in (
        (reversed_at, "station", "an S before the P"),
        (too_long, "event", "a P or S too late to belong to it"),
        (too_early, "event", "a pick before the origin time"),
    ):
        if found:
            report.warn(f"may be misread: {counted(len(found), noun)} with {fault}, such as {found[0]}")


def split_by_time(picks: Iterable[Pick]) -> list[list[Pick]]:
    """A long pause, or a second P at a station, starts another event. An S goes with its station's last P."""
    groups: list[list[Pick]] = []
    last_p: dict[StationId, Pick] = {}
    home: dict[str, list[Pick]] = {}
    seen: dict[tuple[StationId, str], Pick] = {}
    for pick in sorted(picks, key=lambda pick: pick.time):
        p = last_p.get(pick.station_id)
        if pick.wave != "P" and p and pick.time - p.time < _LONGEST_TRAVEL and _is_free(pick, home[p.id]):
            home[p.id].append(pick)
            continue
        pause = pick.time - max(each.time for each in groups[-1][-8:]) if groups else 0
        earlier = seen.get((pick.station_id, pick.phase))
        if not groups or pause > _LONGEST_TRAVEL or (pause > _PAUSE and any(each.wave == "S" for each in groups[-1])):
            groups.append([])
            seen = {}
        elif earlier and pick.wave == "P" and pick.time - earlier.time > _SAME_ONSET:
            groups.append(_latest_burst(groups[-1], earlier, pick))
            seen = {(each.station_id, each.phase): each for each in groups[-1]}
            home |= dict.fromkeys((each.id for each in groups[-1]), groups[-1])
        groups[-1].append(pick)
        seen[pick.station_id, pick.phase], home[pick.id] = pick, groups[-1]
        if pick.wave == "P":
            last_p[pick.station_id] = pick
    return groups


def _is_free(pick: Pick, group: Sequence[Pick]) -> bool:
    rivals = (each for each in group if (each.station_id, each.phase) == (pick.station_id, pick.phase))
    return all(pick.time - each.time <= _SAME_ONSET for each in rivals)


def _latest_burst(group: list[Pick], earlier: Pick, repeat: Pick) -> list[Pick]:
    """Takes out of `group` the stations whose P comes after the longest pause between the two of one station."""
    times = [each.time for each in group if each.wave == "P" and each.time >= earlier.time] + [repeat.time]
    _, start = max((later - before, later) for before, later in pairwise(sorted(times)))
    stations = {each.station_id for each in group if each.wave == "P" and each.time >= start}
    burst = [each for each in group if each.station_id in stations and each.time >= start]
    group[:] = [each for each in group if each not in burst]
    return burst
