"""The local magnitude scale: what an amplitude at a distance is worth."""

import math
from dataclasses import dataclass, replace

from seisviewer.model.parameters import parameter

_BY_HAND = "set by hand"


@dataclass(frozen=True, slots=True)
class MagnitudeScale:
    """ML = amplitude_factor · log₁₀ A + spreading · log₁₀(r / 100) + attenuation · (r − 100) + constant.

    A is in mm, and r hypocentral in km. `source` is the name of the file that it came from, if it did.
    """

    spreading: float = parameter(1.11, "Spreading", "Multiplies log₁₀(r / 100 km).", high=5)
    attenuation: float = parameter(0.00189, "Attenuation", "Multiplies r − 100 km.", unit="1/km", low=-0.1, high=0.1)
    constant: float = parameter(3.0, "Constant", "The magnitude of 1 mm at 100 km.", low=-10, high=10)
    amplitude_factor: float = parameter(1.0, "Amplitude factor", "Multiplies log₁₀ A; 1 by definition.", high=5)
    source: str = ""

    def correction(self, hypocentral_km: float) -> float:
        """The magnitude of 1 mm."""
        km = max(hypocentral_km, 0.01)
        return self.spreading * math.log10(km / 100) + self.attenuation * (km - 100) + self.constant

    def magnitude(self, millimetres: float, hypocentral_km: float) -> float:
        return self.amplitude_factor * math.log10(millimetres) + self.correction(hypocentral_km)

    @property
    def name(self) -> str:
        return self.source or ("Hutton and Boore (1987)" if self == HUTTON_BOORE else _BY_HAND)

    def set_by_hand(self) -> "MagnitudeScale":
        return replace(self, source=_BY_HAND)

    def giving_way_to(self, from_file: "MagnitudeScale | None") -> "MagnitudeScale":
        """The scale that came with some stations, if any did, unless the analyst set this one."""
        return self if from_file is None or self.name == _BY_HAND else from_file


HUTTON_BOORE = MagnitudeScale()
