import time as clock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QFontMetricsF

from seisviewer.gui.state.display import Band, Frame
from seisviewer.gui.state.strips.processing import Processing, Rotation
from seisviewer.gui.state.strips.pyramid import build_pyramid
from seisviewer.gui.state.strips.strip import MOST_SAMPLES, Strip, build_strip
from seisviewer.gui.state.time_window import TimeWindow
from seisviewer.gui.views.traces.time_axis import TimeAxis, Zero
from seisviewer.gui.views.traces.time_box import TimeBox
from seisviewer.model.codes import ChannelId
from seisviewer.model.progress import no_progress
from seisviewer.model.record import Channel, Record, Segment, WaveformsInMemory
from seisviewer.model.station import ChannelInfo, Station
from seisviewer.model.times import SECOND, Span, parse_iso_time

tzset = getattr(clock, "tzset", lambda: None)
START = parse_iso_time("2021-12-31T23:59:30Z")
ZNE = tuple(ChannelId("XX", "A", "", f"HH{direction}") for direction in "ZNE")


def strip_of(segments_by_row, row=0, **options):
    channels = tuple(Channel(id_, tuple(segments)) for id_, segments in zip(ZNE, segments_by_row, strict=False))
    record = Record(ZNE[0].station_id, channels)
    components = (*(channel.id for channel in channels), None, None)[:3]
    rate = channels[0].segments[0].rate
    return build_strip(
        WaveformsInMemory([record]), Processing(components, row, **options), record.span, rate, no_progress
    )


def samples_of(strip):
    return strip.pyramids[0].levels[0].low


@given(st.integers(2, 300_000), st.floats(0, 1), st.floats(0.001, 1), st.floats(0.001, 1), st.integers(50, 1500))
def test_a_one_sample_spike_is_drawn_where_it_is_at_any_zoom(count, where, before, after, width):
    samples = np.zeros(count)
    samples[index := round(where * (count - 1))] = 7
    segment = Segment(START, 100.0, samples)
    time = segment.time_of(index)
    span = Span(time, time).padded(before * count / 80, after * count / 80)
    _, high = Strip(span, 0, (build_pyramid(segment),)).columns(span, width)
    assert np.nanmax(high) == 7
    assert abs(np.nanargmax(high) + 0.5 - width * (time - span.start) / (span.end - span.start)) <= 1.5


def test_a_long_trace_keeps_reductions_only_and_still_shows_a_spike():
    samples = np.zeros(3 * MOST_SAMPLES, dtype=np.int32)
    samples[-1] = -5
    strip = strip_of([[Segment(START, 100.0, samples)]])
    assert strip.size < samples.nbytes / 10
    low, _ = strip.columns(strip.span, 1000)
    assert (low[-1], low[:-1].min()) == (-5, 0)


def test_a_gap_is_blank_and_pieces_keep_their_own_times_and_rates():
    pieces = [
        Segment(START, 100.0, np.ones(1000, np.int32)),
        Segment(START + 20 * SECOND, 99.99999, np.full(1000, 2.0)),
    ]
    low, _ = strip_of([pieces]).columns(Span(START, START + 30 * SECOND), 30)
    np.testing.assert_array_equal(low, [1] * 10 + [np.nan] * 10 + [2] * 10)


def test_a_slow_channel_under_a_fast_filter_says_why():
    strip = strip_of([[Segment(START, 1.0, np.arange(600.0))]], band=Band(1, 20))
    assert (strip.pyramids, strip.problem) == ((), "sampled at 1 Hz, so it holds nothing above 0.5 Hz")


@pytest.mark.parametrize("zero_phase", [False, True])
def test_only_a_zero_phase_filter_moves_energy_ahead_of_an_onset(zero_phase):
    samples = np.zeros(2000)
    samples[1000] = 1
    filtered = samples_of(strip_of([[Segment(START, 100.0, samples)]], band=Band(1, 10, zero_phase)))
    assert filtered[:1000].any() == zero_phase


