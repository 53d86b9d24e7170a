from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from seisviewer.calibration.faults.checks import check_stations
from seisviewer.calibration.faults.fault import with_fixes
from seisviewer.calibration.learning import learn
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.location.default_models import default_model
from seisviewer.model.record import WaveformsInMemory
from seisviewer.model.times import SECOND, Span
from seisviewer.pipeline.setup import Setup
from seisviewer.synthetic.network import continuous_records, scattered_stations
from seisviewer.synthetic.source import FaultSlip, Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME
from tests.corrections.delayed import IDS, SETUP, TRUE, delayed_events, scattered_hypocentres
from tests.corrections.faulty import ALL_REVERSED, REVERSED_E, REVERSED_Z, SWAPPED, miswired, turned, with_late_picks
from tests.location.jeju import TIME

ODD, HOUR = IDS[0], 3600 * SECOND
EVENTS = delayed_events(scattered_hypocentres(16))


def faults_of(events, setup=SETUP, records=()):
    waveforms = WaveformsInMemory(records)
    return check_stations(learn(events, setup), setup, lambda _: waveforms).faults


@pytest.mark.parametrize("with_origins", [True, False])
@pytest.mark.parametrize(("late_s", "first", "last"), [(2, 0, 15), (-30, 0, 15), (1, 10, 15), (-1, 3, 12)])
def test_a_wrong_clock_is_found_with_its_span_and_mended(late_s, first, last, with_origins):
    events = EVENTS if with_origins else [replace(event, origins=()) for event in EVENTS]
    events = with_late_picks(events, ODD, lambda number, _: late_s * SECOND * (first <= number <= last))
    (fault,) = faults_of(events)
    assert fault.station == ODD
    assert fault.clock_fix.correction_s == pytest.approx(-late_s, abs=0.15)
    mended = replace(SETUP, corrections=with_fixes(learn(events, SETUP).corrections, [fault]))
    applied = [bool(mended.corrections.find(ODD).clock_correction_s(TIME + n * HOUR)) for n in range(16)]
    assert applied == [first <= number <= last for number in range(16)]
    assert faults_of(events, mended) == ()
    assert learn(events, mended).corrections.find(ODD).p.value == pytest.approx(TRUE.find(ODD).p.value, abs=0.15)


def test_a_few_picks_that_happen_to_fit_do_not_split_an_error():
    (fault,) = faults_of(with_late_picks(EVENTS, ODD, lambda number, _: SECOND * (number not in (7, 8))))
    assert fault.clock_fix.epoch is None


def test_slow_ground_and_a_few_events_accuse_no_clock():
    assert faults_of(EVENTS) == ()
    assert faults_of(with_late_picks(EVENTS, ODD, lambda _, pick: SECOND * (1.5 if pick.phase == "P" else 2.6))) == ()
    assert faults_of(with_late_picks(EVENTS, ODD, lambda number, _: 2 * SECOND * (number < 4))) == ()


def test_what_no_one_correction_mends_is_only_pointed_out():
    (drift,) = faults_of(with_late_picks(EVENTS, ODD, lambda number, _: number * SECOND / 2))
    p_only = [replace(e, picks=tuple(p for p in e.picks if (p.station_id, p.phase) != (ODD, "S"))) for e in EVENTS]
    (without_s,) = faults_of(with_late_picks(p_only, ODD, lambda *_: 5 * SECOND))
    assert ("drift" in drift.text, "wrong coordinates" in without_s.text) == (True, True)
    assert (drift.has_fix, without_s.has_fix) == (False, False)


@cache
def recorded(stations=12, sector_deg=360):
    """Events of all mechanisms around the first station, which is amid the others."""
    random, network = np.random.default_rng(0), scattered_stations(stations, 24)
    sources = []
    for number, angle in enumerate(np.radians(np.linspace(180, 180 + sector_deg, 30, endpoint=False))):
        place = map(float, CENTRE.to_degrees(9 * np.sin(angle), 9 * np.cos(angle)))
        mechanism = FaultSlip(*random.uniform((0, 20, -180), (360, 90, 180)))
        sources.append(Source(ORIGIN_TIME + 15 * number * SECOND, *place, 12.0, 2.0, mechanism))
    made = continuous_records(sources, network, default_model(), Span(ORIGIN_TIME, sources[-1].time).padded(15, 20))
    return made, Setup(tuple(made.stations), made.model)


def with_first_miswired(matrix, **options):
    made, setup = recorded(**options)
    return made, setup, [miswired(made.records[0], matrix), *made.records[1:]]


@pytest.mark.parametrize(
    ("matrix", "stations", "said"),
    [
        (turned(40), 2, "HHN and HHE seem turned that far clockwise"),
        (turned(-100), 2, "anticlockwise"),
        (REVERSED_E, 2, "so HHE seems reversed"),
        (SWAPPED, 2, "HHN and HHE seem swapped"),
        (turned(180), 12, "HHN and HHE seem turned"),
        (REVERSED_Z, 12, "so HHZ seems reversed"),
        (ALL_REVERSED, 12, "HHZ, HHN and HHE seem reversed"),
    ],
)
def test_a_miswired_sensor_is_found_and_its_fix_gives_the_true_motion(matrix, stations, said):
    made, setup, records = with_first_miswired(matrix, stations=stations)
    (fault,) = faults_of(made.truths, setup, records)
    assert (fault.station, said in fault.text) == (records[0].station, True)
    mended = replace(setup, corrections=with_fixes(setup.corrections, [fault]))
    true, fixed = ground_motion(made.records[0]), ground_motion(records[0], mended.stations.find(fault.station))
    # As from a rotation of about 10°.
    assert np.linalg.norm(fixed.samples - true.samples) < 0.15 * np.linalg.norm(true.samples)
    assert faults_of(made.truths, mended, records[:1]) == ()


@pytest.mark.parametrize("matrix", [np.eye(3), turned(-12)])
def test_sound_sensors_are_left_alone(matrix):
    made, setup, records = with_first_miswired(matrix, stations=2)
    assert faults_of(made.truths, setup, records) == ()


@pytest.mark.parametrize(
    ("matrix", "options", "said"),
    [(turned(90), {"sector_deg": 20}, "too few directions"), (REVERSED_Z, {}, "to tell which")],
)
def test_where_the_data_cannot_tell_there_is_no_fix(matrix, options, said):
    made, setup, records = with_first_miswired(matrix, stations=2, **options)
    (fault,) = faults_of(made.truths, setup, records)
    assert (said in fault.text, fault.has_fix) == (True, False)
