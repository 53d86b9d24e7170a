import pytest

from seisviewer.formats.values import BadValue, parse_time
from seisviewer.model.times import parse_iso_time


@pytest.mark.parametrize(
    "text",
    [
        "2019-07-24T17:02:58.470000Z",
        "2019-07-24 17:02:58,47 UTC",
        "2019/7/24 17:02:58.47",
        "2019-07-24T22:32:58.47+05:30",
        "2019-07-24T13:02:58.47-0400",
        "2019-205T17:02:58.47",
        "20190724170258.47",
        "24.07.2019 17:02:58.47",
        "7/24/2019 5:02:58.47 PM",
        "24-Jul-2019 17:02:58.47",
        "July 24, 2019 17:02:58.47",
        "1563987778.47",
    ],
)
def test_spellings_of_one_time(text):
    assert parse_time(text) == parse_iso_time("2019-07-24T17:02:58.47")


def test_a_leap_second_runs_into_the_next_day():
    assert parse_time("2016-12-31T23:59:60.5") == parse_iso_time("2017-01-01T00:00:00.5")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2019-07-24 17:02", "no seconds"),
        ("02:58.5", "not a date and time"),
        ("43670.7104", "not a date and time"),
        ("2019-02-30 17:02:58", "not a date"),
        ("2019-366T17:02:58", "not a date"),
        ("24/07/19 17:02:58", "four-digit year"),
        ("2019-07-24 17:61:58", "not a time of day"),
        ("9999-07-24 17:02:58", "year 9999"),
    ],
)
def test_a_time_that_would_need_a_guess_is_refused(text, cause):
    with pytest.raises(BadValue, match=cause):
        parse_time(text)
