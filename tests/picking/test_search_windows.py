"""P is sought only where the analyst says, by any picker; and the network's prediction is such a window."""

import csv
from dataclasses import replace

import numpy as np
import obspy
import pytest

from seisviewer.cli.main import main
from seisviewer.model.times import SECOND, Span, iso_time, nanoseconds, parse_iso_time
from seisviewer.picking import registry
from seisviewer.picking.picker import Picker
from seisviewer.plugin import Candidate, Method, Result, describe_onset
from tests.picking.polarized import START, polarized, seconds_of


def span(first_s, last_s):
    return Span(START + nanoseconds(first_s), START + nanoseconds(last_s))


def three_events():
    """The middle one, with P at 45 s and S at 48 s, is much the smallest."""
    small = polarized(duration_s=80.0, p_s=45.0, s_s=48.0, seed=1)
    large = (polarized(duration_s=80.0, p_s=p_s, s_s=p_s + 3, noise=0.0).samples for p_s in (5.0, 73.0))
    return replace(small, samples=small.samples + 4 * sum(large))


def loudest(motion, parameters, given):
    return Result(
        (describe_onset(motion, np.argmax(np.abs(motion.samples[0]) > 0.5 * motion.samples[0].max()), "P", ""),)
    )


def every_onset(motion, parameters, given):
    onsets = (("P", 5, 0.9), ("S", 8, 0.9), ("P", 45, 0.5), ("S", 48, 0.5), ("P", 73, 0.9), ("S", 76, 0.9))
    return Result(candidates=[Candidate(phase, START + at * SECOND, score) for phase, at, score in onsets])


def stubborn(motion, parameters, given):
    if motion.length < 1000:
        raise ValueError("too short")
    return Result((replace(describe_onset(motion, 0, "P", ""), time=START),))


@pytest.fixture(autouse=True)
def plugins(monkeypatch):
    found = {run.__name__: Method(run.__name__, "", lambda *_: None, run) for run in (loudest, every_onset, stubborn)}
    monkeypatch.setattr(registry, "plugins", lambda: found)


def chosen_s(offer):
    return [seconds_of(offer.pick_at(onset, False).time) for onset in offer.best.onsets]


@pytest.mark.parametrize("name", ["auto", "fractal", "wavelet", "allen", "loudest", "every_onset"])
def test_every_picker_takes_the_p_within_the_window(name):
    assert abs(chosen_s(Picker(name).offer(three_events()))[0] - 45) > 10
    offer = Picker(name, p_search=span(43, 47)).offer(three_events(), seek_rivals=True)
    assert chosen_s(offer) == pytest.approx([45] if name == "loudest" else [45, 48], abs=0.1)
    assert all(span(43, 47).holds(onset.time) for onset in offer.candidates if onset.phase == "P")


@pytest.mark.parametrize("name", ["auto", "fractal", "wavelet", "allen", "loudest", "every_onset"])
def test_a_window_outside_the_record_gives_no_pick(name):
    assert chosen_s(Picker(name, p_search=span(90, 99)).offer(three_events())) == []


def test_a_plug_in_that_cannot_be_held_to_the_window_gives_a_reason():
    offer = Picker("stubborn", p_search=span(43, 47)).offer(three_events())
    assert (chosen_s(offer), offer.skipped["P"]) == ([], "the picker finds no P within the search window")


@pytest.mark.parametrize("name", ["fractal", "wavelet"])
def test_predicted_times_bring_the_onsets_near_them_and_nothing_from_noise(name):
    offer = Picker(name).offer(three_events())

    def new_s(p_s, s_s):
        more = offer.around({"P": START + nanoseconds(p_s), "S": START + nanoseconds(s_s)})
        return {onset.phase: seconds_of(onset.time) for onset in more.candidates if onset not in offer.candidates}

    assert new_s(45.4, 47.6)["S"] == pytest.approx(48, abs=0.1)
    assert new_s(36, 39) == {}


def test_pick_start_and_end(tmp_path, capsys):
    header = {"station": "SYN", "sampling_rate": 100, "starttime": obspy.UTCDateTime(ns=START)}
    rows = zip("ZNE", three_events().samples, strict=True)
    obspy.Stream([obspy.Trace(row, header | {"channel": f"HH{code}"}) for code, row in rows]).write(
        tmp_path / "a.mseed"
    )

    def pick(window):
        times = ["--start", iso_time(window.start), "--end", iso_time(window.end)]
        files = [str(tmp_path / "a.mseed"), "-o", str(tmp_path / "picks.csv")]
        return main(["pick", *files, "--method", "fractal", "--jobs", "1", *times])

    assert pick(span(43, 47)) == 0
    with open(tmp_path / "picks.csv", encoding="utf-8-sig") as file:
        found = {row["phase"]: seconds_of(parse_iso_time(row["time"])) for row in csv.DictReader(file)}
    assert found == pytest.approx({"P": 45, "S": 48}, abs=0.1)
    for window, message in ((span(47, 43), "--start must come before --end"), (span(90, 99), "between --start and")):
        assert pick(window) != 0
        assert message in capsys.readouterr().err
