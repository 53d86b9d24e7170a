import pytest

from seisviewer.location.locator import arrivals_for
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import Origin
from seisviewer.model.pick import Pick
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import SECOND, seconds
from seisviewer.model.velocity import Layer, VelocityModel

MODEL = VelocityModel("crust", (Layer(0, 6, 3.5), Layer(30, 8, 4.6)))
ORIGIN = Origin(0, 0.0, 0.0, 0.0)


def predicted(longitude):
    return {
        name: seconds(time)
        for name, time in predicted_arrivals(ORIGIN, Station(StationId("", "A"), 0.0, longitude), MODEL)
    }


def test_local_and_regional():
    assert predicted(0.5) == pytest.approx({"P": 55.66 / 6, "S": 55.66 / 3.5}, abs=0.01)
    assert list(predicted(3)) == ["P", "Pg", "S", "Sg"]


def test_distant_phases_match_the_iasp91_tables():
    phases = predicted(60)
    assert (phases["P"], phases["S"]) == pytest.approx((608.3, 1102.7), abs=1.5)
    assert "PKIKP" in predicted(150)
    assert "P" not in predicted(150)


def test_residual_of_a_distant_pick():
    station = Station(StationId("", "A"), 0.0, 60.0)
    (arrival,) = arrivals_for(ORIGIN, [Pick(ChannelId("", "A"), "P", 612 * SECOND)], Stations([station]), MODEL)
    assert arrival.residual_s == pytest.approx(612 - predicted(60)["P"], abs=1e-3)


def test_nothing_without_a_place():
    assert predicted_arrivals(Origin(0), Station(StationId("", "A"), 1.0, 1.0), MODEL) == []
    assert predicted_arrivals(ORIGIN, Station(StationId("", "A")), MODEL) == []
