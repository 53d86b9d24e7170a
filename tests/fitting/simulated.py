"""Random earthquakes and noise with known onsets. Time is in samples, and frequency in cycles a sample."""

import numpy as np
from scipy.fft import irfft, rfft, rfftfreq
from scipy.signal import lfilter

LENGTH = 4096
_TIME = np.arange(LENGTH)
_FREQUENCY = np.maximum(rfftfreq(LENGTH), 1 / LENGTH)


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _wander(rng, step, depth, length=LENGTH):
    """A positive factor that changes over about `step` samples."""
    knots = np.arange(0, length + step, step)
    return np.exp(np.interp(_TIME[:length], knots, rng.normal(0, depth, len(knots))))


def _resonate(samples, frequency, sharpness, kind):
    """A causal two-pole low-, band- or high-pass."""
    angle = 2 * np.pi * min(frequency, 0.46)
    cosine, damping = np.cos(angle), np.sin(angle) / (2 * sharpness)
    top = {
        "low": np.array([1, 2, 1]) * (1 - cosine) / 2,
        "band": np.array([1, 0, -1]) * damping,
        "high": np.array([1, -2, 1]) * (1 + cosine) / 2,
    }[kind]
    return lfilter(top, [1 + damping, -2 * cosine, 1 - damping], samples)


def _direction(rng, from_vertical_deg, azimuth):
    angle = np.radians(from_vertical_deg)
    return rng.choice([-1, 1]) * np.array(
        [np.cos(angle), *(np.sin(angle) * np.array([np.cos(azimuth), np.sin(azimuth)]))]
    )


def _wave_train(rng, length, period, lag, direction, balance, others, coda=1.0):
    """Ground response to one phase: a direct pulse, later pulses, and scattered energy that builds up and decays."""
    time = _TIME[:length]
    emergent = rng.random() < 0.15 + 0.4 * min(lag / period / 100, 1)
    rise = period * (log_uniform(rng, 1, 6 + lag / period / 6) if emergent else log_uniform(rng, 0.1, 1.5))
    floor = rng.uniform(0.1, 0.6)
    early = np.exp(-time / (rise + period * log_uniform(rng, 1, 10)))
    late = (1 + time / (3 * (lag * log_uniform(rng, 0.25, 2.5) + 2 * period))) ** -3.0
    grow = floor + (1 - floor) * (1 - np.exp(-time / rise))
    envelope = grow * (early * rng.random() + late * log_uniform(rng, 0.17, 1.3))
    envelope *= _wander(rng, period * rng.uniform(1.5, 8), rng.uniform(0.05, 0.4), length)
    scatter = rng.standard_normal((3, length))
    # Scattered waves keep some of the direct wave's direction at first, and lose it.
    mixed = 1 - rng.uniform(0, 0.8) * (1 - np.exp(-time / (period * log_uniform(rng, 3, 60))))
    train = scatter * balance[:, None] ** mixed + np.outer(
        direction, rng.standard_normal(length) * early * rng.random()
    )
    envelope *= coda
    train *= envelope / np.sqrt(period)
    if rng.random() < 0.6:  # scattered waves have come a longer way than the direct one
        train *= 1 - np.exp(-((time / (period * log_uniform(rng, 0.2, 1.2))) ** 2))
    pulse = log_uniform(rng, 0.1, 0.8) if emergent else log_uniform(rng, 0.4, 4)
    train[:, 0] += direction * pulse
    for _ in range(rng.poisson(others)):
        at = int(log_uniform(rng, period / 2, max(0.6 * lag, period)))
        if at < length:
            train[:, at] += (direction + rng.normal(0, 0.4, 3)) * envelope[at] * log_uniform(rng, 0.7, 4)
    return train


def _shape(rng, samples, frequency, width, steep):
    samples = _resonate(samples, frequency / width, rng.uniform(0.5, 0.9), "high" if steep[0] else "band")
    samples = _resonate(samples, frequency * width, rng.uniform(0.5, 1.2), "low")
    return _resonate(samples, frequency * width * 1.5, 0.7, "low") if steep[1] else samples


