"""How often the locator's stated errors hold the truth, on synthetic earthquakes.

python -m tests.benchmarks.location_errors
"""

from tests.location.known_sources import SCENES, outcomes

EVENTS = 400

if __name__ == "__main__":
    for title, scene in SCENES.items():
        print(f"{title}:", ", ".join(f"{name} {share:.1%}" for name, share in outcomes(scene, EVENTS).items()))
