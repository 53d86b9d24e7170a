"""Finds a class's work among files, folders and archives, and the exercises that it answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from seisviewer.formats.classwork_header import Classwork, classwork_of
from seisviewer.formats.containers import Scratch
from seisviewer.formats.loading import load
from seisviewer.formats.matching.picks import match_picks
from seisviewer.formats.report import ReportLine, counted
from seisviewer.formats.review_header import is_review
from seisviewer.formats.walking import Found, files_within, list_files
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, Status
from seisviewer.model.progress import Progress, no_progress
from seisviewer.teaching.classwork.assignment import Assignment
from seisviewer.teaching.classwork.exercise_file import answers_path, read_exercise
from seisviewer.teaching.classwork.hand_in import EventAttempt, HandIn, read_hand_in
from seisviewer.teaching.results import read_first_attempts


class Submission(NamedTuple):
    """`file` is as the lecturer knows it. `remarks` say what else they should know of it."""

    hand_in: HandIn
    file: str
    remarks: tuple[str, ...] = ()


@dataclass
class Collection:
    """`exercises` have their answers, and there is one for each submission. `files` are not to be overwritten."""

    exercises: dict[str, Assignment] = field(default_factory=dict)
    submissions: list[Submission] = field(default_factory=list)
    report: list[ReportLine] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)


def collect(paths: Sequence[Path], progress: Progress = no_progress) -> Collection:
    """Never raises for a bad file: the report says what was skipped, and why."""
    collection, scratch = Collection(), Scratch()
    report, files = collection.report, list_files(paths, collection.report, progress)
    collection.files = [file for file in files if classwork_of(file) is not Classwork.MARKS]
    found = [one for file in files for one in files_within(file, scratch, report, progress)]
    kinds = [(one, classwork_of(one.path)) for one in found]
    # Exercises first, then hand-ins, which may bring in others; picks can be placed only once all are known.
    kinds.sort(key=lambda pair: (pair[1] is not Classwork.EXERCISE, pair[1] is not Classwork.HAND_IN))
    for done, (one, kind) in enumerate(kinds):
        progress(done / len(kinds), one.shown.name)
        try:
            report.append(ReportLine(str(one.shown), True, _take(collection, one, kind)))
        except FileError as error:
            report.append(ReportLine(str(one.shown), False, error.cause))
    return collection


def _take(collection: Collection, found: Found, kind: Classwork | None) -> str:
    if kind is Classwork.EXERCISE:
        _take_exercise(collection, read_exercise(found.path), str(found.shown))
    elif kind is Classwork.HAND_IN:
        _take_hand_in(collection, read_hand_in(found.path), found)
    elif kind is Classwork.PRACTICE_RESULTS:
        for student, (picks, aids) in read_first_attempts(found.path).items():
            _take_picks(collection, student or found.shown.stem, picks, aids, found, "from practice results")
    elif kind is None:
        picks = _picks_in(found.path)
        aids = ("automatic picks",) if any(p.status is Status.AUTOMATIC or p.auto_time for p in picks) else ()
        _take_picks(collection, found.shown.stem, picks, aids, found, "from a pick file, which may not show aids")
    return kind or "picks"


def _take_exercise(collection: Collection, exercise: Assignment, file: str) -> None:
    """This computer's copy has the answers, and is the newer if the lecturer has corrected them."""
    rivals = [exercise, *filter(None, (collection.exercises.get(exercise.id), _kept_answers(exercise.id)))]
    if marking := [one for one in rivals if one.has_answers]:
        collection.exercises[exercise.id] = max(marking, key=lambda one: one.made_at)
        if len({one.made_at for one in rivals}) > 1:
            text = "the exercise has been made more than once; the marks use its newest answers"
            collection.report.append(ReportLine(file, True, text, warning=True))


def _kept_answers(exercise_id: str) -> Assignment | None:
    path = answers_path(exercise_id)
    return read_exercise(path) if path.exists() else None


def _take_hand_in(collection: Collection, hand_in: HandIn, found: Found) -> None:
    if not (exercise := collection.exercises.get(hand_in.exercise_id) or _kept_answers(hand_in.exercise_id)):
        raise FileError(
            found.path,
            f"holds {counted(hand_in.pick_count, 'pick')} by {hand_in.student} for “{hand_in.exercise_title}”, "
            "whose answers are not on this computer; give that exercise's file with the answers too",
        )
    collection.exercises[exercise.id] = exercise
    collection.submissions.append(Submission(hand_in, str(found.shown)))


def _picks_in(path: Path) -> list[Pick]:
    if is_review(path):
        raise FileError(path, "is a review, not a hand-in")
    if not (picks := [pick for event in load([path]).events for pick in event.picks]):
        raise FileError(path, "is not a hand-in, and holds no picks")
    return picks


def _take_picks(
    collection: Collection, student: str, picks: Sequence[Pick], aids: tuple[str, ...], found: Found, remark: str
) -> None:
    """They answer the exercise on whose records most of them lie."""
    fits = [
        HandIn(exercise.id, exercise.title, student, tuple(_attempts(exercise, picks, aids)))
        for exercise in collection.exercises.values()
    ]
    if not fits:
        raise FileError(found.path, "holds picks, but no exercise with answers was given to mark them against")
    if not (best := max(fits, key=lambda one: one.pick_count)).pick_count:
        raise FileError(found.path, f"no pick of {student} lies on the exercise's records")
    collection.submissions.append(Submission(best, str(found.shown), (remark,)))


def _attempts(exercise: Assignment, picks: Sequence[Pick], aids: tuple[str, ...]) -> Iterator[EventAttempt]:
    """Where two events' records overlap, a pick belongs to the one that has the nearer answer."""

    def miss(pick: Pick, reference: Event) -> float:
        same = (one for one in reference.picks if (one.channel.station, one.wave) == (pick.channel.station, pick.wave))
        return min((abs(one.time - pick.time) for one in same), default=float("inf"))

    own: dict[str, list[Pick]] = {}
    for pick in picks:
        if holders := [event for event in exercise.events if event.material.span.holds(pick.time)]:
            own.setdefault(min(holders, key=lambda one: miss(pick, one.material.reference)).brief.key, []).append(pick)
    for event in exercise.events:
        if event.brief.key in own:
            (matched,) = match_picks([Event("", tuple(own[event.brief.key]))], event.material.waveforms)
            yield EventAttempt(event.brief.key, matched.picks, aids)
