"""A run of ph2dt and hypoDD 2.1 on catalogue times. Station delays cancel in double differences, so none is given."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median, median_low

from seisviewer.formats.picks.hypodd import event_lines
from seisviewer.formats.picks.hypodd_relocations import read_relocations
from seisviewer.formats.picks.names import integer_ids
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.runs.layers import at_most, below_datum
from seisviewer.formats.runs.manifest import Frame
from seisviewer.formats.runs.program import Program, ProgramFiles, Solution, datum_notes, labelled_picks
from seisviewer.formats.runs.readings import MIN_READINGS, Limits, Locatable, RunInput
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model.arrivals import NO_WEIGHT_QUALITY
from seisviewer.model.errors import SeisViewerError
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Pick

# The array sizes that hypoDD 2.1 is distributed with. This many layers fit its lines of 220 characters.
_MAX_EVENTS, _MAX_STATIONS, _MAX_LAYERS = 6500, 399, 25
# ph2dt's own defaults.
_MAX_SEPARATION_KM, _NEIGHBOURS, _USUAL_LINKS, _MAX_LINKS = 10, 10, 8, 50
# The room that the shallowest event has to rise in.
_HEADROOM_KM = 0.2
# Iterations, the weights of P and S, and the cut-offs for residuals in standard deviations and for separations in km.
_ITERATION_SETS = ((5, 1.0, 0.5, -9, -9), (5, 1.0, 0.5, 6, _MAX_SEPARATION_KM), (5, 1.0, 0.5, 4, _MAX_SEPARATION_KM))
_DAMPING = 20
_NONE = -9


def _write(run: RunInput) -> ProgramFiles:
    if len(run.events) < 2:
        raise SeisViewerError("hypoDD relocates events against each other, and there is only one")
    frame, ids = Frame(_datum_km(run)), integer_ids([event.event for event in run.events])
    west = _least_longitude(run)
    # A small network has too few readings for the usual number of links.
    links = max(min(median_low(len(event.readings) for event in run.events) * 2 // 3, _USUAL_LINKS), MIN_READINGS)
    latitudes, longitudes = zip(*run.places, strict=True)
    reach_km = math.ceil(
        2 * distance_azimuth(run.centre.latitude, run.centre.longitude, latitudes, longitudes)[0].max()
    )
    lines = {
        "phase.dat": [
            line for event, id_ in zip(run.events, ids, strict=True) for line in _phases(event, id_, run, frame, west)
        ],
        "station.dat": [
            f"{label:7} {site.place.latitude:10.6f} {_longitude(site.place.longitude, west):11.6f} "
            f"{site.place.elevation_m - 1000 * frame.datum_km:z8.1f}"
            for site, label in run.labels.items()
        ],
        "ph2dt.inp": [
            *("* Stations, then phases", "station.dat", "phase.dat"),
            "* MINWGHT MAXDIST MAXSEP MAXNGH MINLNK MINOBS MAXOBS",
            f"0 {reach_km} {_MAX_SEPARATION_KM} {_NEIGHBOURS} {links} {links} {_MAX_LINKS}",
        ],
        "hypoDD.inp": list(_control(run, frame, reach_km, links)),
    }
    return ProgramFiles(lines, [(id_,) for id_ in ids], list(_notes(run, frame, links)), frame)


def _datum_km(run: RunInput) -> float:
    """hypoDD wants stations above its datum and events below. Sea level serves, or else the nearest level that does."""
    lowest_station = min(site.place.elevation_m for site in run.labels) / 1000
    highest_event = _HEADROOM_KM - min(event.place[2] for event in run.events)
    return median([0.0, math.floor(100 * lowest_station) / 100, math.ceil(100 * highest_event) / 100])


def _least_longitude(run: RunInput) -> float:
    """hypoDD subtracts and averages longitudes, so across the antimeridian they run from 0° to 360°."""
    longitudes = [longitude for _, longitude in run.places]
    return 0.0 if max(longitudes) - min(longitudes) > 180 else -180.0


def _longitude(longitude: float, least: float) -> float:
    return (longitude - least) % 360 + least


def _phases(event: Locatable, id_: str, run: RunInput, frame: Frame, west: float) -> Iterator[str]:
    """With no errors, which hypoDD does not use, and which ph2dt has few columns for."""
    latitude, longitude, depth_km = event.place
    origin = Origin(event.start.time, latitude, _longitude(longitude, west), depth_km + frame.datum_km)
    picks = tuple(pick.with_time_correction(0.0) for pick in labelled_picks(event, run))
    return event_lines(Event("", picks, (origin,), event.event.magnitudes), id_)


def _control(run: RunInput, frame: Frame, reach_km: int, links: int) -> Iterator[str]:
    layers = at_most(below_datum(run.model, frame.datum_km), _MAX_LAYERS)
    yield "hypoDD_2"
    yield from ("* Input: correlation times (none), catalogue times, events, stations", "", "dt.ct", "event.sel")
    yield from ("station.dat", "* Output: starting and final hypocentres, stations, residuals, rays (none)")
    yield from ("hypoDD.loc", "hypoDD.reloc", "hypoDD.sta", "hypoDD.res", "")
    yield from ("* IDAT IPHA DIST", f"2 3 {reach_km}")
    yield from ("* OBSCC OBSCT MINDIST MAXDIST MAXGAP", f"0 {links} -999 -999 -999")
    yield from ("* ISTART ISOLV IAQ NSET", f"2 2 0 {len(_ITERATION_SETS)}")
    yield "* NITER WTCCP WTCCS WRCC WDCC WTCTP WTCTS WRCT WDCT DAMP"
    for iterations, *weighting in _ITERATION_SETS:
        yield " ".join(map(str, (iterations, *[_NONE] * 4, *weighting, _DAMPING)))
    yield from ("* IMOD, then the layers' tops, Vp and Vp/Vs", "1")
    for values in zip(*((layer.top_km, layer.vp, layer.vp / layer.vs) for layer in layers), strict=True):
        yield " ".join([*(f"{value:.3f}" for value in values), str(_NONE)])
    yield from ("* Cluster to relocate (0 for all)", "0")


def _notes(run: RunInput, frame: Frame, links: int) -> Iterator[str]:
    yield from datum_notes(frame, "hypoDD")
    if sunken := sum(site.place.elevation_m < 1000 * frame.datum_km for site in run.labels):
        yield f"hypoDD will raise {counted(sunken, 'station')} to its datum: it takes none below the shallowest event"
    if raised := sum(event.place[2] < -frame.datum_km for event in run.events):
        yield f"hypoDD will start {counted(raised, 'event')} at its datum: it takes none above the lowest station"
    if sparse := sum(len(event.readings) < links for event in run.events):
        yield f"ph2dt will drop {counted(sparse, 'event')} with under {links} readings"
    if fixed := sum(event.start.fixed_depth for event in run.events):
        yield f"{counted(fixed, 'fixed depth')} set free: ph2dt has no place for that"
    if len(below_datum(run.model, frame.datum_km)) > _MAX_LAYERS:
        yield f"the model's most similar layers are merged, to leave {_MAX_LAYERS}"
    if len(run.events) >= _MAX_EVENTS or len(run.labels) > _MAX_STATIONS:
        sizes = f"{counted(len(run.events), 'event')} and {counted(len(run.labels), 'station')}"
        yield f"{sizes} need larger arrays than hypoDD comes with: raise them in hypoDD.inc and ph2dt.inc"


def _refuses(pick: Pick) -> str:
    if pick.s_minus_p_only:
        return "the station's clock is not trusted, and hypoDD takes no S−P"
    # ph2dt gives a pair the mean of its two weights, so one of 0 would still count.
    return "quality 4 has no weight in hypoDD" if pick.quality == NO_WEIGHT_QUALITY else ""


def _read(path: Path, frame: Frame, report: FileReport) -> Iterator[Solution]:
    """Without errors: hypoDD's are relative to the cluster, and far too small when it solves by LSQR."""
    for event in read_relocations(path, report):
        yield Solution([event.name], replace(event.origins[0], ellipse=None, depth_error_km=None))


HYPODD_RUN = Program(
    "hypoDD",
    Limits(label_width=7, refuses=_refuses),
    _write,
    _read,
    commands=("ph2dt ph2dt.inp", "hypoDD hypoDD.inp"),
    advice=(
        f"It needs hypoDD 2.1. ph2dt pairs events up to {_MAX_SEPARATION_KM} km apart (MAXSEP in ph2dt.inp), and an "
        "event with no such neighbour gets no result. The damping, the last number of each set of iterations in "
        "hypoDD.inp, is a first guess: change it until the CND that hypoDD prints is about 40 to 80."
    ),
    results=("hypoDD.reloc",),
    inputs=("phase.dat", "station.dat", "ph2dt.inp", "hypoDD.inp"),
    outputs=(
        *("dt.ct", "event.dat", "event.sel", "station.sel", "ph2dt.log"),
        *(f"hypoDD.{ending}" for ending in ("reloc*", "loc", "sta", "res", "src", "log")),
    ),
)
