"""The commands, wired to one window's state. They need no widgets."""

from seisviewer.gui.commands.automatic import AutoPicking
from seisviewer.gui.commands.calibrating import Calibrating
from seisviewer.gui.commands.detecting import Detecting
from seisviewer.gui.commands.events import EventCommands
from seisviewer.gui.commands.exporting import Exporting
from seisviewer.gui.commands.files import Files
from seisviewer.gui.commands.importing import Importing
from seisviewer.gui.commands.locating import Locating
from seisviewer.gui.commands.magnitudes import Magnitudes
from seisviewer.gui.commands.navigation import Navigation
from seisviewer.gui.commands.picks import PickCommands
from seisviewer.gui.commands.regrouping import Regrouping
from seisviewer.gui.commands.relocating import Relocating
from seisviewer.gui.commands.saving import Saving
from seisviewer.gui.commands.seisbench import SeisBenchChoice
from seisviewer.gui.commands.selected_events import SelectedEvents
from seisviewer.gui.commands.suggestions import Suggestions
from seisviewer.gui.commands.undoing import Undoing
from seisviewer.gui.state.window_state import WindowState


class Commands:
    def __init__(self, state: WindowState) -> None:
        self.state = state
        self.session, self.view, self.jobs = session, view, jobs = state.session, state.view, state.jobs
        self.notices, self.preferences = notices, preferences = state.notices, state.preferences

        self.navigation = Navigation(session, view, notices)
        self.events = EventCommands(session, view, self.navigation)
        self.picks = PickCommands(session, view, notices, preferences, self.navigation, self.events)
        self.selected_events = SelectedEvents(session, state.selection, jobs, notices)
        self.undoing = Undoing(session, view, jobs, notices)
        self.suggestions = Suggestions(state, self.picks)
        self.magnitudes = Magnitudes(session, jobs, notices)
        self.locating = Locating(session, jobs, notices, self.magnitudes)
        self.automatic = AutoPicking(session, jobs, notices, preferences, self.picks, self.events, self.locating)
        self.seisbench = SeisBenchChoice(jobs, preferences, self.automatic)
        self.detecting = Detecting(session, jobs, notices)
        self.regrouping = Regrouping(session, notices, self.locating)
        self.relocating = Relocating(session, jobs, notices, self.locating)
        self.calibrating = Calibrating(session, jobs, notices, self.relocating, self.automatic)
        self.importing = Importing(session, jobs, notices, self.relocating)
        self.saving = Saving(session, notices)
        self.files = Files(session, jobs, notices, preferences, self.importing)
        self.exporting = Exporting(session, jobs, notices, preferences)

        view.pick_dropped.connect(lambda verb, pick, follow: self.picks.store(verb, pick, follow=follow))
        view.amplitude_dropped.connect(self.magnitudes.move_amplitude)
        view.coda_end_dropped.connect(self.magnitudes.end_coda)
        view.s_window_dropped.connect(self.magnitudes.set_window)

    @property
    def idle(self) -> bool:
        return self.state.idle

    def stop_work(self) -> None:
        """Ends the background work. The review stays open, for whoever opened the window to read and close."""
        self.files.come_back()
        self.jobs.shut_down()
        self.state.strips.shut_down()
