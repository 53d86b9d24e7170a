"""Origins and picks from the headers of SAC files. Each file repeats its event, so they are gathered first."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from seisviewer.formats.picks.columns import onset_of, polarity_of, quality_digit
from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.report import ReportLine
from seisviewer.formats.values import wrapped_longitude
from seisviewer.formats.waveforms.sac import PICK_FIELDS, SacFile
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import SECOND, Span, clock_time, enclosing, seconds

# No earthquake is deeper, so a larger `evdp` is in metres, as SAC first defined it.
_DEEPEST_KM = 800
_UNLABELLED = {"a": "P", "t0": "S"}
_REMARK = re.compile(r"([IE]?)([PS][gnb]?)([UDC+\-._ ?]?)([0-4]?)")
# Origin times this close are one event's in any case.
_SAME_ORIGIN = SECOND // 2
# Up to this far apart they are two solutions for one event, unless a channel has a file for each.
_TWO_SOLUTIONS, _TWO_SOLUTIONS_DEG = 5 * SECOND, 1.0
# Single precision, and reference times in milliseconds, account for this much.
_ROUNDING_S = 0.05


@dataclass(slots=True)
class _Group:
    """One event's files, with the origin that each states."""

    origins: dict[SacFile, Origin | None]
    first: Origin

    def could_share_an_event(self, other: "_Group") -> bool:
        here, there = self.first.epicentre, other.first.epicentre
        is_near = not (here and there) or math.dist(here, there) < _TWO_SOLUTIONS_DEG
        return is_near and other.first.time - self.first.time <= _TWO_SOLUTIONS and self.lacks(other.origins)

    def lacks(self, files: Iterable[SacFile]) -> bool:
        return {file.channel for file in self.origins}.isdisjoint(file.channel for file in files)


def events_from_sac(files: Iterable[SacFile], report: list[ReportLine]) -> list[Event]:
    """Each has the span of its files, the origin that most of them state, and a name only if they agree on one."""
    origins = {file: _origin(file) for file in files}
    groups = _by_origin({file: origin for file, origin in origins.items() if origin})
    picked = [file for file, origin in origins.items() if not origin and any(f in file.numbers for f in PICK_FIELDS)]
    spans = {number: _span(group.origins) for number, group in enumerate(groups) if picked}
    unlocated = []
    for together in _overlapping(picked):
        span = _span(together)
        fitting = [groups[n] for n, other in spans.items() if other.within(span).duration_s > span.duration_s / 2]
        if len(fitting) == 1 and fitting[0].lacks(together):
            fitting[0].origins |= dict.fromkeys(together)
        else:
            unlocated.append(_event(None, together))
    return [*(_event(_commonest_origin(group, report), list(group.origins)) for group in groups), *unlocated]


def _by_origin(origins: dict[SacFile, Origin]) -> list[_Group]:
    alike: list[_Group] = []
    for file, origin in sorted(origins.items(), key=lambda pair: pair[1].time):
        if not alike or origin.time - alike[-1].first.time >= _SAME_ORIGIN:
            alike.append(_Group({}, origin))
        alike[-1].origins[file] = origin
    groups: list[_Group] = []
    for group in alike:
        if groups and groups[-1].could_share_an_event(group):
            groups[-1].origins |= group.origins
        else:
            groups.append(group)
    return groups


def _commonest_origin(group: _Group, report: list[ReportLine]) -> Origin:
    stated = {file: origin for file, origin in group.origins.items() if origin}
    steps = {file: round(seconds(origin.time - group.first.time) / _ROUNDING_S) for file, origin in stated.items()}
    votes = Counter(steps.values())
    chosen = stated[max(stated, key=lambda file: (stated[file].epicentre is not None, votes[steps[file]]))]
    farthest = max(stated, key=lambda file: abs(stated[file].time - chosen.time))
    if (apart_s := abs(seconds(stated[farthest].time - chosen.time))) > _ROUNDING_S:
        text = (
            f"the origin times in one event's SAC files disagree by {apart_s:.2g} s; "
            f"the commonest, {clock_time(chosen.time, date=True)}, is used"
        )
        report.append(ReportLine(farthest.shown, True, text, warning=True))
    return chosen


def _span(files: Iterable[SacFile]) -> Span:
    return enclosing([file.block.span for file in files]) or Span(0, 0)


def _name(files: list[SacFile]) -> str:
    """The commonest spelling, where they differ only in case, spaces, punctuation or length."""
    names = Counter(filter(None, (file.texts.get("kevnm") for file in files)))
    letters = sorted((re.sub(r"\W|_", "", name).lower() for name in names), key=len)
    return names.most_common(1)[0][0] if names and all(letters[-1].startswith(each) for each in letters) else ""


def _overlapping(files: Iterable[SacFile]) -> Iterator[list[SacFile]]:
    """A channel that comes again starts another event."""
    group: dict[object, SacFile] = {}
    end = 0
    for file in sorted(files, key=lambda file: file.block.start):
        if group and (file.block.start >= end or file.channel in group):
            yield list(group.values())
            group = {}
        end = max(end, file.block.span.end) if group else file.block.span.end
        group[file.channel] = file
    if group:
        yield list(group.values())


def _origin(file: SacFile) -> Origin | None:
    time, latitude, longitude = file.time("o"), file.numbers.get("evla"), file.numbers.get("evlo")
    if time is None:
        return None
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 360:
        # Many converters write o = 0 without knowing of any event.
        return Origin(time, method=IMPORTED) if file.numbers["o"] else None
    depth = file.numbers.get("evdp")
    if depth is not None and abs(depth) > _DEEPEST_KM:
        depth /= 1000
    return Origin(time, latitude, wrapped_longitude(longitude), depth, method=IMPORTED)


def _event(origin: Origin | None, files: list[SacFile]) -> Event:
    picks: dict[tuple[object, str], list[Pick]] = {}
    # A pick that every component repeats belongs on the vertical for P, and on a horizontal for S.
    for pick in sorted((pick for file in files for pick in _picks(file)), key=_on_the_wrong_component):
        same = picks.setdefault((pick.station_id, pick.phase), [])
        if not any(abs(pick.time - other.time) <= SECOND // 500 for other in same):
            same.append(pick)
    magnitude = next((file.numbers["mag"] for file in files if abs(file.numbers.get("mag", 99)) < 11), None)
    return Event(
        _name(files),
        tuple(sorted((pick for same in picks.values() for pick in same), key=lambda pick: (pick.channel, pick.time))),
        (origin,) if origin else (),
        (Magnitude(magnitude, "M", origin_id=origin.id, method=IMPORTED),) if origin and magnitude is not None else (),
        span=_span(files),
    )


def _on_the_wrong_component(pick: Pick) -> bool:
    return (pick.channel.direction == "Z") == (pick.wave == "S")


def _picks(file: SacFile) -> Iterator[Pick]:
    for field in PICK_FIELDS:
        if (time := file.time(field)) is None:
            continue
        label = file.texts.get(f"k{field}") or _UNLABELLED.get(field, field.upper())
        remark = _REMARK.fullmatch(label)
        onset, phase, polarity, quality = remark.groups() if remark else ("", label, "", "")
        yield Pick(
            file.channel,
            phase,
            time,
            quality=quality_digit(quality),
            polarity=polarity_of(polarity),
            onset=onset_of(onset),
            status=Status.ACCEPTED,
            method=IMPORTED,
        )
