"""One station's S-wave displacement spectrum, its noise, and the source model that fits it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisviewer.dsp.clipping import is_clipped
from seisviewer.dsp.response import fft_length, transfer
from seisviewer.dsp.runs import true_runs
from seisviewer.dsp.spectra import energy_spectrum, smoothed
from seisviewer.model.codes import ChannelId, Components, first_channel
from seisviewer.model.event import Origin, SpectralFit
from seisviewer.model.motion import Floats
from seisviewer.model.record import Channel, Record, Segment
from seisviewer.model.sensors import ranked_sensors
from seisviewer.model.station import Response
from seisviewer.model.times import Span, round_time, seconds
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.brune import fit_brune, usual_corner_hz
from seisviewer.source.moment_magnitude import moment_factor
from seisviewer.source.paths import OVERLAPPED, NoReading, Path

# The window opens this share of S−P before S, so that the taper is over and little of P is in it.
_LEAD_SHARE, _MAX_LEAD_S = 0.2, 2.0
# It closes this long after the last S waves, and later by a share of the travel time, for the scattered ones.
_BASE_LENGTH_S, _LENGTH_SHARE = 3.0, 0.2
# A large source outlasts the usual window, which then shows no plateau.
_LENGTHENINGS = (1, 3, 9)
# Of a window, the part that has to be recorded.
_MIN_RECORDED_SHARE = 0.7
_TAPER_SHARE = 0.05
# The noise window ends this long before P, in case the pick is late.
_NOISE_GUARD_S = 0.3
_MIN_WINDOW_S = 0.2
# A window resolves a frequency if it holds this many cycles. For noise a rough level is enough.
_SIGNAL_CYCLES, _NOISE_CYCLES = 2.0, 1.0
# Above this share of the sampling rate is the anti-alias filter, which the response leaves out.
_HIGHEST_SHARE = 0.4
_POINTS_AN_OCTAVE, _SMOOTHING_OCTAVES = 6, 0.6
_MIN_SNR, _MIN_SNR_BY_HAND = 3.0, 1.5
_MIN_OCTAVES = 1.5
# t* is at most that of soft ground under the station, and of a path with this Q.
_MAX_SITE_T_STAR_S, _MIN_Q = 0.08, 150.0
# The spectrum is within a third of its plateau only this factor below the corner.
_PLATEAU_MARGIN = 1.4
_LOW_STRESS_DROP_PA = 3e5
# What QuakeML keeps of a time.
_MICROSECOND = 1000

Band = tuple[float, float]


@dataclass(frozen=True, slots=True, eq=False)
class SSpectrum:
    """Smoothed amplitudes in m·s, of the vector sum of the components. The noise is scaled to the window's length."""

    channel: ChannelId
    window: Span
    frequencies_hz: Floats
    signal: Floats
    noise: Floats


class _Component(NamedTuple):
    segment: Segment
    response: Response
    is_horizontal: bool


def s_window(path: Path, origin: Origin, lengthening: float = 1) -> Span:
    """From just before S until the waves that the crust guides (Lg) have passed."""
    travel_s = max(seconds(path.s - origin.time), 0)
    return Span(path.s, path.last_s).padded(_lead_s(path), lengthening * (_BASE_LENGTH_S + _LENGTH_SHARE * travel_s))


def span_to_read(path: Path, origin: Origin, window: Span | None = None) -> Span:
    """All that `fit_station` may look at."""
    window = window or s_window(path, origin, _LENGTHENINGS[-1])
    return Span(min(path.p, window.start), window.end).padded(window.duration_s + _NOISE_GUARD_S + 1, 1)


def fit_station(
    record: Record,
    path: Path,
    origin: Origin,
    model: VelocityModel,
    s_time: int,
    *,
    window: Span | None = None,
    band: Band | None = None,
    intruders: Sequence[Span] = (),
) -> SpectralFit:
    """In the analyst's `window` and `band`, or else in those that suit the record. Raises `NoReading`.

    `intruders` are the times from P to S of other events at this station.
    """
    fit = None
    for tried in [window] if window else (s_window(path, origin, factor) for factor in _LENGTHENINGS):
        try:
            if not window and any(span.overlaps(Span(path.p, tried.end)) for span in intruders):
                raise NoReading(OVERLAPPED)
            spectrum = s_spectrum(record, path, tried)
            longer = _fitted(spectrum, path, origin, model, s_time, band, window_by_hand=bool(window))
        except NoReading:
            if fit is None:
                raise
            break
        # Where it is noise that hides the plateau, a longer window only adds coda.
        if fit and longer.low_hz >= fit.low_hz:
            break
        fit = longer
        if not fit.is_lower_bound:
            break
    assert fit
    return fit


