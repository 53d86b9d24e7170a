"""QuakeML 1.2 documents.

`Event.quakeml` holds an `<eventParameters>` element with that one event, so the catalogue's id and comments travel too.
"""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lxml import etree

from seisviewer.formats.atomic import write_lines
from seisviewer.formats.picks.format import SOURCE_DETAILS, Detail, Export, PickFormat
from seisviewer.formats.picks.quakeml_fields import BED, children, foreign_last, remove, valid_id
from seisviewer.formats.picks.quakeml_read import read_event
from seisviewer.formats.picks.quakeml_versions import as_version_1_2
from seisviewer.formats.picks.quakeml_write import event_element
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.safe_xml import Element, parse_xml, parse_xml_bytes, root_name
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick, new_id

_ROOT = "{http://quakeml.org/xmlns/quakeml/1.2}quakeml"
_PLACEHOLDER = "events"
_MAX_REPEATED_PARTS = 50


def events_in(root: Element, report: FileReport) -> list[Event]:
    events = []
    for found in root.iterchildren("{*}eventParameters"):
        catalogue = found if found.tag.startswith(BED) else as_version_1_2(found, report)
        elements = children(catalogue, "event")
        frame = _frame_of(catalogue)
        for element in elements:
            event = read_event(element, report)
            frame.append(element)
            event = replace(event, quakeml=etree.tostring(frame, encoding="unicode"))
            frame.remove(element)
            element.clear()
            # A long list of catalogue comments travels with the first event only.
            del frame[: len(frame) if len(frame) > _MAX_REPEATED_PARTS else 0]
            if event.superseded_picks:
                report.note("picks that only superseded origins use are kept, and shown when their origin is preferred")
            events.append(event)
    return events


def document_lines(events: Sequence[Event], export: Export) -> Iterator[str]:
    """An event at a time, so that memory does not grow with the catalogue."""
    root = etree.Element(_ROOT, nsmap={None: BED[1:-1], "q": _ROOT[1:].partition("}")[0]})
    frame = _shared_frame(events)
    root.append(frame)
    frame.append(placeholder := etree.Comment(f"{_PLACEHOLDER} {id(frame)}"))
    foreign_last(frame)
    marker = etree.tostring(placeholder, encoding="unicode")
    opening, _, closing = etree.tostring(root, encoding="unicode", pretty_print=True).partition(marker)
    yield '<?xml version="1.0" encoding="utf-8"?>'
    yield opening.rstrip()
    for event in export.each(events):
        source = source_of(event)
        element = event_element(
            event, None if source is None else source.find(BED + "event"), export.author, export.agency
        )
        etree.indent(element, level=2)
        yield "    " + etree.tostring(element, encoding="unicode", with_tail=False)
    yield closing.strip("\n")


def _frame_of(catalogue: Element) -> Element:
    """A copy without the events."""
    frame = etree.Element(catalogue.tag, catalogue.attrib, nsmap=catalogue.nsmap)
    frame.extend(copy.deepcopy(part) for part in catalogue.iterchildren(etree.Element) if part.tag != BED + "event")
    return frame


def source_of(event: Event) -> Element | None:
    return parse_xml_bytes(event.quakeml.encode(), f"the QuakeML of event {event.name}") if event.quakeml else None


def _shared_frame(events: Sequence[Event]) -> Element:
    """The catalogue that the first imported event came from, or a new one."""
    frame = next((source_of(event) for event in events if event.quakeml), None)
    if frame is None:
        return etree.Element(BED + "eventParameters", publicID=new_id())
    remove(children(frame, "event"))
    frame.set("publicID", valid_id(frame.get("publicID") or new_id()))
    return frame


def _read(path: Path, report: FileReport) -> list[Event]:
    return events_in(parse_xml(path), report)


def _write(events: Sequence[Event], export: Export) -> None:
    write_lines(export.path, document_lines(events, export))


def _refuses_pick(pick: Pick, event: Event) -> str:
    too_long = max(map(len, pick.channel)) > 8 or len(pick.phase) > 32
    return (
        "QuakeML allows 8 characters in a code and 32 in a phase" if too_long and pick.id not in event.quakeml else ""
    )


def _caveats(events: Sequence[Event]) -> list[str]:
    count = sum(not one.epicentre and one.id not in event.quakeml for event in events for one in event.origins)
    return [f"{counted(count, 'origin')} left out: QuakeML needs a place as well as a time"] if count else []


QUAKEML = PickFormat(
    "quakeml",
    "QuakeML",
    (".xml", ".qml", ".quakeml"),
    lambda head: root_name(head) == "quakeml",
    _read,
    _write,
    keeps=frozenset(Detail).difference(SOURCE_DETAILS.values()),
    refuses_pick=_refuses_pick,
    caveats=_caveats,
)
