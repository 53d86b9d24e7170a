import pytest

from seisviewer.formats.picks.columns import fixed
from seisviewer.formats.tables import write_table
from seisviewer.pipeline.wording import (
    axis_text,
    azimuth_text,
    decimal_text,
    place_text,
    plane_in_words,
    signed,
    significant,
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (decimal_text(-0.04, 1), "0.0"),
        (decimal_text(-0.06, 1), "−0.1"),
        (signed(-0.004), "+0.00"),
        (signed(-10.526), "−10.53"),
        (significant(1234.5, 3), "1230"),
        (significant(-0.00003741, 3), "−0.0000374"),
        (significant(8 / 3, 3), "2.67"),
        (azimuth_text(359.6), "0°"),
        (azimuth_text(-0.2), "0°"),
        (azimuth_text(359.4), "359°"),
        (axis_text(359.9, -0.01), "0/0"),
        (plane_in_words(359.7, 45, -0.3), "strike 0°, dip 45°, rake 0°"),
        (plane_in_words(10, 45, -90), "strike 10°, dip 45°, rake −90°"),
        (place_text(-0.0001, -0.002, 3), "0.000°N 0.002°W"),
    ],
)
def test_numbers_as_people_write_them(text, expected):
    assert text == expected


def test_files_get_no_negative_zero(tmp_path):
    write_table(tmp_path / "t.csv", "abcd", [(round(-0.0004, 3), -0.001, 0, 0.0)])
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "0.0,-0.001,0,0.0"
    assert [fixed(value, 6, 2) for value in (-0.004, -0.006)] == ["  0.00", " -0.01"]