def _strength(samples, period):
    return np.sqrt((samples[:, : int(6 * period) + 10] ** 2).sum(axis=0).mean()) + 1e-30


def _scattered_phases(rng, length, lag, period, has_s):
    azimuth, incidence = rng.uniform(0, 2 * np.pi), min(abs(rng.normal(0, 22)) + 3, 75)
    across = np.exp(rng.normal(-0.55, 0.45))
    p_balance = np.array([1, across, across]) / max(across, 1)
    coda = log_uniform(rng, 0.05, 0.5) if rng.random() < 0.12 else 1.0  # ice and fresh rock scatter little
    p = _wave_train(rng, length, period, lag, _direction(rng, incidence, azimuth), p_balance, 1.2, coda)
    is_regional = lag > 25 * period and rng.random() < 0.4
    crustal_delay = lag * rng.uniform(0.02, 0.25)
    if is_regional or (not has_s and rng.random() < 0.5):  # Pn, then Pg; or a distant P, then its depth phase
        at = int(crustal_delay)
        later = _wave_train(rng, length - at, period, lag, _direction(rng, incidence, azimuth), p_balance, 0)
        p[:, at:] += later * (log_uniform(rng, 1, 8) if is_regional else log_uniform(rng, 0.4, 2))
    if rng.random() < 0.35:  # P converted to S beneath the station
        at = int(min(period * rng.uniform(0.5, 5), 0.3 * lag))
        p[:, at] += _direction(rng, 85, azimuth) * log_uniform(rng, 0.3, 2)
    s_period = period * log_uniform(rng, 1, 2.2)
    s_direction = _direction(rng, 90 - abs(rng.normal(0, 13)), azimuth + np.pi / 2 + rng.normal(0, 0.8))
    s_balance = np.exp(rng.normal([-0.6, 0, 0], [0.35, 0.2, 0.2]))
    s = _wave_train(rng, length, s_period, lag, s_direction, s_balance, 1.5, coda)
    if is_regional and rng.random() < 0.6:  # Sn, then Lg
        at = int(1.73 * crustal_delay)
        s[:, at:] += log_uniform(rng, 0.7, 3) * _wave_train(rng, length - at, s_period, lag, s_direction, s_balance, 1)
    width, steep = log_uniform(rng, 1, 3), rng.random(2) < 0.5
    p, s = _shape(rng, p, 1 / period, width, steep), _shape(rng, s, 1 / s_period, width, steep)
    if rng.random() < 0.5:  # the coda and the surface waves are of longer period
        slow = _resonate(rng.standard_normal((3, length)), 1 / (s_period * rng.uniform(1.5, 5)), 1.5, "band")
        time = _TIME[:length] / (lag * rng.uniform(0.2, 1.2) + 4 * s_period)
        s += (
            slow
            * s_balance[:, None]
            * time
            / (1 + time) ** 3
            * (_strength(s, s_period) / slow.std() * rng.uniform(0, 3))
        )
    p /= _strength(p, period)
    # S has to stand out of the coda of Pg, and near a nodal plane of P it is far the larger.
    coda_level = max(_strength(p[:, max(lag - int(8 * period), 0) :], period), 1) if is_regional else 1
    s *= coda_level * np.exp(rng.normal(0.9, 0.7 if rng.random() < 0.8 else 1.3)) / _strength(s, s_period)
    if has_s and rng.random() < 0.3:  # S converted to P beneath the station comes just before S
        at = lag - int(min(s_period * rng.uniform(1, 8), 0.35 * lag))
        early = _shape(
            rng, _wave_train(rng, length - at, period, 0, np.eye(3)[0], p_balance, 0), 1 / period, width, steep
        )
        p[:, at:] += early * (_strength(s, s_period) / _strength(early, period) * rng.uniform(0.08, 0.35))
    return p, s


