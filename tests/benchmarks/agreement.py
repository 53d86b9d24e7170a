"""Whether the papers' methods agreeing with an `auto` pick says more about it than its quality does.

python -m tests.benchmarks.agreement DATA [--work FOLDER]
"""

import argparse
import json
import time
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit
from scipy.stats import rankdata

from seisviewer.model.times import SECOND, seconds
from seisviewer.picking.method import PickConstraints
from seisviewer.picking.presets import choose_preset
from seisviewer.picking.registry import run_method
from seisviewer.picking.second_opinion import PAPER_METHODS, Anchor, Focus, agreement_tolerance_s, own_onset
from tests.benchmarks.accuracy import print_table
from tests.benchmarks.picked_sets import picked_set
from tests.benchmarks.reference import LOCAL_SETS, event_motions

# The bound that qualities 0–1 are meant to keep.
CORRECT_S = 0.2
# A decoy is a P pick put this much too early, where there is no onset to agree on. One station in so many gets one.
_DECOY_EARLY_S, _DECOY_EVERY = 5, 3
_RIDGE = 1.0
_RESAMPLES = 1000


class Case(NamedTuple):
    """`agreeing` has one value for each of the papers' methods."""

    event: str
    phase: str
    quality: int
    warned: bool
    correct: bool
    agreeing: list


def agreement(motion, times, taken_s):
    """By phase, whether each method agrees with these times, as in the panels."""
    preset = choose_preset(motion)
    focus = Focus(*(Anchor(times[phase]) if phase in times else None for phase in "PS"))
    given = focus.constraints(preset, PickConstraints(times.get("P")))
    agreeing = {phase: [] for phase in times}
    for name in PAPER_METHODS:
        started = time.process_time()
        result = run_method(name, motion, preset=preset, given=given)
        taken_s.setdefault(name, []).append(time.process_time() - started)
        for phase, picked in times.items():
            onset = own_onset(result, motion, phase)
            tolerance_s = agreement_tolerance_s(phase, preset, given.p_search if phase == "P" else given.s_search)
            agreeing[phase].append(not isinstance(onset, str) and abs(seconds(onset - picked)) <= tolerance_s)
    return agreeing


def measured(data, name, work):
    """The scored picks, the agreement with each decoy, and each method's processor times."""
    motions = {(event, motion.channel_of(0).station_id): motion for event, motion in event_motions(data / name)}
    cases, decoys, taken_s = [], [], {}
    for picked in picked_set(data, name, work):
        for station, picks in picked.assessment.picks_by_station.items():
            firsts = {pick.wave: pick for pick in reversed(picks) if pick.wave}
            errors_s = {phase: s for phase, pick in firsts.items() if (s := picked.pick_error_s(pick)) is not None}
            if not errors_s:
                continue
            motion = motions[picked.event.name, station]
            agreeing = agreement(motion, {phase: pick.time for phase, pick in firsts.items()}, taken_s)
            for phase, error_s in errors_s.items():
                pick, correct = firsts[phase], abs(error_s) <= CORRECT_S + 1e-5
                warned = pick.id in picked.assessment.warnings
                cases.append(Case(picked.event.name, phase, pick.quality, warned, correct, agreeing[phase]))
            if "P" in firsts and len(taken_s[PAPER_METHODS[0]]) % _DECOY_EVERY == 0:
                decoy = firsts["P"].time - _DECOY_EARLY_S * SECOND
                if motion.span.padded(-3, 0).holds(decoy):
                    decoys.append(agreement(motion, {"P": decoy}, {})["P"])
    return cases, decoys, taken_s


def kept_or_measured(data, name, work):
    path = work and work / f"agreement-{name}.json"
    if path and path.exists():
        cases, decoys, taken_s = json.loads(path.read_text())
        return [Case(*case) for case in cases], decoys, taken_s
    found = measured(data, name, work)
    if path:
        path.write_text(json.dumps(found))
    return found


def features(cases, *, with_warning, with_agreement):
    return np.array(
        [
            [
                1,
                case.phase == "S",
                *(case.quality >= level for level in range(1, 5)),
                case.warned * with_warning,
                np.mean(case.agreeing) * with_agreement,
            ]
            for case in cases
        ],
        dtype=float,
    )


