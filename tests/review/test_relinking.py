import shutil
from contextlib import ExitStack, closing

import numpy as np
import obspy
import pytest

from seisviewer.review.imports.reading import Request
from seisviewer.review.opening import open_review
from seisviewer.review.relinking import find_again
from seisviewer.review.review import Review

START = obspy.UTCDateTime(2024, 3, 1)


def write(path, station="AAA", start_s=0, length_s=30, gain=1):
    path.parent.mkdir(parents=True, exist_ok=True)
    header = {"network": "XX", "station": station, "channel": "HHZ", "sampling_rate": 20, "starttime": START + start_s}
    obspy.Trace(gain * np.arange(20 * length_s, dtype=np.int32), header).write(str(path), format="MSEED")
    return str(path)


@pytest.fixture
def orphaned(tmp_path):
    """Makes a review of the folder `old`, deletes that folder, and opens the review again."""

    def reopen(recorded=True):
        path = tmp_path / "r.seisviewer"
        with closing(open_review(Request((tmp_path / "old",), review=path)).review) as review:
            if not recorded:
                review.keep({"waveform holdings": []})
        shutil.rmtree(tmp_path / "old")
        return stack.enter_context(closing(Review.open(path)))

    with ExitStack() as stack:
        yield reopen


@pytest.mark.parametrize("recorded", [True, False])
def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path, orphaned, recorded):
    old = [write(tmp_path / "old" / folder / "Z.ms", folder.upper()) for folder in ("one", "two", "three")]
    lone = write(tmp_path / "old" / "N.ms")
    new = [write(tmp_path / "new" / folder / "Z.ms", folder.upper()) for folder in ("one", "two")]
    search = find_again(orphaned(recorded), tmp_path / "new")
    assert search.moves == dict(zip(old, new, strict=False))
    assert set(search.faults) == {old[2], lone}
    assert search.faults[lone] == f"the folder {tmp_path / 'new'} has no file of that name"
    assert sorted(search.unchecked) == ([] if recorded else old[:2])


@pytest.mark.parametrize(
    ("other", "why"),
    [
        ({"station": "BBB"}, "does not hold XX.AAA HHZ"),
        ({"start_s": 3600}, "is of 2024-03-01 01:00:00 to 2024-03-01 01:00:30, not 2024-03-01 00:00:00 to"),
        ({"length_s": 10}, "is of 2024-03-01 00:00:00 to 2024-03-01 00:00:10, not"),
    ],
)
def test_a_namesake_that_does_not_fit_is_refused_even_at_the_same_relative_path(tmp_path, orphaned, other, why):
    old, review = write(tmp_path / "old" / "day" / "Z.ms"), orphaned()
    wrong = write(tmp_path / "new" / "day" / "Z.ms", **other)
    search = find_again(review, tmp_path / "new")
    assert not search.moves
    assert search.faults[old].startswith(f"{wrong} {why}")
    grown = write(tmp_path / "new" / "elsewhere" / "Z.ms", length_s=60)
    assert find_again(review, tmp_path / "new").moves == {old: grown}


def test_of_two_that_fit_one_is_taken_only_if_they_are_copies(tmp_path, orphaned):
    old, review = write(tmp_path / "old" / "Z.ms"), orphaned()
    first, _ = (write(tmp_path / "new" / folder / "Z.ms") for folder in ("a", "b"))
    assert find_again(review, tmp_path / "new").moves == {old: first}
    write(tmp_path / "new" / "b" / "Z.ms", gain=2)
    assert "choose the folder of the right one" in find_again(review, tmp_path / "new").faults[old]


def test_without_a_record_one_file_stands_in_for_one_only_and_must_be_of_an_events_time(tmp_path, orphaned):
    one, two = (write(tmp_path / "old" / folder / "Z.ms", folder.upper()) for folder in ("one", "two"))
    review = orphaned(recorded=False)
    new = write(tmp_path / "new" / "two" / "Z.ms", "TWO")
    search = find_again(review, tmp_path / "new")
    assert (search.moves, list(search.faults)) == ({two: new}, [one])
    write(tmp_path / "new" / "two" / "Z.ms", "TWO", start_s=86400)
    search = find_again(review, tmp_path / "new")
    assert not search.moves
    assert search.faults[two].endswith("when there is no event")


def test_what_a_file_held_outlasts_moving_the_review_with_its_data_and_saving_it_elsewhere(tmp_path):
    write(tmp_path / "here" / "Z.ms")
    open_review(Request((tmp_path / "here",), review=tmp_path / "here" / "r.seisviewer")).review.close()
    shutil.move(tmp_path / "here", tmp_path / "there")
    with closing(Review.open(tmp_path / "there" / "r.seisviewer")) as review:
        review.save_as(tmp_path / "other.seisviewer")
    with closing(Review.open(tmp_path / "other.seisviewer")) as review:
        assert review.holdings()[str(tmp_path / "there" / "Z.ms")].channels == ("XX.AAA HHZ",)
