from dataclasses import replace

import numpy as np
import pytest

from seisviewer.location.locator import locate
from seisviewer.location.wadati import fit_wadati
from seisviewer.model.codes import ChannelId
from seisviewer.model.pick import Pick, Status
from seisviewer.model.times import SECOND, nanoseconds, seconds
from tests.location.jeju import HYPOCENTRES, MODEL, STATIONS, TIME, picks_from


def pairs(p_times, lags):
    return [
        Pick(ChannelId("XX", f"S{number}"), phase, TIME + nanoseconds(time))
        for number, (p, lag) in enumerate(zip(p_times, lags, strict=True))
        for phase, time in (("P", p), ("S", p + lag))
    ]


def test_gives_back_vp_vs_and_origin_time():
    fit = fit_wadati(picks_from(HYPOCENTRES[0]))
    assert fit.vp_vs == pytest.approx(1.77, abs=1e-3)
    assert seconds(fit.origin_time - TIME) == pytest.approx(0, abs=0.01)
    assert not fit.outlier_pick_ids
    assert fit.line_at(fit.points[3].p_time) == pytest.approx(fit.points[3].s_minus_p_s, abs=0.01)


def test_stated_errors_match_the_scatter():
    random, p = np.random.default_rng(1), np.linspace(2, 10, 12)
    fits = [fit_wadati(pairs(p, 0.75 * p + random.normal(0, 0.07, 12))) for _ in range(200)]
    assert np.mean([fit.vp_vs_error for fit in fits]) == pytest.approx(np.std([fit.vp_vs for fit in fits]), rel=0.2)
    scatter = np.std([seconds(fit.origin_time - TIME) for fit in fits])
    assert np.mean([fit.origin_time_error_s for fit in fits]) == pytest.approx(scatter, rel=0.2)


@pytest.mark.parametrize("fixed", [None, 1.77])
def test_wrong_picks_are_flagged_and_do_not_pull_the_line(fixed):
    picks = picks_from(HYPOCENTRES[0], noise_s=0.03)
    for index, error in ((0, -6), (5, 2), (9, 3), (12, 1)):
        picks[index] = replace(picks[index], time=picks[index].time + error * SECOND)
    fit = fit_wadati(picks, fixed)
    assert fit.outlier_pick_ids == {picks[index].id for index in (0, 1, 4, 5, 8, 9, 12, 13)}
    assert fit.vp_vs == pytest.approx(1.77, abs=0.03)
    told = fit_wadati(picks, fixed, origin=locate(picks, STATIONS, MODEL))
    assert told.outlier_pick_ids == {picks[index].id for index in (0, 5, 9, 12)}


def test_one_wrong_station_in_four():
    fit = fit_wadati(pairs([2, 3, 5, 8], [1.5, 2.2, 3.7, 3.0]))
    assert [point.outlier for point in fit.points] == [False, False, False, True]


def test_the_band_slides_to_hold_the_most_stations():
    p = np.arange(2.0, 9)
    fit = fit_wadati(pairs(p, 0.77 * p + [0, 0.9, 0.1, 0.95, 3, 3, 3]), 1.77)
    assert [point.outlier for point in fit.points] == [False] * 4 + [True] * 3
    assert all(abs(point.residual_s) <= fit.band_s for point in fit.inliers)


def test_reasons():
    picks = pairs([2, 3, 4], [1.5, 2.2, 3])
    picks[1] = replace(picks[1], status=Status.REJECTED)
    assert "2 have both" in fit_wadati(picks).reason
    assert len(fit_wadati(picks).points) == 2
    assert fit_wadati([], 1.73).reason
    assert "too alike" in fit_wadati(pairs([2, 2, 2], [1.5, 1.5, 1.5])).reason
    assert fit_wadati(pairs([2, 2.1, 2.2], [1.5, 1.45, 1.4])).vp_vs is None
