"""Make resources/maps/outlines.npz from Natural Earth's countries, as the npm package world-atlas holds them.

npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
python packaging/make_outlines.py package
"""

import argparse
import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.outlines import LAYERS, SCALES, STEPS_PER_DEGREE
from seisviewer.model.resources import resource_path

# A map projects only the pieces that reach into it.
_POINTS_A_PIECE = 96
# A longer side is divided, so that a border along a parallel curves with it.
_LONGEST_SIDE_DEG = 1.0


def arc_numbers(nested: Any) -> Iterator[int]:
    """TopoJSON gives an arc that is run backwards as the complement of its number."""
    if isinstance(nested, int):
        yield nested if nested >= 0 else ~nested
    else:
        for part in nested:
            yield from arc_numbers(part)


def lines(topology: dict[str, Any]) -> Iterator[tuple[str, np.ndarray]]:
    """Each arc's layer, and its longitudes and latitudes. An arc that two countries share is a border."""
    countries = topology["objects"]["countries"]["geometries"]
    uses = Counter(number for country in countries for number in arc_numbers(country.get("arcs", ())))
    scale, shift = (np.array(topology["transform"][name]) for name in ("scale", "translate"))
    for number, count in sorted(uses.items()):
        points = np.cumsum(topology["arcs"][number], axis=0) * scale + shift
        # The source closes some shapes along the antimeridian and round the pole, where there is no coast.
        on_cut = (np.abs(points[:, 0]) > 179.999) | (points[:, 1] < -89)
        points[:, 0] = np.unwrap(points[:, 0], period=360)
        for part in np.split(points, np.flatnonzero(on_cut[1:] & on_cut[:-1]) + 1):
            if np.ptp(part, axis=0).any():
                yield LAYERS[count > 1], divided(part)


def divided(points: np.ndarray) -> np.ndarray:
    parts = np.maximum(np.ceil(np.abs(np.diff(points, axis=0)).max(axis=1) / _LONGEST_SIDE_DEG), 1)
    corners = np.concatenate([[0], np.cumsum(parts)])
    return np.column_stack([np.interp(np.arange(corners[-1] + 1), corners, axis) for axis in points.T])


def packed(layer: list[np.ndarray]) -> dict[str, np.ndarray]:
    """`pieces` has each one's first longitude and latitude, its reach from there in km, and its number of points."""
    pieces, steps = [], []
    for line in layer:
        for start in range(0, len(line) - 1, _POINTS_A_PIECE - 1):
            piece = line[start : start + _POINTS_A_PIECE]
            whole = np.rint(piece * STEPS_PER_DEGREE).astype(int)
            reach_km = distance_azimuth(piece[0, 1], piece[0, 0], piece[:, 1], piece[:, 0])[0].max()
            pieces.append((*whole[0], np.ceil(reach_km), len(piece)))
            steps.append(np.diff(whole, axis=0, prepend=whole[:1]))
    return {
        "pieces": np.array(pieces, dtype=np.int32).T.copy(),
        "steps": np.concatenate(steps).astype(np.int16).T.copy(),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the unpacked world-atlas package")
    folder, arrays = parser.parse_args().folder, {}
    for scale in SCALES:
        found = list(lines(json.loads((folder / f"countries-{scale}.json").read_text(encoding="utf-8"))))
        for layer in LAYERS:
            for name, array in packed([line for kind, line in found if kind == layer]).items():
                arrays[f"{scale} {layer} {name}"] = array
    np.savez_compressed(resource_path("maps", "outlines.npz"), **arrays)


if __name__ == "__main__":
    main()
