"""A run of NonLinLoc 7: Vel2Grid, Grid2Time for P and for S, and NLLoc's oct-tree search."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisviewer.formats.picks.nonlinloc import id_line, observation_line, observation_words
from seisviewer.formats.picks.nonlinloc_hypocentres import hypocentres
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.runs.manifest import Frame
from seisviewer.formats.runs.program import Program, ProgramFiles, Solution, labelled_picks
from seisviewer.formats.runs.readings import MIN_READINGS, Limits, Locatable, RunInput
from seisviewer.formats.text import printable
from seisviewer.model.times import to_datetime

# The search reaches this share of the network's width beyond the stations and the starting origins.
_MARGIN_SHARE = 0.25
# It goes this much deeper than the deepest origin; and as deep as the network is wide, up to the base of a thick crust.
_DEEPER, _CRUST_KM = 1.5, 50.0
# About the size of one travel-time grid, which NLLoc reads anew for every reading.
_TIME_NODES = 300_000
# NonLinLoc's projection differs from ours by less than this.
_RANGE_SLACK = 1.05
_FIRST_CELLS, _SEARCH_NODES, _GRID_NODES = 2000, 30_000, 101
# A cone that touches the equator is a cylinder, and one at a pole a plane: Lambert's formulas fail for both.
_LAMBERT_LATITUDES, _PARALLELS_APART = (0.5, 80.0), 0.5
# An error of the model, as a share of the travel time and at least and at most in seconds.
_MODEL_ERROR = "0.01 0.01 2.0"
_NO_ABSOLUTE_TIME = "*"


class _Volume(NamedTuple):
    """To search, in km east, north and down, and the spacing and extent of the travel-time grids that cover it."""

    corner: tuple[float, float, float]
    size: tuple[float, float, float]
    step_km: float
    range_km: float
    bottom_km: float


def _write(run: RunInput) -> ProgramFiles:
    common = ["CONTROL 1 54321", _transform(run)]
    volume, notes = _volume(run), []
    lines = {
        "nlloc.in": [
            *common,
            *("", "# Vel2Grid", *_model_statements(run, volume)),
            *("", "# Grid2Time", *_time_statements("P")),
            *("", "# NLLoc", *_search_statements(volume)),
        ],
        "s_times.in": [*common, "", "# Grid2Time makes one wave's times in a run.", *_time_statements("S")],
        "stations.in": [
            f"GTSRCE {label} LATLON {site.place.latitude:.6f} {site.place.longitude:.6f} 0.0 "
            f"{site.place.elevation_m / 1000:.4f}"
            for site, label in run.labels.items()
        ],
        "delays.in": [
            "# Station delays in seconds, which NLLoc takes off the observed times.",
            *(
                f"LOCDELAY {label} {wave} 1 {delay_s:.4f}"
                for site, label in run.labels.items()
                for wave, delay_s in (("P", site.p_delay_s), ("S", site.s_delay_s))
                if delay_s
            ),
        ],
        "picks.obs": [line for event in run.events for line in _observations(event, run)],
    }
    if fixed := sum(event.start.fixed_depth for event in run.events):
        notes.append(f"{counted(fixed, 'fixed depth')} set free: NonLinLoc searches one volume for all events")
    if names := [event.event.name for event in run.events if _spans_new_year(event)]:
        notes.append(f"NLLoc will skip {', '.join(names)}: it cannot take picks on both sides of a new year")
    return ProgramFiles(lines, [(printable(event.event.name),) for event in run.events], notes)


def _transform(run: RunInput) -> str:
    latitude, origin = run.centre.latitude, f"WGS-84 {run.centre.latitude:.6f} {run.centre.longitude:.6f}"
    if abs(latitude) > _LAMBERT_LATITUDES[1]:
        return f"TRANS AZIMUTHAL_EQUIDIST {origin} 0.0"
    middle = math.copysign(max(abs(latitude), _LAMBERT_LATITUDES[0]), latitude)
    return f"TRANS LAMBERT {origin} {middle - _PARALLELS_APART / 2:.3f} {middle + _PARALLELS_APART / 2:.3f} 0.0"


def _volume(run: RunInput) -> _Volume:
    places = np.array(run.centre.to_km(*np.array(run.places).T))
    width_km = float(np.ptp(places, axis=1).max())
    low, high = places.min(axis=1) - _MARGIN_SHARE * width_km, places.max(axis=1) + _MARGIN_SHARE * width_km
    depths = [*(-site.place.elevation_m / 1000 for site in run.labels), *(event.place[2] for event in run.events)]
    top_km = min(depths)
    thickness_km = max(_DEEPER * (max(depths) - top_km), min(width_km, _CRUST_KM))
    east_km, north_km = (high - low).tolist()
    range_km = _RANGE_SLACK * math.hypot(east_km, north_km)
    # Head waves run along layers below the volume, but none from deeper than half the distance comes first.
    refractors = [layer.top_km for layer in run.model.layers if layer.top_km < top_km + range_km / 2]
    bottom_km = max([top_km + thickness_km, *refractors])
    step_km = _round_step(math.sqrt(range_km * (bottom_km - top_km) / _TIME_NODES))
    return _Volume((low[0], low[1], top_km), (east_km, north_km, thickness_km), step_km, range_km, bottom_km)


def _round_step(least: float) -> float:
    """One that the tops of layers are likely to be multiples of."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step for factor in (1, 2, 2.5, 5, 10) if (step := factor * decade) >= least)


