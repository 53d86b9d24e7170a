"""However the work is shared out or interrupted, the output is the same."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from seisviewer.batch import cluster
from seisviewer.batch.journal import Journal

# Ends itself with this signal as soon as one outcome is in the journal.
STOPPING = """
import os, sys
from seisviewer.batch.journal import Journal
from seisviewer.cli.main import main
add = Journal.add
Journal.add = lambda *given: (add(*given), os.kill(os.getpid(), int(sys.argv[1])))
sys.exit(main(sys.argv[2:]))
"""
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def content(name):
    """But for the catalogue's identifier, which is new with every export."""
    return [line for line in Path(name).read_text().splitlines() if "<eventParameters" not in line]


@pytest.fixture(scope="module")
def commands(survey):
    inputs = {
        "pick": ["pick", survey.cuts],
        "each": ["pick", "--each", *survey.files],
        "detect": ["detect", survey.continuous],
    }
    return {name: [*map(str, words), "--stations", str(survey.stations)] for name, words in inputs.items()}


@pytest.fixture(scope="module")
def undisturbed():
    return {}


@pytest.fixture
def expected(cli, commands, undisturbed):
    def output_of(name):
        if name not in undisturbed:
            assert cli(*commands[name], "-o", "plain.xml", "--jobs", 1).code == 0
            undisturbed[name] = content("plain.xml")
            assert sum("<event " in line for line in undisturbed[name]) == 3
        return undisturbed[name]

    return output_of


@pytest.fixture
def interrupt(cli, monkeypatch):
    """Runs a command that gets Ctrl-C after its first outcome."""
    add = Journal.add

    def add_then_stop(*given):
        add(*given)
        raise KeyboardInterrupt

    def run(*words):
        with monkeypatch.context() as patch:
            patch.setattr(Journal, "add", add_then_stop)
            return cli(*words, "-o", "out.xml", "--jobs", 1)

    return run


@posix
def test_a_run_on_two_cores_goes_on_after_kill_9(cli, commands, expected):
    words = [*commands["detect"], "-o", "out.xml"]
    # The pipes close, and this returns, only when the workers have ended too.
    killed = subprocess.run(
        [sys.executable, "-c", STOPPING, str(signal.SIGKILL.value), *words, "--jobs", "2"],
        capture_output=True,
        timeout=300,
    )
    assert killed.returncode == -signal.SIGKILL
    assert (Path(".out-xml.resume").exists(), Path("out.xml").exists()) == (True, False)
    assert cli(*words, "--jobs", 1).out[0] == "Resuming an interrupted run, with 2 events done."
    assert [path.name for path in Path().iterdir()] == ["out.xml"]
    assert content("out.xml") == expected("detect")


@pytest.mark.parametrize("name", ["pick", "each"])
def test_picking_goes_on_after_ctrl_c(cli, commands, expected, interrupt, name):
    ended = interrupt(*commands[name])
    assert (ended.code, ended.err) == (
        130,
        ["seisviewer: interrupted; the same command goes on from where this stopped"],
    )
    jobs = 2 if name == "pick" else 1
    assert cli(*commands[name], "-o", "out.xml", "--jobs", jobs).out[0].startswith("Resuming")
    assert content("out.xml") == expected(name)


@pytest.mark.parametrize("change", ["setting", "input"])
def test_a_journal_of_other_settings_or_inputs_is_not_used(cli, survey, interrupt, change):
    Path("a.mseed").write_bytes(survey.files[0].read_bytes())
    interrupt("pick", "a.mseed")
    if change == "input":
        Path("a.mseed").write_bytes(survey.files[1].read_bytes())
    ended = cli("pick", "a.mseed", "-o", "out.xml", *(("--preset", "local") if change == "setting" else ()))
    assert ended.code == 0
    assert not ended.out[0].startswith("Resuming")


def test_a_cluster_gives_the_same_results(cli, commands, expected):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as local:
        for name in ("each", "detect"):
            assert cli(*commands[name], "-o", "out.xml", "--scheduler", local.scheduler_address).code == 0
            assert content("out.xml") == expected(name)
        assert sum(worker.state.executed_count for worker in local.workers.values()) == 3 + 2
        address = local.scheduler_address
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cluster, "CONNECT_S", 0.2)
        ended = cli(*commands["pick"], "-o", "out.xml", "--scheduler", address)
    assert ended.code == 1
    assert ended.err[-1].startswith(f"seisviewer: {address}: no Dask scheduler answers")


def test_without_dask_it_says_what_to_install(cli, commands, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ended = cli(*commands["pick"], "-o", "out.xml", "--scheduler", "unused")
    assert ended.err == ["seisviewer: --scheduler needs Dask: pip install 'seisviewer[cluster]'"]


@posix
def test_a_closed_pipe_ends_quietly(survey):
    reading, writing = os.pipe()
    os.close(reading)
    words = [sys.executable, "-m", "seisviewer", "info", survey.picks]
    ended = subprocess.run(words, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_a_terminal_gets_a_progress_bar(cli, commands, monkeypatch):
    monkeypatch.setattr("seisviewer.cli.console._BAR_DELAY_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert any("to go" in line for line in cli(*commands["each"], "-o", "out.csv", "--jobs", 1).err)
