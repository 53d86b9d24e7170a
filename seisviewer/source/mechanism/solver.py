"""From first motions to graded focal mechanisms, in the manner of HASH (Hardebeck and Shearer, 2002)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seisviewer.location.geodesy import azimuthal_gap
from seisviewer.model.event import OWN_METHOD
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.motion import Floats
from seisviewer.source.mechanism.double_couple import frame_of, p_radiation, plane_of, ray_directions
from seisviewer.source.mechanism.family import clusters, normal_deviates, scatter_deg, search
from seisviewer.source.mechanism.first_motion import FirstMotion, without_needless_far

FEWEST_FIRST_MOTIONS = 8
# HASH gives no solution if the rays on the lower hemisphere leave a wider gap. But the family already spreads into a
# gap, and sparse networks nearly always have one, so here it only costs the best two grades a step.
_WIDEST_AZIMUTHAL_GAP_DEG, _WIDEST_TAKEOFF_GAP_DEG = 90.0, 60.0
_WITH_GAP = {"A": "B", "B": "C"}
_POOR = "D"
# A solution that stands for less of the family is over 45° wrong about half the time.
_LEAST_PROBABILITY = 0.4


class _Grade(NamedTuple):
    letter: str
    least_probability: float
    most_uncertainty_deg: float
    most_misfit: float
    least_distribution_ratio: float


_GRADES = (_Grade("A", 0.8, 25, 0.15, 0.5), _Grade("B", 0.6, 35, 0.2, 0.4), _Grade("C", 0.5, 45, 0.3, 0.3))


@dataclass(frozen=True, slots=True, eq=False)
class FocalSolution:
    """`mechanisms` has the preferred one first. If it is empty, `reason` says why.

    `family` holds the frames of the acceptable mechanisms; its first so many are an even sample of it. `doubts` are
    what the figures alone would not tell.
    """

    first_motions: tuple[FirstMotion, ...] = ()
    mechanisms: tuple[Mechanism, ...] = ()
    family: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))
    reason: str = ""
    doubts: tuple[str, ...] = ()

    def disagreements(self) -> list[bool]:
        """For each first motion, whether it counts and the preferred mechanism has the other sign."""
        if not self.mechanisms:
            return [False] * len(self.first_motions)
        angles = np.array([(one.azimuth_deg or 0, one.takeoff_deg or 0) for one in self.first_motions])
        ups = (p_radiation(frame_of(self.mechanisms[0].plane), ray_directions(*angles.T)) > 0).tolist()
        return [not one.left_out and one.is_up != up for one, up in zip(self.first_motions, ups, strict=True)]


def solve(first_motions: Sequence[FirstMotion], shifts_deg: Floats | None = None) -> FocalSolution:
    """`shifts_deg` is what the hypocentre's errors add to the azimuth and take-off, by trial and by first motion."""
    motions = without_needless_far(first_motions)
    # In an order of their own, so that the file's order does not decide which ray gets which random error.
    used = sorted((at for at, one in enumerate(motions) if not one.left_out), key=lambda at: _ray_order(motions[at]))
    if len(used) < FEWEST_FIRST_MOTIONS:
        return FocalSolution(motions, reason=_too_few(motions, len(used)))
    chosen = [motions[at] for at in used]
    angles = np.array([(one.azimuth_deg, one.takeoff_deg) for one in chosen])
    errors = np.array([(one.azimuth_error_deg, one.takeoff_error_deg) for one in chosen])
    is_up, weights = np.array([one.is_up for one in chosen]), np.array([one.weight for one in chosen])
    trials = angles + errors * normal_deviates(len(used), 2) + (0 if shifts_deg is None else shifts_deg[:, used])
    rays = ray_directions(trials[..., 0], trials[..., 1])
    family, by_fit = search(rays, is_up, weights)
    found, gaps = clusters(by_fit), _gaps(*angles.T)
    is_ambiguous = len(found) > 1 or len(set(is_up)) == 1
    mechanisms = []
    for centre, share in found:
        radiation = p_radiation(centre, rays[0])
        # As in FPFIT, a ray counts for less the nearer it is to a nodal plane.
        strengths = weights * np.sqrt(np.abs(radiation))
        misfit = round(float(strengths[(radiation > 0) != is_up].sum() / strengths.sum()), 2)
        ratio = round(float(strengths.sum() / weights.sum()), 2)
        uncertainty_deg, probability = float(round(scatter_deg(family, centre))), round(share, 2)
        letter = _POOR if is_ambiguous else grade(probability, uncertainty_deg, misfit, ratio)
        mechanisms.append(
            Mechanism(
                _steeper_plane(centre),
                uncertainty_deg,
                _WITH_GAP.get(letter, letter) if gaps else letter,
                method=OWN_METHOD,
                polarity_count=len(used),
                misfit=misfit,
                station_distribution_ratio=ratio,
                probability=probability,
            )
        )
    return FocalSolution(motions, tuple(mechanisms), family, doubts=(*_ambiguities(is_up, mechanisms), *gaps))


