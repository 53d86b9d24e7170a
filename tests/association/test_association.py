"""Association of onsets that are made from travel times, so that no picker has a say."""

import numpy as np
import pytest

from seisviewer.association.detection.association import associate
from seisviewer.association.detection.grid import grid_for, rays_to
from seisviewer.association.detection.onset_table import OnsetTable
from seisviewer.association.detection.onsets import CandidatePick
from seisviewer.association.detection.scanning import Scanned
from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.location.default_models import default_model
from seisviewer.model.times import Span, nanoseconds
from seisviewer.picking.candidate import Candidate
from seisviewer.synthetic.network import scattered_stations


def network(count, aperture_km):
    places = tuple((*station.position, 0.0) for station in scattered_stations(count, aperture_km))
    return grid_for(places, default_model())


def arrivals(grid, place, origin_s, score, delays_s=0.0, nearest=None):
    """Station, wave, seconds and score."""
    times_s = origin_s + rays_to(grid.model, grid.sites, np.array(place, dtype=float)).time_s + delays_s
    stations = np.argsort(np.linalg.norm(grid.sites - place, axis=1))[:nearest]
    return [(station, wave, times_s[station, wave], score) for station in stations for wave in (0, 1)]


def noise(grid, count, score, seed=0):
    rng = np.random.default_rng(seed)
    rows = ((station, wave) for station in range(len(grid.sites)) for wave in (0, 1))
    return [(*row, at_s, score * rng.uniform(0.3, 1)) for row in rows for at_s in rng.uniform(0, 600, count)]


def associated(grid, onsets, recorded_s=(0, 600)):
    span, live = Span(0, nanoseconds(600)), Span(*map(nanoseconds, recorded_s))
    scanned = [Scanned([], [live]) for _ in grid.sites]
    for station, wave, at_s, score in sorted(onsets, key=lambda onset: onset[2]):
        scanned[station].found.append(CandidatePick(Candidate("PS"[wave], nanoseconds(at_s), score), None))
    table = OnsetTable(scanned, span, max(60, 1.5 * grid.reach_s))
    found = associate(table, grid, (0, 600), DetectionSettings().min_score, 4, lambda: None)
    return sorted(found, key=lambda event: event.trial[3])


@pytest.mark.parametrize("place", [(330, -120, 8), (-300, 260, 12), (20, 40, 5)])
def test_a_crustal_event_is_found_by_a_few_stations_hundreds_of_kilometres_apart(place):
    grid = network(5, 500)
    (event,) = associated(grid, arrivals(grid, place, 200, 0.8))
    assert sum(arrival.onset is not None for arrival in event.arrivals) == 10
    assert event.trial[2] < 35


def test_clear_events_teach_the_delays_that_a_small_one_needs():
    grid = network(14, 60)
    delays_s = np.random.default_rng(1).choice([-0.15, 0.25], (14, 1)) * [1, 2]
    small = arrivals(grid, (3, 2, 8), 300, 0.5, delays_s, nearest=4) + noise(grid, 12, 0.2)

    def small_ones(*others):
        return [event for event in associated(grid, [*small, *others]) if abs(event.trial[3] - 300) < 2]

    # Too far away for their nearness to lower the score that it needs.
    clear = [onset for at_s in (50, 120, 480, 550) for onset in arrivals(grid, (-12, 14, 9), at_s, 0.9, delays_s)]
    (helped,) = small_ones(*clear)
    assert helped.score_needed == DetectionSettings().min_score
    assert helped.score > 3 + max((event.score for event in small_ones()), default=helped.score_needed - 3)


def test_the_onsets_of_other_events_do_not_count_as_noise():
    grid = network(10, 50)
    small = arrivals(grid, (3, 2, 8), 300, 0.3)
    swarm = [onset for at_s in (250, 265, 280, 320, 335, 350) for onset in arrivals(grid, (-5, 4, 9), at_s, 0.9)]
    (alone,), in_swarm = associated(grid, small), associated(grid, small + swarm)
    assert len(in_swarm) == 7
    assert in_swarm[3].score == pytest.approx(alone.score, abs=3)


def test_a_short_record_does_not_pass_for_a_quiet_one():
    grid = network(10, 30)
    onsets = arrivals(grid, (3, 2, 8), 300, 0.3, nearest=4)
    (long,), short = associated(grid, onsets), associated(grid, onsets, (295, 310))
    assert all(event.score < long.score - 8 for event in short)


@pytest.mark.parametrize("count", [5, 20, 60])
def test_random_onsets_make_no_event(count):
    grid = network(12, 60)
    assert associated(grid, noise(grid, count, 1.0)) == []
