"""From a method's name to a model's two files: its settings as JSON, and its weights."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from seisviewer.model.errors import FileError, SeisViewerError, cause_of
from seisviewer.picking.seisbench import PREFIX
from seisviewer.picking.seisbench.library import cache_folder, fetched, find_architecture, models_module

# What SeisBench calls the weights of an architecture's own authors.
_DEFAULT_WEIGHTS = "original"
# An architecture has two letters or more, and so is no drive.
_WITH_ARCHITECTURE = re.compile(r"(?P<architecture>\w{2,})(?::(?P<weights>.*))?")
_PUBLISHED = re.compile(r"(?P<name>\w[\w.+-]*)(?:@(?P<version>[\w.]+))?")
_FILE = re.compile(r"(?P<name>.+)\.(?P<kind>pt|json)(?:\.v(?P<version>.+))?")
_SPELLING = f"write {PREFIX}MODEL:WEIGHTS, such as {PREFIX}PhaseNet:original, or {PREFIX}FOLDER"


class Weights(NamedTuple):
    """`stem` and `version` are as SeisBench's `load` takes them. Saved files do not name their `architecture`."""

    architecture: Any
    stem: Path
    version: str | None
    is_published: bool = False

    def file(self, kind: str) -> Path:
        return self.stem.with_name(f"{self.stem.name}.{kind}" + (f".v{self.version}" if self.version else ""))

    def method_name(self, *, short: bool = False) -> str:
        """It names these very weights from any folder; the `short` form has no folder, for a pick to carry."""
        own = f"{self.stem.name}@{self.version}" if self.is_published else self.file("pt")
        return f"{PREFIX}{self.architecture.__name__}:{Path(own).name if short else own}"


def find_weights(method_name: str) -> Weights:
    models_module()
    text = method_name.removeprefix(PREFIX)
    if not text:
        raise SeisViewerError(f"no SeisBench model is named; {_SPELLING}")
    parts = _WITH_ARCHITECTURE.fullmatch(text)
    if parts is None or (parts["weights"] is None and _is_saved(Path(text))):
        return _saved(None, Path(text))
    architecture, weights = find_architecture(parts["architecture"]), parts["weights"] or _DEFAULT_WEIGHTS
    published = _PUBLISHED.fullmatch(weights)
    if published is None or _FILE.fullmatch(weights):
        return _saved(architecture, Path(weights))
    return Weights(architecture, *fetched(architecture, published["name"], published["version"] or ""), True)


def cached_names() -> list[str]:
    """Of the weights in SeisBench's cache, without the prefix."""
    found = ((file.parent.name, _FILE.fullmatch(file.name)) for file in cache_folder().glob("*/*.pt*"))
    return sorted({f"{architecture}:{parts['name']}" for architecture, parts in found if parts})


def _is_saved(path: Path) -> bool:
    """A bare word is an architecture's name, unless a model is saved under it here."""
    with suppress(FileError):
        return bool(_saved_at(path))
    return False


def _saved_at(path: Path) -> list[tuple[Path, str | None]]:
    """The stem and version of each model in a folder, or of that with this file or stem."""
    try:
        folder, wanted = (path, "") if path.is_dir() else (path.parent, path.name)
        names = [file.name for file in folder.iterdir()] if folder.is_dir() else []
    except OSError as error:
        raise FileError(path, cause_of(error)) from error
    files = [parts for parts in map(_FILE.fullmatch, names) if parts]
    # A folder may hold other JSON files.
    own = (each for each in files if (wanted in (each[0], each["name"]) if wanted else each["kind"] == "pt"))
    return sorted({(folder / each["name"], each["version"]) for each in own}, key=str)


def _saved(architecture: Any, shown: Path) -> Weights:
    with suppress(RuntimeError):  # ~name of no user
        shown = shown.expanduser()
    found = [Weights(architecture, *each) for each in _saved_at(shown.absolute())]
    if not found and not shown.exists():
        raise FileError(shown, f"no such file or folder; {_SPELLING}")
    if not found:
        raise FileError(shown, "holds no SeisBench model, which is saved as NAME.json and NAME.pt")
    if len(found) > 1:
        raise FileError(shown, f"holds several models; name one of {', '.join(each.file('pt').name for each in found)}")
    return found[0]
