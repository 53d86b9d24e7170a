import numpy as np
import pytest

from seisviewer.model.mechanism import NodalPlane
from seisviewer.source.mechanism import family, solver
from seisviewer.source.mechanism.double_couple import frame_of, kagan_angle_deg, rotation_angles_deg
from seisviewer.source.mechanism.first_motion import FirstMotion
from seisviewer.source.mechanism.solver import grade, solve
from seisviewer.synthetic.source import FaultSlip
from tests.mechanism.sources import STYLES, first_motions

THRUST = STYLES["reverse"]


def reversed_at(motions, numbers, **changes):
    return [one._replace(is_up=not one.is_up, **changes) if n in numbers else one for n, one in enumerate(motions)]


@pytest.mark.parametrize("style", STYLES)
def test_every_style_comes_back_though_a_tenth_are_wrong(style):
    solution = solve(reversed_at(first_motions(STYLES[style], 80), range(8)))
    (found,) = solution.mechanisms
    assert kagan_angle_deg(found.plane, STYLES[style]) <= found.uncertainty_deg <= 35
    assert found.quality in ("A", "B")
    assert found.polarity_count == 80
    assert 0.03 < found.misfit <= 0.15
    clear = np.abs([FaultSlip(*STYLES[style]).radiation(*one[2:4])[0] for one in solution.first_motions]) > 0.4
    assert (solution.disagreements() == (np.arange(80) < 8))[clear].all()


def test_fewer_readings_and_less_certain_rays_widen_the_uncertainty():
    motions = first_motions(THRUST, 80)
    many, few = (solve(motions[:count]).mechanisms[0].uncertainty_deg for count in (80, 14))
    exact, vague = (
        solve([one._replace(takeoff_error_deg=error) for one in motions]).mechanisms[0].uncertainty_deg
        for error in (0, 25)
    )
    assert few > 1.5 * many
    assert exact < many < vague


def test_doubtful_readings_give_way_to_clear_ones():
    other = NodalPlane(20, 40, 90)
    for clear, doubtful in ((THRUST, other), (other, THRUST)):
        motions = [*first_motions(clear, 40), *(one._replace(weight=0.3) for one in first_motions(doubtful, 40))]
        assert kagan_angle_deg(solve(motions).mechanisms[0].plane, clear) < 20


def test_the_order_and_names_of_the_readings_do_not_matter():
    motions = first_motions(THRUST, 25)
    one, other = (solve(each).mechanisms[0] for each in (motions, [m._replace(station="X") for m in motions[::-1]]))
    assert (one.plane, one.uncertainty_deg) == (other.plane, other.uncertainty_deg)


def test_two_sets_of_mechanisms_that_fit_are_two_solutions():
    grid, _ = family._grid()
    near = [grid[rotation_angles_deg(grid, frame_of(STYLES[name])) < 25] for name in ("reverse", "normal")]
    members = np.concatenate([near[0], near[1][: len(near[0]) // 2]])
    (first, share), (second, _) = family.clusters(members)
    assert share == pytest.approx(2 / 3, abs=0.01)
    assert rotation_angles_deg(first, frame_of(STYLES["reverse"])) < 3
    assert rotation_angles_deg(second, frame_of(STYLES["normal"])) < 3


def test_the_scatter_is_the_rms_rotation():
    turned = np.array([frame_of(NodalPlane(strike, 90, 0)) for strike in (-20, 20, 180)])
    assert family.scatter_deg(turned, frame_of(NodalPlane(0, 90, 0))) == pytest.approx(np.sqrt(800 / 3))


def test_scouting_loses_little_of_the_family(monkeypatch):
    motions = reversed_at(first_motions(THRUST, 50), range(4))
    quick = solve(motions)
    monkeypatch.setattr(family, "_MARGIN", 1e3)
    whole = solve(motions)
    assert len(quick.family) > 0.9 * len(whole.family)
    assert kagan_angle_deg(quick.mechanisms[0].plane, whole.mechanisms[0].plane) < 3


def test_too_few_readings_give_the_reason():
    motions = reversed_at(first_motions(THRUST, 10), range(3), left_out="no station coordinates")
    solution = solve(motions)
    assert not solution.mechanisms
    assert solution.reason == "needs 8 P first motions; has 7 (3 left out: no station coordinates)"
    assert solve([]).reason == "needs 8 P first motions; has 0"


def test_rays_from_one_side_are_unconstrained_and_say_so():
    solution = solve([FirstMotion("", n < 5, 10 + 4 * n, 100) for n in range(10)])
    assert solution.mechanisms[0].quality == "D"
    assert solution.doubts[0].startswith("unconstrained")
    assert solution.doubts[-1] == "the rays leave a gap of 324° in azimuth and 80° in take-off angle"


def test_a_gap_costs_a_grade():
    lower = [one for one in first_motions(STYLES["strike-slip"], 600) if one.takeoff_deg < 90]
    assert solve(lower).mechanisms[0].quality == "A"
    assert solve([one for one in lower if one.azimuth_deg > 100]).mechanisms[0].quality == "B"


def test_a_solution_with_a_rival_is_never_good(monkeypatch):
    monkeypatch.setattr(
        solver, "clusters", lambda members: [(frame_of(THRUST), 0.79), (frame_of(STYLES["normal"]), 0.21)]
    )
    solution = solve(first_motions(THRUST, 80))
    assert [one.quality for one in solution.mechanisms] == ["D", "D"]
    assert solution.doubts == ("2 different solutions fit",)


def test_an_explosion_is_never_a_good_double_couple():
    solution = solve([one._replace(is_up=True) for one in first_motions(THRUST, 200) if one.is_up])
    assert solution.mechanisms[0].quality == "D"
    assert "every first motion is up, as from an explosion" in solution.doubts


def test_far_readings_count_only_where_near_ones_are_few():
    motions = [one._replace(distance_km=50 if n < 20 else 200) for n, one in enumerate(first_motions(THRUST, 30))]
    assert solve(motions).mechanisms[0].polarity_count == 20
    assert solve(motions[1:]).mechanisms[0].polarity_count == 29


@pytest.mark.parametrize(
    ("figures", "letter"),
    [
        ((0.9, 25, 0.15, 0.5), "A"),
        ((0.8, 25, 0.15, 0.5), "B"),
        ((0.9, 26, 0.15, 0.5), "B"),
        ((0.9, 25, 0.21, 0.5), "C"),
        ((0.9, 25, 0.15, 0.29), "D"),
    ],
)
def test_grades_are_hashs(figures, letter):
    assert grade(*figures) == letter
