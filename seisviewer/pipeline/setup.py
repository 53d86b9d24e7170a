"""What a review's events are located and measured with."""

from dataclasses import dataclass, field
from functools import cached_property

from seisviewer.location.default_models import default_model
from seisviewer.model.codec import digest
from seisviewer.model.corrections import NO_CORRECTIONS, Corrections
from seisviewer.model.station import Station, Stations
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.duration_magnitude import LEE, DurationScale
from seisviewer.source.magnitude_scale import HUTTON_BOORE, MagnitudeScale


@dataclass(frozen=True)
class Setup:
    station_list: tuple[Station, ...] = ()
    model: VelocityModel = field(default_factory=default_model)
    scale: MagnitudeScale = HUTTON_BOORE
    corrections: Corrections = NO_CORRECTIONS
    duration_scale: DurationScale = LEE

    @cached_property
    def id(self) -> str:
        """Follows from the content, so an event can say which set-up its origin came from."""
        return digest(self)

    def known_as(self, stored_id: str | None) -> "Setup":
        """A later release may spell the same set-up differently, which must not outdate the events solved with it."""
        if stored_id:
            vars(self)["id"] = stored_id
        return self

    @cached_property
    def stations(self) -> Stations:
        return Stations(self.station_list, self.corrections)
