"""Makes the pictures in docs/images from the synthetic demo and a lesson. It needs no display."""

import os
import tempfile
from pathlib import Path

IMAGES = Path(__file__).with_name("images")
SIZE = (1500, 900)


def main():
    from seisviewer.gui.app import running
    from seisviewer.gui.base.theme import DARK, LIGHT
    from seisviewer.review.imports.reading import Request

    with running.shown_window(SIZE) as window:
        services = window.services

        def save(name):
            services.notices.withdraw("example")
            running.settle(window)
            window.grab().save(str(IMAGES / f"{name}.png"))

        running.begin(window, Request(), demo=True)
        running.settle(window)
        for _ in range(10):
            services.picks.accept_and_advance()
        save("review")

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
