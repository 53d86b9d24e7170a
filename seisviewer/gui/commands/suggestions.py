"""Taking an onset that a warning offers: a better one for a pick, or one that has no pick."""

from collections.abc import Callable

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.gui.commands.action import Action
from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.state.window_state import WindowState
from seisviewer.model import edits, slots
from seisviewer.model.codes import ChannelId
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress
from seisviewer.model.record import read_record
from seisviewer.model.times import Span
from seisviewer.picking.refine import pick_on_candidate
from seisviewer.review.assessment import Suggestion

_CONTEXT_S = 60.0


def take_action(run: Callable[[], object] = lambda: None) -> Action:
    """Markers name its key."""
    tip = "Move the pick to the onset marked ◎, or add the pick that is missing there"
    return Action("take-suggestion", "Pick", "Take the better onset ◎", tip, run, ("B",))


class Suggestions:
    def __init__(self, state: WindowState, picks: PickCommands) -> None:
        self._state, self._session, self._picks = state, state.session, picks

    def take(self) -> None:
        """The selected pick's, or else the selected station's first. It is timed and described as a pick would be."""
        session = self._session
        offered = session.assessment.suggestions_at(session.station, session.pick_id) if session.station else []
        if not offered:
            self._state.notices.hint("No onset is suggested at this station. A suggested one is marked ◎.")
            return
        suggestion, event, waveforms = offered[0], session.committed, session.waveforms
        channels = [channel for channel in session.sensor(suggestion.station) if channel]
        station = session.setup.stations.find(suggestion.station, suggestion.time)

        def describe(_: Progress) -> Pick | None:
            span = Span(suggestion.time, suggestion.time).padded(_CONTEXT_S, _CONTEXT_S)
            motion = ground_motion(read_record(waveforms, channels, span), station)
            return pick_on_candidate(motion, suggestion.time, suggestion.wave)

        def store(onset: Pick | None) -> None:
            if event and session.committed and session.committed.picks == event.picks:
                self._store(suggestion, onset)

        if channels:
            self._state.jobs.run("suggestion", describe, store)
        else:
            store(None)

    def _store(self, suggestion: Suggestion, onset: Pick | None) -> None:
        session, analyst = self._session, self._state.preferences.analyst
        assert session.committed
        if onset is None:
            channel = next(filter(None, session.sensor(suggestion.station)), ChannelId(*suggestion.station))
            onset = Pick(channel, suggestion.wave, suggestion.time)
        old = session.committed_pick(suggestion.pick_id)
        pick = edits.replaced(old, onset, analyst) if old else slots.adopted(session.committed, onset, analyst)
        self._picks.store("Take the suggested onset for", pick, follow=True)
