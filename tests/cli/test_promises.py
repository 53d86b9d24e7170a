"""What scripts may rely on. Add to these lists freely; to take from them breaks someone's work."""

import inspect
import re
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

import seisviewer
from seisviewer import plugin
from seisviewer.cli.main import COMMANDS, WINDOW, parser_for

SIGNATURES = {
    "pick": "(stream, inventory=None, *, model=None, method='auto', variant='tuned', preset=None)",
    "review_picks": "(stream, catalog=None, inventory=None, *, model=None)",
}
PLUGIN_PARAMETERS = {
    "Candidate": "phase time score resolution_s amplitude",
    "Curve": "start step_s values",
    "Method": "name title defaults run",
    "Result": "picks curves",
    "describe_onset": "motion index phase method",
    "parameter": "default label help unit low high choices",
}
FLAGS = {
    WINDOW: "--version --review --stations --model --demo --lesson",
    "pick": "-o --output --format --events --each --method --variant --preset --reasons --stations --model --jobs "
    "--start --end --scheduler",
    "detect": "-o --output --format --events --stations --model --start --end --preset --jobs --scheduler "
    "--method --association --min-stations --min-score --chunk-minutes --low-hz --high-hz --sta --lta --threshold "
    "--min-triggers --window",
    "locate": "--stations --model -o --output --format --events --fixed-depth --fit-model --ml-spreading "
    "--ml-attenuation --ml-constant --md-constant --md-duration --md-distance",
    "calibrate": "-o --output --fix --stations --model",
    "mechanism": "-o --output --format --confirmed --stations --model",
    "convert": "-o --output --format --select --confirmed --stations --model",
    "info": "--stations --model",
    "report": "-o --output --confirmed --event --event-pages --no-event-pages --title --stations --model",
    "snapshot": "-o --output --stations --model --demo --lesson --panel --event --station --size --dpi --font-size "
    "--heading --no-heading",
    "exercise": "-o --output --title --instructions --no-answers --nearest --confirmed --event --stations --model",
    "results": "-o --output --each-pick",
}


def test_public_names():
    assert seisviewer.__all__ == ["SeisViewerError", "__version__", "pick", "review_picks"]
    assert sorted(plugin.__all__) == sorted([*PLUGIN_PARAMETERS, "Motion", "Preset", "Variant"])
    assert all(hasattr(module, name) for module in (seisviewer, plugin) for name in module.__all__)
    motion = {"samples", "rate", "valid", "length", "three_component", "count", "time_of", "index_of"}
    assert motion <= set(dir(plugin.Motion))


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    parameters = inspect.signature(getattr(seisviewer, name)).parameters.values()
    assert str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters])) == SIGNATURES[name]


@pytest.mark.parametrize("name", PLUGIN_PARAMETERS)
def test_what_plugins_call(name):
    promised = PLUGIN_PARAMETERS[name].split()
    assert list(inspect.signature(getattr(plugin, name)).parameters)[: len(promised)] == promised


@pytest.mark.parametrize("command", [WINDOW, *COMMANDS])
def test_flags_are_as_promised_and_documented(command):
    parser = parser_for(command)
    flags = {flag for action in parser._actions for flag in action.option_strings} - {"-h", "--help"}
    promised = FLAGS[command].split()
    assert flags == {*promised, *(["--corrections"] if "--model" in promised else [])}
    manual = (Path(__file__).parents[2] / "docs" / "command-line.md").read_text(encoding="utf-8")
    assert flags <= set(re.findall(r"--?[a-z][a-z-]*", manual))
    assert all(flag in parser.format_help() for flag in flags)


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("seisviewer", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)
