"""The catalogue in words."""

from seisviewer.formats.report import counted
from seisviewer.gui.state.listing import Listing
from seisviewer.model.event import EventState
from seisviewer.model.times import clock_time
from seisviewer.pipeline.wording import decimal_text, joined, plane_in_words, with_error
from seisviewer.review.summary import Summary


def event_tip(summary: Summary) -> str:
    magnitudes = zip(summary.magnitude_kinds, summary.magnitude_values, strict=True)
    depth = summary.depth_km is not None and f"{with_error(summary.depth_km, summary.depth_error_km, 1)} km deep"
    lines = (
        joined(summary.name, summary.time is not None and f"{clock_time(summary.time, 1, date=True)} UTC"),
        joined(
            *(f"{kind} {decimal_text(value, 1)}" for kind, value in magnitudes),
            depth and (depth if summary.depth_resolved else f"{depth} (unresolved)"),
        ),
        summary.mechanism
        and joined(
            plane_in_words(*summary.mechanism),
            summary.mechanism_quality and f"quality {summary.mechanism_quality}",
        ),
        joined(summary.state, summary.kind, summary.picks and f"{summary.reviewed} of {summary.picks} picks reviewed"),
        summary.warnings and f"⚠ {', '.join(summary.warnings)}",
        summary.comment[:300],
    )
    return "\n".join(str(line) for line in lines if line)


def count_text(listing: Listing, selected: int) -> str:
    (listed, unknown), total = listing.filtered, len(listing.every)
    by_state = {state: int(listed.in_state(state).sum()) for state in (EventState.CONFIRMED, EventState.FALSE)}
    return joined(
        counted(total, "event") if len(listed) == total else f"{len(listed):,} of {counted(total, 'event')}",
        selected and f"{selected:,} selected",
        *(f"{count:,} {state}" for state, count in by_state.items() if count),
        unknown and f"{unknown:,} hidden for lack of a value",
    )
