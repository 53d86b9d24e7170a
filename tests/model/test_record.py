import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model.codes import ChannelId
from seisviewer.model.motion import Motion
from seisviewer.model.record import Channel, Record, Segment, WaveformsInMemory, read_records
from seisviewer.model.times import SECOND, Span

Z = ChannelId("XX", "AAA", "", "HHZ")
START = 1_600_000_000 * SECOND


def test_samples_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        Segment(0, 1.0, np.zeros(3)).samples[0] = 1


@given(st.sampled_from([0.1, 3.0, 100.0, 128.0]), st.integers(-20 * SECOND, 40 * SECOND))
def test_two_cuts_that_meet_share_out_the_samples_and_keep_their_times(rate, offset):
    whole = Segment(START, rate, np.arange(round(30 * rate)))
    parts = [whole.cut(Span(0, START + offset)), whole.cut(Span(START + offset, 2 * START))]
    assert np.array_equal(np.concatenate([part.samples for part in parts]), whole.samples)
    assert all(part.start == whole.time_of(part.samples[0]) for part in parts if len(part.samples))


def test_reading_leaves_out_what_has_no_samples_there():
    other = Z._replace(station="BBB")
    early, late = Segment(0, 1.0, np.arange(10)), Segment(20 * SECOND, 1.0, np.arange(10))
    records = [
        Record(Z.station_id, (Channel(Z, (early, late)),)),
        Record(other.station_id, (Channel(other, (early,)),)),
    ]
    (record,) = read_records(WaveformsInMemory(records), Span(15 * SECOND, 22 * SECOND))
    assert (record.station, record.span) == (Z.station_id, Span(20 * SECOND, 22 * SECOND))


def test_a_cut_of_motion_keeps_times_and_validity():
    valid = np.arange(100) != 55
    motion = Motion((None, Z, None), START, 10.0, np.tile(np.arange(100.0), (3, 1)), valid)
    cut = motion.cut(Span(START + 5 * SECOND, START + 99 * SECOND))
    assert (cut.start, cut.length, cut.samples[1, 0], cut.valid.argmin()) == (START + 5 * SECOND, 50, 50, 5)
    assert (cut.channel_of(0), cut.live_rows, cut.three_component) == (Z, [1], False)
