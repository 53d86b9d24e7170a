"""Runs a model along a record, by SeisBench's own `annotate`: its filter, resampling, windows and normalization."""

import asyncio
import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from seisviewer.dsp.runs import true_runs
from seisviewer.model.errors import SeisViewerError, cause_of
from seisviewer.model.motion import Floats, Motion
from seisviewer.model.times import nanoseconds, seconds
from seisviewer.picking.method import Curve
from seisviewer.picking.search import NoPick
from seisviewer.picking.seisbench.library import ANNOTATING_THREAD

# For a model that takes any rate, as it is tried out.
_USUAL_RATE = 100.0
# In windows: what a model is tried on. Some use up the start of a record in settling.
_TRIAL_LENGTHS = (1.0, 1.25, 1.5, 2.0)
# A record this many times slower than the model's rate holds none of the frequencies that it learnt from.
_MAX_UPSAMPLING = 10
# In the model's samples: the shortest stretch that is worth a run, and how much of each end is mirrored to pad it.
_SHORTEST_STRETCH = 200
# Resampling may lose a sample or two.
_SPARE_SAMPLES = 4
# Models add about 1e-10 to the amplitude that they divide by, which is not small beside metres a second.
_PEAK_IN_COUNTS = 1e4


class Annotator:
    """Making one tries the model out, which shows its `labels` and how much of a record's ends it leaves blank."""

    def __init__(self, model: Any) -> None:
        self._model = model
        if model.output_type not in ("array", "point") or not model.in_samples:
            raise SeisViewerError("it gives no curves along a record")
        rate = model.sampling_rate or _USUAL_RATE
        # SeisBench fails on a curve of one point.
        for windows in _TRIAL_LENGTHS if model.output_type == "array" else _TRIAL_LENGTHS[-1:]:
            self._shortest = math.ceil(windows * model.in_samples)
            noise = np.random.default_rng(0).standard_normal((3, self._shortest))
            if curves := self._annotate(noise, [0, 1, 2], 0, rate):
                break
        else:
            raise SeisViewerError("it gives no curves for a three-component record")
        self.labels = list(curves)
        first = curves[self.labels[0]]
        self._blank_start = round(seconds(first.start) * rate)
        self._blank_end = max(self._shortest - self._blank_start - round(len(first.values) * first.step_s * rate), 0)

    def rate_for(self, motion: Motion) -> float:
        return float(self._model.sampling_rate or motion.rate)

    def curves(self, motion: Motion) -> dict[str, Curve]:
        """By label. Each stretch between gaps is annotated alone, since the end of a gap looks like an onset."""
        rate = self.rate_for(motion)
        if rate > _MAX_UPSAMPLING * motion.rate:
            raise NoPick(f"{motion.rate:g} Hz is too slow for a model made for {rate:g} Hz")
        runs = [run for run in true_runs(motion.valid) if (run[1] - run[0]) * rate >= _SHORTEST_STRETCH * motion.rate]
        if not runs:
            raise NoPick(f"the model needs {_SHORTEST_STRETCH / rate:g} s without a gap")
        pieces: dict[str, list[Curve]] = {}
        for first, end in runs:
            for label, piece in self._along(motion, first, end):
                pieces.setdefault(label, []).append(piece)
        if not pieces:
            lacks = len(motion.live_rows) < len(motion.channels)
            raise NoPick("the model gives no curve here" + ", where a component is missing" * lacks)
        return {label: _joined(own) for label, own in pieces.items()}

    def _along(self, motion: Motion, first: int, end: int) -> Iterator[tuple[str, Curve]]:
        samples = motion.samples[:, first:end] - motion.samples[:, first:end].mean(axis=1, keepdims=True)
        if 0 < (peak := np.abs(samples).max()) < 1:
            samples *= _PEAK_IN_COUNTS / peak
        samples, lead = self._padded(samples, motion.rate / self.rate_for(motion))
        for label, curve in self._annotate(
            samples, motion.live_rows, motion.time_of(first - lead), motion.rate
        ).items():
            since_s = curve.seconds_from(motion.time_of(first))
            inside = np.flatnonzero((since_s > -1e-6) & (since_s < (end - first) / motion.rate - 1e-6))
            if len(inside):
                yield (
                    label,
                    Curve(curve.start + nanoseconds(inside[0] * curve.step_s), curve.step_s, curve.values[inside]),
                )

    def _padded(self, samples: Floats, ratio: float) -> tuple[Floats, int]:
        """To the model's window, and by how many samples at the start. Zeros would make the record's start an onset."""
        shortest = self._shortest if ratio == 1 else math.ceil((self._shortest + _SPARE_SAMPLES) * ratio)
        if (lacking := shortest - samples.shape[1]) <= 0:
            return samples, 0
        lead, edge = math.ceil(self._blank_start * ratio), math.ceil(_SHORTEST_STRETCH * ratio)
        tail = max(math.ceil(self._blank_end * ratio), lacking - lead)
        before = np.pad(samples[:, :edge], ((0, 0), (lead, 0)), mode="symmetric")[:, :lead]
        after = np.pad(samples[:, -edge:], ((0, 0), (0, tail)), mode="symmetric")
        return np.hstack([before, samples, after[:, after.shape[1] - tail :]]), lead

    def _annotate(self, samples: Floats, rows: list[int], start: int, rate: float) -> dict[str, Curve]:
        """SeisBench puts the components in the model's order, takes N and E for 1 and 2, and fills in zeros."""
        from obspy import Stream, Trace, UTCDateTime

        header = {"network": "XX", "station": "STA", "sampling_rate": rate, "starttime": UTCDateTime(0)}
        stream = Stream([Trace(samples[row].copy(), {**header, "channel": f"HH{'ZNE'[row]}"}) for row in rows])
        try:
            # The caller's thread may have an event loop already, as a notebook's has.
            with ThreadPoolExecutor(1, ANNOTATING_THREAD) as thread:
                annotations = thread.submit(asyncio.run, _annotations(self._model, stream)).result()
        except Exception as error:  # another package's model can raise anything
            raise SeisViewerError(f"the model failed: {cause_of(error)}") from error
        return {
            trace.stats.channel.partition("_")[2]: Curve(
                start + trace.stats.starttime.ns, trace.stats.delta, trace.data.astype(np.float64)
            )
            for trace in annotations
            if len(trace)
        }


