"""Events' summaries as arrays, so that tens of thousands are filtered, sorted and plotted at once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seisviewer.location.geodesy import Projection
from seisviewer.location.local_grid import grid_centre
from seisviewer.model.event import EventState
from seisviewer.model.motion import Floats
from seisviewer.model.times import SECOND
from seisviewer.review.review import Review
from seisviewer.review.summary import Summary
from seisviewer.source.frequency_magnitude import PLAUSIBLE_MAGNITUDES

Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
_STATE_NUMBERS = {state: number for number, state in enumerate(EventState)}


@dataclass(frozen=True, eq=False)
class Catalogue:
    """A row is an event, in time order. What is not known is NaN, as is all the solution of an `outdated` event.

    `time_s` counts from 1970. `north` and `east` are what the analyst reads: degrees, or a local grid's y and x in m.
    """

    summaries: NDArray[np.object_]
    ids: NDArray[np.object_]
    states: NDArray[np.int8]
    event_types: NDArray[np.object_]
    outdated: Mask
    time_s: Floats
    latitude: Floats
    longitude: Floats
    north: Floats
    east: Floats
    depth_km: Floats
    depth_resolved: Mask
    magnitude: Floats
    magnitude_kinds: NDArray[np.object_]
    horizontal_error_km: Floats
    depth_error_km: Floats
    rms_s: Floats
    gap_deg: Floats
    stations: Floats
    warned: Mask
    has_mechanism: Mask
    has_first_motions: Mask

    @classmethod
    def of(cls, review: Review, summaries: Sequence[Summary]) -> "Catalogue":
        size = len(summaries)
        given = dict(zip(Summary._fields, zip(*summaries, strict=True), strict=False))
        outdated = np.fromiter(map(review.is_outdated, summaries), bool, size)

        def numbers(name: str) -> Floats:
            return np.array(given.get(name, ()), dtype=np.float64)

        def solved(name: str) -> Floats:
            return np.where(outdated, np.nan, numbers(name))

        def flags(name: str) -> Mask:
            return np.fromiter(map(bool, given.get(name, ())), bool, size) & ~outdated

        latitude, longitude, stations = solved("latitude"), solved("longitude"), numbers("stations")
        latitude[np.isnan(longitude)] = longitude[np.isnan(latitude)] = np.nan
        north, east = latitude, longitude
        if centre_m := grid_centre(review.setup.station_list):
            east_km, north_km = Projection(0, 0).to_km(latitude, longitude)
            north, east = centre_m[1] + 1000 * north_km, centre_m[0] + 1000 * east_km
        kinds = (kinds[0] if kinds else "" for kinds in given.get("magnitude_kinds", ()))
        return cls(
            summaries=np.fromiter(summaries, object, size),
            ids=np.fromiter(given.get("id", ()), object, size),
            states=np.fromiter(map(_STATE_NUMBERS.get, given.get("state", ())), np.int8, size),
            event_types=np.fromiter(given.get("kind", ()), object, size),
            outdated=outdated,
            time_s=numbers("time") / SECOND,
            latitude=latitude,
            longitude=longitude,
            north=north,
            east=east,
            depth_km=solved("depth_km"),
            depth_resolved=flags("depth_resolved"),
            magnitude=_plausible(solved("magnitude")),
            magnitude_kinds=np.fromiter(kinds, object, size),
            horizontal_error_km=solved("horizontal_error_km"),
            depth_error_km=solved("depth_error_km"),
            rms_s=solved("rms_s"),
            gap_deg=solved("gap_deg"),
            stations=np.where(numbers("picks") > 0, stations, np.nan),
            warned=flags("warnings"),
            has_mechanism=flags("mechanism"),
            has_first_motions=flags("first_motions"),
        )

    def __len__(self) -> int:
        return len(self.ids)

    def take(self, rows: Rows | Mask) -> "Catalogue":
        return replace(self, **{name: column[rows] for name, column in self._columns().items()})

    def updated(self, review: Review, changed: frozenset[str]) -> "Catalogue":
        """With these events as the review now has them, whether they were edited, added or removed."""
        fresh = Catalogue.of(review, [review.summaries[id_] for id_ in review.summaries.keys() & changed])
        kept, added = ~among(self.ids, changed), fresh._columns()
        both = {name: np.concatenate([column[kept], added[name]]) for name, column in self._columns().items()}
        order = np.argsort(np.nan_to_num(both["time_s"]), kind="stable")
        return Catalogue(**{name: column[order] for name, column in both.items()})

    def plots_like(self, other: "Catalogue") -> bool:
        """Whether they differ at most in which events are confirmed, which no plot shows."""
        false = EventState.FALSE
        if not (
            np.array_equal(self.in_state(false), other.in_state(false))
            and np.array_equal(self.outdated, other.outdated)
        ):
            return False
        pairs = ((a, b) for a, b in zip(self.summaries, other.summaries, strict=True) if a is not b)
        return all(a._replace(state=b.state) == b for a, b in pairs)

    def in_state(self, state: EventState) -> Mask:
        return np.asarray(self.states == _STATE_NUMBERS[state])

    def magnitudes_of_kind(self, kind: str) -> Floats:
        """Whether or not it is an event's preferred kind."""
        values = np.where(self.magnitude_kinds == kind, self.magnitude, np.nan)
        for row in np.flatnonzero((self.magnitude_kinds != kind) & ~self.outdated):
            if kind in (summary := self.summaries[row]).magnitude_kinds:
                values[row] = summary.magnitude_values[summary.magnitude_kinds.index(kind)]
        return _plausible(values)

    @cached_property
    def searched_texts(self) -> list[str]:
        """What a search looks through, in lower case."""
        moments = np.datetime_as_string(np.floor(self.time_s).astype("datetime64[s]")).tolist()
        return [
            "\n".join(
                (when.replace("T", " "), s.name, s.state, s.kind, s.comment, *s.magnitude_kinds, *s.warnings)
            ).casefold()
            for when, s in zip(moments, self.summaries, strict=True)
        ]

    def _columns(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}


def among(ids: NDArray[np.object_], wanted: Collection[str]) -> Mask:
    if len(wanted) <= 1:
        return np.asarray(ids == next(iter(wanted))) if wanted else np.zeros(ids.size, bool)
    return np.fromiter(map(wanted.__contains__, ids), bool, ids.size)


def _plausible(magnitudes: Floats) -> Floats:
    low, high = PLAUSIBLE_MAGNITUDES
    return np.where((magnitudes >= low) & (magnitudes <= high), magnitudes, np.nan)
