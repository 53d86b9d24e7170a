"""Which of a station's sensors to pick on: the likeliest by its codes, unless another shows the signal far better."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from seisviewer.model.codes import ChannelId, Components, first_channel, sensor_preference
from seisviewer.model.record import Channel, Segment
from seisviewer.model.sensors import of_a_kind, ranked_sensors
from seisviewer.model.station import Station

# Each length of frame measures the band from 2 to 8 cycles a frame: together, 0.5 to 128 Hz.
_FRAMES_S = (4.0, 1.0, 0.25, 0.0625)
_CYCLES = slice(2, 9)
_MIN_FRAMES = 8
# An event may fill most of its record, so the noise is read from the quietest frames.
_NOISE_QUANTILE = 0.2
# Noise alone reaches about 2 by this measure. At the upper figure, a better sensor would not give a better pick.
_SIGNAL_SNR, _AMPLE_SNR = 3.0, 30.0
# The factor in SNR by which a sensor must beat a likelier one.
_MARGIN = 2.0


def choose_sensor(channels: Mapping[ChannelId, Channel], station: Station | None, time: int) -> Components:
    """`channels` are one station's live ones. A sensor that lacks a vertical or horizontals may take another's."""
    rates = {id_: channel.main_segment.rate for id_, channel in channels.items()}
    sensors = ranked_sensors(rates, station, time)
    if len(sensors) == 1:
        return sensors[0]

    @cache
    def snr_of(channel: ChannelId) -> float:
        return signal_to_noise(channels[channel].main_segment)

    def snr(part: tuple[ChannelId | None, ...]) -> float:
        return max((snr_of(channel) for channel in part if channel), default=0.0)

    def usability(sensor: Components) -> tuple[bool, bool]:
        return sensor_preference(sensor, max(rates[channel] for channel in sensor if channel))[:2]

    # A barometer or a long-period channel is never the better one to pick on, however clear.
    chosen, *rivals = usable = [sensor for sensor in sensors if usability(sensor) == usability(sensors[0])]
    for rival in rivals:
        if snr(chosen) >= _AMPLE_SNR:
            break
        if first_channel(rival).instrument_rank < first_channel(chosen).instrument_rank:
            chosen = rival if snr(rival) * _MARGIN > snr(chosen) else chosen
        elif snr(rival) > max(_SIGNAL_SNR, snr(chosen) * _MARGIN):
            chosen = rival
    # A sensor of the same kind under another location code may lie anywhere.
    lenders = [sensor for sensor in usable if not of_a_kind(first_channel(sensor), first_channel(chosen))]
    if not any(chosen[1:]) and (lender := max(lenders, key=lambda sensor: snr(sensor[1:]), default=None)):
        return (chosen[0], lender[1], lender[2]) if snr(lender[1:]) > _SIGNAL_SNR else chosen
    if not chosen[0] and (lender := max(lenders, key=lambda sensor: snr(sensor[:1]), default=None)):
        return (lender[0], chosen[1], chosen[2]) if snr(lender[:1]) > _SIGNAL_SNR else chosen
    return chosen


def signal_to_noise(segment: Segment) -> float:
    """In amplitude, in the band where it is greatest. A signal must last two frames, so a spike or a step is none."""
    # Differencing keeps the microseism from leaking into every band.
    steps, best = np.diff(segment.samples.astype(np.float64)), 1.0
    for frame_s in _FRAMES_S:
        size = round(frame_s * segment.rate)
        if size < 2 * (_CYCLES.stop - 1) or len(steps) < _MIN_FRAMES * size:
            continue
        frames = steps[: len(steps) // size * size].reshape(-1, size)
        power = (np.abs(np.fft.rfft(frames * np.hanning(size))[:, _CYCLES]) ** 2).sum(axis=1)
        # Gaps are often filled with a constant, which is not quiet ground.
        if len(power := power[power > 0]) >= _MIN_FRAMES:
            best = max(best, float(np.minimum(power[1:], power[:-1]).max() / np.quantile(power, _NOISE_QUANTILE)))
    return best**0.5
