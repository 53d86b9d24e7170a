"""How often the stated 95% ranges of Mc and b hold the truth, on synthetic catalogues.

python -m tests.benchmarks.b_value [SEEDS]
"""

import sys

import numpy as np

from seisviewer.source.frequency_magnitude import frequency_magnitude
from tests.source.catalogues import DETECTION, recorded_magnitudes


def main(seeds):
    print("detection  events  b given  b held  b bias  b error  Mc held  Mc bias  Mc range  doubted")
    for detection in DETECTION:
        for count in (300, 3000, 50_000):
            of_b, of_mc = [], []
            for seed in range(seeds):
                random = np.random.default_rng([seed, count, 1])
                b = random.uniform(0.7, 1.4)
                level, width = (1.5, 0.2) if detection == "cut off" else random.uniform((1, 0.1), (2, 0.4))
                found = frequency_magnitude(recorded_magnitudes([seed, count], count, b, level, detection, width))
                lowest_complete_bin, mc = np.ceil(round(level * 10, 6)) / 10, found.completeness
                held = mc.low <= lowest_complete_bin <= mc.high
                of_mc.append((held, mc.magnitude - lowest_complete_bin, mc.high - mc.low))
                if law := found.law:
                    of_b.append((abs(law.b - b) <= law.b_error, law.b - b, law.b_error, bool(found.caveat)))
            (b_held, b_bias, b_error, doubted), (mc_held, mc_bias, mc_range) = np.mean(of_b, 0), np.mean(of_mc, 0)
            print(
                f"{detection:9} {count:7} {len(of_b) / seeds:8.0%} {b_held:7.0%} {b_bias:+7.3f} {b_error:8.3f}"
                f" {mc_held:8.0%} {mc_bias:+8.2f} {mc_range:9.2f} {doubted:8.0%}"
            )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
