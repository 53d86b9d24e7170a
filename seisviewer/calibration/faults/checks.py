"""Checks every station, with the events that corrections were learnt from."""

from collections.abc import Sequence
from dataclasses import dataclass

from seisviewer.calibration.faults.clocks import checkable_clocks, clock_faults
from seisviewer.calibration.faults.fault import Fault
from seisviewer.calibration.faults.p_waves import PWave, p_waves
from seisviewer.calibration.faults.sensors import judge_sensor
from seisviewer.calibration.learning import Calibration, WaveformsOf, with_fixes_only
from seisviewer.model.codes import Components
from seisviewer.model.progress import Progress, no_progress
from seisviewer.pipeline.setup import Setup

# Waveforms are read for this many events at most: those with most picks, whose P waves are the clearest.
_MAX_EVENTS = 300


@dataclass(frozen=True, slots=True)
class StationChecks:
    """Of the `stations` that were read, the data were enough to judge so many clocks, polarities and orientations."""

    faults: tuple[Fault, ...]
    stations: int
    clocks: int
    polarities: int
    orientations: int


def check_stations(
    calibration: Calibration, setup: Setup, waveforms_of: WaveformsOf, progress: Progress = no_progress
) -> StationChecks:
    """The set-up's fixes are applied, so a fault that has been mended is not found again."""
    stations, residuals = with_fixes_only(setup).stations, calibration.delays.residuals
    pairs = sorted(zip(calibration.events, calibration.sources, strict=True), key=lambda pair: -len(pair[1].picks))
    by_sensor: dict[Components, list[tuple[PWave, Sequence[PWave]]]] = {}
    for number, (event, source) in enumerate(pairs[:_MAX_EVENTS]):
        progress(number / min(len(pairs), _MAX_EVENTS), "Checking stations")
        waves = list(p_waves(source, waveforms_of(event), stations, setup.model))
        for wave in waves:
            by_sensor.setdefault(wave.sensor, []).append((wave, waves))
    verdicts = [(own[0][0].station, judge_sensor(own)) for own in by_sensor.values()]
    faults = [*clock_faults(residuals), *(verdict.fault for _, verdict in verdicts if verdict.fault)]
    return StationChecks(
        tuple(sorted(faults, key=lambda fault: (not fault.has_fix, fault.station))),
        stations=len({station for station, _ in residuals}),
        clocks=len(checkable_clocks(residuals)),
        polarities=len({station for station, verdict in verdicts if verdict.polarity_checked}),
        orientations=len({station for station, verdict in verdicts if verdict.orientation_checked}),
    )
