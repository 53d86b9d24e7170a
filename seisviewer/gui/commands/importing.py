"""Taking files into the open review, and settling what they say otherwise than the analyst."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace

from PyQt6.QtCore import QObject

from seisviewer.formats.report import counted
from seisviewer.formats.waveforms.archive import Archive
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.commands.relocating import Relocating
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.session import Session
from seisviewer.model.progress import Progress
from seisviewer.model.record import Waveforms
from seisviewer.review.imports import differences, reading
from seisviewer.review.imports.differences import Difference, Resolution
from seisviewer.review.imports.plan import ImportSummary, plan_import
from seisviewer.review.imports.reading import Read, Request
from seisviewer.review.imports.wording import outcome_text
from seisviewer.review.review import Prepared, Review

_JOB = "differences"
_UNDECIDED, _UNCHANGED = "differences", "unchanged"


@dataclass(frozen=True, slots=True)
class PreparedImport:
    """`waveforms` are all the review's, if any were added."""

    read: Read
    change: Prepared
    outcome: ImportSummary
    waveforms: Archive | None


def prepare_import(copy: Review, read: Read, shown: Waveforms, progress: Progress) -> PreparedImport:
    """All the work of an import, on a `copy` of the review whose waveforms are `shown`."""
    added = reading.all_waveforms(copy.files, read.loaded, progress) if read.loaded.waveforms.extents else None
    change, outcome = plan_import(copy, reading.incoming(read, copy, added or shown), progress)
    return PreparedImport(read, copy.prepare(change), outcome, added)


class Importing(QObject):
    """`undecided` are the differences that wait for the analyst. They are stored, so they outlast the window."""

    comparison_wanted = Signal()
    undecided_changed = Signal()

    def __init__(self, session: Session, jobs: Jobs, notices: Notices, relocating: Relocating) -> None:
        super().__init__()
        self._session, self._jobs, self._notices, self._relocating = session, jobs, notices, relocating
        self._note: bytes | None = None
        self._label = ""
        self.undecided: list[Difference] = []
        session.opened.connect(lambda: notices.withdraw(_UNCHANGED))
        session.saved.connect(self._look_for_undecided)

    def take(self, prepared: PreparedImport) -> None:
        session, outcome = self._session, prepared.outcome
        session.announce(session.review.apply(outcome.label, prepared.change))
        reading.link_files(session.review, prepared.read)
        session.saved.emit()
        if prepared.waveforms:
            session.set_waveforms(prepared.waveforms)
        touched = [*prepared.change.after.events, *(each.event_id for each in outcome.differences)]
        touched = [event_id for event_id in touched if event_id in session.review.summaries]
        if touched and session.event_id not in touched:
            session.show_event(touched[0])
        elif prepared.change.after.setup:
            self._relocating.measure_again(outcome.label)
        else:
            session.sort_rows()

    def tell(self, read: Read, outcome: ImportSummary, again: Callable[[Request], object], *, resumed: bool) -> None:
        """Say what an import did. `again` imports once more. On being `resumed`, unchanged files are no news."""
        taken, unchanged = outcome_text(outcome), read.sources.unchanged
        if taken:
            self._notices.hint(f"Imported {taken}.")
        elif not (resumed or outcome.differences):
            self._notices.hint("Nothing new was imported.")
        unused = Request(
            model=read.request.model if read.unused_model else None,
            corrections=read.request.corrections if read.unused_corrections else None,
        )
        kept = {"velocity model": unused.model, "station corrections": unused.corrections}
        if files := " and ".join(str(path) for path in kept.values() if path):
            own = " and ".join(what for what, path in kept.items() if path)
            text = f"This review keeps its own {own}, since it has read {files} before."
        elif outcome.own_edits and not resumed:
            text = f"Kept {counted(outcome.own_edits, 'edit')} that you made after that version."
        elif unchanged and not (resumed or read.sources.new):
            text = f"{unchanged[0].name} is as this review last read or wrote it, so it adds nothing."
        else:
            text = ""
        self._notices.withdraw(_UNCHANGED)
        if text:
            request = replace(unused if files else read.request, review=None, compare_all=True)
            self._notices.post(Notice(_UNCHANGED, text, Severity.INFO, "Compare anyway", lambda: again(request)))
        if outcome.differences:
            self.comparison_wanted.emit()

    def current(self, difference: Difference) -> Difference | None:
        """With the review's side as it is now; None if that has settled it."""
        review = self._session.review
        return differences.rebased(difference, review.find(difference.event_id), review.setup)

    def decide(self, choices: Mapping[Difference, Resolution]) -> None:
        """One undo step with the import, if nothing came between."""
        session, label = self._session, self._label
        review, copy = session.review, session.review.copy()

        def work(_: Progress) -> Prepared:
            with closing(copy):
                return copy.prepare(differences.decided(copy, choices))

        def take(change: Prepared) -> None:
            if session.review is not review:
                return
            if not review.still_fits(change):
                self.decide(choices)
                return
            session.announce(review.apply(label, change, continuing=True))
            if change.after.setup:
                self._relocating.measure_again(label)
            unseen = " Some that you have edited since are still to decide." if self.undecided else ""
            taken = sum(choice is not Resolution.KEEP for choice in choices.values())
            self._notices.hint(unseen.strip() or f"Took {taken:,} of {counted(len(choices), 'difference')}.")

        self._jobs.run(_JOB, work, take, label="Taking the differences", essential=True)

    def _look_for_undecided(self) -> None:
        if (note := self._session.review.note(differences.NOTE)) == self._note:
            return
        pending = differences.undecided(self._session.review)
        self._note, self._label, self.undecided = note, pending.label, list(pending.differences)
        if self.undecided:
            sources = " and ".join(list(dict.fromkeys(each.source for each in self.undecided))[:3])
            text = f"{counted(len(self.undecided), 'difference')} from {sources} not taken yet. Your own work stands."
            self._notices.post(Notice(_UNDECIDED, text, command="compare"))
        else:
            self._notices.withdraw(_UNDECIDED)
        self.undecided_changed.emit()