def _plain_phases(rng, length, lag, period):
    """Bare wavelets, as in a textbook or a test."""
    kind, azimuth, decay = rng.integers(4), rng.uniform(0, 2 * np.pi), log_uniform(rng, 0.6, 15)

    def wavelet(period, direction):
        cycles = _TIME[:length] / period
        envelope = np.exp(-cycles / min(decay, max(lag / period, 0.6)))
        if kind == 0:
            centred = (np.pi * (cycles - 0.8)) ** 2
            return np.outer(direction, (1 - 2 * centred) * np.exp(-np.minimum(centred, 50)))
        if kind == 1:
            return rng.standard_normal((3, length)) * np.abs(direction)[:, None] * envelope
        ramp = 1 - np.exp(-cycles / rng.uniform(0.2, 2)) if kind == 2 else 1
        return np.outer(direction, np.sin(2 * np.pi * cycles) * envelope * ramp)

    p = wavelet(period, _direction(rng, rng.uniform(0, 45), azimuth))
    s = wavelet(
        period * rng.uniform(1, 2.2), _direction(rng, rng.uniform(65, 90), azimuth + rng.normal(np.pi / 2, 0.6))
    )
    size = _strength(p, period)
    return p / size, s / size * log_uniform(rng, 0.8, 5)


def earthquake(rng, p_at, lag):
    """An event of unit P amplitude, its dominant period, and whether it has an S wave, as a distant one has not."""
    period = float(np.clip(np.exp(rng.normal(np.log(10) + 0.25 * np.log(lag / 300), 0.65)), 2.6, 70))
    plain, length = rng.random() < 0.08, max(LENGTH - max(p_at, 0), lag + 10)
    has_s = rng.random() > (0.2 if plain else 0.1 if period > 12 else 0.02)
    if plain:
        p, s = _plain_phases(rng, length, lag, max(period, 3.2))
    else:
        p, s = _scattered_phases(rng, length, lag, period, has_s)
    if has_s:
        p[:, lag:] += s[:, : length - lag]
    if not plain:
        for rows in (slice(0, 1), slice(1, 3)):  # the site rings, differently up and across
            if rng.random() < 0.5:
                ringing = _resonate(p[rows], log_uniform(rng, 0.4, 2) / period, rng.uniform(1.5, 7), "band")
                p[rows] = (p[rows] + ringing * rng.uniform(0.5, 4)) / 1.4
    if rng.random() < 0.06:  # in a borehole, rays come from any side
        p = np.linalg.qr(rng.standard_normal((3, 3)))[0] @ p
    record = np.zeros((3, LENGTH))
    if p_at >= 0:
        record[:, p_at:] = p[:, : LENGTH - p_at]
    else:
        record[:, :p_at] = p[:, -p_at:] * np.minimum(_TIME[: LENGTH + p_at][::-1] / 500, 1)
    return record, period, has_s


def background(rng):
    """Stationary or slowly changing noise of any colour, with microseism and machine hum."""
    if rng.random() < 0.12:
        return rng.standard_normal((3, LENGTH))
    knots, octaves = np.linspace(-12, -1, 12), np.log2(_FREQUENCY)
    colour = rng.normal(0, 0.45, 12) + rng.normal(-0.1, 0.3) * knots + rng.normal(0, 0.2, (3, 12))
    spectrum = np.exp([np.interp(octaves, knots, row - colour[0, 8]) for row in colour])
    if rng.random() < 0.6:
        spectrum += log_uniform(rng, 2, 500) / (1 + (2.5 * (octaves - np.log2(log_uniform(rng, 0.001, 0.012)))) ** 4)
    for _ in range(rng.poisson(0.6)):
        line = (_FREQUENCY - rng.uniform(0.02, 0.48)) / log_uniform(rng, 0.0003, 0.005)
        spectrum += np.outer(rng.random(3), log_uniform(rng, 2, 30) / (1 + line**2))
    noise = irfft(rfft(rng.standard_normal((3, LENGTH))) * spectrum)
    return noise * _wander(rng, log_uniform(rng, 40, 1500), rng.uniform(0, 0.35))


