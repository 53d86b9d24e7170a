import math
import pickle

import pytest

from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError, SeisViewerError, cause_of
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span
from seisviewer.model.user_folder import user_folder as folder_of_user
from seisviewer.model.velocity import Layer, VelocityModel

Z = ChannelId("XX", "AAA")


def test_only_first_arrivals_have_a_wave():
    phases = ["P", "Pg", "Pn", "Sb", "S", "PKP", "pP", "SKS", "IAML", ""]
    assert [Pick(Z, phase, 0).wave for phase in phases] == [*"PPPSS", *[""] * 5]


def test_an_event_s_time_is_the_best_that_it_has():
    picks, span = (Pick(Z, "S", 9), Pick(Z, "P", 7)), Span(1, 20)
    events = [Event("", picks, (Origin(5),), span=span), Event("", picks, span=span), Event("", span=span), Event("")]
    assert [event.time for event in events] == [5, 7, 1, None]


def test_zero_is_a_place():
    assert (Origin(0, 0.0, 0.0).epicentre, Origin(0, 1.0).epicentre) == ((0, 0), None)


@pytest.mark.parametrize(
    ("layers", "cause"),
    [
        ([], "at least one layer"),
        ([(0, 3, 5)], "0 < Vs < Vp"),
        ([(0, 5000, 3000)], "< 20 km/s"),
        ([(math.nan, 5, 3)], "0 < Vs < Vp"),
        ([(2, 5, 3), (2, 6, 4)], "tops must increase"),
    ],
)
def test_impossible_models_are_refused(layers, cause):
    with pytest.raises(SeisViewerError, match=cause):
        VelocityModel("bad", tuple(Layer(*layer) for layer in layers))


def test_a_file_error_is_one_line_and_crosses_processes():
    assert str(pickle.loads(pickle.dumps(FileError("a.csv", "two\n  lines")))) == "a.csv: two lines"


def test_causes():
    errors = [FileNotFoundError(2, "No such file", "a.csv"), ValueError("a\nb"), KeyError()]
    assert [cause_of(error) for error in errors] == ["no such file", "a b", "KeyError"]


def test_the_user_s_folder_can_be_moved(user_folder):
    assert folder_of_user("reviews") == user_folder / "reviews"
