"""A load report for reading: files grouped by what was said of them, and named from their common folder."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from seisviewer.formats.report import ReportLine, common_folder

_LINE_NUMBER = re.compile(r"(line \d+): (.*)", re.DOTALL)

# The places that each text is about.
Groups = dict[str, list[str]]


@dataclass(slots=True)
class Digest:
    """`read` has each file's name and contents under its format. The others have names under their cause."""

    folder: str
    skipped: Groups = field(default_factory=dict)
    warnings: Groups = field(default_factory=dict)
    read: Groups = field(default_factory=dict)
    notes: Groups = field(default_factory=dict)


def digest_of(report: Sequence[ReportLine]) -> Digest:
    """The first line about a file that was read gives its format and contents; any later one is a note."""
    # Lines may also be about a station or a data centre.
    paths = {line.path for line in report if os.path.isabs(line.path)} or {line.path for line in report}
    digest, described = Digest(common_folder(paths)), set()
    prefix = os.path.join(digest.folder, "") if os.path.basename(digest.folder) else ""
    for line in dict.fromkeys(report):
        name, text = line.path.removeprefix(prefix), line.text
        if os.path.isabs(prefix):
            text = text.replace(prefix, "")
        if line.read and not line.warning and line.path not in described:
            described.add(line.path)
            kind, _, contents = text.partition(": ")
            digest.read.setdefault(kind, []).append(f"{name}: {contents}" if contents else name)
            continue
        if numbered := _LINE_NUMBER.fullmatch(text):
            name, text = f"{name}, {numbered[1]}", numbered[2]
        groups = digest.warnings if line.warning else digest.notes if line.read else digest.skipped
        groups.setdefault(text, []).append(name)
    return digest
