"""A student's attempts at an exercise: kept as they are made, and handed in as one file with no answers in it."""

import os
import time
import uuid
from dataclasses import dataclass, field, replace
from pathlib import Path

from seisviewer.formats import limits
from seisviewer.formats.atomic import write_lines
from seisviewer.formats.classwork_header import HAND_IN_KEY, HAND_IN_SUFFIX
from seisviewer.formats.text import read_text
from seisviewer.model.codec import digest
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.pick import Pick
from seisviewer.model.user_folder import user_folder
from seisviewer.teaching.classwork.assignment import Assignment
from seisviewer.teaching.classwork.exercise_file import check_id
from seisviewer.teaching.classwork.stored import MALFORMED, check_times, from_versioned_json, versioned_json
from seisviewer.teaching.hints import Filtering

_MOST_BYTES = 32 * limits.MEBIBYTE


@dataclass(frozen=True, slots=True)
class EventAttempt:
    """`event` is a brief's key. Once `submitted`, the student has seen the answers, and it changes no more."""

    event: str
    picks: tuple[Pick, ...] = ()
    aids: tuple[str, ...] = ()
    submitted: bool = False
    filtering: Filtering | None = None


@dataclass(frozen=True, slots=True)
class HandIn:
    """`id` is made when the student starts, so that a second hand-in of the same work is known for that.

    `questions` are those of the student's copy of the exercise, in case the lecturer has changed it since.
    """

    exercise_id: str
    exercise_title: str
    student: str
    attempts: tuple[EventAttempt, ...] = ()
    changed_at: int = 0
    questions: tuple[str, ...] = ()
    id: str = field(default_factory=lambda: uuid.uuid4().hex)

    def attempt(self, event: str) -> EventAttempt:
        return next((one for one in self.attempts if one.event == event), EventAttempt(event))

    def with_attempt(self, attempt: EventAttempt) -> "HandIn":
        others = (one for one in self.attempts if one.event != attempt.event)
        attempts = tuple(sorted((*others, attempt), key=lambda one: one.event))
        return replace(self, attempts=attempts, changed_at=max(time.time_ns(), self.changed_at + 1))

    @property
    def pick_count(self) -> int:
        return sum(not pick.rejected for attempt in self.attempts for pick in attempt.picks)


def name_key(student: str) -> str:
    """The same for two spellings of a name that differ in case and spaces."""
    return " ".join(student.casefold().split())


def write_hand_in(path: Path, hand_in: HandIn, *, make_folder: bool = False) -> None:
    write_lines(path, [versioned_json(HAND_IN_KEY, hand_in)], make_folder=make_folder)


def read_hand_in(path: Path) -> HandIn:
    limits.check_size(path, _MOST_BYTES, "a hand-in")
    try:
        hand_in = from_versioned_json(HAND_IN_KEY, HandIn, read_text(path), path)
        check_id(hand_in.exercise_id)
        check_times([hand_in.changed_at, *(pick.time for attempt in hand_in.attempts for pick in attempt.picks)])
    except MALFORMED as error:
        raise FileError(path, f"is a damaged or incomplete hand-in ({cause_of(error)})") from error
    return hand_in


class WorkInProgress:
    """One student's work on one exercise, in the user's folder. `fault` says why earlier work could not be read."""

    def __init__(self, assignment: Assignment, student: str) -> None:
        self.path = user_folder("classwork", f"{assignment.id} {digest(name_key(student))}{HAND_IN_SUFFIX}")
        self.hand_in = HandIn(assignment.id, assignment.title, " ".join(student.split()))
        self.fault: FileError | None = None
        self._stored: HandIn | None = None
        self._questions = assignment.questions
        self._catch_up()

    def keep(self, attempt: EventAttempt) -> None:
        """Raises if it cannot be stored; it is still held, and goes into the hand-in."""
        self._catch_up()
        if not self.hand_in.attempt(attempt.event).submitted:
            self.hand_in = replace(self.hand_in.with_attempt(attempt), questions=self._questions)
        if self.fault and os.path.exists(self.path):
            self._put_aside()
        write_hand_in(self.path, self.hand_in, make_folder=True)
        self._stored = self.hand_in

    def _catch_up(self) -> None:
        """Takes in what is stored, which another window may have added to."""
        try:
            stored = read_hand_in(self.path) if os.path.exists(self.path) else None
        except FileError as error:
            self.fault = error
            return
        if stored and stored != self._stored:
            known = self._stored.attempts if self._stored else ()
            unsaved = [one for one in self.hand_in.attempts if one not in known]
            self.hand_in = self._stored = stored
            for attempt in (one for one in unsaved if not stored.attempt(one.event).submitted):
                self.hand_in = self.hand_in.with_attempt(attempt)

    def _put_aside(self) -> None:
        try:
            self.path.rename(self.path.with_suffix(f".unreadable-{uuid.uuid4().hex[:8]}"))
        except OSError as error:
            raise FileError(self.path, cause_of(error)) from error
        self.fault = None
