"""Finding a review's waveform files after they have moved."""

import filecmp
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from seisviewer.formats.loading import load_waveforms
from seisviewer.formats.walking import list_files
from seisviewer.formats.waveforms.holding import Holding
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span, clock_time
from seisviewer.review.opening import missing_files
from seisviewer.review.review import Review

# A file that was written again may have its times rounded.
_SLACK_S = 1.0

_Tail = tuple[str, ...]


@dataclass(slots=True)
class Search:
    """Each missing file is in `moves`, with its new path, or in `faults`, with why it was not found.

    `unchecked` are those of the moves for which the review has no record of what the file held.
    """

    moves: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    unchecked: list[str] = field(default_factory=list)


def find_again(review: Review, folder: Path, progress: Progress = no_progress) -> Search:
    """For each missing file, the one under `folder` that holds what it held and whose path ends most like its own."""
    missing, held, folder = missing_files(review), review.holdings(), Path(os.path.abspath(folder))
    names, linked = {_tails(file)[-1] for file in missing}, set(review.files)
    namesakes = [path for path in list_files([folder], [], progress) if (path.name,) in names]
    holdings = load_waveforms(namesakes, progress=progress)[0].holdings
    by_tail: dict[_Tail, list[Path]] = {}
    for path in namesakes:
        for tail in _tails(str(path)) if str(path) not in linked else ():
            by_tail.setdefault(tail, []).append(path)

    search, claims = Search(), list[tuple[int, str, Path]]()
    for file in missing:
        progress(1.0, file)
        search.faults[file] = f"the folder {folder} has no file of that name"
        for tail in _tails(file):
            misfits = {path: _misfit(held.get(file), holdings.get(path)) for path in by_tail.get(tail, ())}
            if fitting := [path for path, misfit in misfits.items() if not misfit]:
                if all(filecmp.cmp(fitting[0], other, shallow=False) for other in fitting[1:]):
                    claims.append((len(tail), file, fitting[0]))
                    search.faults[file] = f"{fitting[0]} is taken for another of the missing files"
                else:
                    search.faults[file] = f"could be {fitting[0]} or {fitting[1]}; choose the folder of the right one"
                break
            if misfits and len(tail) == 1:
                search.faults[file] = "{} {}".format(*next(iter(misfits.items())))

    taken: dict[Path, str] = {}
    for _, file, path in sorted(claims, key=lambda claim: -claim[0]):
        taken.setdefault(path, file)
    unchecked = [path for path, file in taken.items() if file not in held]
    if not _has_events_in(review, unchecked, holdings):
        for path in unchecked:
            search.faults[taken.pop(path)] = f"{path} is of {_when(holdings[path].span)}, when there is no event"
    for path, file in taken.items():
        search.moves[file] = str(path)
        del search.faults[file]
    search.unchecked = [file for file in search.moves if file not in held]
    return search


def _tails(file: str) -> list[_Tail]:
    """From the whole path down to the name. Either slash divides, since the review may come from another system."""
    parts = PureWindowsPath(file).parts
    return [parts[start:] for start in range(len(parts))]


def _misfit(held: Holding | None, found: Holding | None) -> str:
    """Empty if the file fits. It may have grown since, as today's file of an archive does."""
    if found is None:
        return "holds no waveforms that can be read"
    if held is None:
        return ""
    if lacking := sorted(set(held.channels) - set(found.channels)):
        return f"does not hold {lacking[0]}"
    if held.span.within(found.span.padded(_SLACK_S, _SLACK_S)) != held.span:
        return f"is of {_when(found.span)}, not {_when(held.span)}"
    return ""


def _has_events_in(review: Review, paths: Sequence[Path], holdings: Mapping[Path, Holding]) -> bool:
    """Judges the files together, since any one of a continuous record may have no event. True with no events at all."""
    spans = {holdings[path].span for path in paths}
    events = [each.span or Span(each.time, each.time + 1) for each in review.in_time_order() if each.time is not None]
    return not events or any(event.overlaps(span) for span in spans for event in events)


def _when(span: Span) -> str:
    return " to ".join(clock_time(time, 0, date=True) for time in span)
