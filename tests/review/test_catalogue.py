from dataclasses import fields, replace

import numpy as np
import pytest

from seisviewer.formats.typed_times import typed_time
from seisviewer.formats.values import BadValue
from seisviewer.location.section import SectionLine
from seisviewer.model.event import OWN_METHOD, Event, EventState, Magnitude
from seisviewer.model.mechanism import Mechanism, NodalPlane
from seisviewer.model.times import parse_iso_time
from seisviewer.review.catalogue.columns import Catalogue
from seisviewer.review.catalogue.filtering import EventFilter, Limit, Show
from seisviewer.review.catalogue.plotted import (
    PREFERRED,
    magnitude_kinds,
    magnitude_sample,
    on_map,
    on_section,
    on_time_axis,
)
from seisviewer.review.review import Review
from tests.review.catalogues import awkward_events, located


def review_of(events):
    review = Review()
    review.change("Add", events)
    return review


def catalogue_of(events):
    review = review_of(events)
    return Catalogue.of(review, review.in_time_order())


@pytest.fixture(scope="module")
def awkward():
    return catalogue_of(awkward_events())


def test_summaries_come_back_from_the_file_as_they_were(tmp_path):
    mechanism = Mechanism(NodalPlane(10, 20, 30), quality="B")
    review = review_of([*awkward_events(), located("ball", mechanisms=(mechanism,))])
    review.save_as(tmp_path / "a.seisviewer")
    review.close()
    again = Review.open(tmp_path / "a.seisviewer", own=False).summaries
    assert again == review.summaries
    assert (again["ball"].mechanism.dip, again["ball"].mechanism_quality) == (20, "B")
    assert again["large"].magnitude_kinds == ("Mw", "ML")
    assert (again["fixed"].depth_resolved, again["fixed"].depth_error_km) == (False, None)


def test_each_plot_says_what_it_leaves_out(awkward):
    assert on_map(awkward).left_out == "Left out: 1 false, 2 unlocated."
    assert on_time_axis(awkward).left_out == "Left out: 1 false, 1 without a time."
    section = on_section(awkward, SectionLine(-17, 179.5, -17, -179.5, 20).place(awkward.latitude, awkward.longitude))
    assert section.left_out == "Left out: 1 false, 2 unlocated, 1 outside the swath, 1 without depth."
    assert set(awkward.ids[section.rows]) == {"west", "east", "large", "fixed", "no size", "coda"}


def test_one_kind_of_magnitude_is_counted_whether_preferred_or_not(awkward):
    assert magnitude_kinds(awkward) == ["ML", "Md", "Mw"]
    sample = magnitude_sample(awkward, "ML")
    assert dict(zip(awkward.ids[sample.plotted.rows], sample.values, strict=True))["large"] == 4.6
    assert sample.plotted.left_out == "Left out: 1 false, 1 not earthquakes, 2 without magnitude, 1 without ML."
    assert not sample.caveat
    assert "mixed (5 ML, 1 Mw, 1 Md)" in magnitude_sample(awkward, PREFERRED).caveat


def test_our_magnitudes_among_imported_ones_and_those_of_no_stated_kind_are_doubted():
    ours = replace(located("ours"), magnitudes=(Magnitude(1.0, method=OWN_METHOD),))
    assert "1 ML are imported and 1 measured here" in magnitude_sample(catalogue_of([ours, located("a")]), "ML").caveat
    assert "not stated" in magnitude_sample(catalogue_of([located("a", magnitudes=[("", 2)])]), "M").caveat


def test_a_placeholder_is_no_magnitude():
    assert np.isnan(catalogue_of([located("a", magnitudes=[("ML", -9.99)])]).magnitude).all()


@pytest.mark.parametrize(
    ("wanted", "names", "unknown"),
    [
        (EventFilter(show=Show.FALSE), {"noise"}, 0),
        (EventFilter(show=Show.UNLOCATED), {"nowhere", "blank"}, 0),
        (EventFilter(show=Show.NO_MAGNITUDE), {"no size", "blank"}, 0),
        (EventFilter(show=Show.WARNED), {"no depth", "east"}, 0),
        (EventFilter("QUARRY felt"), {"blast"}, 0),
        (EventFilter("2024-01-01 00:01:58"), {"large"}, 0),
        (EventFilter(limits=(Limit("magnitude", 4.9),)), {"large"}, 2),
        (EventFilter(limits=(Limit("east", 179.95, -179.85),)), {"east", "large"}, 2),
        (EventFilter(show=Show.CONFIRMED, limits=(Limit("rms_s", high=1),)), set(), 1),
    ],
)
def test_filters(awkward, wanted, names, unknown):
    found = wanted.apply(awkward, frozenset({"east"}))
    assert (set(found.listed.ids), found.unknown) == (names, unknown)


def test_following_edits_gives_what_starting_afresh_does():
    review = review_of(awkward_events())
    before = Catalogue.of(review, review.in_time_order())
    edits = [located("west", 5000, state=EventState.FALSE), located("new", 45), Event("blank", id="blank", kind="x")]
    review.change("Edit", edits, removed=["large"])
    followed = before.updated(review, frozenset({"west", "new", "large", "blank"}))
    fresh = Catalogue.of(review, review.in_time_order())
    for column in fields(Catalogue):
        np.testing.assert_array_equal(getattr(followed, column.name), getattr(fresh, column.name))


@pytest.mark.parametrize(
    ("text", "start", "length_s"),
    [
        ("2019", "2019-01-01", 365 * 86_400),
        ("2019-12", "2019-12-01", 31 * 86_400),
        ("2019-07-04", "2019-07-04", 86_400),
        ("2019-07-04 17", "2019-07-04 17:00", 3600),
        (" 2019-07-04 17:02 ", "2019-07-04 17:02", 60),
        ("2019-07-04T17:02:55.25Z", "2019-07-04 17:02:55.25", 1e-9),
        ("3:04", "2020-02-29 03:04", 60),
    ],
)
def test_a_typed_time_stands_for_all_that_it_names(text, start, length_s):
    span = typed_time(text, near=parse_iso_time("2020-02-29 23:00"))
    assert (span.start, span.duration_s) == (parse_iso_time(start), length_s)


@pytest.mark.parametrize("text", ["", "soon", "2019-13", "2019-02-30", "25:61", "0001"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(BadValue):
        typed_time(text, near=0)
