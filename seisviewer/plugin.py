"""What a third-party picker is made of. It registers a `Method` under the entry-point group `seisviewer.pickers`."""

from seisviewer.model.motion import Motion
from seisviewer.model.parameters import parameter
from seisviewer.picking.candidate import Candidate
from seisviewer.picking.method import Curve, Method, Preset, Result, Variant
from seisviewer.picking.onset import describe_onset

__all__ = ["Candidate", "Curve", "Method", "Motion", "Preset", "Result", "Variant", "describe_onset", "parameter"]
