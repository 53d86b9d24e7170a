"""From a chain of response stages to one set of poles and zeros for ground displacement."""

import cmath
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from seisviewer.model.station import Response

_METRES = {"M": 1.0, "CM": 1e-2, "MM": 1e-3, "UM": 1e-6, "NM": 1e-9}
# In rad/s. Smaller roots lie below the band in which first motions are read.
_ABOVE_THE_CORNER = 2 * math.pi
_UNIT = re.compile(r"([CMUN]?M)(/S)?(/S|\*\*2|\^2|2|²)?")


class AnalogueStage(NamedTuple):
    """`in_hertz` is True where the roots are in Hz rather than rad/s."""

    poles: Sequence[complex]
    zeros: Sequence[complex]
    normalization: float
    in_hertz: bool


def laplace_in_hertz(transfer_function_type: str) -> bool | None:
    """None for a digital filter."""
    kind = transfer_function_type.upper()
    return "HERTZ" in kind if "LAPLACE" in kind else None


def signed_sensitivity(overall: float, stage_gains: Sequence[float | None]) -> float:
    """Many writers state only the size of the overall sensitivity, and leave its sign to the stages."""
    return -abs(overall) if sum((gain or 0) < 0 for gain in stage_gains) % 2 else overall


def displacement_response(
    stages: Sequence[AnalogueStage], sensitivity: float | None, frequency_hz: float | None, input_unit: str
) -> Response | None:
    """Scaled to give `sensitivity` counts per `input_unit` at `frequency_hz`. None unless that unit is ground motion.

    Digital stages are flat below their corner near the Nyquist frequency, so they count only in the sensitivity.
    """
    unit = _UNIT.fullmatch(re.sub(r"[ ()]", "", input_unit.upper().replace("SEC", "S")))
    if not unit or not sensitivity:
        return None
    poles: list[complex] = []
    zeros: list[complex] = []
    normalization = 1.0
    for stage in stages:
        scale = 2 * math.pi if stage.in_hertz else 1.0
        poles += [pole * scale for pole in stage.poles]
        zeros += [zero * scale for zero in stage.zeros]
        normalization *= (stage.normalization or 1.0) * scale ** max(-99, min(len(stage.poles) - len(stage.zeros), 99))
    # Stated normalization factors are often wrong; the roots themselves say what the factor must be.
    shape = amplitude_at(poles, zeros, frequency_hz) if frequency_hz else 0.0
    factor = math.copysign(1 / shape, normalization) if 0 < shape < math.inf else normalization
    gain = sensitivity * factor / _METRES[unit[1]]
    if not gain or not all(map(cmath.isfinite, [gain, *poles, *zeros])):
        return None
    derivatives = bool(unit[2]) + bool(unit[3])
    # A real root in the right half-plane turns the pass band over, and a negative factor only turns it back.
    turns = sum(root.imag == 0 and root.real > _ABOVE_THE_CORNER for root in (*poles, *zeros)) % 2
    is_reversed = sensitivity < 0 and factor < 0 if turns else gain < 0
    return Response(tuple(poles), (*zeros, *[0j] * derivatives), -gain if is_reversed else gain, is_reversed)


def amplitude_at(poles: Sequence[complex], zeros: Sequence[complex], frequency_hz: float) -> float:
    """|Π(s − zero) / Π(s − pole)|."""
    s = 2j * math.pi * frequency_hz
    above, below = (math.prod(math.hypot((s - r).real, (s - r).imag) for r in roots) for roots in (zeros, poles))
    return above / below if below else math.inf
