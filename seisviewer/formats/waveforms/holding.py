"""Which channels and times a waveform file holds, by which it can be known again in another place."""

from collections.abc import Sequence
from typing import NamedTuple

from seisviewer.formats.waveforms.blocks import Block
from seisviewer.model.times import Span


class Holding(NamedTuple):
    """`channels` are such as `CI.CLC HHZ`. Location codes are left out, since one may depend on the other files."""

    channels: tuple[str, ...]
    span: Span


def holding_of(blocks: Sequence[Block]) -> Holding:
    channels = {f"{channel.station_id} {channel.channel}" for channel in {block.channel for block in blocks}}
    last = max(blocks, key=lambda block: block.start)
    return Holding(tuple(sorted(channels)), Span(min(block.start for block in blocks), last.span.end))
