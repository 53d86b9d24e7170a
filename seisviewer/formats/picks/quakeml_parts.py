"""The QuakeML fields of each part of an event. A field with no value is None."""

import math
import re
from collections.abc import Collection, Mapping

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.formats.picks.quakeml_fields import NOTE, REMARK, Fields, encode_note
from seisviewer.formats.picks.quakeml_read import CODE_FIELDS, NOT_EXISTING, POLARITIES, REVIEWED_STATUSES
from seisviewer.formats.picks.units import WOOD_ANDERSON_GAIN
from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.model.arrivals import Usage, governing_origin, superseded_ids, usages
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import (
    CODA_DURATION,
    OWN_METHOD,
    Amplitude,
    Arrival,
    Event,
    EventState,
    GenericAmplitude,
    Magnitude,
    Origin,
    SpectralFit,
    StationMagnitude,
)
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import iso_time
from seisviewer.source.mechanism.double_couple import principal_axes

EVENT_TYPES = (
    *("earthquake", "induced or triggered event", "reservoir loading", "fluid injection", "fluid extraction"),
    *("explosion", "quarry blast", "mining explosion", "nuclear explosion", "chemical explosion", "road cut"),
    *("accidental explosion", "controlled explosion", "experimental explosion", "industrial explosion"),
    *("blasting levee", "rock burst", "collapse", "cavity collapse", "mine collapse", "building collapse"),
    *("slide", "landslide", "rockslide", "avalanche", "snow avalanche", "debris avalanche", "ice quake"),
    *("volcanic eruption", "meteorite", "atmospheric event", "sonic boom", "sonic blast", "acoustic noise", "thunder"),
    *("hydroacoustic event", "crash", "plane crash", "train crash", "boat crash", "anthropogenic event"),
    *("other event", "not reported"),
)
_POLARITY_NAMES = {polarity: name for name, polarity in POLARITIES.items()}
_STATUS_NAMES = {Status.AUTOMATIC: "preliminary", Status.ACCEPTED: "confirmed", Status.REJECTED: "rejected"}
_STATE_NAMES = {EventState.UNREVIEWED: "preliminary", EventState.CONFIRMED: "confirmed", EventState.FALSE: "rejected"}
_UNITS = ("m", "s", "m/s", "m/(s*s)", "m*s", "dimensionless", "other")
_PLAIN_METHOD = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,30}")


def event_fields(event: Event) -> Fields:
    standard = event.kind if event.kind in EVENT_TYPES else None
    kind = NOT_EXISTING if event.state is EventState.FALSE else standard
    return {
        "preferredOriginID": event.origin.id if event.origin else None,
        "preferredMagnitudeID": event.magnitude.id if event.magnitude else None,
        "preferredFocalMechanismID": event.mechanisms[0].id if event.mechanisms else None,
        "type": kind,
        REMARK: event.comment or None,
        NOTE: encode_note(
            name=event.name,
            state=event.state if event.state is EventState.CONFIRMED else None,
            type=None if kind == event.kind else event.kind,
            chosen_magnitude=event.chosen_magnitude,
            start=event.span and iso_time(event.span.start),
            end=event.span and iso_time(event.span.end),
        ),
    }


def fields_of_picks(event: Event) -> dict[str, Fields]:
    """By id. Each notes how it departs from what the preferred origin's arrivals say, since those are not changed."""
    governing = governing_origin(event.origins)
    by_id, implied = usages(governing), superseded_ids(event.origins, governing)
    fields = {}
    for superseded, picks in ((False, event.picks), (True, event.superseded_picks)):
        for pick in picks:
            usage = by_id.get(pick.id, Usage(pick.phase))
            departures = {
                "phase": pick.phase if usage.phase not in ("", pick.phase) else None,
                "unused": pick.unused if pick.unused != usage.unused else None,
                "weight": pick.weight or 1 if pick.weight != usage.weight else None,
                "superseded": superseded if superseded != (pick.id in implied) else None,
            }
            fields[pick.id] = _pick_fields(pick, departures)
    return fields


def _pick_fields(pick: Pick, departures: Mapping[str, object]) -> Fields:
    """A pick that the analyst confirmed stays `automatic`; one that they moved or placed is `manual`.

    Times are written corrected, which is how other programs will take them.
    """
    clock = {"time_correction_s": pick.time_correction_s or None, "s_minus_p_only": pick.s_minus_p_only or None}
    pick = pick.with_time_correction(0.0)
    time, auto_time = iso_time(pick.time), None if pick.auto_time is None else iso_time(pick.auto_time)
    automatic = pick.status is Status.AUTOMATIC or time == auto_time
    implied = time if automatic else None
    quality = None if pick.quality is None else int(pick.quality)
    return {
        "time/value": time,
        "time/uncertainty": _number(pick.uncertainty_s),
        **_codes(pick.channel),
        "onset": pick.onset or None,
        "phaseHint": pick.phase or None,
        "polarity": _POLARITY_NAMES.get(pick.polarity),
        "evaluationMode": "automatic" if automatic else "manual",
        "evaluationStatus": _STATUS_NAMES[pick.status],
        "creationInfo/author": pick.author[:128] or None,
        **_method(
            pick.method,
            quality=quality,
            auto_time=None if auto_time == implied else auto_time or "none",
            **clock,
            **departures,
        ),
    }


