"""A lesson, and its steps made ready for the window."""

from dataclasses import dataclass
from pathlib import Path

from seisviewer.model.codes import StationId
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span
from seisviewer.teaching.aids import Aid
from seisviewer.teaching.material import Data, Material
from seisviewer.teaching.scene import Scene, Stretch
from seisviewer.teaching.tasks import Task


@dataclass(frozen=True, slots=True)
class Step:
    """`hint` follows a wrong answer, and `explanation` the right one. With `play`, the play cursor is offered.

    The aids that are `withheld` come back once the task is passed or its answer shown.
    """

    title: str
    text: str
    scene: Scene
    shading: tuple[tuple[str, Stretch], ...] = ()
    play: bool = False
    task: Task | None = None
    prompt: str = ""
    hint: str = ""
    explanation: str = ""
    withheld: frozenset[Aid] = frozenset()


@dataclass(frozen=True, slots=True)
class Lesson:
    name: str
    title: str
    summary: str
    steps: tuple[Step, ...]
    path: Path


@dataclass(frozen=True, slots=True, eq=False)
class ReadyStep:
    """With its data loaded and its times worked out."""

    step: Step
    material: Material
    event: Event
    station: StationId
    zoom: Span
    shading: dict[str, Span]


def prepare(lesson: Lesson, progress: Progress = no_progress) -> list[ReadyStep]:
    """All steps at once, so that a fault shows before a student is halfway through."""
    loaded: dict[Data, Material] = {}
    ready = []
    for number, step in enumerate(lesson.steps, 1):
        progress((number - 1) / len(lesson.steps), "")
        scene = step.scene
        try:
            material = loaded[scene.data] = loaded.get(scene.data) or scene.data.load(progress)
            station, event = scene.station_in(material), scene.event(material, lesson.title)
            shading = {label: stretch.span(material, station) for label, stretch in step.shading}
            ready.append(ReadyStep(step, material, event, station, scene.zoom.span(material, station), shading))
            if step.task:
                step.task.solution(material)
        except SeisViewerError as error:
            raise FileError(lesson.path, f"step {number}: {error}") from error
    return ready