def s_spectrum(record: Record, path: Path, window: Span) -> SSpectrum:
    """From the first sensor that serves, so that an accelerometer stands in for a clipped seismometer.

    Raises `NoReading`.
    """
    if path.s <= path.p:
        raise NoReading("S is not after P")
    if window.duration_s < _MIN_WINDOW_S:
        raise NoReading(f"the window is under {_MIN_WINDOW_S:g} s")
    channels = {channel.id: channel for channel in record.channels if channel.id.is_seismic}
    rates = {id_: channel.main_segment.rate for id_, channel in channels.items()}
    reasons = []
    for sensor in ranked_sensors(rates, path.station, window.start):
        if any(sensor[1:]):
            try:
                return _spectrum(first_channel(sensor), _components(channels, sensor, path, window), path, window)
            except NoReading as error:
                reasons.append(error)
    raise reasons[0] if reasons else NoReading("no horizontal component" if channels else "no waveform at that time")


def _lead_s(path: Path) -> float:
    return min(_LEAD_SHARE * max(seconds(path.s - path.p), 0), _MAX_LEAD_S)


def _components(channels: dict[ChannelId, Channel], sensor: Components, path: Path, window: Span) -> list[_Component]:
    """The live ones. S is mostly on the horizontals, so a vertical that does not serve is done without."""
    components = []
    for row, id_ in enumerate(sensor):
        try:
            if id_ and (component := _component(channels[id_], path, window, is_horizontal=row > 0)):
                components.append(component)
        except NoReading:
            if row > 0:
                raise
    if not (horizontals := [each for each in components if each.is_horizontal]):
        raise NoReading("the horizontals are flat")
    return [each for each in components if each.segment.rate == horizontals[0].segment.rate]


def _component(channel: Channel, path: Path, window: Span, *, is_horizontal: bool) -> _Component | None:
    info = path.station.channel_info(channel.id, window.start)
    if not info or not info.response:
        raise NoReading(f"no response for {channel.id.channel}")
    needed = Span(window.start, window.start).padded(0, _MIN_RECORDED_SHARE * window.duration_s)
    segment = next((each for each in channel.segments if each.span.within(needed) == needed), None)
    if segment is None:
        raise NoReading("the record has a gap or ends there")
    counts = segment.cut(window).samples
    if not len(counts) or counts.min() == counts.max():
        return None
    if is_clipped(counts):
        raise NoReading("clipped")
    return _Component(segment, info.response, is_horizontal)


