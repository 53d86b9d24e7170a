"""Writes an imported line back as it came, with only the fields that have changed since."""

from collections.abc import Iterable, Sequence

from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.slots import slot


def source_lines(event: Event, format_name: str) -> list[str]:
    """Of the first file of this format that the event was read from."""
    return next((source.text.split("\n") for source in event.source_texts if source.format == format_name), [])


def patched(line: str, before: str, after: str, fields: Iterable[slice]) -> str:
    """`line` with the columns of `after` wherever they differ from `before`, which is how we would write `line`."""
    for field in fields:
        if before[field] != after[field]:
            line = line[: field.start].ljust(field.start) + after[field] + line[field.stop :]
    return line


def originals(picks: Sequence[Pick], filed: Sequence[Pick]) -> dict[str, Pick]:
    """By the id of each of `picks`, the one of `filed` that it was read from or has taken the place of."""
    by_station: dict[str, list[Pick]] = {}
    for old in filed:
        by_station.setdefault(old.channel.station.upper(), []).append(old)
    candidates = [
        (abs(old.time - pick.time), old.phase != pick.phase, old.channel != pick.channel, number, pick.id, old)
        for pick in picks
        for number, old in enumerate(by_station.get(pick.channel.station.upper(), ()))
        if may_be_one_site(old, pick) and (old.time == pick.time or slot(old)[1] == slot(pick)[1])
    ]
    pairs: dict[str, Pick] = {}
    taken = set()
    for *_, pick_id, old in sorted(candidates, key=lambda candidate: candidate[:4]):
        if pick_id not in pairs and old.id not in taken:
            pairs[pick_id] = old
            taken.add(old.id)
    return pairs


def may_be_one_site(one: Pick, other: Pick) -> bool:
    """Of two picks with the same station code. Opening fills in codes that a file left blank."""
    return len({one.channel.network.upper(), other.channel.network.upper()} - {""}) < 2
