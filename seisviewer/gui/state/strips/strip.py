"""A stretch of one trace, processed and reduced, ready to draw."""

from dataclasses import dataclass

import numpy as np

from seisviewer.gui.state.strips.processing import NOT_ROTATED, Processing, prepare
from seisviewer.gui.state.strips.pyramid import Pyramid, build_pyramid
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.motion import Singles
from seisviewer.model.progress import Progress
from seisviewer.model.record import Waveforms
from seisviewer.model.times import Span, nanoseconds

# Samples are processed this many at a time, and a longer strip keeps only reductions.
MOST_SAMPLES = 1 << 20
_MOST_BINS = 1 << 16
# Such a strip has at least a quarter of that many bins, and a view shows at least a third of it.
MOST_COLUMNS = _MOST_BINS // 13


@dataclass(frozen=True, slots=True, eq=False)
class Strip:
    """`resolution` is the finest detail kept, in nanoseconds; zero with samples. `problem` explains a blank."""

    span: Span
    resolution: int
    pyramids: tuple[Pyramid, ...]
    label: str = ""
    unit: str = ""
    problem: str = ""
    surface_filtered: bool = False

    @property
    def size(self) -> int:
        return 1000 + sum(pyramid.size for pyramid in self.pyramids)

    def serves(self, span: Span, pixel: float) -> bool:
        return self.span.start <= span.start and span.end <= self.span.end and self.resolution <= pixel

    def columns(self, span: Span, width: int) -> tuple[Singles, Singles]:
        """The lowest and highest value in each pixel column; NaN in gaps."""
        low, high = np.full((2, width), np.nan, dtype=np.float32)
        for pyramid in self.pyramids:
            pyramid.fill(span, low, high)
        return low, high


def build_strip(waveforms: Waveforms, processing: Processing, span: Span, rate: float, progress: Progress) -> Strip:
    samples = span.duration_s * rate
    finest_bin = 1 if samples <= MOST_SAMPLES else 4 ** int(np.ceil(np.log(samples / _MOST_BINS) / np.log(4)))
    piece = nanoseconds((MOST_SAMPLES + 1) / rate)
    pyramids: list[Pyramid] = []
    label = unit = ""
    try:
        for start in range(span.start, span.end, piece):
            progress((start - span.start) / (span.end - span.start), "")
            segments, label, unit = prepare(waveforms, processing, Span(start, min(start + piece, span.end)))
            pyramids += (build_pyramid(segment, finest_bin) for segment in segments)
    except SeisViewerError as error:
        return Strip(span, 0, (), processing.nominal_label, problem=str(error))
    resolution = 0 if finest_bin == 1 else nanoseconds(finest_bin / rate)
    surface_filtered = processing.surface_filter is not None and NOT_ROTATED not in label
    return Strip(span, resolution, tuple(pyramids), label, unit, surface_filtered=surface_filtered)
