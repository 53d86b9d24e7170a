"""SeisComP XML, by way of the stylesheets that ObsPy ships for turning it into QuakeML.

Those follow references from events and drop the rest, so loose origins and picks are given an event first.
"""

import copy
import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from lxml import etree

from seisviewer.formats.picks.format import PickFormat
from seisviewer.formats.picks.quakeml import events_in
from seisviewer.formats.picks.quakeml_fields import BED, children, flatten, namespace_of, remove
from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import Element, parse_xml, root_name
from seisviewer.formats.values import BadValue, parse_time
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.model.times import Span

_HOLDER = "holder-of-loose-picks"
# A pick without an arrival joins the latest event that it follows by at most this, or precedes by a few seconds.
_BEFORE_S, _AFTER_S = 5.0, 600.0


def _recognises(head: str) -> bool:
    """Inventories have the same root, and sometimes an empty `EventParameters`."""
    return (
        root_name(head) == "seiscomp"
        and re.search(r"<(?:\w+:)?EventParameters[^<>]*(?<!/)>\s*<[\w!]", head) is not None
    )


def _read(path: Path, report: FileReport) -> list[Event]:
    root = parse_xml(path)
    stylesheet = _stylesheet(namespace_of(root), path)
    namespace = stylesheet.getroot().nsmap["scs"]
    for element in root.iter(etree.Element):
        element.tag = f"{{{namespace}}}{element.tag.rpartition('}')[2]}"
    transform = etree.XSLT(stylesheet, access_control=etree.XSLTAccessControl.DENY_ALL)
    events = []
    for catalogue in children(root, "EventParameters"):
        for document in _one_event_each(catalogue):
            try:
                converted = transform(document).getroot()
            except etree.XSLTError as error:
                raise FileError(path, f"damaged SeisComP XML: {error}") from error
            remove([one for one in converted.iter(BED + "origin") if one.get("publicID", "").endswith(_HOLDER)])
            events += events_in(converted, report)
    return events


def _stylesheet(namespace: str, path: Path) -> Element:
    """For the file's version of the schema, or the nearest."""
    version = re.search(r"/0\.([0-9]{1,3})}", namespace)
    obspy = find_spec("obspy")
    folder = Path(obspy.origin if obspy and obspy.origin else "").parent / "io" / "seiscomp" / "data"
    sheets = {
        int(re.findall(r"\d+", file.name.partition("__")[0])[-1]): file for file in folder.glob("sc*__quakeml*.xsl")
    }
    if not sheets:
        raise FileError(path, "this installation of ObsPy lacks its SeisComP stylesheets")
    wanted = int(version[1]) if version else max(sheets)
    return etree.parse(str(sheets[min(sheets, key=lambda minor: abs(minor - wanted))]))


def _texts(element: Element, *names: str) -> list[str]:
    path = "/".join(namespace_of(element) + name for name in names)
    return [found.text or "" for found in element.iterfind(path)]


def _add(parent: Element, name: str, text: str | None = None, **attributes: str) -> Element:
    child = etree.SubElement(parent, namespace_of(parent) + name, attributes)
    child.text = text
    return child


def _one_event_each(catalogue: Element) -> Iterator[Element]:
    """The stylesheets search the whole document for each reference, which is slow unless it is small."""
    _adopt_origins(catalogue)
    _adopt_picks(catalogue)
    parts = {part.get("publicID"): part for part in catalogue.iterchildren(etree.Element)}

    def referred(holders: list[Element], *names: str) -> list[Element]:
        return [parts[key] for holder in holders for key in _texts(holder, *names) if key in parts]

    for event in children(catalogue, "event"):
        origins = referred([event], "originReference")
        amplitudes = referred(origins, "stationMagnitude", "amplitudeID")
        picks = referred(origins, "arrival", "pickID") + referred(amplitudes, "pickID")
        needed = dict.fromkeys([*picks, *amplitudes, *origins, *referred([event], "focalMechanismReference"), event])
        root = etree.Element(namespace_of(catalogue) + "seiscomp")
        etree.SubElement(root, catalogue.tag, catalogue.attrib).extend(map(copy.deepcopy, needed))
        yield root


def _adopt_origins(catalogue: Element) -> None:
    for event in children(catalogue, "event"):
        for key in set(_texts(event, "preferredOriginID")) - set(_texts(event, "originReference")):
            _add(event, "originReference", key)
    used = set(_texts(catalogue, "event", "originReference"))
    for origin in children(catalogue, "origin"):
        if (key := origin.get("publicID")) and key not in used:
            _add(_add(catalogue, "event", publicID=f"event/{key}"), "originReference", key)


def _adopt_picks(catalogue: Element) -> None:
    """Each event gets a stand-in origin whose arrivals are its loose picks. Those near no event make one."""
    events = children(catalogue, "event")
    origins = {origin.get("publicID"): origin for origin in children(catalogue, "origin")}
    windows = sorted(
        (Span(time, time).padded(_BEFORE_S, _AFTER_S), index)
        for index, event in enumerate(events)
        for key in _texts(event, "originReference")
        if key in origins and (time := _time_of(origins[key])) is not None
    )
    used = set(_texts(catalogue, "origin", "arrival", "pickID"))
    holders: dict[int | None, Element] = {}
    for number, pick in enumerate(children(catalogue, "pick")):
        if pick.get("publicID") in used:
            continue
        pick.set("publicID", pick.get("publicID") or f"pick/{number}")
        time = _time_of(pick) or 0
        latest = bisect_right(windows, time, key=lambda window: window[0].start) - 1
        index = windows[latest][1] if latest >= 0 and windows[latest][0].holds(time) else None
        if index not in holders:
            event = _add(catalogue, "event", publicID="unassociated") if index is None else events[index]
            holders[index] = _add(
                catalogue, "origin", publicID=_add(event, "originReference", f"{number}-{_HOLDER}").text
            )
        _add(_add(holders[index], "arrival"), "pickID", pick.get("publicID"))


def _time_of(element: Element) -> int | None:
    with suppress(BadValue):
        return parse_time(flatten(element).get("time/value", ""))
    return None


SEISCOMP = PickFormat("seiscomp", "SeisComP XML", (".xml", ".scml", ".sc3ml"), _recognises, _read)
