"""What the focal mechanism panel says."""

from collections.abc import Sequence

from seisviewer.formats.picks.format import IMPORTED
from seisviewer.model.event import OWN_METHOD
from seisviewer.model.mechanism import Mechanism
from seisviewer.pipeline.wording import axis_text, azimuth_text, plane_text
from seisviewer.source.mechanism.double_couple import kagan_angle_deg, principal_axes
from seisviewer.source.mechanism.first_motion import FirstMotion
from seisviewer.source.mechanism.solver import FocalSolution

EXPLANATION = """Planes are strike/dip/rake, and axes trend/plunge. First motions cannot tell which plane is the fault.
±: the RMS rotation (Kagan angle) from this mechanism to the acceptable ones, which are grey.
Quality runs from A (best) to D.
Misfit: the weighted share of first motions that disagree.
Probability: the share of the acceptable mechanisms, weighted by their fit, within 45° of this one.
STDR: the station distribution ratio, which is low if the rays crowd the nodal planes."""


def headline(solution: FocalSolution) -> str:
    if not solution.mechanisms:
        return "No solution"
    return f"Quality {solution.mechanisms[0].quality}, ± {solution.mechanisms[0].uncertainty_deg:.0f}°"


def details(solution: FocalSolution, filed: Sequence[Mechanism], withheld: str) -> list[tuple[str, bool]]:
    """Lines, the most needed first, and whether each is a warning."""
    if not solution.mechanisms:
        return [(_sentence(solution.reason), False), *((_filed_text(one, None), False) for one in filed)]
    preferred, *others = solution.mechanisms
    axes, left_out = principal_axes(preferred.plane), sum(bool(one.left_out) for one in solution.first_motions)
    warnings = [*solution.doubts, *([f"not exported or mapped: {withheld}"] if withheld else [])]
    figures = [
        *(f"{name} axis {axis_text(axis.trend, axis.plunge)}" for name, axis in (("P", axes.p), ("T", axes.t))),
        f"{preferred.polarity_count} first motions" + (f", and {left_out} left out" if left_out else ""),
        f"Misfit {preferred.misfit:.0%}",
        f"Probability {preferred.probability:.0%}",
        f"STDR {preferred.station_distribution_ratio:.2f}",
        *(f"Dashed: {plane_text(one.plane)}, quality {one.quality}, {one.probability:.0%}" for one in others),
        *(_filed_text(one, preferred) for one in filed),
    ]
    return [
        *((f"Plane {plane_text(plane)}", False) for plane in (preferred.plane, preferred.plane.auxiliary)),
        *((_sentence(warning), True) for warning in warnings),
        *((figure, False) for figure in figures),
    ]


def first_motion_text(motion: FirstMotion, disagrees: bool) -> str:
    weight = "" if motion.weight == 1 else f"Doubtful: weight {motion.weight:g}"
    lines = (
        f"{motion.station}: {'up (compression)' if motion.is_up else 'down (dilatation)'}",
        ray_text(motion.azimuth_deg or 0, motion.takeoff_deg or 0),
        f"Left out: {motion.left_out}" if motion.left_out else weight,
        "Disagrees with the solution" if disagrees else "",
    )
    return "\n".join(filter(None, lines))


def ray_text(azimuth_deg: float, takeoff_deg: float) -> str:
    text = f"Azimuth {azimuth_text(azimuth_deg)}, take-off {takeoff_deg:.0f}° from straight down"
    return f"{text}\nIt leaves upwards, so it is plotted opposite" if takeoff_deg > 90 else text


def _filed_text(filed: Mechanism, own: Mechanism | None) -> str:
    source = "imported" if filed.method in ("", IMPORTED, OWN_METHOD) else f"imported ({filed.method})"
    quality = f", quality {filed.quality}" if filed.quality else ""
    apart = f", {kagan_angle_deg(filed.plane, own.plane):.0f}° from this" if own else ""
    return f"Dotted, {source}: {plane_text(filed.plane)}{quality}{apart}"


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."
