"""What is wrong with a station, and what would mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from seisviewer.model.codes import StationId
from seisviewer.model.corrections import ChannelFix, ClockFix, Corrections, StationCorrection, Term


@dataclass(frozen=True, slots=True)
class Fault:
    """`text` gives the evidence. Where the data cannot tell the cause, it says so, and there is no fix."""

    station: StationId
    text: str
    clock_fix: ClockFix | None = None
    channel_fixes: tuple[ChannelFix, ...] = ()

    @property
    def has_fix(self) -> bool:
        return bool(self.clock_fix or self.channel_fixes)


def with_fixes(corrections: Corrections, faults: Iterable[Fault]) -> Corrections:
    """Faults are found with the earlier fixes applied, so theirs add to those."""
    for fault in (fault for fault in faults if fault.has_fix):
        one = corrections.find(fault.station) or StationCorrection(fault.station)
        if clock_fix := fault.clock_fix:
            one = replace(one, clock_fixes=_summed((*one.clock_fixes, clock_fix)))
            # Until they are learnt again, its delays hold the same error. Imported ones would never be.
            one = replace(one, p=_if_edited(one.p), s=_if_edited(one.s))
        one = replace(one, channel_fixes=_combined((*one.channel_fixes, *fault.channel_fixes)))
        corrections = corrections.with_station(one)
    return corrections


def _if_edited(term: Term | None) -> Term | None:
    return term if term and term.edited else None


def _summed(fixes: tuple[ClockFix, ...]) -> tuple[ClockFix, ...]:
    """One for each epoch."""
    epochs = dict.fromkeys(fix.epoch for fix in fixes)
    return tuple(ClockFix(round(sum(f.correction_s for f in fixes if f.epoch == epoch), 6), epoch) for epoch in epochs)


def _combined(fixes: tuple[ChannelFix, ...]) -> tuple[ChannelFix, ...]:
    """One for each channel and epoch, and none where they cancel."""
    sums: dict[ChannelFix, ChannelFix] = {}
    for fix in fixes:
        blank = ChannelFix(fix.location, fix.channel, epoch=fix.epoch)
        old = sums.get(blank, blank)
        rotation_deg = (old.rotation_deg + fix.rotation_deg + 180) % 360 - 180
        sums[blank] = replace(old, is_reversed=old.is_reversed != fix.is_reversed, rotation_deg=rotation_deg)
    return tuple(fix for blank, fix in sums.items() if fix != blank)
