"""What an event's first page says of its review and its origin."""

from collections import Counter
from collections.abc import Iterator

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.report import counted
from seisviewer.model.event import OTHER_SETUP_METHOD, OWN_METHOD, Event, EventState, Magnitude, Origin
from seisviewer.model.pick import Status
from seisviewer.model.times import clock_time
from seisviewer.pipeline.magnitude_wording import whose
from seisviewer.pipeline.reliability import (
    StationUse,
    apart_km,
    depth_range_text,
    has_too_few_stations,
    kilometres,
    magnitude_basis,
    origin_doubts,
)
from seisviewer.pipeline.wording import azimuth_text, depth_text, epicentre_text, with_error
from seisviewer.report.document import Block, Facts, Heading, Paragraph, Row, Table, Tone, sentences
from seisviewer.report.reported_event import ReportedEvent
from seisviewer.review.assessment import AWAITS_LOCATING
from seisviewer.review.summary import OUTSIDE_NETWORK, summarise

_STATES = {
    EventState.UNREVIEWED: "Unreviewed: this event has not been confirmed in SeisViewer",
    EventState.CONFIRMED: "Confirmed by an analyst",
    EventState.FALSE: "Marked false by an analyst: this is no event",
}


def review_status(event: Event) -> Paragraph:
    """An event can be confirmed while its picks are still the picker's."""
    counts = Counter(pick.status for pick in event.picks)
    kinds = {Status.ACCEPTED: "accepted", Status.AUTOMATIC: "automatic and unreviewed", Status.REJECTED: "rejected"}
    picks = ", ".join(f"{counts[status]:,} {words}" for status, words in kinds.items() if counts[status])
    settled = event.state is EventState.CONFIRMED and not counts[Status.AUTOMATIC]
    text = sentences(_STATES[event.state], f"Picks: {picks}" if picks else "It has no picks")
    return Paragraph(text, Tone.PLAIN if settled else Tone.CAUTION)


def origin_blocks(reported: ReportedEvent) -> Iterator[Block]:
    event, origin = reported.event, reported.event.origin
    described = ("Magnitude", _magnitude(event)), ("Type", event.kind), ("Comment", event.comment)
    yield Facts([*(_origin_facts(reported, origin) if origin else ()), *described])
    if caveats := sentences(*_caveats(reported)):
        yield Paragraph(caveats, Tone.CAUTION)


def other_origins(event: Event) -> Iterator[Block]:
    if (preferred := event.origin) is None or not event.origins[1:]:
        return
    rows = [
        Row(
            (
                origin_source(origin),
                clock_time(origin.time),
                epicentre_text(origin),
                depth_text(origin),
                "" if origin.rms_s is None else f"{origin.rms_s:.2f}",
                kilometres(apart_km(preferred, *origin.epicentre)) if origin.epicentre and preferred.epicentre else "",
            )
        )
        for origin in event.origins[1:]
    ]
    titles = ("Source", "Time, UTC", "Epicentre", "Depth", "RMS, s", "From the preferred")
    yield Heading("Other origins")
    yield Table(titles, rows, titles[-2:])


def origin_source(origin: Origin) -> str:
    if origin.method in (OWN_METHOD, OTHER_SETUP_METHOD):
        return "SeisViewer" if origin.method == OWN_METHOD else "SeisViewer, with another set-up"
    details = ", ".join(filter(None, ("" if origin.method == IMPORTED else origin.method, origin.agency_status)))
    return f"Imported ({details})" if details else "Imported"


def _origin_facts(reported: ReportedEvent, origin: Origin) -> Iterator[tuple[str, str]]:
    is_own = origin.method == OWN_METHOD
    sigma = " (one standard deviation)" * is_own
    time_error = "" if origin.time_error_s is None else f" ± {origin.time_error_s:.2g} s{sigma}"
    yield "Origin time", f"{clock_time(origin.time, reported.time_decimals, date=True)} UTC{time_error}"
    yield "Epicentre", epicentre_text(origin)
    if ellipse := origin.ellipse:
        share = f"{ellipse.confidence:.0%} confidence" if ellipse.confidence else "confidence not stated"
        major, minor = kilometres(ellipse.major_km), kilometres(ellipse.minor_km)
        yield "Error ellipse", f"± {major} towards {azimuth_text(ellipse.azimuth_deg)}, ± {minor} across ({share})"
    elif origin.epicentre:
        yield "Error ellipse", "not given"
    within = f"; {depth_range_text(origin)} with 95% probability" if origin.depth_range_km else ""
    yield "Depth", depth_text(origin).replace(" deep", "") + within * (not origin.depth_unconstrained)
    fit = (
        str(StationUse.of(reported.event, origin, reported.setup.stations)),
        "" if origin.rms_s is None else f"RMS {origin.rms_s:.{reported.time_decimals}f} s",
        "" if origin.gap_deg is None else f"azimuthal gap {origin.gap_deg:.0f}°",
    )
    yield "Fit", ", ".join(filter(None, fit))
    corrected = ", with station corrections" if reported.setup.corrections else ""
    how = f", from the picks below, in the model “{reported.setup.model.name}”{corrected}" if is_own else ""
    yield "Source", origin_source(origin) + how


def _magnitude(event: Event) -> str:
    if (magnitude := event.magnitude) is None:
        return "none; see Magnitudes below"
    basis = ", ".join(filter(None, (magnitude_source(magnitude), magnitude_basis(magnitude))))
    return f"{magnitude.kind or 'M'} {with_error(magnitude.value, magnitude_error(magnitude), 1)} ({basis})"


def magnitude_error(magnitude: Magnitude) -> float | None:
    """The scatter of two stations says nothing."""
    return None if has_too_few_stations(magnitude) else magnitude.uncertainty


def magnitude_source(magnitude: Magnitude) -> str:
    """A report's reader is not one of us."""
    source = whose(magnitude)
    return source.replace("ours", "SeisViewer") if magnitude.method in (OWN_METHOD, OTHER_SETUP_METHOD) else source


def _caveats(reported: ReportedEvent) -> Iterator[str]:
    event, assessment = reported.event, reported.assessment
    if event.origin and event.origin.epicentre:
        yield from origin_doubts(event.origin)
        if OUTSIDE_NETWORK in summarise(event).warnings and not assessment.distant:
            yield "the epicentre is outside the network, so its errors may be understated"
    elif not event.picks:
        yield "not located, since it has no picks"
    elif (why := assessment.why_unlocated) == AWAITS_LOCATING:
        yield "not located"
    else:
        yield f"not located: {why}"
    if warned := len(assessment.warnings):
        yield f"{counted(warned, 'pick')} {'is' if warned == 1 else 'are'} probably wrong; see Readings"
