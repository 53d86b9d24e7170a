"""The distance correction of the local magnitude scale."""

import math
from dataclasses import dataclass

from seisviewer.model.parameters import parameter


@dataclass(frozen=True, slots=True)
class MagnitudeScale:
    """ML = log₁₀ A + spreading · log₁₀(r / 100) + attenuation · (r − 100) + constant; A in mm, r hypocentral in km."""

    spreading: float = parameter(1.11, "Spreading", "Multiplies log₁₀(r / 100 km).", high=5)
    attenuation: float = parameter(0.00189, "Attenuation", "Multiplies r − 100 km.", unit="1/km", low=-0.1, high=0.1)
    constant: float = parameter(3.0, "Constant", "The magnitude of 1 mm at 100 km.", low=-10, high=10)

    def correction(self, hypocentral_km: float) -> float:
        """What is added to log₁₀ A."""
        km = max(hypocentral_km, 0.01)
        return self.spreading * math.log10(km / 100) + self.attenuation * (km - 100) + self.constant


HUTTON_BOORE = MagnitudeScale()
