"""Learning, editing and switching station corrections, and the offer to update them as events are confirmed."""

import math
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import QObject

from seisviewer.calibration.faults.checks import StationChecks, check_stations
from seisviewer.calibration.faults.fault import Fault, with_fixes
from seisviewer.calibration.first_motions import with_first_motions_following
from seisviewer.calibration.learning import Calibration, CannotLearn, learn, trusted_events, with_fixes_only
from seisviewer.calibration.repicking import can_repick, repicked
from seisviewer.calibration.wording import learnt_text
from seisviewer.formats.atomic import refuse_inputs
from seisviewer.formats.corrections import write_corrections
from seisviewer.formats.report import counted
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.commands.automatic import AutoPicking, events_around
from seisviewer.gui.commands.relocating import Relocating
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notice, Notices, Severity
from seisviewer.gui.state.session import Session
from seisviewer.model.corrections import Corrections
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event, EventState
from seisviewer.model.progress import Progress
from seisviewer.model.record import Waveforms
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.setup import Setup
from seisviewer.review.review import Review

_JOB, _OFFER, _FAULT = "calibrate", "corrections offer", "station fault"
# The first offer comes at this many confirmed events, and another whenever their number has grown by this factor.
_FIRST_OFFER, _GROWTH = 3, 1.5


class _Update(NamedTuple):
    """`repicked` pairs each event as it was with what it has become."""

    calibration: Calibration
    checks: StationChecks
    repicked: list[tuple[Event, Event]]


