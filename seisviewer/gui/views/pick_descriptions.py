"""A pick, and the doubts about a station's picks, in words."""

from seisviewer.gui.state.session import Session
from seisviewer.model.pick import Pick, Polarity
from seisviewer.model.times import clock_time, seconds
from seisviewer.pipeline.wording import azimuth_text, distance_text, joined, signed, significant
from seisviewer.review.assessment import Assessment

WARNING_SIGN, SUGGESTION_SIGN, UNUSED_SIGN = "⚠", "◎", "⊘"


def _use_text(pick: Pick) -> str:
    return joined(
        "Weight 0: kept, not used in the location"
        if pick.unused
        else pick.weight and f"imported weight {significant(pick.weight, 2)}",
        pick.s_minus_p_only and "S−P only: the station's clock is not trusted",
        pick.time_correction_s and f"time correction {signed(pick.time_correction_s)} s",
    )


def _fit_text(pick: Pick, assessment: Assessment) -> str:
    residual, weight = assessment.residual_s(pick), assessment.weight(pick)
    bearing = assessment.bearings.get(pick.station_id)
    return joined(
        bearing and f"{distance_text(bearing.distance_km)} at {azimuth_text(bearing.azimuth_deg)}",
        residual is not None and f"residual {signed(residual)} s",
        pick.used
        and weight is not None
        and (f"weight {significant(weight, 2)}" if weight else "left out by the locator"),
    )


def _shift_text(pick: Pick) -> str:
    if pick.auto_time in (None, pick.time):
        return ""
    earlier = "automatic" if pick.evidence else "original"
    return f"{signed(seconds(pick.time - (pick.auto_time or 0)), 3)} s from the {earlier} time"


def describe_pick(pick: Pick, assessment: Assessment) -> str:
    warning = assessment.warnings.get(pick.id)
    motion = {Polarity.UP: "first motion up", Polarity.DOWN: "first motion down"}.get(pick.polarity)
    if probability := pick.polarity_probability:
        motion = f"{motion} (probability {min(probability, 0.99):.2f})"
    uncertainty = "" if pick.uncertainty_s is None else f" ± {significant(pick.uncertainty_s, 3)} s"
    lines = (
        f"{pick.phase} at {pick.station_id} {pick.channel.channel}".rstrip(),
        clock_time(pick.time, 3, date=True) + uncertainty,
        joined(pick.status, None if pick.quality is None else f"quality {pick.quality}", pick.onset, motion),
        joined(pick.method, pick.author),
        _shift_text(pick),
        _fit_text(pick, assessment),
        _use_text(pick),
        f"{WARNING_SIGN} Probably wrong: {warning.reason}" if warning else "",
    )
    return "\n".join(line for line in lines if line)


def station_warning(session: Session) -> str:
    """What is amiss with the selected pick, or else the first thing that is at the selected station."""
    assessment = session.assessment
    picks = session.picks_at(session.station) if session.station else []
    for pick in sorted(picks, key=lambda pick: pick.id != session.pick_id):
        if warning := assessment.warnings.get(pick.id):
            return f"{WARNING_SIGN} {pick.phase}: {warning.reason}"
    return next((f"{SUGGESTION_SIGN} {one.reason}" for one in assessment.missed if one.station == session.station), "")