async def _annotations(model: Any, stream: Any) -> Any:
    """`annotate` waits for ever if one of its own tasks raises, so those are watched."""
    loop = asyncio.get_running_loop()
    failure: asyncio.Future[Any] = loop.create_future()

    def check(task: asyncio.Task[Any]) -> None:
        if not task.cancelled() and (error := task.exception()) and not failure.done():
            failure.set_result(error)

    def watched(loop: asyncio.AbstractEventLoop, coroutine: Any, **options: Any) -> asyncio.Task[Any]:
        task = asyncio.Task(coroutine, loop=loop, **options)
        task.add_done_callback(check)
        return task

    loop.set_task_factory(watched)
    work = loop.create_task(model.annotate_async(stream, copy=False, flexible_horizontal_components=True))
    await asyncio.wait([work, failure], return_when=asyncio.FIRST_COMPLETED)
    if failure.done():
        raise failure.result()
    return work.result()


def _joined(pieces: list[Curve]) -> Curve:
    """On the grid of the first, with NaN between them."""
    start, step_s = pieces[0].start, pieces[0].step_s
    places = [round(seconds(piece.start - start) / step_s) for piece in pieces]
    values = np.full(places[-1] + len(pieces[-1].values), np.nan)
    for place, piece in zip(places, pieces, strict=True):
        values[place : place + len(piece.values)] = piece.values
    return Curve(start, step_s, values)
