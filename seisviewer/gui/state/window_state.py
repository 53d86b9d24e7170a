"""All that a window shows, without any widget."""

from functools import cached_property
from typing import TYPE_CHECKING

from seisviewer.gui.base.theme import LIGHT, THEMES, Theme
from seisviewer.gui.state.alignment import Alignment
from seisviewer.gui.state.chore_queue import ChoreQueue
from seisviewer.gui.state.event_selection import EventSelection
from seisviewer.gui.state.framing import Framing
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.predictions import Predictions
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.strips.strip_cache import StripCache
from seisviewer.gui.state.strips.trace_source import TraceSource
from seisviewer.gui.state.view_state import ViewState

if TYPE_CHECKING:
    from seisviewer.gui.state.listing import Listing


class WindowState:
    """Traces and panels read it and listen to its signals. One that edits is handed the command for that."""

    def __init__(self) -> None:
        self.preferences = Preferences()
        self.notices = Notices()
        self.jobs = Jobs()
        self.chores = ChoreQueue()
        self.view = ViewState(THEMES.get(self.preferences.get("theme", ""), LIGHT))
        self.session = Session(self.view, self.jobs)
        self.selection = EventSelection(self.session)
        self.strips = StripCache()
        self.traces = TraceSource(self.session, self.view, self.strips)
        self.predictions = Predictions(self.session, self.jobs)
        self.alignment = Alignment(self.session, self.view, self.predictions)
        self.framing = Framing(self.session, self.view, self.alignment)
        self.jobs.refused.connect(self.notices.error)

    @cached_property
    def listing(self) -> "Listing":
        """Made when the catalogue is first shown."""
        from seisviewer.gui.state.listing import Listing

        return Listing(self.session, self.selection, self.jobs)

    def choose_theme(self, theme: Theme) -> None:
        self.preferences.set("theme", theme.name)
        self.view.set_theme(theme)

    @property
    def idle(self) -> bool:
        return self.jobs.idle and self.chores.idle and self.strips.idle and self.session.live_location.idle
