"""Moves the two time windows so that the event, station or pick in hand is in sight."""

from statistics import median

from PyQt6.QtCore import QObject

from seisviewer.dsp.bands import TELESEISMIC_BAND, TELESEISMIC_KM
from seisviewer.gui.state.alignment import Alignment
from seisviewer.gui.state.display import BANDS
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.view_state import ViewState
from seisviewer.model.pick import Pick
from seisviewer.model.times import Span, nanoseconds, seconds

_SAMPLES_AROUND_A_PICK = 400
_LONGEST_AROUND_A_PICK_S = 90.0
_KM_A_SECOND_OF_S_MINUS_P = 8.0
_SLOW_S_KM_S = 3.0
# With no event to show, a longer archive opens on its first hour, since the rest is read only on demand.
_LONGEST_FIRST_VIEW_S = 3700.0
# A pick is far from the rest at this many interquartile ranges beyond their quartiles.
_STRAY_SPREADS, _FEWEST_TO_HAVE_STRAYS = 3, 5
# Room before the first pick and after the last, as shares of the time between them.
_SECTION_MARGINS, _STATION_MARGINS = (0.2, 0.5), (0.5, 1.0)


class Framing(QObject):
    def __init__(self, session: Session, view: ViewState, alignment: Alignment) -> None:
        super().__init__()
        self._session, self._view, self._alignment = session, view, alignment
        self._on_a_pick = False
        self._band_is_ours = False
        self._untouched: Span | None = None
        session.rows_changed.connect(self._frame_first_picks)
        session.switched.connect(self._frame_event)
        session.follow_requested.connect(self._follow)

    def fit_all(self) -> None:
        """The event; pressed again, the whole recording."""
        span, recording, view = self._session.span, self._session.recording, self._view
        if span and recording:
            whole = recording if view.section.span == view.detail.span == span else span
            view.section.show(whole)
            view.detail.show(whole)
            view.adjust(gain=1.0)
            self._on_a_pick = False

    def _frame_event(self) -> None:
        session, view = self._session, self._view
        view.section.limits = view.detail.limits = session.recording
        view.scroll_to(0)
        if (span := session.span) is None:
            return
        if session.committed is None:
            span = span.within(Span(span.start, span.start).padded(0, _LONGEST_FIRST_VIEW_S))
        self._frame_picks(span)
        self._on_a_pick = False
        self._choose_band()
        self._follow()

    def _frame_picks(self, span: Span) -> None:
        picks = [pick for pick in self._session.assessment.picks if any(self._session.sensor(pick.station_id))]
        around = _around(self._without_strays(picks or list(self._session.assessment.picks)), span, _SECTION_MARGINS)
        around = Span(around.start, max(around.end, self._last_s_wave() or 0)).within(span)
        self._view.section.show(around if around.duration_s > 0 else span)
        self._untouched = None if picks else self._view.section.span

    def _without_strays(self, picks: list[Pick]) -> list[Pick]:
        """Leaves out warned picks that lie far from the rest. Most events have none, and are not judged here."""
        times = sorted(pick.time for pick in picks)
        if len(times) < _FEWEST_TO_HAVE_STRAYS:
            return picks
        bulk = Span(times[len(times) // 4], times[-1 - len(times) // 4])
        near = bulk.padded(_STRAY_SPREADS * bulk.duration_s, _STRAY_SPREADS * bulk.duration_s)
        return [pick for pick in picks if near.holds(pick.time) or pick.id not in self._session.assessment.warnings]

    def _last_s_wave(self) -> int | None:
        """Roughly when a local event has reached every station, picked or not."""
        assessment = self._session.assessment
        if assessment.origin is None or assessment.distant:
            return None
        recorded = (b.distance_km for station, b in assessment.bearings.items() if any(self._session.sensor(station)))
        return assessment.origin.time + nanoseconds(max(recorded, default=0) / _SLOW_S_KM_S)

    def _frame_first_picks(self) -> None:
        """Close in when the automatic picks arrive, unless the user has begun to look around."""
        if self._view.section.span == self._untouched and self._session.span and self._session.assessment.picks:
            self._frame_picks(self._session.span)

    def _choose_band(self) -> None:
        """The default high-pass hides a teleseism's S. A band that the user chose is left alone."""
        bearings, band = self._session.assessment.bearings.values(), self._view.display.band
        far = min((bearing.distance_km for bearing in bearings), default=0) > TELESEISMIC_KM
        if far and band == BANDS[0]:
            self._view.adjust(band=TELESEISMIC_BAND)
            self._band_is_ours = True
        elif not far and self._band_is_ours and band == TELESEISMIC_BAND:
            self._view.adjust(band=BANDS[0])
            self._band_is_ours = False

    def _follow(self) -> None:
        session, view, pick = self._session, self._view, self._session.selected_pick
        if pick:
            view.detail.place(pick.time, 0.45, None if self._on_a_pick else self._length_around(pick))
            on_section = pick.time - self._alignment.shift(pick.station_id)
            if not view.section.span.holds(on_section):
                view.section.place(on_section)
        elif session.station:
            shift = self._alignment.shift(session.station)
            in_sight = Span(view.section.span.start + shift, view.section.span.end + shift)
            view.detail.show(_around(session.picks_at(session.station), in_sight, _STATION_MARGINS))
        self._on_a_pick = pick is not None

    def _length_around(self, pick: Pick) -> int:
        """Close enough to see single samples of a local onset, and wider as the event is farther and slower."""
        assessment = self._session.assessment
        lags = [point.s_minus_p_s for point in assessment.wadati.points]
        lags = lags or [bearing.distance_km / _KM_A_SECOND_OF_S_MINUS_P for bearing in assessment.bearings.values()]
        by_rate = _SAMPLES_AROUND_A_PICK / self._session.coverage.rate(pick.channel, pick.time)
        return nanoseconds(max(by_rate, min(median(lags or [0]) / 3, _LONGEST_AROUND_A_PICK_S)))


def _around(picks: list[Pick], otherwise: Span, margins: tuple[float, float]) -> Span:
    times = [pick.time for pick in picks if pick.wave and not pick.rejected] or [pick.time for pick in picks]
    if not times:
        return otherwise
    spread_s = seconds(max(times) - min(times)) or min(otherwise.duration_s / 4, 300)
    return Span(min(times), max(times)).padded(margins[0] * spread_s + 0.2, margins[1] * spread_s + 0.5)
