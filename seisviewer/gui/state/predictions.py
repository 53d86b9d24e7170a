"""Predicted arrivals for the current event, worked out in the background."""

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.location.predicted import first_arrival_wave, predicted_arrivals, with_branch_names
from seisviewer.location.surface_windows import SurfaceWindow, surface_windows
from seisviewer.model.codes import StationId
from seisviewer.model.progress import Progress
from seisviewer.model.station import Station

Arrivals = dict[StationId, list[tuple[str, int]]]
_JOB = "predicted arrivals"


class Predictions(QObject):
    changed = Signal()

    def __init__(self, session: Session, jobs: Jobs) -> None:
        super().__init__()
        self._session, self._jobs = session, jobs
        self._arrivals: Arrivals = {}
        self._basis: object = None
        self._windows: dict[StationId, list[SurfaceWindow]] = {}
        self._has_surface_waves = False
        session.opened.connect(lambda: self.expect_surface_waves(False))
        session.switched.connect(self._forget)
        session.changed.connect(self._refresh)

    def at(self, station: StationId) -> list[tuple[str, int]]:
        return self._arrivals.get(station, [])

    def first(self, station: StationId, wave: str) -> int | None:
        return next((time for phase, time in self.at(station) if first_arrival_wave(phase) == wave), None)

    def windows(self, station: StationId) -> list[SurfaceWindow]:
        """Of Love and Rayleigh waves, worked out when a station's traces are first drawn."""
        if station not in self._windows:
            self._windows[station] = self._surface_windows(station)
        return self._windows[station]

    def expect_surface_waves(self, expected: bool) -> None:
        """A lesson's record may be made with or without them, whatever its magnitude, so it has to say which."""
        if expected != self._has_surface_waves:
            self._has_surface_waves, self._windows = expected, {}
            self.changed.emit()

    def _surface_windows(self, station: StationId) -> list[SurfaceWindow]:
        session, event = self._session, self._session.committed
        bearing = session.assessment.bearings.get(station)
        if not (event and event.origin and bearing) or (session.visiting and not self._has_surface_waves):
            return []
        magnitude = event.magnitude.value if event.magnitude and not session.visiting else None
        return surface_windows(event.origin, bearing.distance_km, magnitude)

    def _forget(self) -> None:
        self._arrivals, self._basis = {}, None

    def _refresh(self) -> None:
        self._windows = {}
        assessment, model = self._session.assessment, self._session.setup.model
        origin, places = assessment.origin, assessment.places
        if origin is None or origin.epicentre is None:
            self._jobs.cancel(_JOB)
            self._forget()
            return
        places = {id_: self.shown_sensor(id_, station, origin.time) for id_, station in places.items()}
        sensors = frozenset((id_, station.place) for id_, station in places.items())
        basis = (origin.time, origin.epicentre, origin.depth_km, sensors, id(self._session.setup))
        if basis == self._basis:
            return
        self._basis = basis

        def predict(progress: Progress) -> Arrivals:
            arrivals = {}
            for done, (id_, station) in enumerate(places.items()):
                progress(done / len(places), "")
                arrivals[id_] = with_branch_names(predicted_arrivals(origin, station, model))
            return arrivals

        self._jobs.run(_JOB, predict, self._arrived, label="Predicting arrivals" if assessment.distant else "")

    def shown_sensor(self, id_: StationId, station: Station, time: int) -> Station:
        """The times are drawn on its traces, which may be from down a borehole."""
        if not any(info.place for info in station.channels):
            return station
        channel = next(filter(None, self._session.sensor(id_)), None)
        return (channel and self._session.setup.stations.find_sensor(channel, time)) or station

    def _arrived(self, arrivals: Arrivals) -> None:
        self._arrivals = arrivals
        if self._session.assessment.distant:
            self._session.findings.distant_ready = True
            self._session.reassess()
        self.changed.emit()
