"""Two windows and the command line do all sorts of things in one folder, in a seeded random order."""

import random
import shutil
import sqlite3
from contextlib import closing

import pytest

from seisviewer.cli.main import main
from seisviewer.formats.picks.registry import FORMATS, read_events
from seisviewer.formats.picks.selection import Selection
from seisviewer.gui.state.view_state import Pointer
from seisviewer.model.velocity import Layer, VelocityModel
from seisviewer.review.imports.differences import Resolution
from seisviewer.review.review import Review
from tests.gui.catalogue import write_catalogue

STEPS = 40


class Office:
    """Each edit places a pick under a phase name that no other has. It is acknowledged if the window says "saved"."""

    def __init__(self, folder, user_folder, new_window, seed):
        self.folder, self.unnamed, self.new_window = folder, user_folder / "reviews", new_window
        self.chance = random.Random(seed)
        self.windows = [new_window(), new_window()]
        self.acknowledged, self.exports, self.edits = set(), set(), 0

    def reviews(self):
        """Not the rolling backups, which would hide a loss for a while."""
        return sorted([*self.folder.glob("*.seisviewer"), *self.unnamed.glob("*.seisviewer")])

    def some_name(self):
        return self.folder / f"{self.chance.choice('abc')}.seisviewer"

    def resume(self, window):
        review = self.chance.choice([self.some_name(), self.some_name(), None])
        files = {"stations": self.folder / "stations.csv", "model": self.folder / "slow.csv"}
        window.services.files.close()
        window.open(self.folder / "picks.csv", **files, review=review)

    def open_a_review(self, window):
        window.open(self.chance.choice(self.reviews()))

    def open_the_folder(self, window):
        window.open(self.folder)

    def edit(self, window):
        window.session.show_event(self.chance.choice(window.session.review.in_time_order()).id)
        self.edits += 1
        pick = window.session.committed.picks[0]
        window.services.picks.place(phase := f"X{self.edits}", Pointer(pick.time + self.edits * 10**8, pick.station_id))
        if window.window.status.saved.text().startswith("saved"):
            self.acknowledged.add(phase)

    def export(self, window):
        path = self.folder / f"export {len(self.exports)}.xml"
        self.exports.add(path)
        window.services.exporting.export(path, FORMATS["quakeml"], Selection.EVERYTHING)

    def take_in(self, window):
        window.services.files.add_paths([self.chance.choice([*sorted(self.exports), *self.reviews()])])
        window.settle()
        importing = window.services.importing
        importing.decide({each: self.chance.choice([Resolution.KEEP, Resolution.TAKE]) for each in importing.undecided})

    def save_as(self, window):
        window.services.saving.save_as(self.some_name())

    def copy_over(self, window):
        review = window.session.review
        if not review.problem and (others := [path for path in self.reviews() if path != review.path]):
            shutil.copyfile(self.chance.choice(others), review.path)

    def command(self, window):
        source = self.chance.choice([self.folder / "picks.csv", *self.reviews()])
        main(["convert", str(source), "-o", str(self.some_name())])

    def quit_during_a_job(self, window):
        model = VelocityModel("edited", (Layer(0, 5.5 + self.chance.random(), 3.4),))
        window.services.relocating.change_setup("Change the velocity model", model=model)
        self.export(window)
        assert window.window.close()
        window.session.review.close()
        self.windows[self.windows.index(window)] = window = self.new_window()
        self.resume(window)

    def step(self):
        others = (self.resume, self.open_a_review, self.open_the_folder, self.export, self.take_in, self.save_as)
        action = self.chance.choice([*[self.edit] * 5, *others, self.copy_over, self.command, self.quit_during_a_job])
        action(self.chance.choice(self.windows))
        for window in self.windows:
            window.settle()
            window.services.saving.check()
        return action.__name__

    def check(self):
        stored = set()
        for path in self.reviews():
            with closing(sqlite3.connect(path)) as connection:
                assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            with closing(Review.open(path, own=False)) as review:
                stored.update(pick.phase for id_ in review.summaries for pick in review.event(id_).picks)
        assert self.acknowledged <= stored
        assert all(path.exists() for path in self.exports)


@pytest.mark.parametrize("seed", range(3))
def test_every_acknowledged_edit_is_in_some_sound_file(new_window, tmp_path, user_folder, monkeypatch, seed):
    monkeypatch.setattr("seisviewer.gui.app.window.ask", lambda *asked: "Discard them")
    office = Office(write_catalogue(tmp_path / "project", 3), user_folder, new_window, seed)
    for window in office.windows:
        office.resume(window)
    for _ in range(STEPS):
        print(office.step())
        office.check()
    assert office.acknowledged
    assert all(len(read_events(path)) == 3 for path in office.exports)
