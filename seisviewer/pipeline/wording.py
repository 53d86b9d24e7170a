"""Numbers, distances and places in the words that the window and reports share."""

from decimal import Decimal

from seisviewer.location.geodesy import KM_PER_DEGREE
from seisviewer.location.predicted import FLAT_EARTH_KM
from seisviewer.model.event import Origin
from seisviewer.model.mechanism import NodalPlane

NO_DISTANT_WADATI = "No diagram: at these distances P and S cross the deep mantle, and no one Vp/Vs holds."


def joined(*parts: object) -> str:
    """The parts that are there."""
    return "  ·  ".join(str(part) for part in parts if part)


def decimal_text(value: float, decimals: int) -> str:
    """With a true minus sign, and none on what rounds to zero."""
    return f"{value:z.{decimals}f}".replace("-", "−")


def signed(value: float, decimals: int = 2) -> str:
    return f"{value:+z.{decimals}f}".replace("-", "−")


def significant(value: float, digits: int) -> str:
    """To this many figures, and never with an exponent."""
    return format(Decimal(f"{value:z.{digits}g}"), "f").replace("-", "−")


def whole_azimuth(degrees: float) -> int:
    """From 0 to 359. Not for a gap, which can be 360°."""
    return round(degrees) % 360


def azimuth_text(degrees: float) -> str:
    return f"{whole_azimuth(degrees)}°"


def with_error(value: float, error: float | None, decimals: int) -> str:
    """With one more decimal if the error would otherwise read as zero."""
    decimals += error is not None and round(error, decimals) == 0
    return decimal_text(value, decimals) + ("" if error is None else f" ± {error:.{decimals}f}")


def distance_text(km: float) -> str:
    if km > FLAT_EARTH_KM:
        return f"{km / KM_PER_DEGREE:.1f}°"
    return f"{km:.{0 if km >= 9.95 else 1}f} km"


def epicentre_text(origin: Origin) -> str:
    if origin.grid_m:
        x, y, z = origin.grid_m
        return f"x {x:z.1f}, y {y:z.1f}, z {z:z.1f} m".replace("-", "−")
    return place_text(*origin.epicentre, 3) if origin.epicentre else ""


def place_text(latitude: float, longitude: float, decimals: int = 4) -> str:
    north, east = "NS"[round(float(latitude), decimals) < 0], "EW"[round(float(longitude), decimals) < 0]
    return f"{abs(latitude):.{decimals}f}°{north} {abs(longitude):.{decimals}f}°{east}"


def depth_text(origin: Origin) -> str:
    if origin.depth_km is None:
        return ""
    remark = "fixed" if origin.fixed_depth else "at limit" if origin.depth_at_limit else ""
    if origin.depth_unconstrained:
        remark = "unconstrained"
    decimals = 0 if max(origin.depth_error_km or 0, origin.depth_km / 10) >= 10 else 1
    depth = f"{with_error(origin.depth_km, None if remark else origin.depth_error_km, decimals)} km deep"
    return f"{depth} ({remark})" if remark else depth


def plane_text(plane: NodalPlane) -> str:
    return f"{whole_azimuth(plane.strike)}/{plane.dip:z.0f}/{decimal_text(plane.rake, 0)}"


def plane_in_words(strike: float, dip: float, rake: float) -> str:
    return f"strike {azimuth_text(strike)}, dip {dip:z.0f}°, rake {decimal_text(rake, 0)}°"


def axis_text(trend: float, plunge: float) -> str:
    return f"{whole_azimuth(trend)}/{plunge:z.0f}"