def test_a_vertical_that_points_down_is_shown_the_right_way_up():
    station = Station(ZNE[0].station_id, channels=(ChannelInfo("", "HHZ", 0.0, 90.0),))
    strip = strip_of([[Segment(START, 100.0, np.array([0, 3, 0]))]], station=station)
    assert (samples_of(strip).tolist(), strip.label) == ([0, -3, 0], "HHZ (flipped)")


@pytest.mark.parametrize("rotation", [Rotation(Frame.ZRT, 90.0), Rotation(Frame.ZRT, p_time=START + 30 * SECOND)])
def test_p_from_the_east_rotates_onto_r_by_coordinates_or_by_polarization(rotation):
    wave = np.zeros(6000)
    wave[3000:3100] = np.sin(np.arange(100) * 0.4)
    noise = np.random.default_rng(0).normal(0, 1e-3, (3, 6000))
    rows = [[Segment(START, 100.0, samples)] for samples in np.outer([1, 0, -1], wave) + noise]
    radial, transverse = (strip_of(rows, row, rotation=rotation) for row in (1, 2))
    np.testing.assert_allclose(samples_of(radial), wave, atol=0.02)
    assert np.abs(samples_of(transverse)).max() < 0.02
    assert radial.label.startswith("HHR 90°")


@pytest.fixture
def far_east():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", "JST-9")
        tzset()
        yield
    tzset()


def box_on(span, width):
    window = TimeWindow()
    window.show(span)
    box = TimeBox(window)
    box.place(QRectF(0, 0, width, 100))
    return box


def ticks_of(font, span, digits, zero=None):
    """Each tick's share of the width and its label, on an axis that is so many digits wide."""
    width = digits * QFontMetricsF(font).horizontalAdvance("0")
    box = box_on(span, width)
    axis = TimeAxis(box, font)
    axis.count_from(zero)
    ((step, values),) = axis.tickValues(*box.viewRange()[0], width)
    shares = [round(box.mapFromView(QPointF(value, 0)).x() / width, 6) for value in values]
    return list(zip(shares, axis.tickStrings(values, 1, step), strict=True))


def test_ticks_read_utc_in_any_time_zone_down_to_single_samples(far_east, qapp):
    labels = [text for _, text in ticks_of(qapp.font(), Span(START, START + 60 * SECOND), 57)]
    assert labels == ["23:59:30", "23:59:45", "00:00:00", "00:00:15", "00:00:30"]
    close = ticks_of(qapp.font(), Span(START, START + SECOND // 50), 29)
    assert close == [(0, "23:59:30.00"), (0.5, "23:59:30.01"), (1, "23:59:30.02")]


def test_ticks_count_from_a_reference(qapp):
    ticks = ticks_of(qapp.font(), Span(START - 2 * SECOND, START + 2 * SECOND), 29, Zero(START, "P"))
    assert ticks == [(0, "−2"), (0.5, "0"), (1, "2")]


@pytest.mark.parametrize("days", [0, 0.9, 4000, -40_000])
def test_a_view_box_resolves_nanoseconds_at_any_date(qapp, days):
    box, start = box_on(Span(START, START + SECOND), 1000), START + round(days * 86_400) * SECOND + 1
    box.time_window.show(Span(start, start + SECOND // 100))
    assert box.time_scale.time_at(250) == start + 2_500_000
    assert box.time_scale.x_of(start + 7_500_000) == pytest.approx(750, abs=1e-4)


def test_a_range_given_to_one_view_box_is_taken_by_the_linked_ones_within_the_limits(qapp):
    first = box_on(Span(START, START + 10 * SECOND), 1000)
    window = first.time_window
    second, window.limits = TimeBox(window), Span(START, START + 100 * SECOND)
    first.translateBy(x=5)
    assert (window.span, second.viewRange()[0]) == (Span(START + 5 * SECOND, START + 15 * SECOND), [5, 15])
    for _ in range(2):
        second.translateBy(x=500)
        assert first.viewRange()[0] == second.viewRange()[0] == [99, 109]
