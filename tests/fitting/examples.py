"""Examples to fit on: simulated records, and real ones changed in ways that leave their onsets where they are."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter, resample_poly

from seisviewer.picking.auto.balance import horizontal_gain
from seisviewer.picking.auto.close_up import AFTER, BEFORE, REACH, close_up
from seisviewer.picking.auto.features import FEATURE_ROWS, FRAME, features
from tests.fitting.simulated import LENGTH, add_disturbances, background, level_near, log_uniform, simulated_record

FRAMES = LENGTH // FRAME
_CENTRES = FRAME * np.arange(FRAMES) + (FRAME - 1) / 2
# The targets are bell curves of these standard deviations around each P and S: in frames, and for timing in samples.
_ONSET_WIDTHS = (1.4, 2.0)
_CLOSE_WIDTHS = (1.0, 1.5)


class Drawn(NamedTuple):
    """`onsets` holds the samples of every P and of every S, and `first_motions` 1, −1 or 0 for each P."""

    record: np.ndarray
    onsets: tuple
    first_motions: list
    valid: np.ndarray
    weights: np.ndarray


def _placed(rng, labelled, stretch):
    """A real record, stretched by `stretch` twentieths and moved; with its onsets and where it has samples."""
    samples, onsets = labelled.samples, labelled.onsets
    if stretch != 20:
        samples = resample_poly(samples, stretch, 20, axis=1, padtype="line")
    onsets = [None if at is None else at * stretch / 20 for at in onsets]
    known = [at for at in onsets if at is not None]
    shift = int(rng.uniform(200, max(LENGTH - 400 - (known[-1] - known[0]), 300)) - known[0])
    source = np.arange(LENGTH) - shift
    valid = (source >= 0) & (source < samples.shape[1])
    record = samples[:, np.clip(source, 0, samples.shape[1] - 1)]
    return record, [None if at is None else at + shift for at in onsets], valid


def _real_example(rng, records, unlisted_weight):
    stretch = 20 if rng.random() < 0.3 else round(log_uniform(rng, 5, 36))
    labelled = records[rng.integers(len(records))]
    record, (p, s), valid = _placed(rng, labelled, stretch)
    if p and rng.random() < 0.3 * unlisted_weight:  # only the noise before the event
        return Drawn(record, ([], []), [], valid & (np.arange(LENGTH) < p - 3 * stretch), np.full((2, FRAMES), 0.8))
    first, last = p or s - 30 * stretch, s or p + 10 * stretch
    weights = np.full((2, FRAMES), unlisted_weight)
    weights[:, (first - 8 * stretch < _CENTRES) & (last + 12 * stretch > _CENTRES)] = 1
    weights[[p is None, s is None]] *= 0.02
    onsets, first_motions = ([p] if p else [], [s] if s else []), [labelled.first_motion, 0]
    live = record.any(axis=1, keepdims=True)
    start = int(max(first, 0))
    size = level_near(record[:, start : start + 100], 10)
    if rng.random() < 0.25 and p and s:  # a second event, in the coda of this one
        other, later, covered = _placed(rng, records[rng.integers(len(records))], stretch)
        if all(later) and later[0] > s + 50 and (other.any(axis=1, keepdims=True) == live).all():
            at = int(later[0])
            coda = level_near(record[:, max(at - 200, 0) : at], 10)
            record = record + other * (coda / level_near(other[:, at : at + 100], 10) * log_uniform(rng, 1.5, 15))
            valid &= covered
            weights[:, (at - 100 < _CENTRES) & (later[1] + 100 > _CENTRES)] = 1
            onsets = ([p, later[0]], [s, later[1]])
    if rng.random() < 0.45:
        noise = background(rng)
        record = record + noise * live * (size / level_near(noise, 10) * log_uniform(rng, 0.02, 0.5))
    if rng.random() < 0.4:
        add_disturbances(rng, record, size * 0.1)
    tilt = rng.uniform(0.5, 0.95)
    record = [
        record,
        lfilter([1, -tilt], [1], record - record[:, :1]),
        lfilter([1], [1, -tilt], record - record[:, :1]),
    ][rng.choice(3, p=[0.6, 0.2, 0.2])]
    return Drawn(record * live, onsets, first_motions, valid, weights)


def _degraded(rng, record, valid):
    """As archives have it: components missing or of unequal gain, clipped, cut short, tapered, with gaps."""
    record = record * np.exp(rng.normal(0, [[0.35], [0.12], [0.12]]))
    if rng.random() < 0.06:  # the horizontals are less alike than that, or one is all but dead
        record[rng.integers(1, 3)] *= log_uniform(rng, 0.03, 1)
    lost = [[], [1, 2], [0], [2]][rng.choice(4, p=[0.82, 0.14, 0.02, 0.02])]
    if record[1:].any():
        record[lost] = 0
    if rng.random() < 0.05:
        limit = np.abs(record).max() * rng.uniform(0.1, 0.7)
        record = np.clip(record, -limit, limit)
    index = np.arange(LENGTH)
    if rng.random() < 0.3:
        first = rng.integers(LENGTH // 2)
        valid = valid & (index >= first) & (index < first + log_uniform(rng, 400, LENGTH))
    if rng.random() < 0.08:
        first = rng.integers(LENGTH)
        valid = valid & ~((index >= first) & (index < first + log_uniform(rng, 5, 800)))
    if not valid.any():
        return record, valid
    kept = index[valid]
    if rng.random() < 0.08:
        record = (
            record
            * np.sin(np.pi / 2 * np.clip(np.minimum(index - kept[0], kept[-1] - index) / rng.uniform(20, 250), 0, 1))
            ** 2
        )
    return np.array([np.interp(index, kept, row[valid]) for row in record]), valid


def _drawn(rng, records, unlisted_weight):
    if records:
        drawn = _real_example(rng, records, unlisted_weight)
    else:
        drawn = Drawn(*simulated_record(rng), np.ones(LENGTH, dtype=bool), np.ones((2, FRAMES)))
    record, valid = _degraded(rng, drawn.record, drawn.valid)
    record[1:] *= horizontal_gain(record[:, valid] if valid.any() else record)
    return drawn._replace(record=record, valid=valid)


def _bell(offsets, width):
    return np.exp(-0.5 * np.minimum((offsets / width) ** 2, 50))


def _whole(drawn):
    """Rows of features, then of P and S targets, then of their weights."""
    targets = np.zeros((2, FRAMES))
    for target, times, width in zip(targets, drawn.onsets, _ONSET_WIDTHS, strict=True):
        for at in times:
            np.maximum(target, _bell(_CENTRES - at, width * FRAME), out=target)
    return np.concatenate([features(drawn.record, drawn.valid), targets, drawn.weights * drawn.valid[::FRAME]]).T


def _close_ups(rng, drawn, repeats):
    """Rows of the close-up, then of the onset's target, then of its first motion."""
    for phase, times, width in zip("PS", drawn.onsets, _CLOSE_WIDTHS, strict=True):
        for number, at in enumerate(times):
            if not (30 < at < LENGTH - 20 and drawn.valid[int(at) - 30 : int(at) + 20].all()):
                continue
            sign = drawn.first_motions[number] if phase == "P" and drawn.record[0].any() else 0
            for _ in range(repeats + (phase == "P")):
                factor = int(rng.choice([1, 2, 4], p=[0.66, 0.29, 0.05]))
                centre = int(at + factor * rng.uniform(4 - REACH, REACH - 4))
                target = _bell(np.arange(-BEFORE, AFTER) - (at - centre) / factor, width)
                rows = close_up(drawn.record, centre, factor, phase)
                yield np.vstack([rows, target / target.sum(), np.full_like(target, sign)]).T.astype(np.float16)


def examples(seed, count, records=None, unlisted_weight=1.0):
    """A table of whole records and one of close-ups; simulated unless `records` are given."""
    rng = np.random.default_rng(seed)
    wholes, close = np.empty((count, FRAMES, FEATURE_ROWS + 4), dtype=np.float16), []
    for whole in wholes:
        drawn = _drawn(rng, records, unlisted_weight)
        whole[:] = _whole(drawn)
        close += _close_ups(rng, drawn, 2 if records else 1)
    return wholes, np.array(close)