def fields_of_origins(event: Event, with_agency_mode: Collection[str]) -> dict[str, Fields]:
    """By id. QuakeML gives an event no status, so the preferred origin carries it.

    `with_agency_mode` are the ids of those whose agency stated an evaluation mode, which is never changed.
    """
    return {
        origin.id: _origin_fields(
            origin,
            event.state if origin is event.origin else EventState.UNREVIEWED,
            has_agency_mode=origin.id in with_agency_mode,
        )
        for origin in event.origins
    }


def _evaluation_status(origin: Origin, state: EventState) -> str:
    """An imported origin keeps its agency's, unless the analyst's verdict says more."""
    agreed = state is EventState.CONFIRMED and origin.agency_status in REVIEWED_STATUSES
    keeps_own = origin.method != OWN_METHOD and (state is EventState.UNREVIEWED or agreed)
    return origin.agency_status if keeps_own else _STATE_NAMES[state]


def _origin_fields(origin: Origin, state: EventState, *, has_agency_mode: bool) -> Fields:
    ellipse, own, status = origin.ellipse, origin.method == OWN_METHOD, _evaluation_status(origin, state)
    overruled = None if own or status == origin.agency_status else origin.agency_status or "none"
    judged = state is not EventState.UNREVIEWED if own else bool(overruled) and not has_agency_mode
    used = sum(arrival.weight != 0 for arrival in origin.arrivals)
    is_unresolved = origin.depth_at_limit or origin.depth_unconstrained
    doubts = {
        "depth_at_limit": origin.depth_at_limit or None,
        "depth_unconstrained": origin.depth_unconstrained or None,
        "depth_range_km": list(origin.depth_range_km),
        "rivals": [rival._asdict() for rival in origin.rivals],
    }
    return {
        "time/value": iso_time(origin.time),
        "time/uncertainty": _number(origin.time_error_s),
        "latitude/value": _number(origin.latitude),
        "longitude/value": _number(origin.longitude),
        "depth/value": _number(origin.depth_km, 1000),
        "depth/uncertainty": None if origin.depth_km is None else _number(origin.depth_error_km, 1000),
        "depthType": "operator assigned" if origin.fixed_depth else "other" if is_unresolved else None,
        "quality/associatedPhaseCount": str(len(origin.arrivals)) if origin.arrivals else None,
        "quality/usedPhaseCount": str(used) if origin.arrivals else None,
        "quality/usedStationCount": str(origin.used_stations) if origin.used_stations else None,
        "quality/standardError": _number(origin.rms_s),
        "quality/azimuthalGap": _number(origin.gap_deg),
        "originUncertainty/preferredDescription": "uncertainty ellipse" if ellipse else None,
        "originUncertainty/maxHorizontalUncertainty": _number(ellipse.major_km, 1000) if ellipse else None,
        "originUncertainty/minHorizontalUncertainty": _number(ellipse.minor_km, 1000) if ellipse else None,
        "originUncertainty/azimuthMaxHorizontalUncertainty": _number(ellipse.azimuth_deg) if ellipse else None,
        "originUncertainty/confidenceLevel": _number(ellipse.confidence, 100) if ellipse else None,
        "evaluationMode": "manual" if judged else "automatic" if own else None,
        "evaluationStatus": status or None,
        **_method(origin.method, **doubts, agency_status=overruled, agency_mode="none" if judged and not own else None),
    }


def arrival_fields(arrival: Arrival) -> Fields:
    return {
        "pickID": arrival.pick_id,
        "phase": arrival.phase[:32],
        "azimuth": _number(arrival.azimuth_deg),
        "distance": _number(arrival.distance_km, 1 / KM_PER_DEGREE),
        "takeoffAngle/value": _number(arrival.takeoff_deg),
        "timeResidual": _number(arrival.residual_s),
        "timeWeight": _number(arrival.weight),
        NOTE: encode_note(outlier=bool(arrival.outlier) or None),
    }


def amplitude_fields(amplitude: Amplitude) -> Fields:
    return {
        "genericAmplitude/value": _number(amplitude.millimetres, 1e-3 / WOOD_ANDERSON_GAIN),
        "type": "AML",
        "category": "point",
        "unit": "m",
        **_reading(amplitude),
        "magnitudeHint": "ML",
        NOTE: encode_note(wood_anderson_mm=float(amplitude.millimetres)),
    }


def generic_amplitude_fields(amplitude: GenericAmplitude) -> Fields:
    return {
        "genericAmplitude/value": _number(amplitude.value),
        "type": amplitude.kind[:32] or None,
        "category": "duration" if amplitude.kind == CODA_DURATION else None,
        "unit": amplitude.unit if amplitude.unit in _UNITS else None,
        **_reading(amplitude),
        **(_method(amplitude.method, remark=amplitude.remark) if amplitude.method else {}),
    }


