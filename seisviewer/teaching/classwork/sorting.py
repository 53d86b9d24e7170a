"""Tells at a glance whether the paths that a user opens are classwork, and of which kind."""

import os
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from seisviewer.formats.classwork_header import EXERCISE_SUFFIX, HAND_IN_SUFFIX, Classwork, classwork_of

_FILES_GLANCED_AT = 200
_OPENED = (Classwork.EXERCISE, Classwork.HAND_IN)


def is_classwork(paths: Sequence[Path]) -> bool:
    """If at least half of the files are. A folder of data with a hand-in in it still opens as data."""
    files = _glance(paths)
    own = sum(_kind(file, paths) in _OPENED for file in files)
    return own > 0 and 2 * own >= len(files)


def lone_exercise(paths: Sequence[Path]) -> Path | None:
    """The exercise to work on, if there is just one and no class's work beside it.

    One hand-in in its folder is taken for the student's own, so that opening the folder shows no answers.
    """
    kinds = {file: _kind(file, paths) for file in _glance(paths)}
    exercises = [file for file, kind in kinds.items() if kind is Classwork.EXERCISE]
    hand_ins = [file for file, kind in kinds.items() if kind is Classwork.HAND_IN]
    is_students = not hand_ins or (len(hand_ins) == 1 and hand_ins[0] not in paths)
    return exercises[0] if len(exercises) == 1 and is_students else None


def _glance(paths: Sequence[Path]) -> list[Path]:
    def files(path: Path) -> list[Path]:
        if not os.path.isdir(path):
            return [path]
        folders = islice(os.walk(path), _FILES_GLANCED_AT)
        inside = (Path(folder, name) for folder, _, names in folders for name in names if not name.startswith("."))
        return list(islice(inside, _FILES_GLANCED_AT))

    return list(islice((file for path in paths for file in files(path)), _FILES_GLANCED_AT))


def _kind(file: Path, named: Sequence[Path]) -> Classwork | None:
    """Files in folders are read only if their names suggest it: this runs before every opening."""
    return classwork_of(file) if file in named or file.suffix.lower() in (EXERCISE_SUFFIX, HAND_IN_SUFFIX) else None