def held_out_log_odds(sets, name, **used):
    """Of being correct, by a logistic model that was fitted on the other sets."""
    others = [case for other, cases in sets.items() if other != name for case in cases]
    x, y = features(others, **used), np.array([case.correct for case in others])

    def loss(weights):
        odds = x @ weights
        value = np.sum(np.logaddexp(0, odds) - y * odds) + _RIDGE * weights[1:] @ weights[1:] / 2
        return value, x.T @ (expit(odds) - y) + _RIDGE * np.r_[0, weights[1:]]

    return features(sets[name], **used) @ minimize(loss, np.zeros(x.shape[1]), jac=True).x


def auc(odds, correct):
    """The chance that a correct pick is ranked above a wrong one."""
    right, wrong = correct.sum(), (~correct).sum()
    return (rankdata(odds)[correct].sum() - right * (right + 1) / 2) / (right * wrong) if right and wrong else np.nan


def gain_row(sets, name, with_warning):
    """The interval is from resampling whole events."""
    correct = np.array([case.correct for case in sets[name]])
    before, after = (held_out_log_odds(sets, name, with_warning=with_warning, with_agreement=on) for on in (0, 1))
    events = np.array([case.event for case in sets[name]])
    members, random = [np.flatnonzero(events == event) for event in np.unique(events)], np.random.default_rng(0)
    draws = (
        np.concatenate([members[each] for each in random.integers(len(members), size=len(members))])
        for _ in range(_RESAMPLES)
    )
    low, high = np.nanquantile([auc(after[d], correct[d]) - auc(before[d], correct[d]) for d in draws], (0.025, 0.975))
    aucs = [f"{auc(odds, correct):.3f}" for odds in (before, after)]
    return [
        name,
        "quality" + " and ⚠" * with_warning,
        len(correct),
        (~correct).sum(),
        *aucs,
        f"{low:+.3f} to {high:+.3f}",
    ]


def share_correct(cases):
    return f"{np.mean([case.correct for case in cases]):.0%} of {len(cases)}" if cases else "–"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of reference sets")
    parser.add_argument("--work", type=Path, help="a folder in which picks and opinions are kept between runs")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    found = {name: kept_or_measured(arguments.data, name, arguments.work) for name in LOCAL_SETS}
    sets = {name: cases for name, (cases, _, _) in found.items()}

    counts = {"0–1 agree": range(2), "2–3 agree": range(2, 4), "4–5 agree": range(4, 6)}
    print_table(
        [f"within {CORRECT_S} s", "quality", *counts],
        [
            [
                name,
                title,
                *(share_correct([c for c in graded if sum(c.agreeing) in count]) for count in counts.values()),
            ]
            for name, cases in sets.items()
            for title, qualities in (("0–1", (0, 1)), ("2", (2,)), ("3–4", (3, 4)))
            for graded in [[case for case in cases if case.quality in qualities]]
        ],
    )
    print_table(
        ["set left out", "known", "picks", "wrong", "AUC", "with agreement", "gain, 95% interval"],
        [gain_row(sets, name, with_warning) for with_warning in (False, True) for name in sets],
    )
    everything = [case for cases in sets.values() for case in cases]
    groups = {
        "correct picks": [case.agreeing for case in everything if case.correct],
        "wrong picks": [case.agreeing for case in everything if not case.correct],
        f"P put {_DECOY_EARLY_S} s early": [decoy for _, decoys, _ in found.values() for decoy in decoys],
    }
    rows = [[f"{title} ({len(each)})", *(f"{s:.0%}" for s in np.mean(each, axis=0))] for title, each in groups.items()]
    times = ([s for _, _, taken_s in found.values() for s in taken_s[name]] for name in PAPER_METHODS)
    rows.append(["median CPU a station", *(f"{1000 * np.median(each):.0f} ms" for each in times)])
    print_table(["agrees with", *PAPER_METHODS], rows)


if __name__ == "__main__":
    main()
