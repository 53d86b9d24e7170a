"""Predicted arrivals for the current event, worked out in the background."""

from PyQt6.QtCore import QObject

from seisviewer.gui.base.signals import Signal
from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.session import Session
from seisviewer.location.predicted import predicted_arrivals, with_branch_names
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
        session.switched.connect(self._forget)
        session.changed.connect(self._refresh)

    def at(self, station: StationId) -> list[tuple[str, int]]:
        return self._arrivals.get(station, [])

    def first(self, station: StationId, wave: str) -> int | None:
        return next((time for phase, time in self.at(station) if phase.startswith(wave)), None)

    def _forget(self) -> None:
        self._arrivals, self._basis = {}, None

    def _refresh(self) -> None:
        assessment, model = self._session.assessment, self._session.setup.model
        origin, places = assessment.origin, assessment.places
        if origin is None or origin.epicentre is None:
            self._jobs.cancel(_JOB)
            self._forget()
            return
        places = {id_: self._shown_sensor(id_, station, origin.time) for id_, station in places.items()}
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

    def _shown_sensor(self, id_: StationId, station: Station, time: int) -> Station:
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
