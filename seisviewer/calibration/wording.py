"""Corrections, and what learning did, in words."""

from seisviewer.calibration.faults.checks import StationChecks
from seisviewer.calibration.learning import Calibration
from seisviewer.formats.report import counted
from seisviewer.formats.stations.sites import ALWAYS
from seisviewer.model.corrections import ChannelFix, ClockFix, Corrections, Term
from seisviewer.model.times import clock_time


def term_cells(kind: str, term: Term | None) -> tuple[str, str, str]:
    """Its value, number of events and scatter."""
    if term is None:
        return "", "", ""
    decimals = 2 if kind == "ML" else 3
    scatter = "" if term.scatter is None else f"{term.scatter:.{decimals}f}"
    return f"{term.value:+z.{decimals}f}", "edited" if term.edited else str(term.count), scatter


def fix_text(fix: ClockFix | ChannelFix) -> str:
    if isinstance(fix, ClockFix):
        words = [f"clock {fix.correction_s:+g} s"]
    else:
        words = [".".join(filter(None, (fix.location, fix.channel)))]
        words += ["reversed"] * fix.is_reversed + [f"turned {fix.rotation_deg:+g}°"] * bool(fix.rotation_deg)
    ends = zip(("from", "until"), fix.epoch or ALWAYS, ALWAYS, strict=True)
    return " ".join([*words, *(f"{word} {clock_time(at, 0, date=True)}" for word, at, never in ends if at != never)])


def learnt_text(calibration: Calibration) -> str:
    count, held = len(calibration.sources), sum(source.held for source in calibration.sources)
    origins = ("mean depth held", f"{held:,} with a catalogue's origin held", "catalogue origins held")
    before_s, after_s = calibration.delays.medians_s
    return (
        f"Learnt from {counted(count, 'event')} ({origins[(held > 0) + (held == count)]}); "
        f"their median |residual| went from {before_s:.3f} to {after_s:.3f} s. {regions_text(calibration.corrections)}"
    ).strip()


def checked_text(checks: StationChecks) -> str:
    return (
        f"Enough data to check, of {counted(checks.stations, 'station')}: clock {checks.clocks}, "
        f"polarity {checks.polarities}, orientation {checks.orientations}."
    )


def regions_text(corrections: Corrections) -> str:
    radii = [region.radius_km for one in corrections.stations for term in one.terms.values() for region in term.regions]
    return f"Delays vary with the source region, over {min(radii):g} km." if radii else ""


def summary_text(corrections: Corrections) -> str:
    terms = [term for one in corrections.stations for term in one.terms.values()]
    fixes = sum(len(one.fixes) for one in corrections.stations)
    edited, off = sum(term.edited for term in terms), sum(one.off for one in corrections.stations)
    parts = (
        f"{counted(len(terms), 'term')} at {counted(len(corrections.stations), 'station')}",
        edited and f"{edited:,} edited",
        fixes and f"{fixes:,} {'fix' if fixes == 1 else 'fixes'}",
        "all off" if corrections.off else off and f"{off:,} off",
    )
    return ", ".join(part for part in parts if part)
