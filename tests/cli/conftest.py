from typing import NamedTuple

import pytest

from seisviewer.batch.cores import ONE_THREAD
from seisviewer.cli.main import main
from tests.batch.survey import write_survey


class Ended(NamedTuple):
    code: int
    out: list[str]
    err: list[str]


@pytest.fixture(scope="session")
def survey(tmp_path_factory):
    """Shared, so never written to."""
    return write_survey(tmp_path_factory.mktemp("survey"))


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SEISVIEWER_DEBUG", raising=False)
    # Set here too, so that they are put back afterwards.
    for name, value in {**ONE_THREAD, "QT_LOGGING_RULES": ""}.items():
        monkeypatch.setenv(name, value)

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Ended(code, *(text.splitlines() for text in capfd.readouterr()))

    return run
