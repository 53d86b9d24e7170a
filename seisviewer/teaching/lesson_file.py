"""Reads a lesson from its TOML file. docs/lesson-files.md describes the format."""

import math
import re
import tomllib
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from seisviewer.dsp.response import Quantity
from seisviewer.formats.text import read_text
from seisviewer.model.errors import FileError, SeisViewerError, cause_of
from seisviewer.teaching import tasks
from seisviewer.teaching.aids import Aid
from seisviewer.teaching.fields import Fields
from seisviewer.teaching.lesson import Lesson, Step
from seisviewer.teaching.lesson_data import read_data
from seisviewer.teaching.obspy_records import ObsPyRecord
from seisviewer.teaching.scene import Moment, Scene, Stretch

_UNITS = ("counts", *Quantity)
_ALIGNMENTS = ("UTC", "Origin", "P", "S")
_TASK_KINDS = ("pick", "choice", "number", "display", "reject", "locate")


def read_lesson(path: Path, panels: Collection[str] | None = None) -> Lesson:
    """Its name is the file's, less any leading number. `panels` are the ids that exist, if they are to be checked."""
    try:
        top = Fields(tomllib.loads(read_text(path)))
        title, summary = top.get("title", str), top.get("summary", str, "")
        steps = [Step("", "", Scene(read_data(top.table("data"), path.parent)))]
        for fields in top.tables("step"):
            steps.append(_step(fields, _scene(fields, steps[-1].scene, path.parent, panels)))
        top.refuse_the_rest()
        if len(steps) == 1:
            raise top.fault("has no [[step]]")
    except (SeisViewerError, tomllib.TOMLDecodeError) as error:
        raise FileError(path, cause_of(error)) from error
    return Lesson(number_and_name(path)[1], title, summary, tuple(map(_runnable, steps[1:])), path)


def number_and_name(path: Path) -> tuple[float, str]:
    """A file without a leading number comes after all that have one."""
    found = re.fullmatch(r"(\d+)[-_ ](.+)", path.stem)
    return (float(found[1]), found[2]) if found else (math.inf, path.stem)


def _runnable(step: Step) -> Step:
    """Some installations of ObsPy leave out its test data."""
    if not (isinstance(data := step.scene.data, ObsPyRecord) and data.missing):
        return step
    text = (
        f"This step needs a real record that comes with ObsPy, and this installation has no {data.missing[0]} in "
        "ObsPy's folder. ObsPy as pip installs it has the file.\n\n"
        "The traces here are a synthetic stand-in, and there is no task."
    )
    return Step(step.title, text, Scene())


def _scene(fields: Fields, before: Scene, folder: Path, known_panels: Collection[str] | None) -> Scene:
    """Whatever a step does not set stays as in the step before."""
    panels = tuple(dict.fromkeys(fields.several("panels", str, before.panels)))
    if known_panels is not None and (unknown := [id_ for id_ in panels if id_ not in known_panels]):
        raise fields.fault(f"there is no panel {unknown[0]}; there are {', '.join(known_panels)}")
    table = fields.table("mistakes")
    mistakes = tuple((name, table.number(name, -3600, 3600)) for name in table.keys)
    return Scene(
        read_data(fields.table("data"), folder) if "data" in fields.keys else before.data,
        replace(before.look, **_settings(fields.table("display"))),
        fields.get("station", str, before.station),
        _stretch(fields, "zoom") if "zoom" in fields else before.zoom,
        panels,
        fields.several("picks", str, before.picks),
        mistakes if "mistakes" in fields.keys else before.mistakes,
        fields.get("origin", bool, before.origin),
        first_motions=fields.several("first_motions", str, before.first_motions),
        misread=fields.several("misread", str, before.misread),
        measured=fields.get("measured", bool, before.measured),
    )


