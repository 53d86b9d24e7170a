"""Strips made on a worker thread as views ask for them, and kept within a memory budget."""

import threading
from collections import OrderedDict
from collections.abc import Sequence
from typing import NamedTuple

from PyQt6.QtCore import QObject, QTimer

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.strips.processing import Processing
from seisviewer.gui.state.strips.strip import MOST_SAMPLES, Strip, build_strip
from seisviewer.model.codes import Components
from seisviewer.model.errors import cause_of
from seisviewer.model.progress import Cancelled
from seisviewer.model.record import Waveforms, WaveformsInMemory
from seisviewer.model.times import Span, nanoseconds

_BUDGET_BYTES = 250_000_000
_MOST_TRACES = 600
_STRIPS_A_TRACE = 3
_FEWEST_SAMPLES = 1 << 14
# Samples for all of a view's traces. Reading more ahead would push what is in sight out of the decoded cache.
_MOST_READ_AHEAD = 32_000_000


class Need(NamedTuple):
    """A view wants `span` of a trace at `pixel` nanoseconds a column. `recording` bounds what is worth reading."""

    processing: Processing
    span: Span
    pixel: float
    rate: float
    recording: Span

    @property
    def visible(self) -> Span:
        """The part of `span` in the recording. If there is none, an empty span at the nearer end, which can be met."""
        (start, end), (first, last) = self.span, self.recording
        return Span(min(max(start, first), last), min(max(end, first), last))


class _Order(NamedTuple):
    need: Need
    span: Span
    urgent: bool


