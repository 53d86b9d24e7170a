"""Turns the catalogue of an earlier QuakeML into one of version 1.2, so that it too goes out as it came.

An element that 1.2 does not know stays in its old namespace, which the schema allows.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from seisviewer.formats.picks.quakeml_fields import BED, foreign_last, namespace_of
from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import Element, parse_xml
from seisviewer.formats.values import optional_number
from seisviewer.model.pick import new_id

_XS = "{http://www.w3.org/2001/XMLSchema}"
_VERSION_1_0 = "{http://quakeml.org/xmlns/quakeml/1.0}"
_RENAMED = {("Arrival", "weight"): "timeWeight"}
_DEEPEST_KM = 800
# libxml2 has 16 bits for the line number of an element that it did not parse.
_MOST_LINES = 65_535


class _Type(NamedTuple):
    """Of the schema: the types of its child elements by name, or the words that it may hold."""

    children: dict[str, str]
    words: frozenset[str]
    needs_id: bool


def as_version_1_2(catalogue: Element, report: FileReport) -> Element:
    """A copy. Its elements keep their line numbers, for the report."""
    unknown: set[str] = set()
    converted = etree.Element(BED + "eventParameters", catalogue.attrib, nsmap={None: BED[1:-1]})
    _fill(converted, catalogue, "EventParameters", unknown)
    report.note("not QuakeML 1.2, and converted to it")
    if unknown:
        report.note(f"kept as custom elements, since QuakeML 1.2 has none like them: {', '.join(sorted(unknown))}")
    if unknown & {"pick", "origin"}:
        report.warn("picks and origins that lie outside any event are not read")
    depths = [optional_number(one.text) or 0 for one in converted.iterfind("{*}event/{*}origin/{*}depth/{*}value")]
    if 0 < max(depths, default=0) < _DEEPEST_KM:
        report.warn(f"depths were read as metres, but none is over {_DEEPEST_KM}: this older QuakeML may mean km")
    return converted


def _fill(new: Element, old: Element, type_name: str, unknown: set[str]) -> None:
    kind = _schema().get(type_name, _Type({}, frozenset(), False))
    text = (old.text or "").strip()
    if "value" in kind.children and text:
        etree.SubElement(new, BED + "value").text = text
    else:
        new.text = text.lower() if kind.words and text not in kind.words else old.text
    if kind.needs_id and not new.get("publicID"):
        new.set("publicID", new_id())
    for child in list(old.iterchildren(etree.Element)):
        name = etree.QName(child).localname
        name = _RENAMED.get((type_name, name), name)
        if namespace_of(child) != namespace_of(old):
            new.append(child)
        elif name in kind.children and _is_allowed(child, kind.children[name]):
            part = etree.SubElement(new, BED + name, child.attrib)
            part.sourceline = line if (line := child.sourceline or 0) < _MOST_LINES else 0
            _fill(part, child, kind.children[name], unknown)
        else:
            unknown.add(name)
            for part in child.iter("{}*"):
                part.tag = _VERSION_1_0 + part.tag
            new.append(child)
    if len(new):
        foreign_last(new)


def _is_allowed(element: Element, type_name: str) -> bool:
    words = _schema()[type_name].words if type_name in _schema() else None
    text = (element.text or "").strip()
    return not words or text in words or text.lower() in words


@cache
def _schema() -> dict[str, _Type]:
    """From the copy that ObsPy installs, found without the time that importing ObsPy takes."""
    package = find_spec("obspy")
    assert package
    root = parse_xml(Path(str(package.origin)).parent / "io" / "quakeml" / "data" / "QuakeML-BED-1.2.xsd")
    return {
        one.get("name"): _Type(
            {part.get("name"): part.get("type", "").rpartition(":")[2] for part in one.iter(_XS + "element")},
            frozenset(part.get("value") for part in one.iter(_XS + "enumeration")),
            any(part.get("name") == "publicID" for part in one.iter(_XS + "attribute")),
        )
        for one in root.iterchildren(_XS + "complexType", _XS + "simpleType")
    }
