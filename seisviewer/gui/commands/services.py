"""The parts that every widget may use, wired together once."""

from seisviewer.gui.base.theme import LIGHT, THEMES, Theme, apply_theme
from seisviewer.gui.commands.automatic import AutoPicking
from seisviewer.gui.commands.detecting import Detecting
from seisviewer.gui.commands.events import EventCommands
from seisviewer.gui.commands.exporting import Exporting
from seisviewer.gui.commands.files import Files
from seisviewer.gui.commands.importing import Importing
from seisviewer.gui.commands.locating import Locating
from seisviewer.gui.commands.navigation import Navigation
from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.commands.relocating import Relocating
from seisviewer.gui.commands.saving import Saving
from seisviewer.gui.state.alignment import Alignment
from seisviewer.gui.state.framing import Framing
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.notices import Notices
from seisviewer.gui.state.predictions import Predictions
from seisviewer.gui.state.preferences import Preferences
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.strips.strip_cache import StripCache
from seisviewer.gui.state.strips.trace_source import TraceSource
from seisviewer.gui.state.turns import Turns
from seisviewer.gui.state.view_state import ViewState


class Services:
    """Widgets read `session` and `view`, listen to their signals, and act through the commands."""

    def __init__(self) -> None:
        self.preferences = Preferences()
        self.notices = Notices()
        self.jobs = Jobs()
        self.turns = Turns()
        self.view = ViewState(THEMES.get(self.preferences.get("theme", ""), LIGHT))
        self.session = Session(self.view, self.jobs)
        self.strips = StripCache()
        self.recipes = TraceSource(self.session, self.view, self.strips)
        self.predictions = Predictions(self.session, self.jobs)
        self.alignment = Alignment(self.session, self.view, self.predictions)
        self.framing = Framing(self.session, self.view, self.alignment)

        self.navigation = Navigation(self.session, self.view, self.notices)
        self.events = EventCommands(self.session, self.view, self.navigation)
        self.picks = PickCommands(self.session, self.view, self.notices, self.preferences, self.navigation, self.events)
        self.locating = Locating(self.session, self.jobs, self.notices)
        self.automatic = AutoPicking(
            self.session, self.jobs, self.notices, self.preferences, self.picks, self.events, self.locating
        )
        self.detecting = Detecting(self.session, self.jobs, self.notices)
        self.relocating = Relocating(self.session, self.jobs, self.notices, self.locating)
        self.importing = Importing(self.session, self.jobs, self.notices, self.relocating)
        self.saving = Saving(self.session, self.notices)
        self.files = Files(self.session, self.jobs, self.notices, self.preferences, self.importing)
        self.exporting = Exporting(self.session, self.jobs, self.notices, self.preferences, self.files)

        self.jobs.refused.connect(self.notices.error)
        apply_theme(self.view.theme)

    def choose_theme(self, theme: Theme) -> None:
        self.preferences.set("theme", theme.name)
        self.view.set_theme(theme)

    @property
    def idle(self) -> bool:
        return self.jobs.idle and self.turns.idle and self.strips.idle and self.session.live_location.idle

    def stop_work(self) -> None:
        """Ends the background work. The review stays open, for whoever opened the window to read and close."""
        self.files.come_back()
        self.jobs.shut_down()
        self.strips.shut_down()