class Calibrating(QObject):
    checked = Signal()

    def __init__(
        self, session: Session, jobs: Jobs, notices: Notices, relocating: Relocating, automatic: AutoPicking
    ) -> None:
        super().__init__()
        self._session, self._jobs, self._notices = session, jobs, notices
        self._relocating, self._automatic = relocating, automatic
        self._review: Review | None = None
        self._confirmed: set[str] = set()
        self._offered_at = 0
        self._checks: dict[str, StationChecks] = {}
        session.setup_changed.connect(self._follow_setup)
        session.catalogue_changed.connect(self._count_confirmed)

    @property
    def checks(self) -> StationChecks | None:
        """Those made with the present fixes, so that undoing a fix brings its fault back."""
        return self._checks.get(with_fixes_only(self._session.setup).id) if self._checks else None

    def update(self, *, repick: bool = False) -> None:
        label = "Update the corrections and re-pick" if repick else "Update the corrections"
        self._learn(label, (), self._automatic.picker if repick else None)

    def fix(self, fault: Fault) -> None:
        """Delays are learnt again with it, since they may have been making up for the fault."""
        if (checks := self.checks) and fault in checks.faults:
            self._learn(f"Fix {fault.station}", (fault,), None)

    def change(self, label: str, corrections: Corrections, events: Iterable[Event] = ()) -> None:
        """One undo step, with `events`, and with the first motions that a reversal turns over."""
        session, changed = self._session, {event.id: event for event in events}
        review, old = session.review, session.setup

        def others() -> Iterator[Event]:
            return (review.event(id_) for id_ in review.summaries if id_ not in changed)

        turned = with_first_motions_following(others, old.corrections, corrections)
        session.commit(label, [*changed.values(), *turned], setup=replace(old, corrections=corrections))
        if session.setup is not old or changed:
            self._relocating.measure_again(label)
        if turned:
            self._notices.hint(f"The first motions read here were turned over, in {counted(len(turned), 'event')}.")

    def export(self, path: Path) -> None:
        refuse_inputs(path, self._session.protected_files)
        write_corrections(self._session.setup.corrections, path)
        self._notices.hint(f"Wrote {path.name}.")

    def _learn(self, label: str, faults: tuple[Fault, ...], picker: Picker | None) -> None:
        session = self._session
        review, old, waveforms = session.review, session.setup, session.waveforms
        copy, setup = review.copy(), replace(old, corrections=with_fixes(old.corrections, faults))

        def work(progress: Progress) -> _Update:
            with closing(copy):
                return _updated(copy, setup, waveforms, picker, progress)

        def take(update: _Update) -> None:
            if session.review is not review:
                return
            if session.setup != old:
                self._learn(label, faults, picker)
                return
            self._take(label, update, with_fixes_only(setup).id)

        def refuse(error: SeisViewerError) -> None:
            self._notices.post(Notice(_OFFER, f"No corrections were learnt: {error}."))

        self._notices.withdraw(_OFFER, _FAULT)
        self._jobs.run(_JOB, work, take, failed=refuse, label="Calibrating")

    def _take(self, label: str, update: _Update, fixes_id: str) -> None:
        # An event that the analyst has worked on meanwhile stays as they left it.
        events = [new for old, new in update.repicked if self._session.review.find(old.id) == old]
        corrections = update.calibration.corrections
        self._checks[fixes_id] = update.checks
        redone = f" Re-picked {counted(len(events), 'event')}." if events else ""
        self._notices.hint(learnt_text(update.calibration) + redone + " They are switched off." * corrections.off)
        self.change(label, corrections, events)
        self.checked.emit()
        if fault := next((fault for fault in update.checks.faults if fault.has_fix), None):
            text = f"{fault.station}: {fault.text}"
            self._notices.post(Notice(_FAULT, text, button="Fix", action=lambda: self.fix(fault)))

    def _follow_setup(self) -> None:
        self._notices.withdraw(_FAULT)
        if (review := self._session.review) is not self._review:
            self._jobs.cancel(_JOB)
            self._notices.withdraw(_OFFER)
            self._review, self._checks, self._offered_at = review, {}, 0
            self._confirmed = {id_ for id_, each in review.summaries.items() if each.state is EventState.CONFIRMED}

    def _count_confirmed(self, ids: Iterable[str]) -> None:
        summaries, before = self._session.review.summaries, len(self._confirmed)
        for id_ in ids:
            if (
                id_ in summaries
                and summaries[id_].state is EventState.CONFIRMED
                and summaries[id_].latitude is not None
            ):
                self._confirmed.add(id_)
            else:
                self._confirmed.discard(id_)
        if len(self._confirmed) > before:
            self._offer()
        elif len(self._confirmed) < _FIRST_OFFER <= before:
            self._offered_at = 0
            self._notices.withdraw(_OFFER)

    def _offer(self) -> None:
        session, count = self._session, len(self._confirmed)
        corrections = session.setup.corrections
        behind = max((term.count for one in corrections.stations for term in one.terms.values()), default=0)
        due = max(_FIRST_OFFER, math.ceil(_GROWTH * max(behind, self._offered_at)))
        if (
            count < due
            or corrections.off
            or session.visiting
            or not session.setup.stations
            or self._jobs.is_running(_JOB)
        ):
            return
        self._offered_at = count
        is_left = any(each.state is EventState.UNREVIEWED for each in session.review.summaries.values())
        text = (
            f"{count:,} events are confirmed. {'Update the' if corrections else 'Learn'} station corrections from them"
        )
        text += ", and re-pick the unreviewed events? Your own picks stay, and it is one undo step." if is_left else "?"
        button = "Update and re-pick" if is_left else "Update"
        self._notices.post(Notice(_OFFER, text, Severity.INFO, button, lambda: self.update(repick=is_left)))


def _updated(review: Review, setup: Setup, waveforms: Waveforms, picker: Picker | None, progress: Progress) -> _Update:
    events = [review.event(summary.id) for summary in review.in_time_order()]
    if not (trusted := trusted_events(events)):
        raise CannotLearn("confirm some events first, or import a catalogue with its origins")
    calibration = learn(trusted, setup, lambda _: waveforms, progress)
    checks = check_stations(calibration, setup, lambda _: waveforms, progress)
    setup, pairs = replace(setup, corrections=calibration.corrections), []
    for number, event in enumerate(events):
        if picker and event.span and can_repick(event, picker):
            progress(number / len(events), f"Re-picking {event.name}")
            pairs.append((event, repicked(event, waveforms, setup, picker, events_around(review, event.span))))
    return _Update(calibration, checks, pairs)
