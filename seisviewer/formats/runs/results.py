"""Finds run folders among the files being opened, and reads their results as origins in the real frame.

A run's other files are never read with it: their picks, stations and model are the review's own, in disguise.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cache
from os import PathLike
from pathlib import Path

from seisviewer.formats.report import FileReport, ReportLine
from seisviewer.formats.runs.manifest import MANIFEST, Manifest, RunEvent, read_manifest
from seisviewer.formats.runs.registry import RUN_TITLES, program_of
from seisviewer.formats.values import wrapped_longitude
from seisviewer.location.local_grid import grid_place
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.times import SECOND, clock_time

# A result further than this from its event's time is left over from other input.
_SAME_EVENT = 300 * SECOND


class RunResult(Event):
    """No more than the id and name of an event that was given to a run, and the origin that came back."""

    __slots__ = ()


def without_runs(
    files: Sequence[Path], named: Iterable[str | PathLike[str]], report: list[ReportLine]
) -> dict[Path, Manifest | None]:
    """The files to read, each with its run's manifest if it holds results.

    One of a run's inputs is read, as any file is, only if it is `named` by itself.
    """

    @cache
    def run_above(folder: Path) -> Path | None:
        folder = folder.absolute()
        return next((each for each in (folder, folder.parent) if (each / MANIFEST).is_file()), None)

    kept: dict[Path, Manifest | None] = dict.fromkeys(files)
    by_run: dict[Path, dict[str, Path]] = {}
    for file in files:
        if run := run_above(file.parent):
            by_run.setdefault(run, {})[file.absolute().relative_to(run).as_posix()] = file
    for run, members in by_run.items():
        try:
            _sort_out(run, members, set(map(Path, named)), kept, report)
        except FileError as error:
            report.append(ReportLine(str(members.get(MANIFEST) or next(iter(members.values()))), False, error.cause))
            for file in members.values():
                del kept[file]
    return kept


def _sort_out(
    run: Path, members: dict[str, Path], named: set[Path], kept: dict[Path, Manifest | None], report: list[ReportLine]
) -> None:
    manifest = read_manifest(run)
    if manifest.format not in RUN_TITLES:
        raise FileError(run, "is of a kind of run that this release does not know")
    program, inputs = program_of(manifest.format), dict(manifest.files)
    found = ([file for name, file in members.items() if fnmatchcase(name, pattern)] for pattern in program.results)
    results = next(filter(None, found), [])
    unread = []
    for name, file in members.items():
        is_output = name not in inputs and any(fnmatchcase(name, pattern) for pattern in program.outputs)
        if file in results:
            kept[file] = manifest
        elif is_output or name == MANIFEST or (name in inputs and file not in named):
            del kept[file]
            unread.append(file)
    if results or not unread:
        return
    if MANIFEST in members and members[MANIFEST] not in named:
        path, cause = members[MANIFEST].parent, f"is a {program.title} run with no results yet; see its README.txt"
    else:
        path, cause = unread[0], f"is part of a {program.title} run, and not its results; import the run's folder"
    report.append(ReportLine(str(path), False, cause))


def read_results(path: Path, manifest: Manifest, report: FileReport) -> list[RunResult]:
    frame, results = manifest.frame, []
    by_key: dict[str, list[RunEvent]] = {}
    for event in manifest.events:
        for key in event.keys:
            by_key.setdefault(key, []).append(event)
    solved: set[RunEvent] = set()
    for keys, origin in program_of(manifest.format).read(path, frame, report):
        votes = Counter(event for key in keys for event in by_key.get(key, ()))
        # Events that share their first readings come out in the order that they went in.
        owner = max(votes, key=lambda event: (votes[event], event not in solved), default=None)
        if owner is None or abs(origin.time - owner.time) > _SAME_EVENT:
            report.skip(None, f"the origin at {clock_time(origin.time, date=True)} is of no event of this run")
        elif origin.epicentre and origin.depth_km is not None:
            latitude, longitude = frame.from_program(*origin.epicentre)
            origin = replace(
                origin,
                latitude=round(latitude, 6),
                longitude=round(wrapped_longitude(longitude), 6),
                depth_km=round(origin.depth_km - frame.datum_km, 4),
            )
            solved.add(owner)
            origin = replace(origin, grid_m=grid_place(origin, manifest.grid_centre_m))
            results.append(RunResult(owner.name, origins=(origin,), id=owner.id))
    return results
