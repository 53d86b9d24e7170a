"""Works out the processing of each trace from the display settings, and fetches the strips."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QObject

from seisviewer.dsp.ground_motion import component_axis
from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.display import Frame
from seisviewer.gui.state.session import Session
from seisviewer.gui.state.strips.processing import Processing, Rotation
from seisviewer.gui.state.strips.strip import MOST_COLUMNS, Strip
from seisviewer.gui.state.strips.strip_cache import Need, StripCache
from seisviewer.gui.state.view_state import ViewState
from seisviewer.location.predicted import FLAT_EARTH_KM, assumed_depth_km
from seisviewer.location.travel_times import trace_rays
from seisviewer.model.codes import Components, StationId
from seisviewer.model.station import Station
from seisviewer.model.times import Span

_NO_WAVEFORM = Strip(Span(0, 0), 0, (), problem="no waveform")


class TraceSource(QObject):
    """`changed` follows only those changes of the review that may alter a trace, which most edits do not."""

    changed = Signal()

    def __init__(self, session: Session, view: ViewState, cache: StripCache) -> None:
        super().__init__()
        self._session, self._view, self._cache = session, view, cache
        self._made: dict[tuple[StationId, int], tuple[Processing, float]] = {}
        self._own_review = session.review
        self._sensors: dict[StationId, Components] = {}
        self._recording: Span | None = None
        session.changed.connect(self._follow_review)
        view.display_changed.connect(self._forget)
        session.opened.connect(self._reset)
        session.opened.connect(self._leave_surface_filter_behind)
        session.setup_changed.connect(self._reset)

    def strips(
        self,
        view: object,
        wanted: Sequence[tuple[StationId, int, Span]],
        pixel: float,
        *,
        any_component: bool = False,
        without_surface_filter: bool = False,
    ) -> list[Strip | None]:
        """For each station, row and span. None where nothing has been read yet."""
        session, needs = self._session, {}
        recording = session.recording
        for index, (station, row, span) in enumerate(wanted):
            sensor = self._sensors[station] = session.sensor(station)
            present = [each for each, channel in enumerate(sensor) if channel]
            if recording and present and (row in present or any_component):
                processing, rate = self._processing(station, row if row in present else present[0], recording.start)
                processing = replace(processing, surface_filter=None) if without_surface_filter else processing
                needs[index] = Need(
                    processing, span, max(pixel, (span.end - span.start) / MOST_COLUMNS), rate, recording
                )
        found = dict(zip(needs, self._cache.strips(view, list(needs.values())), strict=True))
        return [found.get(index, _NO_WAVEFORM) for index in range(len(wanted))]

    def component(self, station: StationId, row: int) -> str:
        """The letter of what `strips` gives for this row, or for the row that stands in for it."""
        sensor, recording = self._session.sensor(station), self._session.recording
        present = [each for each, channel in enumerate(sensor) if channel]
        if not (recording and present):
            return ""
        processing, _ = self._processing(station, row if row in present else present[0], recording.start)
        if processing.rotation:
            return processing.rotation.frame[processing.row]
        return processing.channel.direction if processing.row else "Z"

    def _follow_review(self) -> None:
        """A rotation to the ray follows the picks and the origin."""
        session, display = self._session, self._view.display
        is_rotated = display.frame is not Frame.ZNE or display.surface_filter
        has_other_sensor = any(session.sensor(station) != sensor for station, sensor in self._sensors.items())
        if is_rotated or has_other_sensor or session.recording != self._recording:
            self._recording = session.recording
            self._sensors.clear()
            self._forget()
            self.changed.emit()

    def _forget(self) -> None:
        self._made.clear()

    def _reset(self) -> None:
        self._recording = None
        self._sensors.clear()
        self._forget()
        self._cache.reset(self._session.waveforms)

    def _leave_surface_filter_behind(self) -> None:
        """It was set for one data set, and would erase the onsets of the next. A lesson sets and restores its own."""
        if not self._session.visiting and self._session.review is not self._own_review:
            self._own_review = self._session.review
            self._view.end_surface_filter()

    def _processing(self, station: StationId, row: int, time: int) -> tuple[Processing, float]:
        if (station, row) not in self._made:
            session, display = self._session, self._view.display
            info = session.setup.stations.find(station, time)
            rotation, note = self._rotation(station, row, info, time)
            surface_filter = display.surface_filter if rotation and rotation.frame is Frame.ZRT else None
            processing = Processing(
                session.sensor(station),
                row,
                display.active_band,
                display.quantity,
                rotation,
                surface_filter,
                note,
                info,
            )
            self._made[station, row] = processing, session.coverage.rate(processing.channel, time)
        return self._made[station, row]

    def _rotation(self, station: StationId, row: int, info: Station | None, time: int) -> tuple[Rotation | None, str]:
        """The rotation, or why there is none."""
        session, display = self._session, self._view.display
        frame = Frame.ZRT if display.surface_filter else display.frame
        if not all(sensor := session.sensor(station)):
            return None, ""
        axes = [component_axis(channel, info, time) for channel in sensor if channel]
        oriented = all(axis is not None for axis in axes)
        upright = row == 0 and (axes[0] is None or abs(axes[0][0]) == 1)
        as_named = upright or not oriented or np.array_equal(np.array(axes[row]), np.eye(3)[row])
        unrotated = None if as_named else Rotation(Frame.ZNE)
        if frame is Frame.ZNE or (frame is Frame.ZRT and upright and not display.surface_filter):
            return unrotated, "" if oriented or row == 0 else "unoriented"
        # Whole degrees, so that each small relocation does not redraw every trace.
        bearing = session.assessment.bearings.get(station) if oriented else None
        back_azimuth = round(bearing.back_azimuth_deg) if bearing else None
        local = bearing is not None and bearing.distance_km <= FLAT_EARTH_KM
        incidence = self._incidence(bearing.distance_km) if bearing and local and frame is Frame.LQT else None
        if back_azimuth is not None and (frame is Frame.ZRT or incidence is not None):
            return Rotation(frame, back_azimuth, incidence), ""
        p_time = session.assessment.first_time(station, "P")
        return (unrotated, "(needs P)") if p_time is None else (Rotation(frame, back_azimuth, incidence, p_time), "")

    def _incidence(self, distance_km: float) -> int | None:
        """Of the first P ray, in the model's top layer."""
        origin, model = self._session.assessment.origin, self._session.setup.model
        if origin is None:
            return None
        slowness = float(trace_rays(model, False, distance_km, assumed_depth_km(origin)).horizontal_slowness)
        return round(math.degrees(math.asin(min(slowness * model.layers[0].vp, 1))))
