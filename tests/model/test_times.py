import pytest
from hypothesis import given
from hypothesis import strategies as st

from seisviewer.model.times import SECOND, Span, clock_time, enclosing, iso_time, parse_iso_time


@given(st.integers(-2 * 10**15, 4 * 10**15))
def test_iso_times_keep_every_microsecond(microseconds):
    assert parse_iso_time(iso_time(microseconds * 1000)) == microseconds * 1000


@pytest.mark.parametrize("text", ["2001-09-09T01:46:40Z", "2001-09-09 01:46:40", "2001-09-09T10:46:40+09:00"])
def test_times_are_utc_unless_they_say_otherwise(text):
    assert parse_iso_time(text) == 10**9 * SECOND


def test_rounding_carries_into_the_next_year():
    time = parse_iso_time("2021-12-31T23:59:59.99996")
    assert (clock_time(time), clock_time(time, 0, date=True)) == ("00:00:00.00", "2022-01-01 00:00:00")
    assert clock_time(time, 5) == "23:59:59.99996"


def test_a_span_holds_its_start_and_not_its_end():
    span = Span(10, 20)
    assert [span.holds(time) for time in (9, 10, 19, 20)] == [False, True, True, False]
    assert [span.overlaps(other) for other in (Span(0, 10), Span(19, 30), Span(20, 30))] == [False, True, False]


def test_span_arithmetic():
    assert Span(0, SECOND).padded(0.5, 2) == (-SECOND // 2, 3 * SECOND)
    assert Span(0, 10).within(Span(5, 20)) == (5, 10)
    assert Span(0, 10).within(Span(15, 20)).duration_s == 0
    assert (enclosing([Span(5, 6), Span(1, 2)]), enclosing([])) == ((1, 6), None)
