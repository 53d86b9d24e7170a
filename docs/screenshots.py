"""Makes the pictures in docs/images from the synthetic demo and a lesson. It needs no display."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from seisviewer.formats.picks.registry import FORMATS, write_events
from seisviewer.formats.picks.selection import Selection
from seisviewer.model import edits
from seisviewer.model.event import EventState
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND
from seisviewer.model.user_folder import user_folder

IMAGES = Path(__file__).with_name("images")
SIZE = (1500, 900)


def main():
    from seisviewer.gui.app import running
    from seisviewer.gui.base.theme import DARK, LIGHT
    from seisviewer.gui.views.dialogs.comparison import ComparisonDialog
    from seisviewer.review.imports.reading import Request

    with running.shown_window(SIZE) as window:
        services = window.services

        def save(name):
            services.notices.withdraw("example")
            services.notices.hint("")
            running.settle(window)
            window.grab().save(str(IMAGES / f"{name}.png"))

        running.begin(window, Request(), demo=True)
        running.settle(window)
        for _ in range(10):
            services.picks.accept_and_advance()
        save("review")

        a, b, c, *_ = (pick for pick in services.session.committed.picks if pick.status is Status.ACCEPTED)
        corrected = edits.moved(a, a.time + SECOND // 20), edits.rejected(b), edits.described(c, quality=3)
        theirs = replace(edits.with_picks(services.session.committed, corrected), state=EventState.CONFIRMED)
        services.exporting.export(user_folder("sent.xml"), FORMATS["quakeml"], Selection.EVERYTHING)
        write_events([theirs], user_folder("colleague.xml"))
        running.settle(window)
        services.files.add_paths([user_folder("colleague.xml")])
        running.settle(window)
        dialog = window.findChild(ComparisonDialog)
        dialog.grab().save(str(IMAGES / "comparison.png"))
        services.session.undo()

        services.view.set_theme(DARK)
        window.docks.choose("Methods")
        services.navigation.escape()
        services.navigation.step_station(1)
        save("methods")

        services.view.set_theme(LIGHT)
        running.begin(window, Request(), lesson="particle-motion")
        save("teaching")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(SEISVIEWER_HOME=home, QT_QPA_PLATFORM="offscreen", QT_LOGGING_RULES="*.warning=false")
        main()