def grade(probability: float, uncertainty_deg: float, misfit: float, station_distribution_ratio: float) -> str:
    """HASH's A to D."""
    for each in _GRADES:
        is_tight = probability > each.least_probability and uncertainty_deg <= each.most_uncertainty_deg
        if is_tight and misfit <= each.most_misfit and station_distribution_ratio >= each.least_distribution_ratio:
            return each.letter
    return _POOR


def is_unconstrained(preferred: Mechanism) -> bool:
    return (preferred.probability or 0) < _LEAST_PROBABILITY


def _ray_order(motion: FirstMotion) -> tuple[float, float, bool]:
    return (motion.azimuth_deg or 0) % 360, motion.takeoff_deg or 0, motion.is_up


def _too_few(motions: Sequence[FirstMotion], usable: int) -> str:
    reason = f"needs {FEWEST_FIRST_MOTIONS} P first motions; has {usable}"
    if causes := [one.left_out for one in motions if one.left_out]:
        commonest = max(causes, key=causes.count)
        reason += f" ({len(causes)} left out{'' if len(set(causes)) == 1 else ', such as'}: {commonest})"
    return reason


def _gaps(azimuths: Floats, takeoffs: Floats) -> list[str]:
    """A doubt, if either is too wide."""
    around = azimuthal_gap((azimuths + 180 * (takeoffs > 90)) % 360)
    across = np.diff(np.sort([0, *np.minimum(takeoffs, 180 - takeoffs), 90])).max()
    gaps = (("azimuth", around, _WIDEST_AZIMUTHAL_GAP_DEG), ("take-off angle", across, _WIDEST_TAKEOFF_GAP_DEG))
    wide = [f"{gap:.0f}° in {name}" for name, gap, widest in gaps if round(gap) > widest]
    return [f"the rays leave a gap of {' and '.join(wide)}"] if wide else []


def _ambiguities(is_up: NDArray[np.bool_], mechanisms: Sequence[Mechanism]) -> list[str]:
    doubts = [f"{len(mechanisms)} different solutions fit"] if mechanisms[1:] else []
    if is_unconstrained(mechanisms[0]):
        doubts = ["unconstrained: mechanisms far from this one fit about as well"]
    if all(is_up) or not any(is_up):
        way, source = ("up", "an explosion") if is_up[0] else ("down", "a collapse")
        doubts.append(f"every first motion is {way}, as from {source}")
    return doubts


def _steeper_plane(frame: Floats) -> NodalPlane:
    """In whole degrees. First motions cannot tell which of the two is the fault."""
    plane = plane_of(frame)
    strike, dip, rake = (float(round(angle)) for angle in max(plane, plane.auxiliary, key=lambda each: each.dip))
    return NodalPlane(strike % 360, dip, rake)
