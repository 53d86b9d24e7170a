"""How closely an onset is timed by a picker that does not say."""

from seisviewer.picking.candidate import LOCAL_RESOLUTION_S
from seisviewer.picking.method import Preset

# Onsets blur with distance, as their frequencies fall.
RESOLUTION_S = {Preset.LOCAL: LOCAL_RESOLUTION_S, Preset.REGIONAL: 0.16, Preset.TELESEISMIC: 1.0}
