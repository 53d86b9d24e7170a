"""Whether ⚠ marks the picks that are wrong, and only those. Always on events that its weights were not fitted on.

python -m tests.benchmarks.warnings DATA [--work FOLDER]
"""

import argparse
import time
import warnings
import zlib
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from seisviewer.model import edits
from seisviewer.model.times import SECOND
from seisviewer.picking.odds import regraded, tolerance_of
from seisviewer.pipeline import solution
from seisviewer.review.assessment import Assessment
from seisviewer.review.warnings.verdict import warning_of
from tests.benchmarks.accuracy import print_table
from tests.benchmarks.corrections import report_locations
from tests.benchmarks.network import catalogue
from tests.benchmarks.picked_sets import CONTINUOUS, CUT, OTHER_NETWORKS, every_set, picked_germany, setup_of
from tests.fitting.fit_warnings import examples, fit

FOLDS = 8
# So that a pick exactly at a limit is within it.
_ROUNDING_S = 1e-5


def fold_of(picked):
    """By name, so that an event which is in two sets is left out of both together."""
    return zlib.crc32(picked.event.name.encode()) % FOLDS


def region_of(name):
    return name.partition("-")[0]


def share(part, whole):
    return f"{part / whole:.1%} ({part} of {whole})" if whole else "–"


def title(name, corrected):
    return name + (", corrections" if corrected else "")


def judged(events, odds_for):
    """Each pick with its warning or None, and how far it is from the analysts' or None."""
    for picked in events:
        for case in picked.cases:
            error_s = picked.pick_error_s(case.pick)
            pick, odds = case.pick, odds_for(picked)
            if case.envelope:  # graded again, since the picker's own weights have seen this event
                quality = regraded(pick.quality, case.signs_on_trace(tolerance_of(case.envelope)), odds)
                pick = replace(pick, quality=quality)
            yield pick, warning_of(case, odds), None if error_s is None else abs(error_s) - _ROUNDING_S


def scores(events, odds_for):
    picks = list(judged(events, odds_for))
    known = [(pick, warning, error_s) for pick, warning, error_s in picks if error_s is not None]
    warned = [error_s for _, warning, error_s in known if warning]
    wrong = [bool(warning) for _, warning, error_s in known if error_s > 0.3]
    trusted = [error_s for pick, warning, error_s in known if pick.quality <= 1 and not warning]
    trusted_share = np.mean([pick.quality <= 1 and not warning for pick, warning, _ in picks])
    return [
        share(sum(error_s <= 0.1 for error_s in warned), len(warned)),
        share(sum(wrong), len(wrong)),
        f"{trusted_share:.1%} ({len(trusted) / len(known):.1%})",
        share(sum(error_s <= 0.2 for error_s in trusted), len(trusted)),
        f"{np.mean([bool(warning) for _, warning, _ in picks]):.1%}",
    ]


def print_scores(heading, sets, odds_for):
    head = [
        heading,
        "warned, but within 0.1 s",
        "over 0.3 s off, and warned",
        "quality 0–1 and no ⚠, of all (of those scored)",
        "of those, within 0.2 s",
        "warned, of all",
    ]
    print_table(
        head,
        [[title(*key), *scores(events, lambda one, name=key[0]: odds_for(name, one))] for key, events in sets.items()],
    )


def print_suggestions(sets, odds_for):
    rows = []
    for key, events in sets.items():
        moves, missed, offered = [], [], 0
        for picked in events:
            for case in picked.cases:
                warning, before_s = warning_of(case, odds_for(key[0], picked)), picked.pick_error_s(case.pick)
                if warning and warning.better_time and before_s is not None:
                    after_s = picked.error_s(case.pick.station_id, case.pick.wave, warning.better_time)
                    moves.append(abs(after_s) < abs(before_s))
            offered += len(picked.assessment.missed)
            missed += (
                abs(error_s) for one in picked.assessment.missed if (error_s := picked.error_s(*one)) is not None
            )
        near = share(sum(error_s <= 0.2 for error_s in missed), len(missed))
        rows.append([title(*key), share(sum(moves), len(moves)), offered, near])
    print_table(
        ["suggestions", "better onsets that are nearer", "missed onsets", "of those scored, within 0.2 s"], rows
    )


def print_analysts_picks(data):
    """Picks with no evidence: the catalogue's as they are, and with one pick an event moved."""
    rows, random = [], np.random.default_rng(0)
    for name in (CONTINUOUS, *OTHER_NETWORKS):
        setup, total, warned, caught = setup_of(data / name), 0, 0, {1.0: [], 3.0: []}
        for event in catalogue(data / name):
            event = solution.relocated(replace(event, origins=()), setup)
            total, warned = total + len(event.picks), warned + len(Assessment.whole(event, setup).warnings)
            for shift_s, found in caught.items():
                pick = event.picks[random.integers(len(event.picks))]
                spoilt = edits.with_picks(event, [replace(pick, time=pick.time + round(shift_s * SECOND))])
                found.append(pick.id in Assessment.whole(solution.relocated(spoilt, setup), setup).warnings)
        rows.append([name, share(warned, total), *(share(sum(found), len(found)) for found in caught.values())])
    print_table(["the analysts' picks, no corrections", "warned", "1 s late, and warned", "3 s late, and warned"], rows)


def print_germany(data, work):
    rows = []
    for label, relocated in (("the catalogue's origins", False), ("located anew", True)):
        picks = [
            (pick, abs(residual_s), pick.id in picked.assessment.warnings)
            for picked in picked_germany(data, work, relocated=relocated)
            for pick in picked.event.picks
            if (residual_s := picked.assessment.residual_s(pick)) is not None
        ]
        near = [warned for _, residual_s, warned in picks if residual_s < 1]
        far = [warned for _, residual_s, warned in picks if residual_s > 5]
        renamed = sum(pick.phase != pick.wave for pick, _, _ in picks)
        rows.append([label, share(sum(near), len(near)), share(sum(far), len(far)), share(renamed, len(picks))])
    print_table(["germany-regional", "residual under 1 s, and warned", "over 5 s, and warned", "renamed"], rows)


def print_speed(events):
    picked = max(events, key=lambda one: len(one.event.picks))
    taken = []
    for _ in range(50):
        start = time.process_time()
        assessment = Assessment.whole(picked.event, picked.setup)
        _ = assessment.warnings, assessment.missed
        taken.append(time.process_time() - start)
    print(f"\nWarnings for {len(picked.event.picks)} picks: {1000 * median(taken):.1f} ms of processor time\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of reference sets")
    parser.add_argument("--work", type=Path, help="a folder in which the automatic picks are kept between runs")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    sets = every_set(arguments.data, arguments.work)
    everything = [(name, picked) for (name, _), events in sets.items() for picked in events]
    by_fold = [fit(examples(one for _, one in everything if fold_of(one) != fold)) for fold in range(FOLDS)]
    by_region = {
        region: fit(examples(one for name, one in everything if region_of(name) != region))
        for region in {region_of(name) for name, _ in sets}
    }

    def without_event(name, picked):
        return by_fold[fold_of(picked)]

    print_scores(f"events left out, in {FOLDS} folds", sets, without_event)
    print_scores("the whole region left out", sets, lambda name, picked: by_region[region_of(name)])
    print_suggestions(sets, without_event)
    print_analysts_picks(arguments.data)
    print_germany(arguments.data, arguments.work)
    print_speed(sets[CUT, True])
    report_locations(arguments.data)


if __name__ == "__main__":
    main()
