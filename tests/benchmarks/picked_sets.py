"""The reference sets as the program picks them, each pick beside the analysts' time. Slow, so it can be kept."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

from seisviewer.association.detection.settings import DetectionSettings
from seisviewer.batch.picking import PickWork
from seisviewer.formats.loading import load, load_model, load_stations
from seisviewer.location.default_models import default_model
from seisviewer.model.codec import from_json, to_json
from seisviewer.model.event import Event
from seisviewer.model.record import WaveformsInMemory, read_records
from seisviewer.model.times import SECOND, Span, enclosing
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.detection import detect
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup
from seisviewer.review.assessment import Assessment
from tests.benchmarks.corrections import corrections_without
from tests.benchmarks.network import all_records, catalogue, matched
from tests.benchmarks.reference import REFERENCE_SHIFTS, event_records, reference_picks

CUT, CONTINUOUS = "ridgecrest-events", "ridgecrest-continuous"
OTHER_NETWORKS = ("sumatra-geothermal", "alpine-fault", "hong-kong", "norway-regional")
SINGLE_STATIONS = ("ncedc", "sichuan-yunnan", "stead")


@dataclass
class Picked:
    """`reference` has the analysts' times by station code and phase."""

    event: Event
    setup: Setup
    reference: dict

    @cached_property
    def assessment(self):
        return Assessment.whole(self.event, self.setup)

    @property
    def cases(self):
        return self.assessment.cases

    def error_s(self, station, wave, time):
        """How much later than the analysts' pick; None if they have none."""
        wanted = self.reference.get((station.station, wave))
        return None if wanted is None else (time - wanted) / SECOND

    def pick_error_s(self, pick):
        return self.error_s(pick.station_id, pick.wave, pick.time)


def setup_of(folder):
    stations = load_stations(folder / "stations.csv") if (folder / "stations.csv").exists() else ()
    return Setup(
        tuple(stations), load_model(folder / "model.csv") if (folder / "model.csv").exists() else default_model()
    )


def kept(work, name, make):
    """The events that `make` gives, from the folder `work` if they are there."""
    if work is None:
        return make()
    if not (path := work / f"{name}.json").exists():
        work.mkdir(parents=True, exist_ok=True)
        path.write_text(to_json(make()))
    return from_json(tuple[Event, ...], path.read_text())


def with_reference(folder, events, setup):
    shift, reference = REFERENCE_SHIFTS.get(folder.name, 0), {}
    for (name, station, wave), pick in reference_picks(folder).items():
        reference.setdefault(name, {})[station, wave] = pick.time + shift
    return [Picked(event, setup, reference.get(event.name, {})) for event in events]


def picked_set(data, name, work=None, *, corrected=False):
    """As `pick --each` does it. Corrections are learnt from the continuous hour's other events."""
    folder = data / name
    if name == CONTINUOUS:
        return _detected(data, work, corrected)
    setup = setup_of(folder)
    if corrected:
        setup = replace(setup, corrections=corrections_without(data, {event.name for event in catalogue(folder)}))

    def pick():
        return [
            PickWork(setup, Picker()).picked(Event(event, span=enclosing([one.span for one in records])), records)
            for event, records in event_records(folder).items()
        ]

    return with_reference(folder, kept(work, f"{name}-{corrected}", pick), setup)


def every_set(data, work=None):
    """By name and whether it has corrections."""
    sets = {
        (name, on): picked_set(data, name, work, corrected=on) for on in (True, False) for name in (CUT, CONTINUOUS)
    }
    return sets | {(name, False): picked_set(data, name, work) for name in (*OTHER_NETWORKS, *SINGLE_STATIONS)}


def _detected(data, work, corrected):
    """The detections that the catalogue has too. Each half of it is detected with corrections from the other."""
    folder = data / CONTINUOUS
    known = sorted(catalogue(folder), key=lambda event: event.time)
    waveforms = cache(lambda: WaveformsInMemory(all_records(folder / "waveforms")))
    found = []
    for number, half in enumerate((known[: len(known) // 2], known[len(known) // 2 :])):
        setup = setup_of(folder)
        if corrected:
            setup = replace(setup, corrections=corrections_without(data, {event.name for event in half}))

        def run(half=half, setup=setup):
            span = Span(half[0].time, half[-1].time).padded(5, 15)
            detections = list(detect(waveforms(), setup, DetectionSettings(), span=span))
            return [replace(ours, name=theirs.name) for theirs, ours in matched(half, detections)]

        found += with_reference(folder, kept(work, f"{CONTINUOUS}-{corrected}-{number}", run), setup)
    return found


def picked_germany(data, work=None, *, relocated):
    """As the window picks it, under the catalogue's origins, or as `pick` does, which locates anew."""
    loaded = load([data / "as-found" / "germany-regional"])
    setup = Setup(tuple(loaded.stations))

    def pick(event):
        if relocated:
            return PickWork(setup, Picker()).picked(event, read_records(loaded.waveforms, event.span))
        return process_event(event, loaded.waveforms, setup, Picker()).event

    events = kept(work, f"germany-{relocated}", lambda: [pick(event) for event in loaded.events])
    return [Picked(event, setup, {}) for event in events]
