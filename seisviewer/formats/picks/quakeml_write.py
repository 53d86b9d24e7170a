"""From an `Event` to a QuakeML `<event>` element: the one it was read from, with only the changes made since."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from lxml import etree

from seisviewer.formats.picks import quakeml_parts as parts
from seisviewer.formats.picks.names import time_name
from seisviewer.formats.picks.quakeml_fields import (
    BED,
    NOTE,
    NOTE_START,
    Fields,
    add_element,
    children,
    decode_note,
    flatten,
    foreign_last,
    remove,
    update,
    valid_id,
)
from seisviewer.formats.picks.quakeml_read import contribution_ids, read_event
from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import Element
from seisviewer.formats.text import printable
from seisviewer.model.arrivals import Usage, governing_origin, usages
from seisviewer.model.event import OWN_METHOD, Event, EventState, GenericAmplitude, Magnitude, Origin
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Pick, Status, new_id

Part = TypeVar("Part", GenericAmplitude, Mechanism)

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
    pick_ids = {pick.id for pick in event.all_picks}
    origins = (
        replace(origin, arrivals=tuple(arrival for arrival in origin.arrivals if arrival.pick_id in pick_ids))
        for origin in event.origins
        if origin.epicentre or origin.id in known
    )
    others_amplitudes = tuple(one for one in before.generic_amplitudes if one.method != OWN_METHOD)
    others_mechanisms = tuple(one for one in before.mechanisms if one.method != OWN_METHOD)
    # Nothing deletes these, so any that the event lacks were never read into it.
    event = replace(
        event,
        origins=tuple(origins),
        generic_amplitudes=_with_unread(event.generic_amplitudes, others_amplitudes),
        mechanisms=_with_unread(event.mechanisms, others_mechanisms),
    )
    credit = {"creationInfo/agencyID": agency[:64] or None}
    if before.name == time_name(before) and event.origin and time_name(event) != before.name:
        # The name no longer follows from the origin, so it has to be written down.
        before = replace(before, name="")
    update(element, parts.event_fields(before), _event_fields(element, before, event))
    if source is None:
        add_element(element, "description", None, {"text": event.name, "type": "earthquake name"})
    _sync_origins(element, before, event, credit)
    _sync_magnitudes(element, before, event, credit)
    _sync_picks(element, before, event, author, credit)
    _sync(element, "amplitude", _amplitude_fields(before), _amplitude_fields(event), credit)
    _sync_mechanisms(element, before, event, credit)
    _tidy_references(element, gone=_ids(before) - _ids(event))
    foreign_last(element)
    return element


def _event_fields(element: Element, before: Event, event: Event) -> Fields:
    """A mechanism of ours does not displace one that has only a moment tensor, and so was not read."""
    fields = dict(parts.event_fields(event))
    has_unread = len(children(element, "focalMechanism")) > len(before.mechanisms)
    if has_unread and all(one.method == OWN_METHOD for one in event.mechanisms):
        del fields["preferredFocalMechanismID"]
    return fields


def _with_unread(held: tuple[Part, ...], in_source: tuple[Part, ...]) -> tuple[Part, ...]:
    ids = {part.id for part in held}
    return held + tuple([part for part in in_source if part.id not in ids])


def _sync_picks(element: Element, before: Event, event: Event, author: str, credit: Fields) -> None:
    originals = {pick.id: pick for pick in before.all_picks}
    signed = tuple(_signed(pick, originals.get(pick.id), author) for pick in event.picks)
    old, new = parts.fields_of_picks(before), parts.fields_of_picks(replace(event, picks=signed))
    was_named, is_named = (usages(governing_origin(one.origins)).keys() for one in (before, event))
    for pick_id in (was_named - is_named) & old.keys():
        # Its phase came from an arrival that no longer speaks for it, so the hint has to.
        old[pick_id] = {**old[pick_id], "phaseHint": None}
    _sync(element, "pick", old, new, credit)


def _signed(pick: Pick, original: Pick | None, author: str) -> Pick:
    """To take another origin's phase or weight is no edit of the pick."""
    untouched = original is not None and pick == replace(original, **Usage.of(pick)._asdict())
    if untouched or pick.author or not author or pick.status is Status.AUTOMATIC:
        return pick
    return replace(pick, author=author)


