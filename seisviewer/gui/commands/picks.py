"""The analyst's edits to picks. Each is one undo step."""

from collections.abc import Sequence
from typing import Any

from seisviewer.formats.report import counted
from seisviewer.gui.commands.events import EventCommands
from seisviewer.gui.commands.navigation import Navigation
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import Pointer, ViewState
from seisviewer.model import edits, slots
from seisviewer.model.codes import ChannelId
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import nanoseconds


class PickCommands:
    def __init__(
        self,
        session: Session,
        view: ViewState,
        notices: Notices,
        preferences: Preferences,
        navigation: Navigation,
        events: EventCommands,
    ) -> None:
        self._session, self._view, self._notices, self._preferences = session, view, notices, preferences
        self._navigation, self._events = navigation, events

    def store(self, verb: str, pick: Pick, *, follow: bool = False) -> None:
        """Put `pick` in the current event, and select it."""
        self._store_all(f"{verb} {pick.station_id} {pick.phase}", [pick])
        self._session.select_pick(pick, follow=follow and not self._view.detail.span.holds(pick.time))

    def place(self, phase: str, pointer: Pointer | None = None) -> None:
        """At the pointer; with the pointer elsewhere, in the middle of the station view."""
        session, view = self._session, self._view
        pointer = pointer or view.pointer or (session.station and Pointer(view.detail.centre, session.station))
        if not pointer or not phase.strip():
            return
        event = self._events.event_at(pointer.time)
        sensor = session.sensor(pointer.station)
        usual = sensor[1:] + sensor[:1] if phase.startswith("S") else sensor
        channel = pointer.channel or next(filter(None, usual), ChannelId(*pointer.station))
        pick = slots.placed(event, channel, phase.strip(), session.coverage.snap(channel, pointer.time), self._analyst)
        other_station = pointer.station != session.station
        session.commit_picks(f"Place {pointer.station} {pick.phase}", edits.with_picks(event, [pick]))
        if event.id != session.event_id:
            spans = view.section.span, view.detail.span
            session.show_event(event.id)
            view.section.show(spans[0])
            view.detail.show(spans[1])
        session.select_pick(pick, follow=other_station or not view.detail.span.holds(pick.time))

    def adopt(self, offer: Pick) -> None:
        """Take a method's pick as the analyst's own."""
        if event := self._session.committed:
            self.store(f"Adopt {offer.method} for", slots.adopted(event, offer, self._analyst), follow=True)

    def nudge(self, samples: int) -> None:
        """With no pick selected, pan instead."""
        pick, coverage = self._session.committed_pick(self._session.pick_id), self._session.coverage
        if pick is None:
            self._navigation.pan(samples)
            return
        time = coverage.snap(pick.channel, pick.time + nanoseconds(samples / coverage.rate(pick.channel, pick.time)))
        self.store("Nudge", edits.moved(pick, time, self._analyst), follow=True)

    def accept_and_advance(self) -> None:
        if pick := self._session.committed_pick(self._session.pick_id):
            # Enter passes over a rejected pick, so that X then Enter does not take the rejection back.
            self.store("Accept", pick if pick.rejected else edits.accepted(pick, self._analyst))
        self._navigation.next_unreviewed()

    def accept(self) -> None:
        if pick := self._selected():
            self.store("Accept", edits.accepted(pick, self._analyst))

    def accept_station(self) -> None:
        if station := self._session.station:
            outcome = self._accept_unwarned(f"Accept {station}", self._session.picks_on_show(station))
            self._navigation.next_unreviewed()
            if any(pick.status is Status.AUTOMATIC for pick in self._session.picks_on_show(station)):
                self._notices.hint(outcome)

    def accept_up_to_quality(self, worst: int) -> None:
        good = [pick for pick in self._session.assessment.picks if pick.quality is not None and pick.quality <= worst]
        self._notices.hint(self._accept_unwarned(f"Accept quality ≤ {worst}", good))

    def toggle_rejected(self) -> None:
        if (pick := self._selected()) is None:
            return
        if pick.rejected:
            self.store("Restore", edits.restored(pick))
        else:
            self._reject(f"Reject {pick.station_id} {pick.phase}", [pick])

    def toggle_used(self) -> None:
        if pick := self._selected():
            self.store("Use" if pick.unused else "Give weight 0 to", edits.toggled_use(pick, self._analyst))

    def reject_warned(self, *, accepted_too: bool = False) -> None:
        assessment = self._session.assessment
        warned = [pick for pick in assessment.picks if pick.id in assessment.warnings]
        doomed = [pick for pick in warned if accepted_too or pick.status is Status.AUTOMATIC]
        self._reject("Reject ⚠", doomed)
        outcome = f"Rejected {counted(len(doomed), 'pick')}." if warned else "No pick has a warning."
        if kept := len(warned) - len(doomed):
            outcome += f" Kept {counted(kept, 'accepted pick')} with ⚠: see Pick › Reject ⚠, accepted too."
        self._notices.hint(outcome)

    def delete(self) -> None:
        if (pick := self._selected()) and (event := self._session.committed):
            self._session.commit_picks(f"Delete {pick.station_id} {pick.phase}", edits.without_picks(event, {pick.id}))

    def describe(self, **attributes: Any) -> None:
        """Set the selected pick's phase, quality, polarity or onset."""
        if pick := self._selected():
            self.store(f"Set the {' and '.join(attributes)} of", edits.described(pick, self._analyst, **attributes))

    def toggle(self, attribute: str, value: Any) -> None:
        """Set a polarity or onset; the same key again clears it."""
        if pick := self._selected():
            self.describe(**{attribute: type(value)("") if getattr(pick, attribute) == value else value})

    @property
    def _analyst(self) -> str:
        return self._preferences.analyst

    def _selected(self) -> Pick | None:
        pick = self._session.committed_pick(self._session.pick_id)
        if pick is None:
            self._notices.hint("Select a pick first: click its marker, or press Tab.")
        return pick

    def _accept_unwarned(self, label: str, picks: Sequence[Pick]) -> str:
        """Returns what to tell the analyst."""
        waiting = [pick for pick in picks if pick.status is Status.AUTOMATIC]
        sound = [pick for pick in waiting if pick.id not in self._session.assessment.warnings]
        self._store_all(label, [edits.accepted(pick, self._analyst) for pick in sound])
        passed = len(waiting) - len(sound)
        return f"Accepted {counted(len(sound), 'pick')}." + (
            f" Passed over {passed} with ⚠: Enter accepts one by itself." if passed else ""
        )

    def _reject(self, label: str, picks: Sequence[Pick]) -> None:
        self._store_all(label, [edits.rejected(pick, self._analyst) for pick in picks])

    def _store_all(self, label: str, picks: Sequence[Pick]) -> None:
        if event := self._session.committed:
            self._session.commit_picks(label, edits.with_picks(event, picks))
