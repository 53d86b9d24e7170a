"""The files that picks, stations and models are read from, known by their content."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple


class SourceFile(NamedTuple):
    """`path` is the user's file, which may be an archive that holds the one called `name`."""

    path: Path
    name: str
    digest: str


@dataclass(slots=True)
class Sources:
    """A file whose digest is among the `known` is passed over, and listed as `unchanged`. The others are `new`."""

    known: frozenset[str] = frozenset()
    new: list[SourceFile] = field(default_factory=list)
    unchanged: list[SourceFile] = field(default_factory=list)


def content_digest(content: Path | bytes) -> str:
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()[:24]
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]
