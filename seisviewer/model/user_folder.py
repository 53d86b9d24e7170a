"""The user's own folder: unnamed reviews, preferences, downloads, lessons and the log."""

import os
from pathlib import Path

from platformdirs import user_data_path


def user_folder(*parts: str) -> Path:
    """Not created here. `SEISVIEWER_HOME` moves it."""
    home = os.environ.get("SEISVIEWER_HOME")
    return (Path(home) if home else user_data_path("seisviewer", appauthor=False)).joinpath(*parts)
