"""Examples to fit on: simulated records, and real ones changed in ways that leave their onsets where they are."""

import numpy as np
from scipy.signal import lfilter, resample_poly

from seisviewer.model.times import Span
from seisviewer.picking.auto.features import FEATURE_ROWS, FRAME, features
from tests.benchmarks.reference import continuous_motions, event_motions, reference_picks
from tests.fitting.simulated import LENGTH, add_disturbances, background, level_near, log_uniform, simulated_record

FRAMES = LENGTH // FRAME
_CENTRES = FRAME * np.arange(FRAMES) + (FRAME - 1) / 2
# The targets are bell curves of these standard deviations, in frames, around each P and S.
_ONSET_WIDTHS = (1.4, 2.0)
# How much it counts against the model to find an onset far from the catalogue's. Aftershock catalogues miss many.
_UNLISTED_WEIGHT = {"ncedc": 0.4, "sichuan-yunnan": 0.5, "ridgecrest": 0.02}
REGIONS = tuple(_UNLISTED_WEIGHT)


def labelled_records(data, region):
    """Each as its samples, and the indices of its P and S (None where the catalogue has none)."""
    if region == "ridgecrest":
        motions = continuous_motions(data / "ridgecrest-continuous")
        picks = reference_picks(data / "ridgecrest-continuous")
        around = {
            (event, station): motions[station].cut(Span(pick.time, pick.time).padded(25, 30))
            for (event, station, _), pick in picks.items()
            if station in motions
        }
    else:
        picks = reference_picks(data / region)
        around = {(event, motion.channel_of(0).station): motion for event, motion in event_motions(data / region)}
    return [
        (
            motion.samples,
            [motion.index_of(picks[*key, phase].time) if (*key, phase) in picks else None for phase in "PS"],
        )
        for key, motion in around.items()
        if motion.valid.all() and motion.length > LENGTH // 4
    ]


def _placed(rng, labelled, stretch):
    """A real record, stretched by `stretch` twentieths and moved; with its onsets and where it has samples."""
    samples, onsets = labelled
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
    stretch = 20 if rng.random() < 0.25 else round(log_uniform(rng, 5, 32))
    record, (p, s), valid = _placed(rng, records[rng.integers(len(records))], stretch)
    if p and rng.random() < 0.3 * unlisted_weight:  # only the noise before the event
        return record, ([], []), valid & (np.arange(LENGTH) < p - 3 * stretch), np.full((2, FRAMES), 0.8)
    first, last = p or s - 30 * stretch, s or p + 10 * stretch
    weights = np.full((2, FRAMES), unlisted_weight)
    weights[:, (first - 8 * stretch < _CENTRES) & (last + 12 * stretch > _CENTRES)] = 1
    weights[[p is None, s is None]] *= 0.02
    onsets = ([p] if p else [], [s] if s else [])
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
    return record * live, onsets, valid, weights


def _degraded(rng, record, valid):
    """As archives have it: components missing or of unequal gain, clipped, cut short, tapered, with gaps."""
    record = record * np.exp(rng.normal(0, [[0.25], [0.12], [0.12]]))
    lost = [[], [1, 2], [0], [2]][rng.choice(4, p=[0.84, 0.12, 0.02, 0.02])]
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


def examples(seed, count, records=None, region=None):
    """Rows of features, then of P and S targets, then of their weights; simulated unless `records` are given."""
    rng = np.random.default_rng(seed)
    table = np.empty((count, FRAMES, FEATURE_ROWS + 4), dtype=np.float16)
    for example in table:
        if records:
            record, onsets, valid, weights = _real_example(rng, records, _UNLISTED_WEIGHT[region])
        else:
            (record, onsets), valid, weights = simulated_record(rng), np.ones(LENGTH, dtype=bool), np.ones((2, FRAMES))
        record, valid = _degraded(rng, record, valid)
        targets = np.zeros((2, FRAMES))
        for target, times, width in zip(targets, onsets, _ONSET_WIDTHS, strict=True):
            for at in times:
                np.maximum(target, np.exp(-0.5 * np.minimum(((_CENTRES - at) / (width * FRAME)) ** 2, 50)), out=target)
        example[:] = np.concatenate([features(record, valid), targets, weights * valid[::FRAME]]).T
    return table
