"""A QuakeML element as a flat mapping, such as `{"time/value": …, "waveformID/@stationCode": …}`.

Writing sets only the fields that differ from what was read, so all else in an imported element stays as it came.
"""

import json
import re
from collections.abc import Mapping
from typing import Any

from lxml import etree

from seisviewer.formats.safe_xml import Element
from seisviewer.formats.text import printable

BED = "{http://quakeml.org/xmlns/bed/1.2}"
Fields = Mapping[str, str | None]

# Two fields are comments. NOTE is JSON for what QuakeML has no element for: unlike a custom namespace, a comment
# survives other programs, and does not stop ObsPy's Nordic writer. REMARK is the analyst's comment on an event.
NOTE, REMARK = "#note", "#remark"
_NOTE_PREFIX = "seisviewer "
NOTE_START = _NOTE_PREFIX + "{"
_REMARK_ID_END = "/analyst-comment"
_OWN_ELEMENTS = {"pick", "origin", "arrival", "amplitude", "magnitude", "stationMagnitude", "focalMechanism"}

_PATH_CHARACTERS = r"\w\-.*()~'+?=,;#/&$<>^`|"
_VALID_ID = re.compile(rf"(?:smi|quakeml):[^\W_][\w\-.*()~']{{2,}}/(?![?,;#/&])[{_PATH_CHARACTERS}]+")


def namespace_of(element: Element) -> str:
    """With its braces."""
    return element.tag[: element.tag.find("}") + 1]


def children(element: Element, name: str) -> list[Element]:
    return list(element.iterchildren(namespace_of(element) + name))


def flatten(element: Element) -> dict[str, str]:
    """Two levels deep. An element of another namespace goes by its local name."""
    fields = {}
    for child in element.iterchildren(etree.Element):
        name = child.tag.rpartition("}")[2]
        if name == "comment":
            if key := _comment_key(child):
                fields[key] = _comment_text(child).removeprefix(_NOTE_PREFIX if key == NOTE else "")
        elif name == "waveformID":
            fields.update((f"{name}/@{key}", value) for key, value in child.items())
        elif not len(child):
            fields.setdefault(name, (child.text or "").strip())
        elif name not in _OWN_ELEMENTS:
            for leaf in child.iterchildren(etree.Element):
                fields[f"{name}/{leaf.tag.rpartition('}')[2]}"] = (leaf.text or "").strip()
    return fields


def encode_note(**values: object) -> str | None:
    """Empty values are left out."""
    kept = {key: value for key, value in values.items() if value not in (None, "", [])}
    return json.dumps(kept) if kept else None


def decode_note(fields: Fields) -> dict[str, Any]:
    try:
        note = json.loads(fields.get(NOTE) or "{}")
    except (ValueError, RecursionError):
        return {}
    return note if isinstance(note, dict) else {}


def add_element(parent: Element, name: str, public_id: str | None, fields: Fields) -> Element:
    element = etree.SubElement(parent, BED + name)
    if public_id:
        element.set("publicID", printable(public_id))
    groups = {"": element}

    def group_at(path: str) -> Element:
        if path not in groups:
            above, _, tag = path.rpartition("/")
            groups[path] = etree.SubElement(group_at(above), BED + tag)
        return groups[path]

    for path, value in fields.items():
        if value is not None:
            group, _, leaf = path.rpartition("/")
            _add_leaf(group_at(group), leaf, value)
    return element


def update(element: Element, before: Fields, after: Fields) -> None:
    for path, value in after.items():
        if value != before.get(path):
            _set(element, path, value)
            if path == "time/uncertainty":
                _set(element, "time/lowerUncertainty", None)
                _set(element, "time/upperUncertainty", None)


def foreign_last(element: Element) -> None:
    """The schema wants elements of other namespaces after its own."""
    element.extend([child for child in element.iterchildren(etree.Element) if not child.tag.startswith(BED)])


def valid_id(text: str) -> str:
    """`text` if QuakeML allows it as an identifier, and otherwise one made from it, the same each time."""
    if _VALID_ID.fullmatch(text):
        return text
    return "smi:local/" + re.sub(r"^/|[^A-Za-z0-9_.\-/]", lambda bad: f"~{ord(bad[0]):x}", text or "none")


def _set(element: Element, path: str, value: str | None) -> None:
    group, _, leaf = path.rpartition("/")
    parent = element.find(BED + group) if group else element
    if parent is None:
        parent = etree.SubElement(element, BED + group)
    if leaf.startswith("@"):
        parent.attrib.pop(leaf[1:], None)
    elif leaf in (NOTE, REMARK):
        remove([comment for comment in children(parent, "comment") if _comment_key(comment) == leaf])
    else:
        remove(children(parent, leaf))
    if value is not None:
        _add_leaf(parent, leaf, value)
    if group and not len(parent) and not parent.attrib:
        element.remove(parent)
    foreign_last(parent)
    foreign_last(element)


def remove(elements: list[Element]) -> None:
    for element in elements:
        element.getparent().remove(element)


def _add_leaf(parent: Element, leaf: str, value: str) -> None:
    value = printable(value)
    if leaf.startswith("@"):
        parent.set(leaf[1:], value)
    elif leaf in (NOTE, REMARK):
        comment = etree.SubElement(parent, BED + "comment")
        etree.SubElement(comment, BED + "text").text = _NOTE_PREFIX + value if leaf == NOTE else value
        if leaf == REMARK:
            comment.set("id", valid_id(parent.get("publicID")) + _REMARK_ID_END)
    else:
        etree.SubElement(parent, BED + leaf).text = value


def _comment_text(comment: Element) -> str:
    return comment.findtext(namespace_of(comment) + "text") or ""


def _comment_key(comment: Element) -> str:
    if comment.get("id", "").endswith(_REMARK_ID_END):
        return REMARK
    return NOTE if _comment_text(comment).startswith(NOTE_START) else ""
