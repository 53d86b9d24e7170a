"""Layered velocity models as CSV and as TauP `.nd` files."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from os import PathLike
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.tables import Row, Table, columns_in, write_table
from seisviewer.formats.text import numbered_lines, read_text
from seisviewer.formats.values import BadValue, is_number, parse_number
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.velocity import Layer, VelocityModel

POISSON_VP_VS = 1.73
MOST_LAYERS = 1000
# A flat model says nothing useful about rays that dive below this.
_DEEPEST_KM = 800
_GRADIENT_STEP = 0.1  # km/s

_COLUMNS = {
    "top_km": ("top", "depth_km", "depth", "layer_top", "layer_top_km", "top_depth", "top_depth_km", "z", "z_km"),
    "top_m": ("depth_m", "layer_top_m", "z_m"),
    "thickness_km": ("thickness", "h", "h_km"),
    "vp": ("vp_km_s", "vp_km_sec", "p_velocity", "p_velocity_km_s", "velocity_p", "p_km_s", "alpha"),
    "vs": ("vs_km_s", "vs_km_sec", "s_velocity", "s_velocity_km_s", "velocity_s", "s_km_s", "beta"),
    "vp_m_s": ("p_velocity_m_s",),
    "vs_m_s": ("s_velocity_m_s",),
    "vp_vs": ("vp_vs_ratio", "ratio"),
}
_COMMENT = re.compile(r"#.*|//.*")
_DISCONTINUITY = re.compile(r"[a-z][\w-]*", re.IGNORECASE)


def assumed_vp_vs(report: FileReport) -> float:
    report.warn(f"no Vs is given, so it is Vp / {POISSON_VP_VS}")
    return POISSON_VP_VS


def checked_model(path: Path, layers: Sequence[Layer]) -> VelocityModel:
    """Named after its file, which any fault is reported against."""
    if len(layers) > MOST_LAYERS:
        raise FileError(path, f"has over {MOST_LAYERS:,} layers, the limit for a model")
    try:
        return VelocityModel(path.stem, tuple(layers))
    except SeisViewerError as error:
        raise FileError(path, str(error)) from error


def write_model(model: VelocityModel, path: str | PathLike[str]) -> None:
    """As CSV."""
    write_table(path, Layer._fields, model.layers)


def is_model_table(head: str) -> bool:
    # A comment can give an `.nd` file a header too, but only there does a discontinuity repeat a depth.
    if is_nd(head) and any(upper[0] == lower[0] for (_, upper), (_, lower) in pairwise(_nd_rows(head))):
        return False
    columns = columns_in(head, _COLUMNS, ())
    return bool(columns & {"vp", "vp_m_s"} and columns & {"top_km", "top_m", "thickness_km"})


def read_model_table(path: Path, report: FileReport) -> VelocityModel:
    """One bad row refuses the whole table, since a model without one of its layers is another model."""
    text, faults = read_text(path, report), FileReport(path)
    columns = columns_in(text, _COLUMNS, ())
    depth = next((name for name in ("top_km", "top_m", "thickness_km") if name in columns), "top_km")
    speed = "vp_m_s" if "vp_m_s" in columns else "vp"
    layers = Table(text, _COLUMNS, (depth, speed), faults).convert(lambda row: _layer(row, depth, report))
    faults.close(anything_read=False)
    if depth == "thickness_km":
        tops = accumulate((layer.top_km for layer in layers), initial=0.0)
        layers = [layer._replace(top_km=round(top, 9)) for layer, top in zip(layers, tops, strict=False)]
    return checked_model(path, sorted(layers, key=lambda layer: layer.top_km))


def _layer(row: Row, depth: str, report: FileReport) -> Layer:
    vp, vs = _velocity(row, "vp"), _velocity(row, "vs")
    if vp is None:
        raise BadValue("no vp")
    if vs is None:
        ratio = row.optional_number("vp_vs", 1, 20)
        if ratio is None and (row.table.has("vs") or row.table.has("vs_m_s")):
            raise BadValue("no vs")
        vs = vp / (ratio or assumed_vp_vs(report))
    if depth == "thickness_km":
        return Layer(row.optional_number(depth, 0, 6371) or 0.0, vp, vs)
    return Layer(row.number(depth, -9e3, 7e6) / 1000 if depth == "top_m" else row.number(depth, -9, 6371), vp, vs)


def _velocity(row: Row, name: str) -> float | None:
    in_metres = row.optional_number(f"{name}_m_s", 0, 20_000, unit="m/s")
    return row.optional_number(name, 0, 20, unit="km/s") if in_metres is None else in_metres / 1000


def is_nd(head: str) -> bool:
    """Rows of depth, Vp, Vs and density that start at the surface, perhaps with names between them."""
    rows = [fields for _, fields in _nd_rows(head)[:12]]
    if len(rows) < 2 or not all(4 <= len(fields) <= 6 and all(map(is_number, fields)) for fields in rows[:-1]):
        return False
    depth, vp, vs = map(float, rows[0][:3])
    return depth == 0 and 0 <= vs < vp < 20


def read_nd(path: Path, report: FileReport) -> VelocityModel:
    """Velocity varies linearly between rows, so a gradient becomes thin layers. An ocean on top is left out."""
    knots: list[Layer] = []
    for number, fields in _nd_rows(read_text(path, report)):
        try:
            depth, vp, vs = (*fields, "", "")[:3]
            knot = Layer(
                parse_number(depth, "depth", 0, 1e5), parse_number(vp, "Vp", 0, 99), parse_number(vs, "Vs", 0, 99)
            )
            if knots and knot.top_km < knots[-1].top_km:
                raise BadValue(f"depth {depth} is above the one before it")
        except BadValue as error:
            raise FileError(path, f"line {number}: {error}") from error
        if knots and (not knot.vs or knots[-1].top_km >= _DEEPEST_KM or len(knots) > 10 * MOST_LAYERS):
            break
        if knot.vs:
            knots.append(knot)
    layers = [layer for upper, lower in pairwise(knots) for layer in gradient_steps(upper, lower)] + knots[-1:]
    distinct = [lower for upper, lower in pairwise(layers) if lower[1:] != upper[1:]]
    return checked_model(path, layers[:1] + distinct)


def _nd_rows(text: str) -> list[tuple[int, list[str]]]:
    rows = ((number, _COMMENT.sub("", line).split()) for number, line in numbered_lines(text))
    return [(n, fields) for n, fields in rows if fields and not _DISCONTINUITY.fullmatch(" ".join(fields))]


def gradient_steps(upper: Layer, lower: Layer) -> list[Layer]:
    """Each has the velocity of its middle."""
    if lower.top_km == upper.top_km:
        return []
    count = max(1, math.ceil(abs(lower.vp - upper.vp) / _GRADIENT_STEP))
    thickness, vp_rise, vs_rise = ((below - above) / count for above, below in zip(upper, lower, strict=True))
    return [
        Layer(upper.top_km + n * thickness, upper.vp + (n + 0.5) * vp_rise, upper.vs + (n + 0.5) * vs_rise)
        for n in range(count)
    ]
