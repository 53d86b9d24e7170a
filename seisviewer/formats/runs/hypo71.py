"""A run of HYPO71: one input file of stations, model, control card and phase cards.

Most versions ignore a station's elevation, and Earthworm's uses it. So that all agree, every card says 0, the model
starts at the stations' median elevation, and the time that a station's own height adds is part of its delay.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from seisviewer.formats.picks import columns
from seisviewer.formats.picks.hypo71 import phase_cards
from seisviewer.formats.report import FileReport, counted
from seisviewer.formats.runs.layers import at_most, below_datum, increasing
from seisviewer.formats.runs.manifest import Frame
from seisviewer.formats.runs.program import Program, ProgramFiles, Solution, datum_notes, labelled_picks
from seisviewer.formats.runs.readings import Limits, Locatable, RunInput, Site
from seisviewer.formats.stations.hypo71_printout import printed_solutions
from seisviewer.formats.text import read_text
from seisviewer.location.geodesy import Projection
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.arrivals import NO_WEIGHT_QUALITY
from seisviewer.model.event import Event
from seisviewer.model.pick import Pick
from seisviewer.model.velocity import Layer

_INPUT, _PRINTOUT, _SUMMARY = "hypo71.inp", "hypo71.prt", "hypo71.pun"
# The arrays of the original hold one more of each, for the card that ends a list.
_MAX_STATIONS, _MAX_READINGS, _MAX_LAYERS = 150, 99, 20
# HYPO71 has no signs in its coordinates, and tables to 70°. A network that comes this near to an edge is moved.
_EDGE_DEG, _MAX_LATITUDE = 0.5, 70.0
_NOMINAL_CENTRE = Projection(25.0, 90.0)
# It divides by the difference between two layers' velocities, which are written to 0.001 km/s.
_LEAST_STEP = 0.002
# It needs two layers. No ray reaches one this deep.
_UNREACHED_KM = 900.0
# The standard critical F of 2 leaves many depths at their trial value, and 8 iterations stop short of a distant event.
_TESTS = {3: 0.5, 4: 0.01, 11: 30.0}
# Full weight within the first distance, so that only the picks' qualities count.
_NEAR_KM, _FAR_KM = 2000, 3000
_SHALLOWEST_TRIAL_KM = 0.5
# A spread of Vp/Vs that moves an S by 0.05 s in 10.
_SAME_RATIO = 0.005
# Built by gfortran 12 with -std=legacy, HYPO71PC finds no S on a card that ends in blanks. It ignores this column.
_CARD_WIDTH, _CARD_END = 80, "."
# An event is known in the printout by this many of its cards, so that a few may be edited or taken out.
_KEY_CARDS = 5


def _write(run: RunInput) -> ProgramFiles:
    frame = _frame(run)
    given = below_datum(run.model, frame.datum_km)
    layers = at_most(increasing(given, _LEAST_STEP), _MAX_LAYERS)
    vp_vs, height_delays_s = _fitted_to_rays(run, frame)
    cards = [list(phase_cards(Event("", _picks(event, run, vp_vs)))) for event in run.events]
    lines = [
        f"HEAD{'':20}DEPTHS FROM {1000 * frame.datum_km:.0f} M ABOVE SEA LEVEL",
        *(f"RESET TEST({number:02})={value:9.4f}" for number, value in _TESTS.items()),
        "",
        *(_station_card(label, site, height_delays_s[site], frame) for site, label in run.labels.items()),
        "",
        *(f"{layer.vp:7.3f}{columns.fixed(layer.top_km, 7, 3)}" for layer in _two_or_more(layers)),
        "",
        # Trial depth, distance weighting, Vp/Vs; residuals of all classes, no plots, a summary file, a short printout.
        f"   5.{_NEAR_KM}.{_FAR_KM}.{vp_vs:5.3f}" + "".join(f"{value:5}" for value in (4, 0, 0, 1, 0, 0, 0)),
    ]
    for event, own in zip(run.events, cards, strict=True):
        lines += (card.ljust(_CARD_WIDTH - 1) + _CARD_END for card in (*own, _instruction(event, frame)))
    notes = list(_notes(run, frame, given, layers, vp_vs))
    return ProgramFiles({_INPUT: lines}, [_keys(own) for own in cards], notes, frame)


def _frame(run: RunInput) -> Frame:
    datum_km = round(median(site.place.elevation_m for site in run.labels) / 1000, 2) + 0.0
    places = np.array(run.places) * np.sign([run.centre.latitude, run.centre.longitude])
    fits = ((places > _EDGE_DEG) & (places < np.array([_MAX_LATITUDE, 180]) - _EDGE_DEG)).all()
    return Frame(datum_km, run.centre, None if fits else _NOMINAL_CENTRE)


def _fitted_to_rays(run: RunInput, frame: Frame) -> tuple[float, Mapping[Site, float]]:
    """The median Vp/Vs along the readings' rays, and the median time that each site's height adds to a P."""
    rays = [(event.place[2], km, site.place.elevation_m) for event in run.events for _, site, km in event.readings]
    depths_km, km, elevations_m = np.array(rays).T
    p, s = (trace_rays(run.model, shear, km, depths_km, elevations_m).time_s for shear in (False, True))
    added_s = p - trace_rays(run.model, False, km, depths_km, 1000 * frame.datum_km).time_s
    by_site: dict[Site, list[float]] = {}
    for reading, delay_s in zip(run.readings, added_s.tolist(), strict=True):
        by_site.setdefault(reading.site, []).append(delay_s)
    return round(float(np.median(s[p > 0] / p[p > 0])), 3), {site: median(each) for site, each in by_site.items()}


def _two_or_more(layers: Sequence[Layer]) -> Sequence[Layer]:
    return (
        layers if layers[1:] else [layers[0], layers[0]._replace(top_km=_UNREACHED_KM, vp=layers[0].vp + _LEAST_STEP)]
    )


def _station_card(label: str, site: Site, height_delay_s: float, frame: Frame) -> str:
    latitude, longitude = frame.to_program(*site.place[:2])
    place = _angle(latitude, 2, "NS") + _angle(longitude, 3, "EW")
    return f"  {label:4}{place}   0{site.p_delay_s + height_delay_s:z6.2f}"


def _angle(degrees: float, width: int, hemispheres: str) -> str:
    whole, hundredths = divmod(round(abs(degrees) * 6000), 6000)
    return f"{whole:{width}}{hundredths / 100:5.2f}{hemispheres[degrees < 0]}"


def _picks(event: Locatable, run: RunInput, vp_vs: float) -> tuple[Pick, ...]:
    """HYPO71 takes Vp/Vs times the P delay for that of S. What that leaves of the real one comes off the S time."""
    return tuple(
        replace(pick, time_correction_s=pick.time_correction_s - _s_remainder_s(site, vp_vs) * (pick.wave == "S"))
        for pick, (_, site, _) in zip(labelled_picks(event, run), event.readings, strict=True)
    )


def _s_remainder_s(site: Site, vp_vs: float) -> float:
    return site.s_delay_s - vp_vs * site.p_delay_s


def _instruction(event: Locatable, frame: Frame) -> str:
    """Use S; whether the depth is fixed; and the depth to start from."""
    fixed = event.start.fixed_depth
    depth_km = max(event.place[2] + frame.datum_km, 0.01 if fixed else _SHALLOWEST_TRIAL_KM)
    return f"{'':17}1{fixed:d}{columns.fixed(depth_km, 5, 2)}"


def _keys(cards: Sequence[str]) -> tuple[str, ...]:
    return tuple(_key(card[:4], card[9:15], card[15:19], card[19:24]) for card in cards[:_KEY_CARDS])


def _key(label: str, date: str, clock: str, p_seconds: str) -> str:
    """Fortran prints blanks for leading zeros, and a zero for blank seconds."""
    digits = (date + clock + p_seconds.replace(".", "").strip().rjust(4)).replace(" ", "0")
    return f"{label.strip()} {digits}"


def _notes(run: RunInput, frame: Frame, given: Sequence[Layer], used: Sequence[Layer], vp_vs: float) -> Iterator[str]:
    yield from datum_notes(frame, "HYPO71")
    if len({site.place.elevation_m for site in run.labels}) > 1:
        yield "the stations' elevations are written as part of their delays, since most versions of HYPO71 ignore them"
    if frame.nominal_centre:
        centre = f"{_NOMINAL_CENTRE.latitude:g}°N {_NOMINAL_CENTRE.longitude:g}°E"
        edges = f"the equator, longitude 0° or 180°, or latitude {_MAX_LATITUDE:g}°"
        yield f"HYPO71 cannot work across {edges}, so the network is moved to {centre}; the import moves it back"
    if any(abs(layer.vp / layer.vs / vp_vs - 1) > _SAME_RATIO for layer in given):
        yield f"HYPO71 has one Vp/Vs: {vp_vs:.3f}, the median along the rays, stands for the model's S velocities"
    if merged := len(given) - len(used):
        yield f"{counted(merged, 'layer')} merged: HYPO71 takes {_MAX_LAYERS}, each faster than the one above"
    if any(_s_remainder_s(site, vp_vs) for site in run.labels):
        yield "HYPO71 has no S delays, so what Vp/Vs times the P delay leaves of them is taken off the S times"
    if raised := sum(event.place[2] < -frame.datum_km for event in run.events):
        yield f"{counted(raised, 'event')} above HYPO71's datum can be located no higher than that"


def _refuses(pick: Pick) -> str:
    no_weight = "quality 4 has no weight in HYPO71" if pick.quality == NO_WEIGHT_QUALITY else ""
    return no_weight or columns.two_digit_year_misfit(pick.time)


def _read(path: Path, frame: Frame, report: FileReport) -> Iterator[Solution]:
    """The hemispheres are those of the stations: Earthworm's version prints N and E for all."""
    centre = frame.nominal_centre or frame.centre
    signs = (centre.latitude < 0, centre.longitude < 0) if centre else None
    for date, event, readings in printed_solutions(read_text(path, report), report, south_west=signs):
        keys = [_key(line[1:5], date, line[25:29], line[29:35]) for line in readings]
        yield Solution(keys, replace(event.origins[0], method="HYPO71"))


HYPO71_RUN = Program(
    "HYPO71",
    Limits(label_width=4, refuses=_refuses, readings=_MAX_READINGS, sites=_MAX_STATIONS),
    _write,
    _read,
    commands=(rf"printf '{_INPUT}\n{_PRINTOUT}\n{_SUMMARY}\n\n\n\n' | Hypo71PC",),
    advice=(
        "HYPO71PC asks for the names of its input, printout and summary files. For a version that reads its standard "
        f"input, run: hypo71 < {_INPUT} > {_PRINTOUT}. The results are read from the printout, so keep that name."
    ),
    results=(_PRINTOUT, _PRINTOUT.upper()),
    inputs=(_INPUT,),
    outputs=(_PRINTOUT, _SUMMARY, _PRINTOUT.upper(), _SUMMARY.upper(), "HYPO71.RES"),
)
