import numpy as np
import pytest

from seisviewer.dsp.ground_motion import NoMotionError, ground_motion
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.station import ChannelInfo, Station
from seisviewer.model.times import SECOND, Span, nanoseconds

CODE = StationId("XX", "AAA")


def wave(hertz, start_s=0.0, length_s=20.0, rate=100.0):
    times = start_s + np.arange(round(length_s * rate)) / rate
    return Segment(nanoseconds(start_s), rate, np.sin(2 * np.pi * hertz * times))


def record(**channels):
    """A code may start with a location, as in `_10HHZ`."""
    return Record(
        CODE,
        tuple(
            Channel(
                ChannelId(*CODE, *((name[1:3], name[3:]) if name[0] == "_" else ("", name))), tuple(np.atleast_1d(s))
            )
            for name, s in channels.items()
        ),
    )


def site(**angles):
    return Station(CODE, channels=tuple(ChannelInfo("", name, *pair) for name, pair in angles.items()))


def codes(motion):
    return [channel and channel.channel for channel in motion.channels]


UP, NORTH, EAST = wave(1), wave(2), wave(3)
ZNE = np.array([UP.samples, NORTH.samples, EAST.samples])


def along(azimuth_deg):
    angle = np.radians(azimuth_deg)
    return Segment(0, 100.0, np.cos(angle) * NORTH.samples + np.sin(angle) * EAST.samples)


@pytest.mark.parametrize(
    ("names", "oriented"),
    [
        ("HHZ HHN HHE", True),
        ("hhz hhn hhe", True),
        ("Z N E", True),
        ("UD NS EW", True),
        ("UD2 NS2 EW2", True),
        ("HHZ HH1 HH2", False),
        ("EH1 EH2 EH3", False),
        ("DPZ DP2 DP3", False),
    ],
)
def test_components_are_grouped_and_said_to_be_oriented_or_not(names, oriented):
    motion = ground_motion(record(**dict(reversed(list(zip(names.split(), (UP, NORTH, EAST), strict=True))))))
    assert (codes(motion), motion.oriented) == (names.split(), oriented)
    assert motion.notes == (() if oriented else ("the horizontals are unoriented",))
    assert np.allclose(motion.samples, ZNE)


@pytest.mark.parametrize("names", ["HHZ HH1 HH2", "HHZ HHN HHE", "EH3 EH1 EH2", "DPZ DP2 DP3"])
def test_metadata_orients(names):
    up, first, second = names.split()
    station = site(**{up: (0, -90), first: (215, 0), second: (305, 0)})
    motion = ground_motion(record(**{up: UP, first: along(215), second: along(305)}), station)
    assert (motion.oriented, codes(motion)[0]) == (True, up)
    assert np.allclose(motion.samples, ZNE)


@pytest.mark.parametrize("others", [{}, {"HHN": NORTH, "HHE": EAST}, {"HH1": NORTH, "HH2": EAST}])
def test_a_vertical_that_points_down_is_turned_up(others):
    motion = ground_motion(record(HHZ=Segment(0, 100.0, -UP.samples), **others), site(HHZ=(0, 90)))
    assert np.allclose(motion.samples[0], UP.samples)


def test_the_vertical_of_1_2_3_is_found_though_a_horizontal_is_missing():
    motion = ground_motion(record(EH1=UP, EH2=NORTH), site(EH1=(0, -90), EH2=(0, 0)))
    assert codes(motion) == ["EH1", None, "EH2"]
    assert np.allclose(motion.samples[0], UP.samples)


def test_a_lone_horizontal_is_not_taken_for_the_vertical():
    assert codes(ground_motion(record(HHE=EAST))) == [None, None, "HHE"]


def test_orientations_left_as_zeros_are_not_believed():
    motion = ground_motion(record(HHZ=UP, HHN=NORTH, HHE=EAST), site(HHZ=(0, 0), HHN=(0, 0), HHE=(0, 0)))
    assert motion.oriented
    assert np.allclose(motion.samples, ZNE)


def test_unequal_lengths_and_rates_use_the_common_part():
    motion = ground_motion(record(HHZ=UP, HHN=wave(2, 2, 30), HHE=wave(1, 0, 18, rate=50.0)))
    assert (motion.span, motion.rate, motion.valid.all()) == (Span(2 * SECOND, 18 * SECOND), 100, True)
    assert np.allclose(motion.samples[:, :-1], [wave(hertz, 2, 16).samples[:-1] for hertz in (1, 2, 1)], atol=0.01)


def test_a_piece_off_the_grid_keeps_its_time_and_a_gap_is_not_valid():
    motion = ground_motion(record(HHZ=(wave(1, 0, 10), wave(1, 12.004, 8))))
    assert np.flatnonzero(~motion.valid).tolist() == list(range(1000, 1200))
    assert np.allclose(motion.samples[0, 1201:] - motion.samples[0, 0], UP.samples[1201:], atol=1e-3)


def test_a_dead_or_very_short_component_is_left_out_with_a_note():
    motion = ground_motion(record(HHZ=UP, HHN=Segment(0, 100.0, np.full(2000, 7)), HHE=wave(3, 0, 2)))
    assert (codes(motion), motion.length) == (["HHZ", None, None], 2000)
    assert motion.notes == ("HHN is flat", "HHE is too short to use")
    assert not motion.samples[1:].any()


def test_of_several_sensors_the_fast_seismometer_is_taken():
    sensors = {
        f"{name}{axis}": wave(1, rate=rate) for name, rate in (("BH", 20), ("HH", 100), ("HN", 200)) for axis in "ZNE"
    }
    assert codes(ground_motion(record(HDF=UP, **sensors))) == ["HHZ", "HHN", "HHE"]
    assert codes(ground_motion(record(LHZ=wave(0.1, rate=1.0), HNZ=UP)))[0] == "HNZ"


def test_sensors_at_two_locations_are_not_mixed():
    motion = ground_motion(record(_00HHZ=EAST, _10HHZ=UP, _10HHN=NORTH, _10HHE=EAST))
    assert {channel.location for channel in motion.channels} == {"10"}


@pytest.mark.parametrize(("channels", "cause"), [({}, "no samples"), ({"HHZ": Segment(0, 1.0, np.ones(9))}, "flat")])
def test_nothing_to_work_on(channels, cause):
    with pytest.raises(NoMotionError, match=cause):
        ground_motion(record(**channels))