def _amplitude_fields(event: Event) -> dict[str, Fields]:
    fields = {one.id: parts.amplitude_fields(one) for one in event.amplitudes}
    fields |= {one.id: parts.spectral_fit_fields(one) for one in event.spectral_fits}
    return fields | {one.id: parts.generic_amplitude_fields(one) for one in event.generic_amplitudes}


def _sync_mechanisms(element: Element, before: Event, event: Event, credit: Fields) -> None:
    """Another program's stays whole. One of ours is written anew if it has changed, and goes if the event lacks it."""
    planes = {one.id: one.plane for one in before.mechanisms if one.method != OWN_METHOD}
    changed = {
        one.id: one for one in event.mechanisms if one not in before.mechanisms and planes.get(one.id) != one.plane
    }
    outdated = changed.keys() | ({one.id for one in before.mechanisms} - {one.id for one in event.mechanisms})
    remove([child for child in children(element, "focalMechanism") if child.get("publicID") in outdated])
    origin_ids = {origin.id for origin in event.origins}
    for key, mechanism in changed.items():
        add_element(element, "focalMechanism", key, {**parts.mechanism_fields(mechanism, origin_ids), **credit})


def _ids(event: Event) -> set[str]:
    return {part.id for group in (event.all_picks, event.origins, event.amplitudes, event.mechanisms) for part in group}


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
            elements[key] = add_element(
                event, name, key, {**fields, **{k: v for k, v in credit.items() if k not in fields}}
            )
    return elements


def _sync_origins(element: Element, before: Event, event: Event, credit: Fields) -> None:
    if before.state is event.state is EventState.FALSE and NOTE_START not in event.quakeml:
        # Its agency called it false, and is not to be credited with a verdict on the origin too.
        before, event = (replace(one, state=EventState.UNREVIEWED) for one in (before, event))
    moded = _with_agency_mode(element, before)
    written, wanted = _written_origins(element, before, moded), parts.fields_of_origins(event, moded)
    elements = _sync(element, "origin", written, wanted, credit)
    old = {origin.id: origin for origin in before.origins}
    for origin in event.origins:
        _sync_arrivals(elements[origin.id], old.get(origin.id), origin)


def _with_agency_mode(element: Element, before: Event) -> set[str]:
    imported = {origin.id for origin in before.origins if origin.method != OWN_METHOD}
    flat = {child.get("publicID"): flatten(child) for child in children(element, "origin")}
    return {id_ for id_ in imported if flat[id_].get("evaluationMode") and "agency_mode" not in decode_note(flat[id_])}


def _written_origins(element: Element, before: Event, with_agency_mode: Collection[str]) -> dict[str, Fields]:
    """With the status that the XML really has: a file may give the event's state in a note alone."""
    fields = parts.fields_of_origins(before, with_agency_mode)
    for child in children(element, "origin"):
        if (key := child.get("publicID")) in fields:
            written = flatten(child)
            paths = ["evaluationStatus", *(["evaluationMode"] if fields[key]["evaluationMode"] else [])]
            if (written.get("evaluationStatus") or None) != fields[key]["evaluationStatus"]:
                paths.append(NOTE)
            fields[key] = {**fields[key], **{path: written.get(path) for path in paths}}
    return fields


def _sync_arrivals(element: Element, old: Origin | None, origin: Origin) -> None:
    before = {arrival.pick_id: parts.arrival_fields(arrival) for arrival in old.arrivals} if old else {}
    after = {one.pick_id: parts.arrival_fields(one) for one in origin.arrivals}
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
    amplitude_ids = {
        one.id for group in (event.amplitudes, event.generic_amplitudes, event.spectral_fits) for one in group
    }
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