def _model_statements(run: RunInput, volume: _Volume) -> Iterator[str]:
    step = volume.step_km
    first, last = math.floor(volume.corner[2] / step) - 2, math.ceil(volume.bottom_km / step) + 2
    nodes = f"2 {math.ceil(volume.range_km / step) + 2} {last - first + 1}"
    yield from ("VGOUT model/layer", "VGTYPE P", "VGTYPE S")
    yield f"VGGRID {nodes} 0.0 0.0 {first * step:.6f} {step:g} {step:g} {step:g} SLOW_LEN"
    yield "# top km, Vp, gradient, Vs, gradient, density (not used), gradient. The first layer has no top."
    for layer in run.model.layers:
        yield f"LAYER {layer.top_km:.4f} {layer.vp:.4f} 0.0 {layer.vs:.4f} 0.0 2.7 0.0"


def _time_statements(wave: str) -> list[str]:
    return [
        f"GTFILES model/layer time/layer {wave}",
        "GTMODE GRID2D ANGLES_YES",
        "INCLUDE stations.in",
        "GT_PLFD 1.0e-3 0",
    ]


def _search_statements(volume: _Volume) -> list[str]:
    cell_km = (math.prod(volume.size) / _FIRST_CELLS) ** (1 / 3)
    cells = " ".join(str(max(round(side / cell_km), 2)) for side in volume.size)
    corner = " ".join(f"{km:.4f}" for km in volume.corner)
    spacing = " ".join(f"{side / (_GRID_NODES - 1):.7f}" for side in volume.size)
    return [
        "LOCSIG SeisViewer",
        "LOCFILES picks.obs NLLOC_OBS time/layer loc/events",
        "LOCHYPOUT SAVE_NLLOC_ALL NLL_FORMAT_VER_2 FILENAME_DEC_SEC",
        f"LOCSEARCH OCT {cells} {volume.step_km / 50:g} {_SEARCH_NODES} 1000 0 1",
        f"LOCGRID {f'{_GRID_NODES} ' * 3}{corner} {spacing} PROB_DENSITY SAVE",
        "# A negative Vp/Vs makes NLLoc read the S times, so each layer has its own ratio.",
        f"LOCMETH EDT_OT_WT 9999.0 {MIN_READINGS} -1 -1 -1.0 -1 -1.0 1",
        "LOCGAU 0.05 0.0",
        f"LOCGAU2 {_MODEL_ERROR}",
        "LOCPHASEID P P",
        "LOCPHASEID S S",
        "LOCQUAL2ERR 0.03 0.06 0.12 0.25 99999.9",
        "LOCANGLES ANGLES_YES 5",
        "INCLUDE delays.in",
    ]


def _observations(event: Locatable, run: RunInput) -> Iterator[str]:
    yield id_line(event.event.name)
    for pick in labelled_picks(event, run):
        # The uncertainty already stands for its quality or imported weight.
        plain = replace(pick.with_time_correction(0.0), quality=None, weight=None)
        label, instrument, *rest = observation_words(plain, pick.channel.station)
        yield observation_line([label, _NO_ABSOLUTE_TIME if pick.s_minus_p_only else instrument, *rest])
    yield ""


def _spans_new_year(event: Locatable) -> bool:
    return len({to_datetime(reading.pick.corrected_time).year for reading in event.readings}) > 1


def _read(path: Path, frame: Frame, report: FileReport) -> Iterator[Solution]:
    for line, event, rejected in hypocentres(path, report):
        if rejected:
            report.skip(line, f"NonLinLoc rejected its location of {event.name}, as at the edge of the search volume")
        elif event.origin:
            yield Solution([event.name], replace(event.origin, arrivals=()))


NONLINLOC_RUN = Program(
    "NonLinLoc",
    Limits(label_width=20, refuses=lambda pick: ""),
    _write,
    _read,
    commands=("Vel2Grid nlloc.in", "Grid2Time nlloc.in", "Grid2Time s_times.in", "NLLoc nlloc.in"),
    advice=(
        "It needs a NonLinLoc from after August 2019, which repeats each event's PUBLIC_ID in its output. "
        "LOCGRID in nlloc.in is the volume that is searched; if you widen it, widen VGGRID too."
    ),
    results=("loc/*.sum.grid0.loc.hyp", "loc/*.grid0.loc.hyp", "loc/last.hyp"),
    inputs=("nlloc.in", "s_times.in", "stations.in", "delays.in", "picks.obs"),
    outputs=("model/layer.*", "time/layer.*", "loc/events*", "loc/last.*"),
    subfolders=("model", "time", "loc"),
)
