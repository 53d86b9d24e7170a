"""What detection records of why it declared an event, and the curves drawn under that."""

from dataclasses import replace

import numpy as np
import pytest

from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.association.detection.settings import COINCIDENCE, THESIS, DetectionSettings
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND
from seisviewer.review.figures.declaration import running_score, supporting_verticals, trigger_ratios
from seisviewer.review.review import Review
from tests.association.test_detection import made, run, shifted


@pytest.fixture(scope="module")
def recorded():
    """Its triggers fall on both sides of the edge between two of the detector's pieces."""
    return made([(-2.9, -6, 4, 10, 2.2)], reach_s=(30, 40))


def continuous(recorded, by=0):
    return ContinuousData(WaveformsInMemory([shifted(record, by) for record in recorded.records]), recorded.stations)


@pytest.mark.parametrize("settings", [DetectionSettings(association=COINCIDENCE, threshold=7.0), THESIS])
def test_the_recomputed_ratio_rises_through_the_threshold_at_each_stored_trigger(recorded, settings):
    declared = run(recorded, settings)[0].declaration.coincidence
    assert len({trigger.station for trigger in declared.triggers}) >= declared.stations_needed == 4
    assert declared.on_line >= declared.on_line_needed == settings.min_stations
    rows = trigger_ratios(continuous(recorded), declared)
    assert rows.reproduced
    for time, station in declared.triggers:
        (first, *_), values = rows.curves[station], np.concatenate([part.samples for part in rows.curves[station]])
        assert values[first.index_of(time) - 1] < settings.threshold <= values[first.index_of(time)]
    assert not trigger_ratios(continuous(recorded, SECOND), declared).reproduced


def test_the_stations_gains_add_up_to_the_score_that_had_to_be_reached(recorded):
    (event,) = run(recorded)
    support = event.declaration.travel_time
    assert running_score(support).max() == pytest.approx(support.score, abs=0.05)
    assert len(run(recorded, DetectionSettings(min_score=support.score - 1))) == 1
    assert run(recorded, DetectionSettings(min_score=support.score + 1)) == []
    true = {(pick.station_id, pick.phase): pick.time for pick in recorded.truths[0].picks}
    for station, p_due, s_due, p_onset, s_onset, _ in support.stations:
        expected = [true[station, phase] for phase in "PSPS"]
        assert [p_due, s_due, p_onset, s_onset] == pytest.approx(expected, abs=SECOND / 2)
    assert list(supporting_verticals(continuous(recorded), support).curves) == [s.station for s in support.stations]


def test_a_declaration_outlasts_edits_and_the_review_file(recorded):
    (event,) = run(recorded, DetectionSettings(association=COINCIDENCE))
    review = Review()
    review.change("Detect", [event])
    review.change("Delete", [replace(event, picks=event.picks[1:])])
    assert review.copy().event(event.id).declaration == event.declaration
