import math
from dataclasses import replace

import numpy as np
import pytest

from seisviewer.model import edits
from seisviewer.model.codes import StationId
from seisviewer.model.event import CODA_DURATION, Event, GenericAmplitude, Magnitude, Origin
from seisviewer.model.times import SECOND
from seisviewer.pipeline import solution
from seisviewer.pipeline.magnitude_wording import station_rows, why_none
from seisviewer.pipeline.magnitudes import own_magnitude, with_coda_end
from seisviewer.source.duration_magnitude import DurationScale, coda_end, station_codas
from seisviewer.source.paths import NoReading
from tests.source.brune_network import TIME, brune_network

FIRST = StationId("SY", "B0")


@pytest.fixture(scope="module")
def network():
    return brune_network(1.0, noise=10.0, coda_s=40.0, km=(10, 30), count=5).without_responses()


def md(event):
    magnitude = own_magnitude(event, "Md")
    return magnitude and magnitude.value


def first_coda(event):
    return station_codas(event.generic_amplitudes)[FIRST]


@pytest.mark.parametrize("coda_s", [15.0, 40.0, 130.0])
def test_a_known_coda_gives_lees_magnitude_without_responses(coda_s):
    event = brune_network(1.0, noise=10.0, coda_s=coda_s, km=(10, 30), count=5).without_responses().measured()
    assert [each.value for each in event.generic_amplitudes] == pytest.approx([coda_s] * 5, rel=0.15)
    assert md(event) == pytest.approx(-0.87 + 2 * math.log10(coda_s) + 0.0035 * 20, abs=0.08)
    assert event.magnitude.kind == "Md"


def test_clipping_does_no_harm(network):
    clipped = network.changed(lambda segment: replace(segment, samples=segment.samples.clip(-100, 100)))
    assert md(clipped.measured()) == pytest.approx(md(network.measured()), abs=0.01)


def test_a_coda_whose_end_is_hidden_gives_a_bound_and_the_reason(network):
    def with_burst(start_s, end_s, level):
        def change(segment):
            samples, part = segment.samples.copy(), slice(round((80 + start_s) * 100), round((80 + end_s) * 100))
            samples[part] += np.random.default_rng(0).normal(0, level, len(samples[part]))
            return replace(segment, samples=samples)

        return network.changed(change)

    later = Event("later", tuple(replace(pick, time=pick.time + 25 * SECOND) for pick in network.event.picks))
    unpicked = Event("unpicked", origins=(replace(network.event.origin, time=TIME + 25 * SECOND),))
    mainshock = Event("main", origins=(Origin(TIME - 900 * SECOND),), magnitudes=(Magnitude(6.0),))
    for case, others, reason in (
        (network.cut(80, 28), (), "runs off the record"),
        (network, [later], "runs into the next event"),
        (network, [unpicked], "runs into the next event"),
        (with_burst(28, 40, 2000), (), "runs into a later arrival"),
        (with_burst(-20, 60, 40), (), "sinks into an earlier event's"),
        (network, [mainshock], "sinks into an earlier event's"),
    ):
        event = case.measured(others)
        assert md(event) is None
        text = why_none(event, "Md", case.setup)
        assert reason in text
        assert 1.5 < float(text.removeprefix("Md is at least ").partition(",")[0]) <= md(network.measured())
        assert not any(each.kind == CODA_DURATION for each in event.generic_amplitudes)


def test_noise_and_accelerometers_give_reasons():
    for options, reason in (({"noise": 1e5}, "noise"), ({"sensor": "HN", "coda_s": 30.0}, "accelerometer")):
        case = brune_network(1.0, count=4, **options)
        assert [reason in row.note for row in station_rows(case.measured(), "Md", case.setup)] == [True] * 4


def test_the_analysts_end_stays_put_while_p_moves_and_outlasts_measuring(network):
    event, p = network.cut(80, 28).measured(), network.event.picks[0]
    end = p.time + 100 * SECOND
    event = with_coda_end(event, first_coda(event), end, network.setup)
    event = solution.relocated(edits.with_picks(event, [edits.moved(p, p.time + SECOND // 10)]), network.setup)
    event = network._replace(event=event).measured()
    assert (coda_end(first_coda(event)), first_coda(event).value, len(event.generic_amplitudes)) == (end, 99.9, 5)
    assert own_magnitude(event, "Md").stations[0].value == pytest.approx(-0.87 + 4 + 0.035, abs=0.005)
    with pytest.raises(NoReading, match="after P"):
        with_coda_end(event, first_coda(event), p.time, network.setup)


def test_a_files_durations_give_md_on_the_scale_in_force_and_are_not_measured_over(network):
    filed = tuple(GenericAmplitude(p.channel, CODA_DURATION, 10.0, "s", p.time) for p in network.event.picks[::2])
    setup = replace(network.setup, duration_scale=DurationScale(-1.0, 3.0, 0.0))
    event = solution.relocated(replace(network.event, generic_amplitudes=filed), setup)
    assert md(event) == 2.0
    assert network._replace(event=event).measured().generic_amplitudes == filed
