"""What a lesson or an exercise is about: waveforms with their reference picks, generated or from a teacher's files."""

import random
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol

from seisviewer.dsp.ground_motion import NoMotionError, ground_motion
from seisviewer.location.default_models import default_model
from seisviewer.model import edits, slots
from seisviewer.model.codes import StationId
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.event import Event
from seisviewer.model.motion import Motion
from seisviewer.model.pick import Pick
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.record import Waveforms, WaveformsInMemory, channels_by_station, read_record
from seisviewer.model.times import SECOND, Span, enclosing
from seisviewer.pipeline.setup import Setup
from seisviewer.review import opening
from seisviewer.review.imports.reading import Request
from seisviewer.review.review import Review
from seisviewer.synthetic.network import network_event, scattered_stations
from seisviewer.synthetic.source import FaultSlip, Source
from seisviewer.synthetic.station import CENTRE, ORIGIN_TIME, SyntheticEvent, synthetic_station, with_true_fault


@dataclass(frozen=True, slots=True, eq=False)
class Material:
    """`reference` has at most one P and one S a station, and only where there are waveforms in `span`.

    `later` are the phases that follow those, where they are known. `surface_waves` says that the records have them.
    """

    waveforms: Waveforms
    setup: Setup
    reference: Event
    span: Span
    later: tuple[Pick, ...] = ()
    surface_waves: bool = False

    @property
    def arrivals(self) -> tuple[Pick, ...]:
        return self.reference.picks + self.later

    @property
    def stations(self) -> list[StationId]:
        """Those with a reference pick, in order of arrival."""
        return list(dict.fromkeys(pick.station_id for pick in sorted(self.reference.picks, key=lambda p: p.time)))

    @property
    def arrivals_span(self) -> Span:
        """The part of `span` round the reference picks."""
        picked = enclosing([Span(pick.time, pick.time) for pick in self.reference.picks]) or self.span
        return picked.padded(0.2 * picked.duration_s + 1, 0.3 * picked.duration_s + 1).within(self.span)

    def pick(self, station: StationId, phase: str) -> Pick | None:
        """`P` and `S` are the first of each."""
        return slots.existing(replace(self.reference, picks=self.arrivals), station, phase)

    def motion(self, station: StationId) -> Motion | None:
        if not (channels := channels_by_station(self.waveforms, self.span).get(station)):
            return None
        try:
            return ground_motion(
                read_record(self.waveforms, channels, self.span), self.setup.stations.find(station, self.span.start)
            )
        except NoMotionError:
            return None


class Data(Protocol):
    """What a lesson's step is about. It is hashable, so that steps with the same data load it once."""

    def load(self, progress: Progress = no_progress) -> Material: ...


def throwaway_review(event: Event, setup: Setup) -> Review:
    review = Review()
    review.change("Start", [event], setup=setup)
    review.forget_history()
    return review


@dataclass(frozen=True, slots=True)
class OneStation:
    distance_km: float = 40.0
    depth_km: float = 10.0
    back_azimuth_deg: float = 60.0
    magnitude: float = 2.5
    noise: float = 1.0
    seed: int = 0
    surface_waves: bool = False
    fault: FaultSlip | None = None

    def load(self, progress: Progress = no_progress, *, span: Span | None = None) -> Material:
        place = self.distance_km, self.depth_km, self.back_azimuth_deg
        made = synthetic_station(
            *place, self.magnitude, self.noise, self.seed, surface_waves=self.surface_waves, span=span, fault=self.fault
        )
        return replace(generated_material(made), surface_waves=self.surface_waves)


@dataclass(frozen=True, slots=True)
class Network:
    """The epicentre is `east_km` and `north_km` from the middle of the network.

    With a `fault`, amplitudes follow its radiation pattern. `site_gains` are station codes and their amplifications.
    """

    stations: int = 8
    aperture_km: float = 70.0
    east_km: float = 3.0
    north_km: float = -2.0
    depth_km: float = 10.0
    magnitude: float = 2.5
    noise: float = 1.0
    seed: int = 0
    fault: FaultSlip | None = None
    site_gains: tuple[tuple[str, float], ...] = ()

    def load(self, progress: Progress = no_progress) -> Material:
        latitude, longitude = map(float, CENTRE.to_degrees(self.east_km, self.north_km))
        source = Source(ORIGIN_TIME, latitude, longitude, self.depth_km, self.magnitude, self.fault or FaultSlip())
        stations = scattered_stations(self.stations, self.aperture_km, self.seed)
        gains, radiates = dict(self.site_gains), self.fault is not None
        if unknown := gains.keys() - {station.id.station for station in stations}:
            raise SeisViewerError(f"the data has no station {min(unknown)}")
        made = network_event(
            source, stations, default_model(), self.noise, self.seed, true_radiation=radiates, site_gains=gains
        )
        return generated_material(with_true_fault(made, self.fault) if self.fault else made)


