"""Finds the shipped lessons and the user's own."""

import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from seisviewer.formats.text import read_text
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.resources import resource_path
from seisviewer.model.user_folder import user_folder
from seisviewer.teaching.lesson import Lesson
from seisviewer.teaching.lesson_file import number_and_name, read_lesson


@dataclass(frozen=True, slots=True)
class Library:
    """`faults` has one error for each file that could not be read."""

    lessons: tuple[Lesson, ...]
    faults: tuple[FileError, ...]


def find_lessons(panels: Collection[str] | None = None) -> Library:
    """By number, then by name. A lesson in the user's folder replaces a shipped one of the same name."""
    lessons, faults = {}, []
    for folder in (resource_path("lessons"), user_folder("lessons")):
        for path in sorted(folder.glob("[!.]*.toml"), key=number_and_name):
            try:
                lesson = read_lesson(path, panels)
            except FileError as error:
                faults.append(error)
            else:
                lessons[lesson.name] = lesson
    return Library(tuple(lessons.values()), tuple(faults))


def obspy_files() -> list[str]:
    """What the shipped lessons read from ObsPy's folder, relative to it, whether or not it is installed."""
    lessons = (tomllib.loads(read_text(path)) for path in resource_path("lessons").glob("*.toml"))
    tables = [part.get("data", {}) for lesson in lessons for part in (lesson, *lesson["step"])]
    return sorted({table[key] for table in tables for key in ("obspy", "metadata") if key in table})


def lesson_named(name: str, panels: Collection[str] | None = None) -> Lesson:
    """`name` may also be the path of a lesson file."""
    if name.lower().endswith(".toml"):
        return read_lesson(Path(name).absolute(), panels)
    library = find_lessons(panels)
    if lesson := next((each for each in library.lessons if name in (each.name, each.path.stem)), None):
        return lesson
    if fault := next((each for each in library.faults if name and Path(each.path).stem.endswith(name)), None):
        raise fault
    raise SeisViewerError(
        f"there is no lesson {name}; the lessons are {', '.join(each.name for each in library.lessons)}"
    )