def spectral_fit_fields(fit: SpectralFit) -> Fields:
    """As an amplitude, which is the plateau. The note has the rest of the fit."""
    by_hand = fit.window_by_hand or fit.band_by_hand
    return {
        "genericAmplitude/value": _number(fit.plateau_m_s),
        "type": "Omega0",
        "category": "other",
        "unit": "m*s",
        "timeWindow/reference": iso_time(fit.window.start),
        "timeWindow/begin": "0",
        "timeWindow/end": _number(round(fit.window.duration_s, 6)),
        **_codes(fit.channel),
        "magnitudeHint": "Mw",
        "evaluationMode": "manual" if by_hand else "automatic",
        "evaluationStatus": _STATUS_NAMES[
            Status.REJECTED if fit.rejected else Status.ACCEPTED if by_hand else Status.AUTOMATIC
        ],
        **_method(
            OWN_METHOD,
            band_hz=[fit.low_hz, fit.high_hz],
            corner_hz=[fit.corner_hz, *fit.corner_range_hz],
            t_star_s=fit.t_star_s,
            s_time=iso_time(fit.s_time),
            is_lower_bound=fit.is_lower_bound or None,
            window_by_hand=fit.window_by_hand or None,
            band_by_hand=fit.band_by_hand or None,
        ),
    }


def _reading(amplitude: Amplitude | GenericAmplitude) -> Fields:
    time = amplitude.time
    return {
        "period/value": _number(amplitude.period_s),
        "timeWindow/reference": None if time is None else iso_time(time),
        "timeWindow/begin": None if time is None else "0",
        "timeWindow/end": None if time is None else "0",
        **_codes(amplitude.channel),
        "evaluationMode": "manual" if amplitude.status is Status.ACCEPTED else "automatic",
        "evaluationStatus": _STATUS_NAMES[amplitude.status],
    }


def mechanism_fields(mechanism: Mechanism, origin_ids: Collection[str]) -> Fields:
    fields = {"triggeringOriginID": mechanism.origin_id if mechanism.origin_id in origin_ids else None}
    for number, plane in enumerate((mechanism.plane, mechanism.plane.auxiliary), start=1):
        for name, angle in plane._asdict().items():
            path = f"nodalPlanes/nodalPlane{number}/{name}"
            fields[f"{path}/value"] = _number(angle if number == 1 else round(angle, 2))
            fields[f"{path}/uncertainty"] = _number(mechanism.uncertainty_deg)
    count = mechanism.polarity_count
    return {
        **fields,
        **(_axis_fields(mechanism) if mechanism.method == OWN_METHOD else {}),
        "stationPolarityCount": None if count is None else str(count),
        "misfit": _number(mechanism.misfit),
        "stationDistributionRatio": _number(mechanism.station_distribution_ratio),
        **_method(mechanism.method, quality=mechanism.quality, probability=mechanism.probability),
    }


def _axis_fields(mechanism: Mechanism) -> Fields:
    """The schema wants each axis's eigenvalue. First motions give no moment, so these are of a unit one."""
    fields = {}
    for name, axis, length in zip(("t", "p", "n"), principal_axes(mechanism.plane), (1, -1, 0), strict=True):
        for part, value in (("azimuth", axis.trend), ("plunge", axis.plunge), ("length", length)):
            fields[f"principalAxes/{name}Axis/{part}/value"] = _number(round(value, 1))
    return fields


def magnitude_fields(magnitude: Magnitude, origin_ids: Collection[str]) -> Fields:
    return {
        "mag/value": _number(magnitude.value),
        "mag/uncertainty": _number(magnitude.uncertainty),
        "type": magnitude.kind[:32] or None,
        "originID": magnitude.origin_id if magnitude.origin_id in origin_ids else None,
        "stationCount": str(len(magnitude.stations)) if magnitude.stations else None,
        **_method(magnitude.method),
        **({"creationInfo/agencyID": magnitude.agency[:64]} if magnitude.agency else {}),
    }


def station_magnitude_fields(station: StationMagnitude, magnitude: Fields, amplitude_ids: Collection[str]) -> Fields:
    """QuakeML links one amplitude; the note lists them all."""
    amplitudes = [one for one in station.amplitude_ids if one in amplitude_ids]
    return {
        "originID": magnitude["originID"],
        "mag/value": _number(station.value),
        "type": magnitude["type"],
        "amplitudeID": amplitudes[0] if amplitudes else None,
        **dict(zip(CODE_FIELDS, station.station, strict=False)),
        NOTE: encode_note(amplitudes=amplitudes if amplitudes[1:] else None),
    }


def _codes(channel: ChannelId) -> Fields:
    return dict(zip(CODE_FIELDS, channel, strict=True))


def _method(method: str, **noted: object) -> Fields:
    """The note spells out a name that an identifier cannot."""
    plain = _PLAIN_METHOD.fullmatch(method)
    return {
        "methodID": f"smi:local/method/{method}" if plain and method != IMPORTED else None,
        NOTE: encode_note(method=None if plain else method, **noted),
    }


def _number(value: float | None, factor: float = 1.0) -> str | None:
    if value is None or not math.isfinite(value):
        return None
    return repr(float(value)) if factor == 1 else f"{value * factor:.15g}"