@dataclass(frozen=True, slots=True)
class TeachersFiles:
    """A review, or any files that the window opens. They are only read. Without an `event` name, the first is used."""

    paths: tuple[Path, ...]
    event: str = ""

    def load(self, progress: Progress = no_progress) -> Material:
        found = [each for each in self._read(progress) if self.event in ("", each.reference.name)]
        if not found:
            raise FileError(self.paths[0], f"has no event {self.event} with waveforms".replace("  ", " "))
        return found[0]

    def exercises(self, progress: Progress = no_progress) -> list[Material]:
        """Every event that has a P or an S pick on its waveforms."""
        if found := [each for each in self._read(progress) if each.reference.picks]:
            return found
        raise FileError(self.paths[0], "has no event with both waveforms and P or S picks to practise on")

    def _read(self, progress: Progress) -> list[Material]:
        if absent := next((path for path in self.paths if not path.exists()), None):
            raise FileError(absent, "no such file or folder")
        request = Request(self.paths, scratch=True).sorted_out()
        opened = opening.open_review(request, progress=progress)
        with closing(opened.review) as review:
            missing = opening.missing_files(review)
            if missing and not opened.waveforms.extents:
                raise FileError(self.paths[0], f"its waveforms are missing, such as {missing[0]}")
            events = [event for event in review.events() if event.state != "false"]
            return [made for event in events if (made := recorded_material(event, opened.waveforms, review.setup))]


def generated_material(made: SyntheticEvent) -> Material:
    assert made.truth.span
    setup = Setup(tuple(made.stations), made.model)
    return with_later_phases(Material(WaveformsInMemory(made.records), setup, made.truth, made.truth.span))


def with_later_phases(material: Material) -> Material:
    """Moves all but each station's first P and S from the reference to `later`."""
    picks = material.reference.picks
    first_ids = {pick.id for pick in first_arrivals(picks).values()}
    reference = replace(material.reference, picks=tuple(pick for pick in picks if pick.id in first_ids))
    return replace(material, reference=reference, later=tuple(pick for pick in picks if pick.id not in first_ids))


def recorded_material(event: Event, waveforms: Waveforms, setup: Setup) -> Material | None:
    """Once the teacher has judged some picks, those that a picker made and nobody looked at are no reference."""
    judged = first_arrivals(pick for pick in event.picks if not edits.is_replaceable(pick))
    firsts = (judged or first_arrivals(event.picks)).values()
    span = event.span or _around([pick.time for pick in firsts] or [event.time or 0], event.id)
    extents = [extent for extent in waveforms.extents if extent.span.overlaps(span)]
    if (recorded := enclosing([extent.span for extent in extents])) is None:
        return None
    span = span.within(recorded)
    picks = tuple(
        pick
        for pick in firsts
        if span.holds(pick.time)
        and any(extent.channel.station_id == pick.station_id and extent.span.holds(pick.time) for extent in extents)
    )
    return Material(waveforms, setup, replace(event, picks=picks), span)


def _around(times: list[int], seed: str) -> Span:
    """The lead varies between events, or the first pick could be told from the start of the record."""
    span = Span(min(times) // SECOND * SECOND, max(times))
    return span.padded(round(random.Random(seed).uniform(1, 2) * max(8, span.duration_s / 4)), max(30, span.duration_s))


def first_arrivals(picks: Iterable[Pick]) -> dict[tuple[StationId, str], Pick]:
    """Each station's earliest P and earliest S that are not rejected."""
    usable = (pick for pick in picks if pick.wave and not pick.rejected)
    return {slots.slot(pick): pick for pick in sorted(usable, key=lambda pick: -pick.time)}
