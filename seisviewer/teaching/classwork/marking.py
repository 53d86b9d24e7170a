"""A class's marks: each student's, and how the class did on each arrival."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import NamedTuple

from seisviewer.model import slots
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress, no_progress
from seisviewer.teaching.classwork.assignment import AssignedEvent, Assignment
from seisviewer.teaching.classwork.collecting import Collection, Submission
from seisviewer.teaching.classwork.hand_in import HandIn, name_key
from seisviewer.teaching.scoring import Examiner, Mark, total_score

# Good students share a few picks to the sample. So many, and no others, is worth a look.
_SAME_PICKS = 6


@dataclass(frozen=True, slots=True, eq=False)
class StudentMarks:
    """`by_event` has the marks of each of the exercise's events, attempted or not."""

    submission: Submission
    by_event: tuple[list[Mark], ...]
    remarks: tuple[str, ...]

    @property
    def student(self) -> str:
        return self.submission.hand_in.student

    @property
    def marks(self) -> list[Mark]:
        return [mark for marks in self.by_event for mark in marks]

    @property
    def event_scores(self) -> list[int]:
        return [total_score(marks) for marks in self.by_event]

    @property
    def score(self) -> int:
        """Events count alike, however many picks they have."""
        return round(fmean(self.event_scores))

    @property
    def missed(self) -> int:
        return sum(mark.pick is None for mark in self.marks)

    @property
    def wrong_first_motions(self) -> int:
        return sum(mark.wrong_first_motion for mark in self.marks)

    @property
    def aids(self) -> list[str]:
        return sorted({aid for attempt in self.submission.hand_in.attempts for aid in attempt.aids})

    def median_error_s(self, wave: str) -> float | None:
        """Positive is late."""
        errors = _errors(mark for mark in self.marks if mark.reference.wave == wave)
        return median(errors) if errors else None


class ArrivalMarks(NamedTuple):
    """One reference pick, with each student's mark for it."""

    reference: Pick
    marks: dict[StudentMarks, Mark]

    @property
    def errors_s(self) -> list[float]:
        return _errors(self.marks.values())

    @property
    def median_error_s(self) -> float | None:
        return median(errors) if (errors := self.errors_s) else None

    @property
    def spread_s(self) -> float | None:
        """The median distance of the picks from their own median."""
        errors = self.errors_s
        return median(abs(error - median(errors)) for error in errors) if errors[1:] else None

    @property
    def on_time(self) -> int:
        return sum(mark.on_time for mark in self.marks.values())


@dataclass(frozen=True, slots=True, eq=False)
class ClassMarks:
    exercise: Assignment
    students: list[StudentMarks]

    def arrivals(self, event: int) -> list[ArrivalMarks]:
        """Of the event at this index."""
        arrivals: dict[str, ArrivalMarks] = {}
        for student in self.students:
            for mark in student.by_event[event]:
                arrivals.setdefault(mark.reference.id, ArrivalMarks(mark.reference, {})).marks[student] = mark
        return list(arrivals.values())


def mark_class(collection: Collection, progress: Progress = no_progress) -> list[ClassMarks]:
    """For each exercise that someone has handed in."""
    marked = []
    for exercise in sorted(collection.exercises.values(), key=lambda one: one.title):
        own = _latest([one for one in collection.submissions if one.hand_in.exercise_id == exercise.id])
        examiners = {event: Examiner(event.material) for event in exercise.events}
        students, readings = [], [_readings(one) for one in own]
        for done, submission in enumerate(own):
            progress(done / len(own), submission.hand_in.student)
            by_event = tuple(_marks(submission.hand_in, event, examiner) for event, examiner in examiners.items())
            alike = (one for one, theirs in zip(own, readings, strict=True) if theirs == readings[done])
            twins = [one for one in alike if one is not submission and len(readings[done]) >= _SAME_PICKS]
            students.append(StudentMarks(submission, by_event, tuple(_remarks(submission, own, twins, exercise))))
        if students:
            marked.append(ClassMarks(exercise, students))
    return marked


def _marks(hand_in: HandIn, event: AssignedEvent, examiner: Examiner) -> list[Mark]:
    """An answer that was added after the student got the exercise does not count against them."""
    attempt, answers = hand_in.attempt(event.brief.key), event.material.reference.picks
    asked = [pick for pick in answers if event.brief.question(pick.station_id, pick.wave) in hand_in.questions]
    return examiner.mark(attempt.picks, asked or answers, filtering=attempt.filtering)


def _errors(marks: Iterable[Mark]) -> list[float]:
    return [mark.error_s for mark in marks if mark.error_s is not None]


def _latest(submissions: Sequence[Submission]) -> list[Submission]:
    """One for each piece of work, by name. Two students may share a name, so that alone replaces nothing."""
    latest: dict[tuple[str, str], Submission] = {}
    for one in sorted(submissions, key=lambda one: one.hand_in.changed_at):
        key = name_key(one.hand_in.student), one.hand_in.id
        if earlier := latest.get(key):
            relation = "the same as" if earlier.hand_in == one.hand_in else "replaces the earlier"
            one = one._replace(remarks=(*earlier.remarks, f"{relation} {earlier.file}"))
        latest[key] = one
    return sorted(latest.values(), key=lambda one: (name_key(one.hand_in.student), one.file))


def _remarks(
    submission: Submission, everyone: Sequence[Submission], twins: Sequence[Submission], exercise: Assignment
) -> Iterator[str]:
    yield from submission.remarks
    hand_in, others = submission.hand_in, [one for one in everyone if one is not submission]
    if skipped := [event.brief.name for event in exercise.events if not hand_in.attempt(event.brief.key).picks]:
        yield f"no picks in {', '.join(skipped)}"
    if hand_in.questions and set(hand_in.questions) != set(exercise.questions):
        yield "worked on an earlier version of the exercise, and is marked on the picks that both ask for"
    if namesakes := [one.file for one in others if name_key(one.hand_in.student) == name_key(hand_in.student)]:
        yield f"the same name is on {', '.join(namesakes)}"
    if twins:
        yield f"every pick is the same as that of {', '.join(one.hand_in.student for one in twins)}"


def _readings(submission: Submission) -> set[tuple[object, int]]:
    picks = (pick for attempt in submission.hand_in.attempts for pick in attempt.picks)
    return {(slots.slot(pick), pick.time) for pick in picks if not pick.rejected}
