"""Velocity models as NonLinLoc's `LAYER` statements, and as VELEST's model files."""

import re
from bisect import bisect_right
from itertools import pairwise, zip_longest
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, is_number, parse_number
from seisviewer.formats.velocity_models import assumed_vp_vs, checked_model, gradient_steps
from seisviewer.model.errors import FileError
from seisviewer.model.velocity import Layer, VelocityModel

_LAYER = re.compile(r"^[ \t]*LAYER(?:[ \t]+[-+.\d][^\s]*){5}", re.MULTILINE)
_Speeds = list[tuple[float, float]]


def has_layer_statements(head: str) -> bool:
    return _LAYER.search(head) is not None


def read_layer_statements(path: Path, report: FileReport) -> VelocityModel:
    """Each gives a top, then Vp and Vs there, each followed by its gradient. A gradient becomes thin layers."""
    rows = []
    for number, line in numbered_lines(read_text(path, report)):
        if (words := line.split())[:1] == ["LAYER"]:
            try:
                names = ("depth", "Vp", "Vp gradient", "Vs", "Vs gradient")
                rows.append(
                    [parse_number(word, name) for word, name in zip([*words[1:], *[""] * 5], names, strict=False)]
                )
            except BadValue as error:
                raise FileError(path, f"line {number}: {error}") from error
    layers: list[Layer] = []
    for (top, vp, vp_gradient, vs, vs_gradient), below in zip_longest(rows, rows[1:]):
        upper = Layer(top, vp, vs or vp / assumed_vp_vs(report))
        if below and (vp_gradient or vs_gradient):
            km = below[0] - top
            layers += gradient_steps(upper, Layer(below[0], vp + vp_gradient * km, upper.vs + vs_gradient * km))
        else:
            layers.append(upper)
    if rows and (rows[-1][2] or rows[-1][4]):
        report.warn("the gradient of the last layer is left out")
    return checked_model(path, layers)


def is_velest_model(head: str) -> bool:
    """A title, the number of layers, and that many rows of velocity, top and damping."""
    try:
        return bool(_velest_block([line.split() for line in head.split("\n")[1:] if line.strip()]))
    except BadValue:
        return False


def read_velest_model(path: Path, report: FileReport) -> VelocityModel:
    """A second block is for S, and may have other tops."""
    rows = [line.split() for line in read_text(path, report).split("\n")[1:] if line.strip()]
    try:
        p = _velest_block(rows)
        s = _velest_block(rest) if (rest := rows[len(p) + 1 :]) and rest[0][0].isdigit() else []
    except BadValue as error:
        raise FileError(path, str(error)) from error
    s = s or [(top, vp / assumed_vp_vs(report)) for top, vp in p]
    return checked_model(path, [Layer(top, _at(p, top), _at(s, top)) for top in sorted({top for top, _ in (*p, *s)})])


def _velest_block(rows: list[list[str]]) -> _Speeds:
    count = int(rows[0][0]) if rows and rows[0][0].isascii() and rows[0][0].isdigit() else 0
    block = rows[1 : count + 1]
    if not count or any(map(is_number, rows[0][1:2])) or len(block) < count or min(map(len, block)) < 3:
        raise BadValue("a block needs the number of layers, and a row of velocity, depth and damping for each")
    if not all(is_number(row[2]) for row in block):
        raise BadValue("a layer has no damping")
    speeds = [(parse_number(row[1], "depth", -9, 6371), parse_number(row[0], "velocity", 0.01, 20)) for row in block]
    if any(upper[0] >= lower[0] for upper, lower in pairwise(speeds)):
        raise BadValue("the layers' depths must increase")
    return speeds


def _at(speeds: _Speeds, depth_km: float) -> float:
    return speeds[max(bisect_right([top for top, _ in speeds], depth_km) - 1, 0)][1]
