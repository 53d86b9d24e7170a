"""Polarization of three-row motion (up, north, east), for many windows at once."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.dsp.characteristic import analytic, envelope
from seisviewer.dsp.moving import Indices, ratio, running_sums
from seisviewer.model.motion import Complexes, Floats

# A covariance matrix is held as its six distinct elements: the diagonal, then 01, 02 and 12.
_ROWS, _COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]


class Covariances:
    """The covariance of any window of real or analytic motion, at a cost that does not depend on its length."""

    def __init__(self, samples: NDArray[Any]) -> None:
        self._length = samples.shape[1]
        self._sums = running_sums(samples)
        self._products = running_sums(samples[_ROWS] * samples[_COLUMNS].conj())

    def of(self, starts: Indices, lengths: Indices | int) -> NDArray[Any]:
        """Scaled to a trace of one. Windows are cut at the ends of the record."""
        first, last = np.clip(starts, 0, self._length), np.clip(starts + lengths, 0, self._length)
        sums = self._sums.take(last, axis=1) - self._sums.take(first, axis=1)
        elements = self._products.take(last, axis=1) - self._products.take(first, axis=1)
        elements -= sums[_ROWS] * (sums.conj() * (1 / np.maximum(last - first, 1)))[_COLUMNS]
        trace = elements[:3].real.sum(axis=0)
        return elements * ratio(np.ones(1), trace)


def eigenvalues(elements: NDArray[Any]) -> tuple[Floats, Floats, Floats]:
    """Largest first. The cubic's closed form is many times faster than LAPACK on such small matrices."""
    mean = elements[:3].real.mean(axis=0)
    a, b, c = elements[:3].real - mean
    d, e, f = elements[3:]
    dd, ee, ff = (elements[3:] * elements[3:].conj()).real
    spread = np.sqrt((a * a + b * b + c * c + 2 * (dd + ee + ff)) / 6)
    determinant = a * b * c + 2 * (d * f * e.conj()).real - a * ff - b * ee - c * dd
    angle = np.arccos(np.clip(ratio(determinant, 2 * spread * spread * spread), -1, 1)) / 3
    largest, least = mean + 2 * spread * np.cos(angle), mean + 2 * spread * np.cos(angle + 2 * np.pi / 3)
    return largest, np.maximum(3 * mean - largest - least, 0), np.maximum(least, 0)


def rectilinearity(elements: Floats) -> Floats:
    """1 − λ₂/λ₁: one on a line, zero on a circle or at rest."""
    first, second, _ = eigenvalues(elements)
    return ratio(np.maximum(first - second, 0), first)


def main_axis(elements: NDArray[Any], largest: Floats) -> NDArray[Any]:
    """The unit eigenvector of the largest eigenvalue, one a column; its sign or phase is arbitrary."""
    a, b, c = elements[:3].real - largest
    d, e, f = elements[3:]
    dd, ee, ff = (elements[3:] * elements[3:].conj()).real
    # Every column of the adjugate of (C − λI) lies along the eigenvector; the longest is the most exact.
    diagonal = np.array([b * c - ff, a * c - ee, a * b - dd])
    xy, xz, yz = e * f.conj() - d * c, d * f - e * b, e * d.conj() - a * f
    columns = np.array([[diagonal[0], xy.conj(), xz.conj()], [xy, diagonal[1], yz.conj()], [xz, yz, diagonal[2]]])
    vector = columns[np.argmax(diagonal, axis=0), :, np.arange(len(a))].T
    return vector * ratio(np.ones(1), np.sqrt((vector * vector.conj()).real.sum(axis=0)))


@dataclass(frozen=True, slots=True, eq=False)
class Polarization:
    """One value a window: φ in radians, P, R and the eigenvector of Liao et al. (2010, eqs. 9–12)."""

    phase: Floats
    strength: Floats
    rectilinearity: Floats
    axis: Complexes


def complex_polarization(elements: Complexes) -> Polarization:
    """From the covariances of analytic motion."""
    first, second, third = eigenvalues(elements)
    axis = main_axis(elements, first)
    horizontal = np.where(np.abs(axis[1]) >= np.abs(axis[2]), axis[1], axis[2])
    # The ellipse's squared semi-axes are (1 ± |u·u|) / 2 for a unit eigenvector u.
    linearity = np.minimum(np.abs((axis * axis).sum(axis=0)), 1)
    ellipticity = np.sqrt((1 - linearity) / (1 + linearity))
    strength = ratio(np.maximum(first - second - third, 0), first)
    return Polarization(np.angle(axis[0] * horizontal.conj()), strength, 1 - ellipticity, axis)


def correlation_terms(reference: Polarization, other: Polarization) -> Floats:
    """Rows R_c, P_c, C_c and I_c (eqs. 13–17) against the one window of `reference`. Their product is T_c."""
    return np.array(
        [
            1 - np.abs(reference.rectilinearity - other.rectilinearity),
            1 - np.abs(reference.strength - other.strength),
            np.cos(reference.phase - other.phase) ** 2,
            np.maximum(1 - np.abs((reference.axis * other.axis.conj()).sum(axis=0)), 0) * other.axis.any(axis=0),
        ]
    )


def p_wave_angles(zne: Floats) -> tuple[float, float]:
    """Back azimuth and incidence from the vertical, in degrees, of a window that holds a P wave."""
    up, north, east = np.linalg.eigh(np.cov(zne))[1][:, -1]
    # A P wave moves the ground up and away from the source, or down and towards it.
    towards = -1.0 if up >= 0 else 1.0
    back_azimuth = np.degrees(np.arctan2(towards * east, towards * north)) % 360
    return float(back_azimuth), float(np.degrees(np.arctan2(np.hypot(north, east), abs(up))))


def energy_ratio_angles(zne: Floats, back_azimuth_deg: float | None = None) -> tuple[float, float]:
    """The same from sums of envelopes (Kim 2016, eqs. 6–8), unless the back azimuth is known."""
    signal = analytic(zne)

    def energy(weights: tuple[float, float, float]) -> float:
        return float(np.abs(np.array(weights) @ signal).sum())

    up, north, east = envelope(zne).sum(axis=1)
    if back_azimuth_deg is None:
        size = np.arctan2(east, north)
        azimuth = max(size, -size, key=lambda angle: energy((0, np.cos(angle), np.sin(angle))))
    else:
        azimuth = np.radians(back_azimuth_deg)
    x, y = np.cos(azimuth), np.sin(azimuth)
    size = np.arctan2(up, energy((0, x, y)))
    rise = max(size, -size, key=lambda angle: energy((np.sin(angle), x * np.cos(angle), y * np.cos(angle))))
    if back_azimuth_deg is None and rise > 0:  # the ray climbs towards this azimuth, so it came from the other side
        azimuth += np.pi
    return float(np.degrees(azimuth) % 360), float(90 - np.degrees(size))
