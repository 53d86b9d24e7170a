"""Picks, stations and events in words."""

import re
from collections import Counter

from seisviewer.formats.report import counted
from seisviewer.gui.state.session import Session
from seisviewer.location.wadati import like_pairs
from seisviewer.model.codes import StationId
from seisviewer.model.event import CODA_DURATION, OWN_METHOD, RUN_METHODS, Event, Magnitude, Origin
from seisviewer.model.station import Stations
from seisviewer.model.times import clock_time, seconds
from seisviewer.pipeline.magnitude_wording import whose, why_none
from seisviewer.pipeline.reliability import (
    StationUse,
    apart_km,
    depth_range_text,
    kilometres,
    magnitude_basis,
    origin_doubts,
)
from seisviewer.pipeline.wording import (
    azimuth_text,
    decimal_text,
    depth_text,
    distance_text,
    epicentre_text,
    joined,
    plane_in_words,
    significant,
)
from seisviewer.review.assessment import Assessment
from seisviewer.source.network_magnitude import ML

_PREFIXES = ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n"), (1e-12, "p"))


def duration_text(duration_s: float) -> str:
    for limit, unit, size in ((120, "s", 1), (7200, "min", 60), (172_800, "h", 3600)):
        if duration_s < limit:
            return f"{duration_s / size:.0f} {unit}"
    return f"{duration_s / 86_400:.0f} days"


def amplitude_text(value: float, unit: str) -> str:
    rounded, is_metric = float(f"{value:.3g}"), unit in ("m", "m/s")
    if not is_metric and 100 <= rounded < 1e7:
        return f"±{value:,.0f} {unit}"
    size, prefix = next((entry for entry in _PREFIXES if rounded >= entry[0]), _PREFIXES[-1]) if value else (1, "")
    if is_metric or size > 1:
        return f"±{significant(rounded / size, 3)} {prefix}{'' if is_metric else ' '}{unit}"
    return f"±{significant(value, 3)} {unit}"


def _rival_text(origin: Origin) -> str:
    """The best rival, by what differs most."""
    if not origin.rivals:
        return ""
    rival = origin.rivals[0]
    away_km = apart_km(origin, rival.latitude, rival.longitude)
    if abs(rival.depth_km - (origin.depth_km or 0)) > away_km / 2:
        return f", or {decimal_text(rival.depth_km, 0)} km"
    return f", or {kilometres(away_km)} away"


def _fit_parts(origin: Origin) -> tuple[str | None, ...]:
    return (
        None if origin.rms_s is None else f"RMS {origin.rms_s:.2f} s",
        None if origin.gap_deg is None else f"gap {origin.gap_deg:.0f}°",
    )


def origin_text(origin: Origin) -> str:
    return joined(
        clock_time(origin.time) + ("" if origin.method == OWN_METHOD else f" ({_source_of(origin)})"),
        origin.epicentre
        and epicentre_text(origin) + (f" ± {kilometres(origin.ellipse.major_km)}" if origin.ellipse else ""),
        depth_text(origin) + _rival_text(origin),
        *_fit_parts(origin),
    )


def _source_of(origin: Origin) -> str:
    return origin.method if origin.method in RUN_METHODS else "imported"


def reliability_text(event: Event, stations: Stations) -> str:
    """Of the preferred origin, a line for each thing that there is to say."""
    if (origin := event.origin) is None:
        return ""
    lines = [str(StationUse.of(event, origin, stations))]
    if ellipse := origin.ellipse:
        share = f" ({ellipse.confidence:.0%})" if ellipse.confidence else ""
        major, minor = kilometres(ellipse.major_km), kilometres(ellipse.minor_km)
        axes = major if major == minor else f"{major} towards {azimuth_text(ellipse.azimuth_deg)}, ± {minor} across"
        lines.append(f"epicentre ± {axes}{share}")
    if origin.depth_range_km and not origin.depth_unconstrained:
        lines.append(f"depth {depth_range_text(origin)} (95%)")
    return "\n".join(filter(None, [*lines, *origin_doubts(origin)]))


