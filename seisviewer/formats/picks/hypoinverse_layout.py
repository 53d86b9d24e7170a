"""The columns of a Hypoinverse archive, before and since the year 2000. Numbers have implied decimals."""

from typing import NamedTuple


class Field(NamedTuple):
    """Columns as the manual counts them, from 1."""

    first: int
    width: int
    decimals: int = 0

    def of(self, line: str) -> str:
        return line[self.first - 1 : self.first - 1 + self.width].ljust(self.width)


class PhaseFields(NamedTuple):
    """`remark` is the onset and the phase; `used_weight` is what the location gave it."""

    remark: Field
    weight_code: Field
    seconds: Field
    residual: Field
    used_weight: Field


class MagnitudeFields(NamedTuple):
    label: Field
    value: Field


class SummaryLine(NamedTuple):
    """The line that begins an event. `place` is latitude and longitude, each as degrees, hemisphere and minutes.

    The magnitudes are the preferred, the external, and then those of durations and amplitudes.
    """

    minute: Field
    seconds: Field
    place: Field
    depth: Field
    gap: Field
    rms: Field
    remark: Field
    fix: Field
    horizontal_error: Field
    depth_error: Field
    event_id: Field
    magnitudes: tuple[MagnitudeFields, ...]


class ArchiveLayout(NamedTuple):
    """A line for each channel, with a P, an S or both. The old layout has a station's fifth letter apart."""

    name: str
    summary: SummaryLine
    station: tuple[Field, ...]
    network: Field
    location: Field
    channel: Field
    component_letter: Field
    minute: Field
    p: PhaseFields
    first_motion: Field
    s: PhaseFields
    amplitude: Field
    distance: Field
    takeoff: Field
    duration_weight: Field
    duration: Field
    azimuth: Field


def _magnitudes(*columns: tuple[int, int, int]) -> tuple[MagnitudeFields, ...]:
    return tuple(MagnitudeFields(Field(label, 1), Field(value, width, width - 1)) for label, value, width in columns)


Y2000 = ArchiveLayout(
    "hypoinverse",
    SummaryLine(
        minute=Field(1, 12),
        seconds=Field(13, 4, 2),
        place=Field(17, 15),
        depth=Field(32, 5, 2),
        gap=Field(43, 3),
        rms=Field(49, 4, 2),
        remark=Field(81, 1),
        fix=Field(82, 1),
        horizontal_error=Field(86, 4, 2),
        depth_error=Field(90, 4, 2),
        event_id=Field(137, 10),
        magnitudes=_magnitudes((147, 148, 3), (123, 124, 3), (118, 71, 3), (122, 37, 3), (130, 131, 3), (155, 156, 3)),
    ),
    station=(Field(1, 5),),
    network=Field(6, 2),
    location=Field(112, 2),
    channel=Field(10, 3),
    component_letter=Field(9, 1),
    minute=Field(18, 12),
    p=PhaseFields(Field(14, 2), Field(17, 1), Field(30, 5, 2), Field(35, 4, 2), Field(39, 3, 2)),
    first_motion=Field(16, 1),
    s=PhaseFields(Field(47, 2), Field(50, 1), Field(42, 5, 2), Field(51, 4, 2), Field(64, 3, 2)),
    amplitude=Field(55, 7, 2),
    distance=Field(75, 4, 1),
    takeoff=Field(79, 3),
    duration_weight=Field(83, 1),
    duration=Field(88, 4),
    azimuth=Field(92, 3),
)
OLD = ArchiveLayout(
    "hypoinverse-old",
    SummaryLine(
        minute=Field(1, 10),
        seconds=Field(11, 4, 2),
        place=Field(15, 15),
        depth=Field(30, 5, 2),
        gap=Field(40, 3),
        rms=Field(46, 4, 2),
        remark=Field(77, 1),
        fix=Field(78, 1),
        horizontal_error=Field(81, 4, 2),
        depth_error=Field(85, 4, 2),
        event_id=Field(129, 10),
        magnitudes=_magnitudes((139, 140, 3), (115, 116, 3), (110, 68, 2), (114, 35, 2), (122, 123, 3), (146, 147, 3)),
    ),
    station=(Field(1, 4), Field(95, 1)),
    network=Field(99, 2),
    location=Field(101, 2),
    channel=Field(96, 3),
    component_letter=Field(9, 1),
    minute=Field(10, 10),
    p=PhaseFields(Field(5, 2), Field(8, 1), Field(20, 5, 2), Field(25, 4, 2), Field(29, 3, 2)),
    first_motion=Field(7, 1),
    s=PhaseFields(Field(37, 2), Field(40, 1), Field(32, 5, 2), Field(41, 4, 2), Field(48, 3, 2)),
    amplitude=Field(45, 3),
    distance=Field(59, 4, 1),
    takeoff=Field(63, 3),
    duration_weight=Field(67, 1),
    duration=Field(72, 4),
    azimuth=Field(76, 3),
)

# In a Y2000 summary of version 1.40: `M` if the depth is below the model's top, and the depth below sea level.
DEPTH_KIND, GEOID_DEPTH = Field(169, 1), Field(175, 5, 2)
# In the line that ends an event, whose station is blank.
END_ID, END_TRIAL_DEPTH, END_FIX = Field(63, 10), Field(30, 5, 2), Field(35, 1)
FIXED_DEPTH = "-"
MAGNITUDE_KINDS = {"L": "ML", "D": "Md", "E": "Md", "W": "Mw", "S": "Ms"}
EVENT_KINDS = {"Q": "quarry blast", "B": "explosion", "N": "nuclear explosion"}
