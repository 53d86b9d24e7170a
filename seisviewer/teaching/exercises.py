"""Generated earthquakes of rising difficulty, and hiding whatever would give an event's picks away."""

import random
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from seisviewer.dsp.filters import band_filter
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import Span, seconds
from seisviewer.pipeline.setup import Setup
from seisviewer.synthetic.station import ORIGIN_TIME
from seisviewer.teaching.material import Material, Network, OneStation, TeachersFiles
from seisviewer.teaching.scene import Look

PASS_SCORE = 80
_FIRST_SWING_S = 0.1
_DISTANT_S, _DISTANT_BAND = 200, (0.02, 2.0)


@dataclass(frozen=True, slots=True)
class Level:
    """`clarity` is P's first swing over the noise's root mean square, on the vertical above 1 Hz."""

    title: str
    about: str
    distance_km: tuple[float, float]
    clarity: float
    leniency: float = 1.0
    stations: int = 1


LEVELS = (
    Level("Clear onsets", "A quiet station near the earthquake.", (20, 45), 60),
    Level("Everyday noise", "The first swing of P is small. Zoom in, and raise the gain.", (25, 70), 14),
    Level("Close by", "S follows within about two seconds, in the coda of P.", (3, 12), 10),
    Level("Weak and far", "P barely clears the noise. Try the filters.", (70, 120), 5, leniency=2),
    Level("A network", "Five stations, from clear to weak; click a row for each.", (60, 90), 5, leniency=2, stations=5),
)


@dataclass(frozen=True, slots=True, eq=False)
class Exercise:
    """`source` is a level's title or a teacher's file, and `name` tells its exercises apart."""

    source: str
    name: str
    material: Material
    leniency: float = 1.0


def first_band(material: Material) -> tuple[float, float]:
    """The filter to start with: the usual high-pass would hide the S of a distant earthquake."""
    picks, origin = material.reference.picks, material.reference.origin
    times = [pick.time for pick in picks] + ([origin.time] if origin else [])
    return _DISTANT_BAND if seconds(max(times) - min(times)) > _DISTANT_S else Look().filter


def without_places(setup: Setup) -> Setup:
    """Without coordinates nothing is located, so there are no predicted times or residuals."""
    stations = (
        replace(one, latitude=None, longitude=None, channels=tuple(replace(c, place=None) for c in one.channels))
        for one in setup.station_list
    )
    return replace(setup, station_list=tuple(stations))


def teachers_exercises(path: Path, progress: Progress = no_progress) -> list[Exercise]:
    return [Exercise(path.name, each.reference.name, each) for each in TeachersFiles((path,)).exercises(progress)]


def generated_exercise(level: Level, seed: int) -> Exercise:
    chance = random.Random(seed)
    km, depth_km, magnitude = chance.uniform(*level.distance_km), chance.uniform(5, 12), chance.uniform(2.2, 2.8)
    east_km, north_km, back_azimuth = chance.uniform(-12, 12), chance.uniform(-12, 12), chance.uniform(0, 360)
    # P must not always fall at the same place in the record.
    lead_s = chance.randint(3, 14)
    span = Span(ORIGIN_TIME, ORIGIN_TIME).padded(lead_s, round(18 + level.distance_km[1] / 3))

    def made(noise: float) -> Material:
        if level.stations > 1:
            return Network(level.stations, km, east_km, north_km, depth_km, magnitude, noise, seed).load()
        return OneStation(km, depth_km, back_azimuth, magnitude, noise, seed).load(span=span)

    noise = 1.0
    # The microseism does not grow in step with the rest of the noise, so this takes two rounds.
    for _ in range(2):
        noise *= p_clarity(made(noise), signal=made(0)) / level.clarity
    return Exercise(level.title, f"seed {seed}", made(noise), level.leniency)


def p_clarity(material: Material, signal: Material) -> float:
    """At the worst station. `signal` is the same earthquake without noise."""
    ratios = []
    for station in material.stations:
        noisy, clean, p = material.motion(station), signal.motion(station), material.pick(station, "P")
        if not (noisy and clean and p):
            continue
        at = noisy.index_of(p.time)
        noise, pulse = (band_filter(motion.samples[0], motion.rate, 1, None) for motion in (noisy, clean))
        ratios.append(np.abs(pulse[at : at + clean.count(_FIRST_SWING_S)]).max() / noise[noisy.count(1) : at].std())
    return float(min(ratios))
