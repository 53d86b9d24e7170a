"""Whether later events need less work once corrections are learnt from the first few that an analyst confirms.

The Ridgecrest hour is detected, and the catalogue stands in for the analyst: its picks confirm the first events, and
score the later ones.

python -m tests.benchmarks.review_effort DATA
"""

import argparse
from dataclasses import replace
from pathlib import Path
from statistics import median

from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.calibration.learning import learn
from seisviewer.calibration.repicking import repicked
from seisviewer.formats.loading import load
from seisviewer.model.times import seconds
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.detection import detect
from tests.benchmarks.corrections import ridgecrest, without_origins
from tests.benchmarks.network import apart_km, matched

CONFIRMED = 9
GOOD_S = 0.2


def report(title, pairs):
    """`pairs` are the catalogue's event and ours."""
    errors_s, missing, residuals_s = [], 0, []
    for reference, found in pairs:
        ours = {(pick.station_id, pick.wave): pick.time for pick in found.picks}
        theirs = {(pick.station_id, pick.wave): pick.time for pick in reference.picks}
        errors_s += (abs(seconds(ours[key] - theirs[key])) for key in theirs.keys() & ours.keys())
        missing += len(theirs.keys() - ours.keys())
        residuals_s += (
            abs(a.residual_s) for a in (found.origin.arrivals if found.origin else ()) if a.residual_s is not None
        )
    wrong = sum(error_s > GOOD_S for error_s in errors_s)
    off_km = median(apart_km(a.origin, b.origin) for a, b in pairs if b.origin and b.origin.epicentre)
    figures = f"{wrong / len(pairs):8.2f}{missing / len(pairs):8.2f}{median(residuals_s):11.3f} s{off_km:9.2f} km"
    print(f"{title:<40}{len(pairs):7}{figures}", flush=True)


def report_effort(data, waveforms, detected):
    catalogue, plain = ridgecrest(data)
    pairs = sorted(matched(catalogue, detected), key=lambda pair: pair[0].time)
    later = pairs[CONFIRMED:]
    learnt = learn(without_origins(reference for reference, _ in pairs[:CONFIRMED]), plain).corrections
    corrected = replace(plain, corrections=learnt)
    print(f"{'':<40}{'events':>7}{'to move':>8}{'to add':>8}{'|residual|':>13}{'epicentre':>12}")
    report(f"the first {CONFIRMED}, as detected", pairs[:CONFIRMED])
    report("the rest, as detected", later)
    for title, setup in (("without", plain), ("with", corrected)):

        def again(event, setup=setup):
            others = [other for other in detected if other.span.overlaps(event.span.padded(60, 0))]
            return repicked(event, waveforms, setup, Picker(), others)

        report(f"the rest, re-picked {title} corrections", [(reference, again(found)) for reference, found in later])
    anew = list(detect(waveforms, corrected, DetectionSettings()))
    report("the rest, detected with corrections", matched([reference for reference, _ in later], anew))
    print(f"detected without corrections: {len(detected)}, {len(pairs)} of the catalogue's {len(catalogue)}")
    print(f"detected with corrections: {len(anew)}, {len(matched(catalogue, anew))}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder that holds ridgecrest-continuous")
    data = parser.parse_args().data
    waveforms = load([data / "ridgecrest-continuous" / "waveforms"]).waveforms
    report_effort(data, waveforms, list(detect(waveforms, ridgecrest(data)[1], DetectionSettings())))


if __name__ == "__main__":
    main()
