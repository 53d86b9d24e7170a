"""Expands `*` and `?` in the names of inputs, which a Windows shell leaves to the program."""

import glob
import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

_ONE_FILE = ("stations", "model", "corrections", "instructions")


def expand_wildcards(parser: ArgumentParser, arguments: Namespace) -> None:
    """As a Unix shell would have: of several that `locate`'s first word matches, the rest join its other paths."""
    given = vars(arguments)
    if "paths" in given:
        given["paths"] = [match for path in given["paths"] for match in _matches(path)]
    if given.get("picks"):
        given["picks"], *rest = _matches(given["picks"])
        given["paths"][:0] = rest
    for name in _ONE_FILE:
        if pattern := given.get(name):
            given[name], *rest = _matches(pattern)
            if rest:
                parser.error(f"--{name} takes one path, and {pattern} matches {len(rest) + 1:,}")


def _matches(path: Path) -> list[Path]:
    """A name that exists is never a pattern. One that matches nothing stays, to be reported as missing."""
    text = str(path)
    if not any(sign in text for sign in "*?[") or os.path.lexists(path):
        return [path]
    # On Windows brackets are ordinary letters, as in `data [2019]\\*.sac`.
    found = glob.glob(text.replace("[", "[[]"), recursive=True) or glob.glob(text, recursive=True)
    return [Path(name) for name in sorted(found)] or [path]
