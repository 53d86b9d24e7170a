from dataclasses import replace

import numpy as np
import obspy
import pytest

from seisviewer.association.event_picking import pick_event
from seisviewer.model.station import Stations
from seisviewer.model.times import SECOND, Span, seconds
from seisviewer.picking.method import PickConstraints, Preset, Variant
from seisviewer.picking.picker import Picker
from seisviewer.picking.registry import find_method, run_method
from tests.batch.survey import made
from tests.picking.auto.records import CHANNELS, START, motion_of, with_gap
from tests.seisbench_models.pulses import PLAIN, pulse_model, pulse_motion, pulse_records, pulse_samples, saved

BOTH = pytest.approx({"P": 20.0, "S": 25.0}, abs=0.011)


@pytest.fixture
def name(folder):
    return f"seisbench:{folder}"


def times(result):
    return {pick.phase: seconds(pick.time - START) for pick in result.picks}


def test_curves_and_published_picks_are_seisbench_s_own(tmp_path):
    model, motion = pulse_model(), pulse_motion(rate=80.0)
    result = run_method(f"seisbench:{saved(model, tmp_path, blinding=[250, 250])}", motion, Variant.PUBLISHED)
    header = {"sampling_rate": 80.0, "starttime": obspy.UTCDateTime(ns=START)}
    traces = zip(CHANNELS, motion.samples, strict=True)
    stream = obspy.Stream([obspy.Trace(row, {**header, "channel": id_.channel}) for id_, row in traces])
    for wave in "PS":
        (theirs,), ours = model.annotate(stream).select(channel=f"*_{wave}"), result.curves[f"{wave} probability"]
        assert (ours.start, ours.step_s) == (theirs.stats.starttime.ns, theirs.stats.delta)
        np.testing.assert_allclose(ours.values, theirs.data, atol=1e-4)
    assert times(result) == {pick.phase: seconds(pick.peak_time.ns - START) for pick in model.classify(stream).picks}
    assert {pick.method for pick in result.picks} == {"seisbench:PhaseNetLight:pulses.pt"}


@pytest.mark.parametrize("rate", [40.0, 99.99999, 125.0, 500.0])
@pytest.mark.parametrize("duration_s", [28.0, 30.0, 200.0])
def test_times_hold_at_any_rate_and_length(name, rate, duration_s):
    assert times(run_method(name, pulse_motion(rate, duration_s))) == BOTH


@pytest.mark.parametrize(
    "options", [{"order": "ENZ"}, {"order": "Z12"}, {"phases": "SPN"}, {"sampling_rate": 50}], ids=str
)
def test_the_model_s_own_order_and_rate_are_followed(tmp_path, options):
    assert times(run_method(f"seisbench:{saved(pulse_model(**options), tmp_path)}", pulse_motion())) == BOTH


def test_crustal_phases_count_as_p_and_s(tmp_path):
    result = run_method(f"seisbench:{saved(pulse_model(phases=['Pn', 'Pg', 'Sg', 'N']), tmp_path)}", pulse_motion())
    assert list(result.curves) == ["Pn probability", "Pg probability", "Sg probability"]
    assert times(result) == BOTH


def test_units_and_an_offset_change_nothing(name):
    motion = pulse_motion(rate=200.0)
    usual = run_method(name, motion).figures
    for samples in (motion.samples * 1e-13, motion.samples + 1e9):
        assert run_method(name, replace(motion, samples=samples)).figures == pytest.approx(usual, abs=1e-4)


def test_a_vertical_alone_gives_p(name):
    motion = pulse_motion()
    result = run_method(
        name, replace(motion, channels=(CHANNELS[0], None, None), samples=motion.samples * [[1], [0], [0]])
    )
    assert times(result) == {"P": 20.0}
    assert "no horizontal" in result.skipped["S"]


def test_a_gap_has_no_curve_and_moves_no_pick(name):
    result = run_method(name, with_gap(pulse_motion(), 2150, 2300))
    curve = result.curves["P probability"]
    assert curve.seconds_from(START)[np.isnan(curve.values)][[0, -1]] == pytest.approx([21.5, 22.99])
    assert times(result) == BOTH


def test_a_pulse_cut_by_a_gap_is_not_picked(name):
    assert times(run_method(name, with_gap(pulse_motion(), 1999, 2300))) == {"S": 25.0}


@pytest.mark.parametrize(
    ("rate", "duration_s", "reason"), [(100.0, 1.5, "needs 2 s without a gap"), (1.0, 600.0, "1 Hz is too slow")]
)
def test_a_record_that_cannot_be_picked_says_why(name, rate, duration_s, reason):
    result = run_method(name, pulse_motion(rate, duration_s))
    assert not result.picks
    assert reason in result.skipped["P"]


def test_the_search_window_chooses_the_event(name):
    pulses = [("P", 10, PLAIN), ("S", 14, PLAIN), ("P", 70, PLAIN / 4), ("S", 73, PLAIN / 4)]
    motion, later = motion_of(pulse_samples(100.0, 100.0, pulses)), Span(START + 60 * SECOND, START + 80 * SECOND)
    assert times(run_method(name, motion, preset=Preset.LOCAL)) == pytest.approx({"P": 10, "S": 14}, abs=0.011)
    found = run_method(name, motion, preset=Preset.LOCAL, given=PickConstraints(p_search=later))
    assert times(found) == pytest.approx({"P": 70, "S": 73}, abs=0.011)


def test_the_thresholds_come_with_the_weights(tmp_path):
    name = f"seisbench:{saved(pulse_model(), tmp_path, P_threshold=0.9999)}"
    parameters = find_method(name).defaults(Variant.TUNED, Preset.LOCAL)
    assert (parameters.p_threshold, parameters.s_threshold) == (0.9999, 0.3)
    assert times(run_method(name, pulse_motion(), Variant.PUBLISHED)) == {"S": 25.0}
    sharp = pulse_motion()
    sharp.samples[0, 1970:2000] = sharp.samples[0, :30]
    weak = run_method(name, sharp).pick("P")
    assert (weak.quality, weak.evidence.quality_reason) == (3, "the peak is under the model's threshold")


def _network_picks(picker, **options):
    truth = made().truths[0]
    span = Span(truth.origin.time, truth.origin.time).padded(30, 30)
    found = pick_event(pulse_records([truth], span, **options), Stations(made().stations), made().model, picker)
    true = {(pick.station_id, pick.wave): pick.time for pick in truth.picks}
    errors = {
        (pick.channel.station, pick.wave): seconds(pick.time - true[pick.station_id, pick.wave]) for pick in found.picks
    }
    return {key for key, error in errors.items() if abs(error) < 0.1}, found


def test_the_network_finds_weak_onsets_and_passes_over_another_event(name):
    weak, misled = (station.id.station for station in list(made().stations)[:2])
    options = {"heights": {weak: 6.0}, "extra": {misled: [("P", 5, 3 * PLAIN), ("S", 8, 3 * PLAIN)]}}
    alone, _ = _network_picks(Picker(name, Variant.PUBLISHED), **options)
    guided, _ = _network_picks(Picker(name), **options)
    assert len(guided) == 2 * len(made().stations)
    assert guided - alone == {(station, wave) for station in (weak, misled) for wave in "PS"}


def test_a_model_without_s_says_so(tmp_path):
    right, found = _network_picks(Picker(f"seisbench:{saved(pulse_model(phases='NP'), tmp_path)}"))
    assert right == {(station.id.station, "P") for station in made().stations}
    assert {(each.phase, each.evidence.reason) for each in found.missing} == {("S", "the model has no S curve")}
