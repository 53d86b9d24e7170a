"""An event, with its origins, amplitudes, magnitudes and focal mechanisms."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.declaration import Declaration
from seisviewer.model.evidence import MissingPick
from seisviewer.model.mechanism import Mechanism
from seisviewer.model.pick import Pick, Status, new_id
from seisviewer.model.times import Span

# The `method` of origins and magnitudes that this program computed. Any other came from a file and is never replaced.
OWN_METHOD = "seisviewer"
# The `method` of origins that came back from a run folder.
RUN_METHODS = ("NonLinLoc", "hypoDD", "HYPO71")
# The method of our own results that came in a file, and that this review's set-up does not give.
OTHER_SETUP_METHOD = "seisviewer-other-setup"
# The kind of amplitude, in QuakeML and IASPEI's list, that is the time from the P onset to the end of the coda.
CODA_DURATION = "END"
# Our own kind for a coda whose end cannot be seen, so that no other program takes the time for a duration.
CODA_LOWER_BOUND = "END-MIN"


@dataclass(frozen=True, slots=True)
class Arrival:
    """How one pick fits an origin. `residual_s` is observed minus predicted; `azimuth_deg` is from the epicentre."""

    pick_id: str
    phase: str
    residual_s: float | None = None
    distance_km: float | None = None
    azimuth_deg: float | None = None
    takeoff_deg: float | None = None
    weight: float | None = None
    outlier: bool = False


@dataclass(frozen=True, slots=True)
class Ellipse:
    """Semi-axes of the epicentre's confidence region; `confidence` is a share, such as 0.68."""

    major_km: float
    minor_km: float
    azimuth_deg: float
    confidence: float | None = None


class RivalHypocentre(NamedTuple):
    """Another place, well outside an origin's errors, that fits its picks about as well."""

    latitude: float
    longitude: float
    depth_km: float
    rms_s: float


@dataclass(frozen=True, slots=True)
class Origin:
    """Depth is below sea level. A file may give a time and no place.

    With `depth_at_limit` the picks would put the source higher than the locator allows, so the depth is only a bound.
    `agency_status` is the QuakeML evaluation status that an imported origin came with.

    The errors, and `depth_range_km`, which holds the depth with 95% probability, describe this minimum of the misfit
    alone; `rivals` are the others. `used_stations` is 0 where a file does not say. `grid_m` is its x, y and z, if
    the stations are on a local grid.
    """

    time: int
    latitude: float | None = None
    longitude: float | None = None
    depth_km: float | None = None
    time_error_s: float | None = None
    depth_error_km: float | None = None
    ellipse: Ellipse | None = None
    rms_s: float | None = None
    gap_deg: float | None = None
    fixed_depth: bool = False
    arrivals: tuple[Arrival, ...] = ()
    method: str = ""
    id: str = field(default_factory=new_id)
    depth_at_limit: bool = False
    agency_status: str = ""
    depth_range_km: tuple[float, ...] = ()
    depth_unconstrained: bool = False
    rivals: tuple[RivalHypocentre, ...] = ()
    used_stations: int = 0
    grid_m: tuple[float, ...] = ()

    @property
    def epicentre(self) -> tuple[float, float] | None:
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)


@dataclass(frozen=True, slots=True)
class Amplitude:
    """Zero-to-peak on a simulated Wood–Anderson record. ACCEPTED means that the analyst placed it."""

    channel: ChannelId
    time: int
    millimetres: float
    period_s: float | None = None
    status: Status = Status.AUTOMATIC
    id: str = field(default_factory=new_id)


@dataclass(frozen=True, slots=True)
class GenericAmplitude:
    """Any other amplitude, or a coda duration. `kind` and `unit` are QuakeML's, and are empty if a file gives none.

    `method` is empty unless it was measured here. `remark` says why a coda's end cannot be seen.
    """

    channel: ChannelId
    kind: str
    value: float
    unit: str = ""
    time: int | None = None
    period_s: float | None = None
    status: Status = Status.ACCEPTED
    id: str = field(default_factory=new_id)
    method: str = ""
    remark: str = ""


