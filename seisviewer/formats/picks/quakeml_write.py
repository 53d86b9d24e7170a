"""From an `Event` to a QuakeML `<event>` element: the one it was read from, with only the changes made since."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from lxml import etree

from seisviewer.formats.picks import quakeml_parts as parts
from seisviewer.formats.picks.names import time_name
from seisviewer.formats.picks.quakeml_fields import (
    BED,
    Fields,
    add_element,
    children,
    foreign_last,
    remove,
    update,
    valid_id,
)
from seisviewer.formats.picks.quakeml_read import contribution_ids, read_event
from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import Element
from seisviewer.formats.text import printable
from seisviewer.model.event import Event, Magnitude, Origin
from seisviewer.model.pick import Pick, Status, new_id

_REFERENCES = tuple(
    f"{BED}{name}ID"
    for name in (
        *("pick", "origin", "amplitude", "stationMagnitude", "preferredOrigin", "preferredMagnitude", "method"),
        *("preferredFocalMechanism", "triggeringOrigin", "derivedOrigin", "momentMagnitude", "earthModel", "filter"),
    )
)


def event_element(event: Event, source: Element | None, author: str = "", agency: str = "") -> Element:
    """`source` is changed and returned. New parts are credited to `agency`, and picks reviewed here to `author`."""
    element = etree.Element(BED + "event", nsmap={None: BED[1:-1]}) if source is None else source
    before = Event("") if source is None else read_event(source, FileReport(""))
    element.set("publicID", printable(event.id))
    known = {origin.id for origin in before.origins}
    event = replace(event, origins=tuple(one for one in event.origins if one.epicentre or one.id in known))
    credit = {"creationInfo/agencyID": agency[:64] or None}
    if before.name == time_name(before) and event.origin and time_name(event) != before.name:
        # The name no longer follows from the origin, so it has to be written down.
        before = replace(before, name="")
    update(element, parts.event_fields(before), parts.event_fields(event))
    if source is None:
        add_element(element, "description", None, {"text": event.name, "type": "earthquake name"})
    _sync_origins(element, before, event, credit)
    _sync_magnitudes(element, before, event, credit)
    untouched = set(before.picks)
    picks = [pick if pick in untouched else _signed(pick, author) for pick in event.picks]
    old, new = ({pick.id: parts.pick_fields(pick) for pick in some} for some in (before.picks, picks))
    _sync(element, "pick", old, new, credit)
    old, new = ({a.id: parts.amplitude_fields(a) for a in one.amplitudes} for one in (before, event))
    _sync(element, "amplitude", old, new, credit)
    _tidy_references(element, gone=_ids(before) - _ids(event))
    foreign_last(element)
    return element


def _signed(pick: Pick, author: str) -> Pick:
    return pick if pick.author or not author or pick.status is Status.AUTOMATIC else replace(pick, author=author)


def _ids(event: Event) -> set[str]:
    return {part.id for group in (event.picks, event.origins, event.amplitudes) for part in group}


def _sync(
    event: Element, name: str, before: Mapping[str, Fields], after: Mapping[str, Fields], credit: Fields
) -> dict[str, Element]:
    """Adds, changes and removes the parts of one kind. Returns their elements by id."""
    elements = {child.get("publicID"): child for child in children(event, name)}
    remove([elements.pop(key) for key in before if key not in after])
    for key, fields in after.items():
        if key in elements:
            update(elements[key], before.get(key, {}), fields)
        else:
            elements[key] = add_element(event, name, key, {**fields, **credit})
    return elements


def _sync_origins(element: Element, before: Event, event: Event, credit: Fields) -> None:
    old_fields, fields = ({o.id: parts.origin_fields(o) for o in one.origins} for one in (before, event))
    elements = _sync(element, "origin", old_fields, fields, credit)
    old = {origin.id: origin for origin in before.origins}
    pick_ids = {pick.id for pick in event.picks}
    for origin in event.origins:
        _sync_arrivals(elements[origin.id], old.get(origin.id), origin, pick_ids)


def _sync_arrivals(element: Element, old: Origin | None, origin: Origin, pick_ids: Collection[str]) -> None:
    before = {arrival.pick_id: parts.arrival_fields(arrival) for arrival in old.arrivals} if old else {}
    after = {one.pick_id: parts.arrival_fields(one) for one in origin.arrivals if one.pick_id in pick_ids}
    for child in children(element, "arrival"):
        pick_id = (child.findtext(BED + "pickID") or "").strip()
        if pick_id in before and pick_id in after:
            update(child, before[pick_id], after[pick_id])
        elif pick_id in before:
            element.remove(child)
    for number, (pick_id, fields) in enumerate(after.items(), start=1):
        if pick_id not in before:
            add_element(element, "arrival", new_id() if before else f"{origin.id}/arrival/{number}", fields)
    foreign_last(element)


def _sync_magnitudes(element: Element, before: Event, event: Event, credit: Fields) -> None:
    old_fields, fields = (
        {m.id: parts.magnitude_fields(m, {origin.id for origin in one.origins}) for m in one.magnitudes}
        for one in (before, event)
    )
    contributed = _contributed(element)
    elements = _sync(element, "magnitude", old_fields, fields, credit)
    old = {magnitude.id: magnitude.stations for magnitude in before.magnitudes}
    changed = [magnitude for magnitude in event.magnitudes if magnitude.stations != old.get(magnitude.id, ())]
    for magnitude in changed:
        remove(children(elements[magnitude.id], "stationMagnitudeContribution"))
    unused = contributed - _contributed(element)
    remove([child for child in children(element, "stationMagnitude") if child.get("publicID") in unused])
    for magnitude in changed:
        _add_station_magnitudes(elements[magnitude.id], magnitude, fields[magnitude.id], event)


def _contributed(event: Element) -> set[str]:
    return {one for magnitude in children(event, "magnitude") for one in contribution_ids(magnitude)}


def _add_station_magnitudes(element: Element, magnitude: Magnitude, fields: Fields, event: Event) -> None:
    amplitude_ids = {amplitude.id for amplitude in event.amplitudes}
    for number, station in enumerate(magnitude.stations, start=1):
        public_id = f"{magnitude.id}/station/{number}"
        station_fields = parts.station_magnitude_fields(station, fields, amplitude_ids)
        add_element(element.getparent(), "stationMagnitude", public_id, station_fields)
        add_element(element, "stationMagnitudeContribution", None, {"stationMagnitudeID": public_id})
    foreign_last(element)


def _tidy_references(event: Element, gone: Collection[str]) -> None:
    """Drops references to what was removed, and respells identifiers that the schema forbids."""
    for reference in list(event.iter(*_REFERENCES)):
        target = (reference.text or "").strip()
        if target in gone and reference.tag != f"{BED}derivedOriginID":
            reference.getparent().remove(reference)
        elif target and valid_id(target) != target:
            reference.text = valid_id(target)
    for part in event.xpath("descendant-or-self::*[@publicID]"):
        part.set("publicID", valid_id(part.get("publicID")))
