"""Focal mechanisms: an event's focal sphere, and the beach balls of a map."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, Polygon

from seisviewer.model.event import OWN_METHOD, Event
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.pick import Status
from seisviewer.pipeline.mechanism import focal_solution, why_withheld
from seisviewer.pipeline.wording import axis_text, plane_text
from seisviewer.report.canvas import ACCENT, ALERT, RULE, TEXT, TRACE, Canvas, Margins, label_points
from seisviewer.report.document import Block, Heading, Paragraph, Plot, Plots, Row, Table, Tone, sentences
from seisviewer.report.reported_event import ReportedEvent
from seisviewer.source.mechanism.double_couple import principal_axes
from seisviewer.source.mechanism.focal_sphere import beach_ball, nodal_lines, project_rays
from seisviewer.source.mechanism.solver import FocalSolution

_TITLE = "Focal mechanism"
_HEIGHT_MM = 62.0
_COMPRESSION = "#c4d9f2"
_FAMILY_DRAWN, _COARSE_DEG = 25, 10.0
TITLES = ("Source", "Plane 1", "Plane 2", "P axis", "T axis", "±", "Quality", "First motions", "Misfit")
KEY = (
    "Planes are strike/dip/rake and axes trend/plunge, in degrees. First motions cannot tell which plane is the fault. "
    "Quality runs from A (best) to D"
)


def mechanism_blocks(reported: ReportedEvent) -> Iterator[Block]:
    event, solution = reported.event, focal_solution(reported.event, reported.setup)
    imported = [each for each in event.mechanisms if each.method != OWN_METHOD or not solution.mechanisms]
    reason = solution.reason and f"none from SeisViewer: {solution.reason}"
    if not (every := [*imported, *solution.mechanisms]):
        yield Heading(_TITLE)
        yield Paragraph(sentences(f"none: {solution.reason}"), Tone.FAINT)
        return
    used = [each for each in solution.first_motions if not each.left_out]
    caption = sentences(
        "Lower hemisphere, equal area, with the compressional quadrants of the first mechanism below shaded",
        solution.mechanisms and "Grey lines are a sample of the mechanisms that fit",
        used and "Filled circles are first motions up, and hollow ones down",
        any(solution.disagreements()) and "Red ones disagree with SeisViewer's solution",
    )
    yield Plots([Plot(_TITLE, caption, partial(_draw_sphere, every[0].plane, solution), _HEIGHT_MM)])
    yield Table(TITLES, [Row(mechanism_cells(each)) for each in every], TITLES[1:])
    withheld = solution.mechanisms and why_withheld(event, solution)
    doubts = (reason, *solution.doubts, withheld and f"SeisViewer's is left out of catalogues, since {withheld}")
    if caveats := sentences(*doubts, _unreviewed(event, solution)):
        yield Paragraph(caveats, Tone.CAUTION)
    yield Paragraph(sentences(KEY), Tone.FAINT)


def _unreviewed(event: Event, solution: FocalSolution) -> str:
    used = {each.pick_id for each in solution.first_motions if not each.left_out}
    automatic = sum(pick.id in used and pick.status is Status.AUTOMATIC for pick in event.picks)
    return f"{automatic} of the {len(used)} first motions are automatic and unreviewed" * bool(
        automatic and solution.mechanisms
    )


def mechanism_cells(mechanism: Mechanism) -> tuple[str, ...]:
    axes = principal_axes(mechanism.plane)
    return (
        "SeisViewer" if mechanism.method == OWN_METHOD else "Imported",
        *(plane_text(plane) for plane in (mechanism.plane, mechanism.plane.auxiliary)),
        *(axis_text(axis.trend, axis.plunge) for axis in (axes.p, axes.t)),
        "" if mechanism.uncertainty_deg is None else f"{mechanism.uncertainty_deg:.0f}°",
        mechanism.quality,
        str(mechanism.polarity_count or ""),
        "" if mechanism.misfit is None else f"{mechanism.misfit:.0%}",
    )


def draw_ball(axes: Axes, plane: NodalPlane, centre: Sequence[float], radius: float, colour: str) -> None:
    """The axes must have one scale both ways."""
    axes.add_patch(Circle((centre[0], centre[1]), radius, fc="white", ec=TRACE, lw=0.4, zorder=3))
    for outline in beach_ball(plane, _COARSE_DEG if radius != 1 else 3).compressional:
        axes.add_patch(Polygon(np.add(centre, radius * outline), fc=colour, ec=TRACE, lw=0.4, zorder=3))


def _draw_sphere(plane: NodalPlane, solution: FocalSolution, canvas: Canvas) -> None:
    side = canvas.height - 2
    axes = canvas.axes(Margins(left=1, bottom=1, right=canvas.width - side - 1, top=1))
    axes.set(xlim=(-1.12, 1.12), ylim=(-1.12, 1.12))
    axes.set_axis_off()
    draw_ball(axes, plane, (0, 0), 1, _COMPRESSION)
    t, p = solution.family[:_FAMILY_DRAWN, 0], solution.family[:_FAMILY_DRAWN, 1]
    if len(t):
        family = nodal_lines(np.concatenate([t + p, t - p]) / np.sqrt(2), _COARSE_DEG / 2)
        axes.add_collection(LineCollection(list(family), colors=RULE, linewidths=0.25, zorder=3.1))
    ball = beach_ball(plane)
    axes.add_collection(LineCollection(ball.nodal_lines, colors=TEXT, linewidths=0.9, zorder=3.2))
    axes.text(0, 1.02, "N", ha="center", va="bottom")
    for name, (x, y) in (("P", ball.p), ("T", ball.t)):
        axes.text(x, y, name, ha="center", va="center_baseline", weight="bold", size=9, color=ACCENT, zorder=5)
    used = [
        (one, wrong)
        for one, wrong in zip(solution.first_motions, solution.disagreements(), strict=True)
        if not one.left_out
    ]
    if used:
        x, y = project_rays([one.azimuth_deg or 0 for one, _ in used], [one.takeoff_deg or 0 for one, _ in used]).T
        colours = [ALERT if wrong else TEXT for _, wrong in used]
        fills = [colour if one.is_up else "white" for (one, _), colour in zip(used, colours, strict=True)]
        axes.scatter(x, y, 16, fills, edgecolors=colours, linewidths=0.6, zorder=4)
        label_points(
            axes, zip(x, y, (one.station.rpartition(".")[2] for one, _ in used), strict=True), (ball.p, ball.t)
        )
