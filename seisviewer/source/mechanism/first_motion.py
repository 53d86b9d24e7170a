"""A P first motion, placed on the focal sphere."""

from collections.abc import Sequence
from typing import NamedTuple

# An emergent or otherwise doubtful first motion counts for this much of a clear one.
DOUBTFUL_WEIGHT = 0.5
# Farther rays are near the crossover to Pn, or are Pn and faint. They are used only where nearer ones are few.
NEAR_KM, ENOUGH_NEAR = 120.0, 20


class FirstMotion(NamedTuple):
    """The azimuth is from the epicentre, and the take-off angle from straight down. Both are None if unknown.

    `weight` is 1 for a clear reading. `left_out` says why it does not count. The errors are standard deviations,
    and by default allow for what a layered model leaves out.
    """

    station: str
    is_up: bool
    azimuth_deg: float | None
    takeoff_deg: float | None
    distance_km: float | None = None
    weight: float = 1.0
    left_out: str = ""
    pick_id: str = ""
    azimuth_error_deg: float = 2.0
    takeoff_error_deg: float = 10.0

    @property
    def weight_code(self) -> int:
        """As in a phase file: 0 if it is clear, 1 if doubtful, and 4 if left out."""
        return 4 if self.left_out else int(self.weight < (1 + DOUBTFUL_WEIGHT) / 2)


def without_needless_far(motions: Sequence[FirstMotion]) -> tuple[FirstMotion, ...]:
    """The same, but with the far ones marked as left out if enough are near."""
    far = {one for one in motions if not one.left_out and (one.distance_km or 0) > NEAR_KM}
    if sum(not one.left_out and one not in far for one in motions) < ENOUGH_NEAR:
        return tuple(motions)
    reason = f"beyond {NEAR_KM:g} km, and enough are nearer"
    return tuple(one._replace(left_out=reason) if one in far else one for one in motions)
