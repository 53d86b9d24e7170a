"""Brings up to date an event that was read from QuakeML with the picks of all its origins in one list."""

from dataclasses import replace

from seisviewer.formats.picks.quakeml import source_of
from seisviewer.formats.picks.quakeml_fields import BED
from seisviewer.formats.picks.quakeml_read import read_flat_event
from seisviewer.formats.report import FileReport
from seisviewer.model.arrivals import governing_origin, superseded_ids, usages, with_superseded, with_usage
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.pick import Pick
from seisviewer.model.slots import slot


def upgraded(event: Event) -> Event:
    """With what its XML holds that format 1 had no field for. An event without readable XML is returned as it is.

    A pick stays in use as it is if it differs from the XML, or if the event's own preferred origin was made from it.
    So do the other readings of an arrival whose preferred reading was rejected or deleted.
    """
    try:
        catalogue = source_of(event)
    except SeisViewerError:
        return event
    if catalogue is None or (element := catalogue.find(BED + "event")) is None:
        return event
    filed = read_flat_event(element, FileReport(event.name))
    statuses = {origin.id: origin.agency_status for origin in filed.origins}
    event = replace(
        event,
        origins=tuple(replace(one, agency_status=statuses.get(one.id, one.agency_status)) for one in event.origins),
        generic_amplitudes=event.generic_amplitudes or filed.generic_amplitudes,
        mechanisms=event.mechanisms or filed.mechanisms,
    )
    return _with_arrivals(event, filed)


def _with_arrivals(event: Event, filed: Event) -> Event:
    originals = {pick.id: pick for pick in filed.picks}
    untouched = {pick.id for pick in event.all_picks if _is_untouched(pick, originals.get(pick.id))}
    if event.origin and event.origin.method == OWN_METHOD:
        untouched -= {arrival.pick_id for arrival in event.origin.arrivals}
    # In the analyst's order of preference, but with the arrivals of picks that have since been deleted.
    whole = {origin.id: origin for origin in filed.origins}
    origins = [whole[one.id] for one in event.origins if one.id in whole and one.method != OWN_METHOD]
    governing = governing_origin(origins)
    by_id, now = usages(governing), {pick.id: pick for pick in event.all_picks}
    discarded = {
        _arrival_of(originals[key]) for key in by_id if key not in now or now[key].rejected > originals[key].rejected
    }
    superseded = {
        key for key in superseded_ids(origins, governing) & untouched if _arrival_of(originals[key]) not in discarded
    }
    picks = tuple(with_usage(pick, by_id.get(pick.id)) if pick.id in untouched else pick for pick in event.picks)
    return with_superseded(replace(event, picks=picks), superseded | {pick.id for pick in event.superseded_picks})


def _is_untouched(pick: Pick, original: Pick | None) -> bool:
    """Opening completes a pick's codes from the waveforms, which is no edit. Format 1 knew no S−P-only readings."""
    return original is not None and pick == replace(original, channel=pick.channel, s_minus_p_only=pick.s_minus_p_only)


def _arrival_of(pick: Pick) -> tuple[str, str]:
    return pick.channel.station, slot(pick)[1]