def level_near(samples, period):
    """RMS amplitude within about an octave of `period`."""
    passed = _resonate(_resonate(samples - samples[:, :1], 0.5 / period, 0.7, "high"), 1 / period, 0.7, "band")
    return float(np.sqrt((passed**2).sum(axis=0).mean())) + 1e-30


def add_disturbances(rng, record, level):
    """Things that are not earthquakes: swelling bursts, machines that start and stop, spikes and steps."""
    for _ in range(rng.poisson(1.5) if rng.random() < 0.4 else 0):
        swell = np.exp(-np.minimum(((_TIME - rng.integers(LENGTH)) / log_uniform(rng, 12, 400)) ** 2, 50))
        if rng.random() < 0.2:
            swell = np.minimum(swell * 8, 1) * (swell > 0.1) / 2
        burst = _resonate(rng.standard_normal((3, LENGTH)), log_uniform(rng, 0.03, 0.45), rng.uniform(1, 8), "band")
        record += burst * swell * rng.uniform(0.1, 1, (3, 1)) * (level / burst.std() * log_uniform(rng, 0.5, 6))
    for _ in range(rng.integers(1, 5) if rng.random() < 0.15 else 0):
        at, rows = rng.integers(LENGTH), rng.random(3) < 0.6
        width = rng.choice([1, 1, 1, 2, 3, 5, LENGTH])
        record[rows, at : at + width] += rng.normal(0, 1, (rows.sum(), 1)) * level * log_uniform(rng, 3, 300)


def _first_motion(vertical, period):
    """The sign of the first swing that an analyst would see on the record without noise."""
    start = vertical[: int(1.5 * period) + 2]
    return int(np.sign(start[np.argmax(np.abs(start) > 0.12 * np.abs(start).max())]))


def simulated_record(rng):
    """Three rows, the samples of every P and every S in them, and the first motion of each P."""
    record = background(rng)
    noise, onsets, first_motions = record[:, :1024].copy(), ([], []), []
    if rng.random() < 0.2:
        coda, period, _ = earthquake(rng, -int(rng.integers(700, 1500)), int(rng.integers(200, 650)))
        record += coda * (level_near(noise, period) / level_near(coda[:, :1024], period) * log_uniform(rng, 1, 30))
    usual_lag = log_uniform(rng, 40, 2800) if rng.random() < 0.8 else log_uniform(rng, 8, 100)
    count = rng.choice([0, 1, 2, 3, 4], p=[0.08, 0.44, 0.26, 0.14, 0.08])
    count = min(count, 1 + int(2000 / usual_lag))
    for p_at in np.sort(rng.integers(30, LENGTH - min(usual_lag, 2000) - 100, count)):
        lag = int(min(usual_lag * log_uniform(rng, 0.6, 1.5), 3000))
        event, period, has_s = earthquake(rng, p_at, lag)
        rise = log_uniform(rng, 0.7, 12) if rng.random() < 0.7 else log_uniform(rng, 5, 1000)
        record += event * level_near(record[:, max(p_at - 300, 0) : p_at], period) * rise
        onsets[0].append(p_at)
        first_motions.append(_first_motion(event[0, p_at:], period))
        onsets[1].extend([p_at + lag] * has_s)
    add_disturbances(rng, record, level_near(noise, 8))
    if rng.random() < 0.5:  # a digitiser's zero-phase anti-alias filter
        corner = rng.uniform(0.36, 0.46) if rng.random() < 0.75 else log_uniform(rng, 0.1, 0.4)
        passed = 1 / (1 + (_FREQUENCY / corner) ** (rng.choice([16, 60]) if corner > 0.36 else 12))
        record = irfft(rfft(record - np.linspace(record[:, 0], record[:, -1], LENGTH).T) * passed)
    return record, onsets, first_motions