def _settings(fields: Fields) -> dict[str, Any]:
    switches = ("zero_phase", "common_scale", "surface_filter", "predicted")
    settings: dict[str, Any] = {name: fields.get(name, bool) for name in switches if name in fields}
    if "filter" in fields:
        corners = settings["filter"] = fields.several("filter", float) or (0.0, 0.0)
        if len(corners) != 2 or min(corners) < 0 or 0 < corners[1] <= corners[0]:
            raise fields.fault("filter must be [low, high] in hertz, with 0 for an open side, or [] for none")
    if "surface_periods" in fields:
        periods = settings["surface_periods"] = fields.several("surface_periods", float)
        if len(periods) != 2 or not 0.1 <= periods[0] < periods[1] <= 1000:
            raise fields.fault("surface_periods must be [shortest, longest], from 0.1 to 1000 s")
    for name, choices in (("components", ("ZNE", "ZRT", "LQT")), ("units", _UNITS), ("align", _ALIGNMENTS)):
        if name in fields:
            settings[name] = fields.one_of(name, choices)
    if "gain" in fields:
        settings["gain"] = fields.number("gain", 0.1, 10_000)
    fields.refuse_the_rest()
    return settings


def _stretch(fields: Fields, key: str) -> Stretch:
    moments = [Moment.parse(text) for text in fields.several(key, str)]
    if len(moments) != 2 or not (moments[0] and moments[1]):
        raise fields.fault(f'{key} must be two times such as ["P-2", "S+5"], from a phase, origin, start or end')
    return Stretch(moments[0], moments[1])


def _step(fields: Fields, scene: Scene) -> Step:
    shade = fields.table("shade")
    shading = tuple((label, _stretch(shade, label)) for label in shade.keys)
    step = Step(fields.get("title", str), fields.get("text", str), scene, shading, fields.get("play", bool, False))
    if "task" in fields:
        asked = fields.table("task")
        hint, explanation = asked.get("hint", str, ""), asked.get("explanation", str, "")
        step = replace(step, task=_task(asked), prompt=asked.get("prompt", str), hint=hint, explanation=explanation)
        step = replace(step, withheld=_withheld(asked))
        asked.refuse_the_rest()
    fields.refuse_the_rest()
    return step


def _withheld(fields: Fields) -> frozenset[Aid]:
    names = fields.several("withhold", str, ())
    if not set(names) <= set(Aid):
        raise fields.fault(f"each of withhold must be one of {', '.join(Aid)}")
    return frozenset(map(Aid, names))


def _task(fields: Fields) -> tasks.Task:
    kind = fields.one_of("kind", _TASK_KINDS)
    if kind == "choice":
        return _choice_task(fields)
    if kind == "number":
        slips = tuple((slip.get("answer", float), slip.get("why", str)) for slip in fields.tables("wrong"))
        tolerance = fields.number("tolerance", 0, 1e12)
        return tasks.NumberTask(fields.get("answer", float), tolerance, fields.get("unit", str, ""), slips)
    if kind == "locate":
        return tasks.LocateTask(fields.number("within_km", 0.001, 20_000))
    if kind == "display":
        if not (wanted := _settings(fields.table("display"))):
            raise fields.fault("display is missing")
        return tasks.DisplayTask(tuple(wanted.items()))
    if not (picks := fields.several("picks", str)):
        raise fields.fault("picks is empty")
    if kind == "reject":
        return tasks.RejectTask(picks)
    tolerance_s = fields.number("tolerance_s", 0.001, 600) if "tolerance_s" in fields else None
    return tasks.PickTask(picks, tolerance_s, fields.get("first_motion", bool, False))


def _choice_task(fields: Fields) -> tasks.ChoiceTask:
    choices = []
    for each in fields.tables("choices"):
        right = each.get("right", bool, False)
        choices.append(tasks.Choice(each.get("text", str), right, each.get("why", str, "" if right else None)))
        each.refuse_the_rest()
    if len({choice.text for choice in choices}) < max(len(choices), 2) or not any(choice.right for choice in choices):
        raise fields.fault("choices needs two or more different answers, one of them with right = true")
    return tasks.ChoiceTask(tuple(choices))