def measurements_text(event: Event) -> str:
    """What an event holds that no panel shows, a line for each kind."""
    magnitudes = dict.fromkeys(f"{one.kind} {decimal_text(one.value, 1)} ({whose(one)})" for one in event.magnitudes)
    kinds = Counter(
        "coda duration" if one.kind == CODA_DURATION else f"{one.kind} amplitude".lstrip()
        for one in event.generic_amplitudes
        if one.method != OWN_METHOD
    )
    lines = (
        ", ".join(magnitudes) if len(magnitudes) > 1 else "",
        ", ".join(counted(count, kind) for kind, count in kinds.items()),
        *(plane_in_words(*one.plane) + (one.quality and f", quality {one.quality}") for one in event.mechanisms),
        event.superseded_picks and f"{counted(len(event.superseded_picks), 'pick')} that only other origins use",
    )
    return "\n".join(line for line in lines if line)


def event_summary(session: Session) -> str:
    event, assessment = session.shown, session.assessment
    if event is None:
        return "Continuous data: Detect finds its events, and N adds one for the part in sight."
    # A lesson or an exercise withholds the coordinates on purpose.
    unlocated = not session.visiting and len(session.rows) > 1 and event.picks and assessment.why_unlocated
    summary = joined(
        _magnitude_text(event.magnitude) if event.magnitude else _why_no_magnitude(session, event),
        event.origin and _origin_heading(event, event.origin, session.setup.stations),
        unlocated and f"Not located: {unlocated}",
    ).replace("  ", " ")
    return summary.replace("imported", "true") if session.visiting and _is_synthetic(event) else summary


def _is_synthetic(event: Event) -> bool:
    from seisviewer.synthetic.station import METHOD  # only lessons need it

    return bool(event.origin and event.origin.method == METHOD)


def _why_no_magnitude(session: Session, event: Event) -> str:
    """Only where one could have been measured. A lesson measures none."""
    if session.visiting or not (session.recorded_rows and event.origin and event.origin.epicentre):
        return ""
    stations = (session.setup.stations.find(id_, event.origin.time) for id_ in session.rows[: session.recorded_rows])
    if not (event.amplitudes or any(info.response for each in stations if each for info in each.channels)):
        return "no ML, since the stations have no instrument responses"
    return why_none(event, ML, session.setup, session.findings.unmeasured)


def _magnitude_text(magnitude: Magnitude) -> str:
    basis = re.sub("stations?", "sta.", magnitude_basis(magnitude))
    about = ", ".join(filter(None, (whose(magnitude), basis)))
    return f"{magnitude.kind} {decimal_text(magnitude.value, 1)} ({about})"


def _origin_heading(event: Event, origin: Origin, stations: Stations) -> str:
    """A tiny window cuts the end off, so how far to trust it comes before what the list and the map also show."""
    return joined(
        origin.method != OWN_METHOD and "imported origin",
        depth_text(origin) + _rival_text(origin),
        origin.ellipse and f"horiz. ± {kilometres(origin.ellipse.major_km)}",
        str(StationUse.of(event, origin, stations)),
        *_fit_parts(origin),
        clock_time(origin.time),
        origin.epicentre and epicentre_text(origin),
    )


def s_minus_p_text(assessment: Assessment, station: StationId) -> str:
    """Of a P and an S that took the same path, or else with the names of the two that there are."""
    picks = [pick for pick in assessment.picks_by_station.get(station, ()) if pick.wave and not pick.rejected]
    if pairs := like_pairs(picks):
        return f"S−P {decimal_text(seconds(pairs[0][1].time - pairs[0][0].time), 2)} s"
    p, s = (next((pick for pick in picks if pick.wave == wave), None) for wave in "PS")
    return f"{s.phase}−{p.phase} {decimal_text(seconds(s.time - p.time), 2)} s" if p and s else ""


def station_summary(session: Session, station: StationId) -> str:
    bearing = session.assessment.bearings.get(station)
    channel = next((channel for channel in session.sensor(station) if channel), None)
    sensors = len(session.sensors(station))
    return joined(
        channel and session.span and f"{session.coverage.rate(channel, session.span.start):g} Hz",
        f"{sensors} sensors" if sensors > 1 else None,
        bearing and f"{distance_text(bearing.distance_km)}, back azimuth {azimuth_text(bearing.back_azimuth_deg)}",
        *session.reasons_at(station),
    )
