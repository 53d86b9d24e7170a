"""A Windows shell hands patterns over as they are typed."""

from pathlib import Path

import pytest

from seisviewer.cli.main import parser_for
from seisviewer.cli.wildcards import expand_wildcards


@pytest.fixture
def expanded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("r/b.mseed", "r/a.mseed", "r/.hidden.mseed", "r/s.xml", "r [2019]/c.sac", "x[1].sac", "x1.sac"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()

    def parse(command, *words):
        parser = parser_for(command)
        expand_wildcards(parser, arguments := parser.parse_intermixed_args(words))
        return arguments

    return parse


@pytest.mark.parametrize(
    ("word", "names"),
    [
        ("r/*.mseed", ["r/a.mseed", "r/b.mseed"]),
        ("r/[b-c].m?eed", ["r/b.mseed"]),
        ("r [2019]/*.sac", ["r [2019]/c.sac"]),
        ("**/*.xml", ["r/s.xml"]),
        ("x[1].sac", ["x[1].sac"]),
        ("r/*.none", ["r/*.none"]),
    ],
)
def test_paths(expanded, word, names):
    assert expanded("info", word).paths == list(map(Path, names))


def test_options_take_one_match_and_the_output_is_never_a_pattern(expanded, capsys):
    arguments = expanded("locate", "r/*.mseed", "x1.sac", "--stations", "r/*.xml", "-o", "r/*.xml")
    assert [arguments.picks, *arguments.paths] == list(map(Path, ("r/a.mseed", "r/b.mseed", "x1.sac")))
    assert (arguments.stations, arguments.output) == (Path("r/s.xml"), Path("r/*.xml"))
    with pytest.raises(SystemExit):
        expanded("info", "r", "--stations", "r/*")
    assert "matches 3" in capsys.readouterr().err


def test_a_command_reads_what_a_pattern_matches(cli, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(f"station,phase,time\n{name},P,2020-01-01T00:00:00\n")
    assert cli("convert", "?.csv", "-o", "both.csv").code == 0
    assert len((tmp_path / "both.csv").read_text().splitlines()) == 3
