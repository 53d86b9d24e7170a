"""Guided picking and detection at a station whose clock is seconds out."""

from dataclasses import replace

import pytest

from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.model.corrections import ClockFix, Corrections, StationCorrection, Term
from seisviewer.model.event import Event
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND, enclosing
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup
from tests.association.test_detection import made, shifted

DATA = made([(0, 5, 3, 8, 2.4)], reach_s=(20, 30))
ODD = DATA.records[1].station


def detected(waveforms, setup):
    (event,) = detect(waveforms, setup, DetectionSettings())
    return event


def picked(waveforms, setup):
    event = Event("e", span=enclosing([extent.span for extent in waveforms.extents]))
    return process_event(event, waveforms, setup, Picker()).event


@pytest.mark.parametrize("run", [detected, picked])
@pytest.mark.parametrize(
    ("late_s", "correction"),
    [(-4, StationCorrection(ODD, clock_fixes=(ClockFix(4.0),))), (2, StationCorrection(ODD, Term(2.0), Term(2.0)))],
)
def test_its_onsets_are_found_where_they_are_predicted(run, late_s, correction):
    waveforms = WaveformsInMemory(shifted(r, late_s * SECOND * (r.station == ODD)) for r in DATA.records)
    true = {pick.phase: pick.time + late_s * SECOND for pick in DATA.truths[0].picks if pick.station_id == ODD}

    def as_predicted(event):
        own = (
            pick for pick in event.picks if pick.station_id == ODD and abs(pick.time - true[pick.phase]) < SECOND / 5
        )
        return {pick.phase for pick in own if abs((pick.evidence.predicted_time or 0) - pick.time) < SECOND / 4}

    setup = Setup(tuple(DATA.stations), DATA.model)
    assert as_predicted(run(waveforms, setup)) == set()
    assert as_predicted(run(waveforms, replace(setup, corrections=Corrections((correction,))))) == {"P", "S"}


def test_detection_by_coincidence_allows_for_a_stations_delays():
    waveforms = WaveformsInMemory(shifted(r, 2 * SECOND * (r.station == ODD)) for r in DATA.records)

    def phases_at_odd(*corrections):
        event = detected(waveforms, Setup(corrections=Corrections(corrections)))
        return [pick.phase for pick in event.picks if pick.station_id == ODD and not pick.rejected]

    assert phases_at_odd() == []
    assert phases_at_odd(StationCorrection(ODD, Term(2.0), Term(2.0))) == ["P", "S"]
