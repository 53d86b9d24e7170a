"""Origins and picks from the headers of SAC files. Each file repeats its event, so they are gathered first."""

import re
from collections.abc import Iterable, Iterator

from seisviewer.formats.picks.columns import onset_of, polarity_of, quality_digit
from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.values import wrapped_longitude
from seisviewer.formats.waveforms.sac import PICK_FIELDS, SacFile
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import SECOND, enclosing

# No earthquake is deeper, so a larger `evdp` is in metres, as SAC first defined it.
_DEEPEST_KM = 800
_UNLABELLED = {"a": "P", "t0": "S"}
_REMARK = re.compile(r"([IE]?)([PS][gnb]?)([UDC+\-._ ?]?)([0-4]?)")


def events_from_sac(files: Iterable[SacFile]) -> list[Event]:
    """Each has the span of its files, and a name only if they agree on one."""
    origins = {file: _origin(file) for file in files}
    with_origin = sorted(((origin, file) for file, origin in origins.items() if origin), key=lambda pair: pair[0].time)
    groups: list[tuple[Origin | None, list[SacFile]]] = []
    for origin, file in with_origin:
        if groups and (previous := groups[-1][0]) and origin.time - previous.time < SECOND // 2:
            groups[-1][1].append(file)
        else:
            groups.append((origin, [file]))
    picked = (file for file, origin in origins.items() if not origin and any(f in file.numbers for f in PICK_FIELDS))
    groups += [(None, together) for together in _overlapping(picked)]
    return [_event(origin, together) for origin, together in groups]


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
    names = {file.texts.get("kevnm", "") for file in files}
    magnitude = next((file.numbers["mag"] for file in files if abs(file.numbers.get("mag", 99)) < 11), None)
    return Event(
        names.pop() if len(names) == 1 else "",
        tuple(sorted((pick for same in picks.values() for pick in same), key=lambda pick: (pick.channel, pick.time))),
        (origin,) if origin else (),
        (Magnitude(magnitude, "M", origin_id=origin.id, method=IMPORTED),) if origin and magnitude is not None else (),
        span=enclosing([file.block.span for file in files]),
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
