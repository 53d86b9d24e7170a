"""What the two kinds of guidance share."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from seisviewer.model.codes import StationId
from seisviewer.model.motion import Floats
from seisviewer.picking.choice import StationChoice
from seisviewer.picking.offer import Offer

Offers = Mapping[StationId, Offer]
Choices = dict[StationId, StationChoice]


def closeness(misfit: ArrayLike, tolerance: ArrayLike) -> Floats:
    """Near 1 within the tolerance, a half at it, and falling fast beyond."""
    return 1 / (1 + np.divide(misfit, tolerance) ** 4)
