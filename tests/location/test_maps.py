import numpy as np
import pytest

from seisviewer.location.geodesy import KM_PER_DEGREE, Projection, distance_azimuth
from seisviewer.location.graticule import graticule
from seisviewer.location.map_projection import (
    ANTIPODE_KM,
    EARTH_RADIUS_KM,
    Globe,
    Window,
    projection_for,
    teleseism_projection,
)
from seisviewer.location.outlines import outlines
from seisviewer.location.section import SectionLine


def within(km):
    return Window(-km, km, -km, km)


def nearest_km(line):
    return np.nanmin(np.hypot(*line), initial=np.inf)


def test_a_globe_shows_the_near_side_and_takes_it_back():
    globe = Globe(0, 170)
    assert globe.to_km(0, -160) == pytest.approx((EARTH_RADIUS_KM / 2, 0))
    assert globe.to_km(30, 170) == pytest.approx((0, EARTH_RADIUS_KM / 2))
    assert np.isnan(globe.to_km(0, 70)).all()
    tilted = Globe(80, -20)
    assert tilted.to_degrees(*tilted.to_km(70, 175)) == pytest.approx((70, 175))


@pytest.mark.parametrize(
    ("latitudes", "longitudes", "kind"),
    [
        ([-17, -18], [179, -179], Projection),
        ([89, 89, 88], [0, 120, -120], Projection),
        ([35, 34], [140, -118], Globe),
        ([0, 0, 0, 80], [0, 120, -120, 0], Projection),
    ],
)
def test_the_chosen_projection_hides_no_place(latitudes, longitudes, kind):
    projection = projection_for(latitudes, longitudes)
    assert isinstance(projection, kind)
    assert np.isfinite(projection.to_km(latitudes, longitudes)).all()


def test_a_teleseism_gets_a_globe_unless_it_is_too_far_for_one():
    assert teleseism_projection((0, 0), [0, 0], [119, 121]) == Globe(0, pytest.approx(60))
    assert teleseism_projection((0, 0), [0, 0], [169, 171]) == Projection(0, 0)


@pytest.mark.parametrize("cape", [(-34.357, 18.474), (50.066, -5.715), (66.08, -169.65)])
def test_the_coast_passes_through_known_capes(cape):
    assert nearest_km(outlines(Projection(*cape), within(50)).coasts) < 3


def test_borders_are_told_from_coasts():
    at_basel = outlines(Projection(47.59, 7.59), within(50))
    assert nearest_km(at_basel.borders) < 3
    assert nearest_km(at_basel.coasts) == np.inf


@pytest.mark.parametrize("km", [60, 1000, 5000])
@pytest.mark.parametrize("inland", [(67.2, 180), (-87, 180), (-90, 0)])
def test_no_coast_runs_along_the_antimeridian_or_round_the_pole(inland, km):
    east, north = outlines(Projection(*inland), within(km)).coasts
    assert nearest_km((east, north)) > 45
    assert nearest_km(((east[1:] + east[:-1]) / 2, (north[1:] + north[:-1]) / 2)) > 45


def test_no_line_leaps_across_the_map_of_the_whole_earth():
    # Its antipode is on the coast of Spain.
    east, north = outlines(Projection(-36.0, 174.4), within(ANTIPODE_KM)).coasts
    assert east.size > 4000
    assert np.nanmax(np.hypot(np.diff(east), np.diff(north))) < ANTIPODE_KM / 7


def test_the_graticule_crosses_the_antimeridian_and_circles_a_pole():
    meridians = [line.label for line in graticule(Projection(-17, 180), within(200)) if not line.is_parallel]
    assert meridians == ["178°E", "179°E", "180°", "179°W", "178°W"]
    polar = graticule(Projection(-90, 0), within(300))
    assert sum(not line.is_parallel for line in polar) == 12
    ring = next(line for line in polar if line.label == "88°S")
    assert np.hypot(ring.east, ring.north) == pytest.approx(2 * 111.69, abs=0.1)


def test_a_section_across_the_antimeridian_measures_along_and_beside_itself():
    places = SectionLine(0, 179, 0, -179, 20).place(
        [0.1, -0.1, 0.3, 0, 0, np.nan], [180, -179.5, 180, 178.9, -178.9, 0]
    )
    assert places.along_km[:2] == pytest.approx([111.32, 166.98], abs=0.01)
    assert places.across_km[:2] == pytest.approx([-11.06, 11.06], abs=0.01)
    assert places.inside.tolist() == [True, True, False, False, False, False]


def test_a_section_over_the_pole_has_its_swath_where_it_says():
    line = SectionLine(70, 10, 70, -170, 300)
    assert line.place(90, 0).along_km == pytest.approx(line.length_km / 2, abs=0.1)
    edge = line.place(*line.swath())
    assert np.abs(edge.across_km[:33]) == pytest.approx(300, abs=0.01)
    assert (edge.along_km.min(), edge.along_km.max()) == pytest.approx((0, line.length_km), abs=0.01)
    assert line.length_km == pytest.approx(40 * KM_PER_DEGREE, rel=0.005)


def test_a_line_through_epicentres_follows_their_trend_and_holds_them_all():
    along, across = np.random.default_rng(0).normal(0, [[20], [1]], (2, 500))
    places = Projection(-30, 179.9).to_degrees((along + across) / 2**0.5, (across - along) / 2**0.5)
    line = SectionLine.through(*places)
    assert line.azimuth_deg == pytest.approx(135, abs=1)
    assert line.place(*places).inside.all()
    alone = SectionLine.through([10.0], [20.0])
    assert alone.place(10, 20).inside
    assert distance_azimuth(*alone.start, 10, 20)[0] < 0.1
