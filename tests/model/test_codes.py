import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model.codes import ChannelId, abbreviates, sensors_of, tidy_channel


def grouped(names):
    sensors = sensors_of(ChannelId("XX", "AAA", "", name) for name in names)
    return [[channel and channel.channel for channel in sensor] for sensor in sensors]


@pytest.mark.parametrize("location", ["", "  ", "--", "__"])
def test_blank_locations(location):
    assert str(tidy_channel(" XX", "AAA ", location, "HHZ ")) == "XX.AAA..HHZ"


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("HHE HHN HHZ HNZ", [["HHZ", "HHN", "HHE"], ["HNZ", None, None]]),
        ("HH2 HHZ", [["HHZ", None, "HH2"]]),
        ("BH1 BH2 BHE BHN BHZ", [["BHZ", "BHN", "BHE"], [None, "BH1", "BH2"]]),
        ("BHT BHR BHZ", [["BHZ", "BHR", "BHT"]]),
        ("EW NS UD", [["UD", "NS", "EW"]]),
    ],
)
def test_sensors(names, expected):
    assert grouped(names.split()) == expected


@given(st.sets(st.tuples(st.sampled_from(["HH", "BH", ""]), st.sampled_from("ZNE123RTUF")).map("".join)))
def test_every_channel_is_in_one_sensor(names):
    assert sorted(name for sensor in grouped(names) for name in sensor if name) == sorted(names)


def test_short_channel_codes():
    assert [short for short in ("Z", "sz", "S Z", "SH", "SH?", "N", "BZ", "SNZ") if abbreviates(short, "SHZ")] == [
        *("Z", "sz", "S Z", "SH", "SH?")
    ]