def _spectrum(channel: ChannelId, components: list[_Component], path: Path, window: Span) -> SSpectrum:
    rate = components[0].segment.rate
    quiet = Span(path.p, path.p).padded(window.duration_s + _NOISE_GUARD_S, -_NOISE_GUARD_S)
    for component in components:
        window, quiet = window.within(component.segment.span), quiet.within(component.segment.span)
    if quiet.duration_s < _MIN_WINDOW_S:
        raise NoReading("no record before P to tell the noise from")
    lowest_hz = max(_SIGNAL_CYCLES / window.duration_s, _NOISE_CYCLES / quiet.duration_s)
    octaves = math.log2(_HIGHEST_SHARE * rate / lowest_hz)
    if octaves < _MIN_OCTAVES:
        raise NoReading(f"too few samples at {rate:g} Hz in the window, or before P")
    # Padding to twice the length puts a frequency in even the narrowest band that is smoothed over.
    size = fft_length(2 * round(window.duration_s * rate) + 2)
    frequencies = np.arange(1, size // 2 + 1, dtype=np.float64) * (rate / size)
    fall, noise_taper = (round(_TAPER_SHARE * span.duration_s * rate) for span in (window, quiet))
    rise = min(fall, round(_lead_s(path) / 2 * rate))
    horizontals = sum(component.is_horizontal for component in components)
    signal, noise = np.zeros((2, len(frequencies)))
    for segment, response, is_horizontal in components:
        # A lone horizontal stands for both.
        weight = (2 / horizontals if is_horizontal else 1) / np.abs(transfer(response, frequencies)) ** 2
        signal += weight * energy_spectrum(segment.cut(window).samples, rate, size, rise, fall)
        noise += weight * energy_spectrum(segment.cut(quiet).samples, rate, size, noise_taper, noise_taper)
    noise *= window.duration_s / quiet.duration_s
    centres = lowest_hz * 2 ** (np.arange(int(octaves * _POINTS_AN_OCTAVE) + 1) / _POINTS_AN_OCTAVE)
    used = frequencies <= _HIGHEST_SHARE * rate
    levels = (np.sqrt(smoothed(frequencies[used], each[used], _SMOOTHING_OCTAVES, centres)) for each in (signal, noise))
    return SSpectrum(channel, window, centres, *levels)


def _fitted(
    spectrum: SSpectrum,
    path: Path,
    origin: Origin,
    model: VelocityModel,
    s_time: int,
    band: Band | None,
    *,
    window_by_hand: bool,
) -> SpectralFit:
    used = _chosen_points(spectrum, band) if band else _clear_points(spectrum)
    frequencies, signal, noise = spectrum.frequencies_hz[used], spectrum.signal[used], spectrum.noise[used]
    max_t_star_s = _MAX_SITE_T_STAR_S + max(seconds(path.s - origin.time), 0) / _MIN_Q
    brune = fit_brune(frequencies, np.sqrt(np.maximum(signal**2 - noise**2, (signal / 2) ** 2)), max_t_star_s)
    # The analyst's band is kept as it was set, where the spectrum reaches that far, or it would creep at each refit.
    ends = np.clip(band, *spectrum.frequencies_hz[[0, -1]]) if band else frequencies[[0, -1]]
    low_hz, high_hz, plateau, corner_hz, t_star_s, *corner_range_hz = (
        float(f"{value:.4g}")
        for value in (*ends, brune.plateau, brune.corner_hz, brune.t_star_s, *brune.corner_range_hz)
    )
    # Attenuation can pass for a corner, so the band must also reach below the corner that such a moment may well have.
    moment = moment_factor(origin, model) * path.distance.hypocentral_km * brune.plateau
    is_lower_bound = _PLATEAU_MARGIN * low_hz > min(corner_hz, usual_corner_hz(moment, _LOW_STRESS_DROP_PA))
    return SpectralFit(
        spectrum.channel,
        Span(*(round_time(time, _MICROSECOND) for time in spectrum.window)),
        low_hz,
        high_hz,
        plateau,
        corner_hz,
        tuple(corner_range_hz),
        t_star_s,
        round_time(s_time, _MICROSECOND),
        is_lower_bound,
        window_by_hand,
        band_by_hand=band is not None,
    )


def _clear_points(spectrum: SSpectrum) -> slice:
    """The widest band that stands clear of the noise."""
    clear = true_runs(spectrum.signal > _MIN_SNR * spectrum.noise)
    first, end = max(clear, key=lambda run: run[1] - run[0], default=(0, 0))
    if end - first <= _MIN_OCTAVES * _POINTS_AN_OCTAVE:
        raise NoReading("too little above the noise or coda before P")
    return slice(first, end)


def _chosen_points(spectrum: SSpectrum, band: Band) -> slice:
    half_step = 2 ** (0.5 / _POINTS_AN_OCTAVE)
    used = slice(*np.searchsorted(spectrum.frequencies_hz, (band[0] / half_step, band[1] * half_step)))
    if used.stop - used.start <= _MIN_OCTAVES * _POINTS_AN_OCTAVE:
        raise NoReading(f"the band holds under {_MIN_OCTAVES:g} octaves of the spectrum")
    if np.mean(spectrum.signal[used] > _MIN_SNR_BY_HAND * spectrum.noise[used]) < 0.5:
        raise NoReading("most of the band is noise")
    return used