@dataclass(frozen=True, slots=True)
class SpectralFit:
    """Brune's model fitted to the S-wave displacement spectrum of the sensor that `channel` is part of.

    `plateau_m_s` is the level at low frequencies, as recorded. `corner_range_hz` holds the corners that fit about as
    well as the best. With `is_lower_bound`, the band may lie wholly above the plateau.
    `s_time` is when S was due, by which an edit is seen to have left the window behind.
    """

    channel: ChannelId
    window: Span
    low_hz: float
    high_hz: float
    plateau_m_s: float
    corner_hz: float
    corner_range_hz: tuple[float, ...]
    t_star_s: float
    s_time: int
    is_lower_bound: bool = False
    window_by_hand: bool = False
    band_by_hand: bool = False
    rejected: bool = False
    id: str = field(default_factory=new_id)


class Unmeasured(NamedTuple):
    """Why a station gave no reading for a `kind` of magnitude."""

    kind: str
    station: StationId
    reason: str


@dataclass(frozen=True, slots=True)
class StationMagnitude:
    station: StationId
    value: float
    amplitude_ids: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Magnitude:
    """An imported one names its `agency`, if the file does, and the `file` that it was read from."""

    value: float
    kind: str = "ML"
    uncertainty: float | None = None
    stations: tuple[StationMagnitude, ...] = ()
    origin_id: str = ""
    method: str = ""
    id: str = field(default_factory=new_id)
    agency: str = field(default="", compare=False)
    file: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class SourceText:
    """An event's lines in a phase file of this format."""

    format: str
    text: str


class EventState(StrEnum):
    UNREVIEWED = "unreviewed"
    CONFIRMED = "confirmed"
    FALSE = "false"


@dataclass(frozen=True, slots=True)
class Event:
    """The preferred origin, magnitude and mechanism come first.

    `picks` are those under review. `superseded_picks` are used only by imported origins that are not preferred.
    `amplitudes` are those that ML is computed from, and `generic_amplitudes` all other kinds, among them the coda
    durations for Md. Mw is computed from `spectral_fits`. `chosen_magnitude` is the one that the analyst prefers: the
    kind of one of ours, or the id of an imported one.

    `name` is what people call it (the CSV `event` column), `span` the stretch of waveforms that belongs to it,
    `kind` a QuakeML event type, and `quakeml` the XML that it was read from, kept so that
    an export loses nothing that this model has no field for. `source_texts` do the same for phase files.

    `fixed_depth_km` is the analyst's choice, which outlasts any one origin. `setup_id` is that of the set-up with which
    its own origin and magnitude were last brought up to date.
    """

    name: str
    picks: tuple[Pick, ...] = ()
    origins: tuple[Origin, ...] = ()
    magnitudes: tuple[Magnitude, ...] = ()
    amplitudes: tuple[Amplitude, ...] = ()
    span: Span | None = None
    state: EventState = EventState.UNREVIEWED
    kind: str = ""
    comment: str = ""
    quakeml: str = field(default="", repr=False)
    id: str = field(default_factory=new_id)
    missing_picks: tuple[MissingPick, ...] = field(default=(), repr=False)
    fixed_depth_km: float | None = None
    setup_id: str = field(default="", repr=False, compare=False)
    superseded_picks: tuple[Pick, ...] = field(default=(), repr=False)
    generic_amplitudes: tuple[GenericAmplitude, ...] = ()
    spectral_fits: tuple[SpectralFit, ...] = field(default=(), repr=False)
    unmeasured: tuple[Unmeasured, ...] = field(default=(), repr=False)
    chosen_magnitude: str = ""
    mechanisms: tuple[Mechanism, ...] = ()
    declaration: Declaration | None = field(default=None, repr=False)
    source_texts: tuple[SourceText, ...] = field(default=(), repr=False)

    @property
    def origin(self) -> Origin | None:
        return self.origins[0] if self.origins else None

    @property
    def magnitude(self) -> Magnitude | None:
        return self.magnitudes[0] if self.magnitudes else None

    @property
    def all_picks(self) -> tuple[Pick, ...]:
        return self.picks + self.superseded_picks

    @property
    def time(self) -> int | None:
        """The origin time, or else the first pick, or else the start of its waveforms."""
        if self.origin:
            return self.origin.time
        return min((pick.time for pick in self.picks), default=self.span.start if self.span else None)