class StripCache(QObject):
    arrived = Signal()
    _built = Signal(object, object, object, int)

    def __init__(self) -> None:
        super().__init__()
        self._waveforms: Waveforms = WaveformsInMemory()
        self._generation = 0
        self._strips: OrderedDict[Processing, list[Strip]] = OrderedDict()
        self._bytes = 0
        self._last_shown: dict[tuple[Components, int], Processing] = {}
        self._in_sight: dict[int, set[Processing]] = {}
        self._orders: dict[int, list[_Order]] = {}
        # Built or being built, and not yet stored.
        self._building: set[Processing] = set()
        # One is enough: a second spends its time waiting for the interpreter.
        self._worker: threading.Thread | None = None
        self._lock = threading.Lock()
        self._built.connect(self._keep)
        self._announce = QTimer(self)
        self._announce.setSingleShot(True)
        self._announce.timeout.connect(self.arrived)

    def reset(self, waveforms: Waveforms) -> None:
        with self._lock:
            self._waveforms = waveforms
            self._generation += 1
            self._orders.clear()
        self._strips.clear()
        self._last_shown.clear()
        self._in_sight.clear()
        self._bytes = 0
        self.arrived.emit()

    def shut_down(self) -> None:
        self.reset(WaveformsInMemory())
        if worker := self._worker:
            worker.join(timeout=2)

    @property
    def idle(self) -> bool:
        return not (self._building or self._worker or self._announce.isActive())

    @property
    def complete(self) -> bool:
        """Whether everything in sight is there, though reading ahead may go on."""
        with self._lock:
            return not any(order.urgent for orders in self._orders.values() for order in orders)

    def strips(self, view: object, needs: Sequence[Need]) -> list[Strip | None]:
        """The best there is now for each need. What is lacking is ordered, in place of the view's earlier orders."""
        found, orders = [], []
        self._in_sight[id(view)] = {need.processing for need in needs}
        for need in needs:
            strips = self._strips.get(need.processing, [])
            strip = self._serving(need)
            found.append(strip or self._stand_in(need))
            if strips:
                self._strips.move_to_end(need.processing)
                self._last_shown[need.processing.components, need.processing.row] = need.processing
            if strip is None:
                # A first picture is wanted fast. Needing another means that the view is on the move.
                orders.append(_Order(need, _with_margin(need, moving=bool(strips)), urgent=True))
            elif ahead := _read_ahead_span(need, strips, len(needs)):
                orders.append(_Order(need, ahead, urgent=False))
        with self._lock:
            self._orders[id(view)] = orders
        self._start_worker()
        return found

    def _serving(self, need: Need) -> Strip | None:
        visible = need.visible
        return next(
            (strip for strip in self._strips.get(need.processing, ()) if strip.serves(visible, need.pixel)), None
        )

    def _stand_in(self, need: Need) -> Strip | None:
        """Part of the picture, or the trace as last processed, is less jarring than a blank."""
        earlier = self._last_shown.get((need.processing.components, need.processing.row), need.processing)
        strips = self._strips.get(need.processing) or self._strips.get(earlier, [])
        return max(strips, key=lambda strip: strip.span.within(need.span).duration_s, default=None)

    def _start_worker(self) -> None:
        with self._lock:
            if self._worker is None and self._next_order():
                self._worker = threading.Thread(target=self._work, name="traces", daemon=True)
                self._worker.start()

    def _next_order(self) -> _Order | None:
        """Reading ahead waits until the picture is whole."""
        orders = [order for orders in self._orders.values() for order in orders]
        orders = [order for order in orders if order.urgent] or orders
        return next((order for order in orders if order.need.processing not in self._building), None)

    def _work(self) -> None:
        while True:
            with self._lock:
                if (order := self._next_order()) is None:
                    self._worker = None
                    return
                self._building.add(order.need.processing)
                waveforms, generation = self._waveforms, self._generation
            self._built.emit(order, *self._build(order, waveforms), generation)

    def _build(self, order: _Order, waveforms: Waveforms) -> tuple[Strip | None, Exception | None]:
        processing = order.need.processing

        def still_wanted(done: float, message: str) -> None:
            with self._lock:
                orders = [other for orders in self._orders.values() for other in orders]
            in_the_way = not order.urgent and any(other.urgent for other in orders)
            if in_the_way or not any(other.need.processing == processing for other in orders):
                raise Cancelled

        try:
            return build_strip(waveforms, processing, order.span, order.need.rate, still_wanted), None
        except Cancelled:
            return None, None
        except Exception as error:
            return Strip(order.span, 0, (), processing.nominal_label, problem=cause_of(error)), error

    def _keep(self, order: _Order, strip: Strip | None, error: Exception | None, generation: int) -> None:
        processing = order.need.processing
        if strip and generation == self._generation:
            self._store(processing, strip)
        with self._lock:
            self._building.discard(processing)
            for orders in self._orders.values():
                orders[:] = [
                    other for other in orders if other.need.processing != processing or not self._is_met(other)
                ]
        self._start_worker()
        # Repainting for every strip would starve the worker.
        if self.complete and order.urgent:
            self._announce.start(0)
        elif not self._announce.isActive():
            self._announce.start(120)
        if error:
            raise error

    def _is_met(self, order: _Order) -> bool:
        if order.urgent:
            return self._serving(order.need) is not None
        return any(strip.serves(order.span, float("inf")) for strip in self._strips.get(order.need.processing, ()))

    def _store(self, processing: Processing, strip: Strip) -> None:
        old = self._strips.pop(processing, [])
        useful = [kept for kept in old if not strip.serves(kept.span, kept.resolution)]
        # The longest is the fallback for any pan or zoom; the newest are the ones in sight.
        longest = max(useful, key=lambda kept: kept.span.duration_s, default=None)
        kept = [strip, *(one for index, one in enumerate(useful) if index < _STRIPS_A_TRACE - 1 or one is longest)]
        self._strips[processing] = kept
        self._bytes += sum(one.size for one in kept) - sum(one.size for one in old)
        # What is in sight stays even over the budget, or it would be built and dropped for ever.
        needed = set().union(*self._in_sight.values())
        while self._bytes > _BUDGET_BYTES or len(self._strips) > _MOST_TRACES:
            if (oldest := next((each for each in self._strips if each not in needed), None)) is None:
                break
            self._bytes -= sum(one.size for one in self._strips.pop(oldest))


def _with_margin(need: Need, *, moving: bool) -> Span:
    """What is in sight and some more on each side, as far as that can be had without giving up the samples."""
    visible = need.visible
    length = visible.end - visible.start
    margin = max(length if moving else 0, nanoseconds(_FEWEST_SAMPLES / need.rate) // 2)
    spare = (nanoseconds((MOST_SAMPLES - 1) / need.rate) - length) // 2
    margin = min(margin, spare) if spare >= 0 else margin
    return Span(visible.start - margin, visible.end + margin).within(need.recording)


def _read_ahead_span(need: Need, strips: Sequence[Strip], traces: int) -> Span | None:
    """The whole recording if that is affordable, or else the surroundings once the view nears what has been read."""
    affordable_s = _MOST_READ_AHEAD / need.rate / traces
    if need.recording.duration_s <= affordable_s:
        near = ahead = need.recording
    elif (reach_s := max(need.span.duration_s, affordable_s / 50)) > affordable_s / 5:
        return None
    else:
        near, ahead = (need.visible.padded(n * reach_s, n * reach_s).within(need.recording) for n in (0.5, 2))
    return None if any(strip.serves(near, float("inf")) for strip in strips) else ahead
