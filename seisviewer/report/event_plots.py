"""An event's map and Wadati diagram."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse

from seisviewer.formats.report import counted
from seisviewer.location.local_grid import grid_centre
from seisviewer.location.map_projection import great_circle, projected_line, projection_for, teleseism_projection
from seisviewer.location.outlines import CREDIT
from seisviewer.location.wadati import WadatiPoint
from seisviewer.model.codes import StationId
from seisviewer.model.event import Origin
from seisviewer.model.pick import Status
from seisviewer.model.times import SECOND, clock_time, seconds
from seisviewer.pipeline.wording import NO_DISTANT_WADATI, with_error
from seisviewer.report.base_map import BaseMap
from seisviewer.report.canvas import ACCENT, ALERT, FAINT, TRACE, Canvas, Margins, label_points
from seisviewer.report.document import Plot, sentences
from seisviewer.report.reported_event import ReportedEvent

_HEIGHT_MM = 70.0
# Without stations, the map reaches far enough to show some coast or border.
_LONE_EPICENTRE_KM = 150.0
_Place = tuple[float, float]


def event_map(reported: ReportedEvent) -> Plot:
    assessment, origin = reported.assessment, reported.event.origin
    places = {id_: at for id_ in reported.stations if (place := assessment.places.get(id_)) and (at := place.position)}
    origin = origin if origin and origin.epicentre else None
    if not (places or origin):
        return Plot("Map", "No map: there is no epicentre, and no station has coordinates.")
    sources = [origin.epicentre, *(rival[:2] for rival in origin.rivals)] if origin else []
    latitudes, longitudes = np.array([*places.values(), *sources]).T
    projection = projection_for(latitudes, longitudes)
    if places and origin and origin.epicentre and BaseMap.holding(projection, latitudes, longitudes, ()).is_worldwide:
        projection = teleseism_projection(origin.epicentre, latitudes[: len(places)], longitudes[: len(places)])
    centre_m = grid_centre(reported.setup.station_list)
    ground = BaseMap.holding(projection, latitudes, longitudes, centre_m)
    ground = ground if places or centre_m else replace(ground, least_reach_km=_LONE_EPICENTRE_KM)
    picked = {pick.station_id for pick in reported.event.picks if assessment.weight(pick) != 0}
    caption = sentences(
        "The star is the epicentre" + (", with its error ellipse" if origin.ellipse else "")
        if origin
        else "The event is not located",
        origin and origin.rivals and "A hollow star is another place that fits",
        places and "Filled triangles are stations with picks in use",
        (unplaced := len(reported.stations) - len(places))
        and f"Not shown, for lack of coordinates: {counted(unplaced, 'station')}",
        "The axes are the local grid's x and y, in m" if centre_m else CREDIT,
    )
    return Plot("Map", caption, partial(_draw_map, ground, places, picked, origin), _HEIGHT_MM)


def _draw_map(
    ground: BaseMap, places: dict[StationId, _Place], picked: set[StationId], origin: Origin | None, canvas: Canvas
) -> None:
    axes, count = ground.draw(canvas), len(places)
    east, north = ground.east[:count], ground.north[:count]
    fills = [TRACE if station in picked else "white" for station in places]
    axes.scatter(east, north, 20, fills, marker="^", edgecolors=TRACE, linewidths=0.5, zorder=3)
    if origin and origin.epicentre:
        for place in places.values() if ground.is_worldwide else ():
            path = projected_line(ground.projection, *great_circle(origin.epicentre, place))
            axes.plot(*path, color=FAINT, linewidth=0.3)
        _draw_sources(axes, ground, origin, count)
    label_points(axes, zip(east, north, (station.station for station in places), strict=True))


def _draw_sources(axes: Axes, ground: BaseMap, origin: Origin, first: int) -> None:
    fills = [ALERT, *["white"] * len(origin.rivals)]
    axes.scatter(
        ground.east[first:], ground.north[first:], 55, fills, marker="*", edgecolors=ALERT, linewidths=0.5, zorder=4
    )
    if ellipse := origin.ellipse:
        centre, sides = (ground.east[first], ground.north[first]), (2 * ellipse.minor_km, 2 * ellipse.major_km)
        axes.add_patch(
            Ellipse(centre, *sides, angle=-ellipse.azimuth_deg, fc=(ALERT, 0.12), ec=ALERT, lw=0.5, zorder=2)
        )


def wadati_diagram(reported: ReportedEvent) -> Plot:
    fit, title = reported.assessment.wadati, "Wadati diagram"
    if reported.assessment.distant:
        return Plot(title, NO_DISTANT_WADATI)
    if not fit.points:
        return Plot(title, "No diagram: no station has both a P and an S pick in use.")
    points = [point for point in fit.points if point.s_minus_p_s > 0] or fit.points
    backwards = ", ".join(point.station.station for point in fit.points if point not in points)
    if fit.vp_vs is None or fit.origin_time is None:
        line = f"No line: {fit.reason}"
    else:
        error = "" if fit.origin_time_error_s is None else f" ± {fit.origin_time_error_s:.2g} s"
        line = f"Vp/Vs {with_error(fit.vp_vs, fit.vp_vs_error, 2)}; the line gives an origin time of "
        line += f"{clock_time(fit.origin_time, reported.time_decimals)}{error} (one standard deviation)"
    caption = sentences(
        line,
        "A point is filled where both picks are accepted",
        any(point.outlier for point in points) and "Red points are left out of the fit",
        backwards and f"Not shown, since S is not after P: {backwards}",
    )
    return Plot(title, caption, partial(_draw_wadati, reported, points), _HEIGHT_MM)


def _draw_wadati(reported: ReportedEvent, points: Sequence[WadatiPoint], canvas: Canvas) -> None:
    fit, axes = reported.assessment.wadati, canvas.axes(Margins())
    accepted = {pick.id for pick in reported.event.picks if pick.status is Status.ACCEPTED}
    zero = min(point.p_time for point in points) // SECOND * SECOND
    x, y = [seconds(point.p_time - zero) for point in points], [point.s_minus_p_s for point in points]
    colours = [ALERT if point.outlier else TRACE for point in points]
    fills = [
        colour if {point.p_pick_id, point.s_pick_id} <= accepted else "white"
        for point, colour in zip(points, colours, strict=True)
    ]
    axes.scatter(x, y, 12, fills, edgecolors=colours, linewidths=0.6, zorder=3)
    axes.margins(0.14)
    ends = np.array(axes.get_xlim())
    axes.set(xlim=ends, ylim=axes.get_ylim(), xlabel=f"P time, s after {clock_time(zero, 0)}", ylabel="S−P, s")
    if fit.vp_vs is not None and (at_zero := fit.line_at(zero)) is not None:
        line, band = at_zero + (fit.vp_vs - 1) * ends, fit.band_s or 0
        axes.fill_between(ends, line - band, line + band, color=ACCENT, alpha=0.12, linewidth=0)
        axes.plot(ends, line, color=ACCENT)
    label_points(axes, zip(x, y, (point.station.station for point in points), strict=True))
