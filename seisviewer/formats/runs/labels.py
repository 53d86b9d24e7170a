"""Station labels that fit a program's columns, no two alike."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from seisviewer.model.codes import StationId


def station_labels(stations: Sequence[StationId], width: int) -> list[str]:
    """A station is listed once for each place that it has. Its code serves if that is plain, fits and is its alone.

    Labels differ in more than case, since NonLinLoc makes file names of them.
    """
    uses = Counter(station.station.upper() for station in stations)
    kept = {code for _, code in stations if uses[code.upper()] == 1 and 0 < len(code) <= width and code == _plain(code)}
    # Nor may a label be the code of another station, even of one that is itself relabelled.
    taken, labels = set(uses), []
    for station in stations:
        label = station.station
        if label not in kept:
            label = next(each for each in _candidates(station, width) if each.upper() not in taken)
            taken.add(label.upper())
        labels.append(label)
    return labels


def _candidates(station: StationId, width: int) -> Iterator[str]:
    network, code = _plain(station.network), _plain(station.station) or "S"
    if len(code) > width:
        # The codes of an array differ at their ends.
        yield code[0] + code[1 - width :]
    elif network:
        yield from (label for label in (f"{network}_{code}", network + code) if len(label) <= width)
    for number in map(str, count(1)):
        yield code[: width - len(number)] + number


def _plain(code: str) -> str:
    """Fortran's free format ends a word at a comma or a slash, and HYPO71 takes other signs for commands."""
    return re.sub("[^A-Za-z0-9]", "", code)
