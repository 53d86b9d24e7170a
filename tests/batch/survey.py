"""A small made-up network with its files on disk, for the command line's tests."""

from functools import cache
from typing import NamedTuple

from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.velocity_models import write_model
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.location.default_models import default_model
from seisviewer.model.times import Span, nanoseconds, parse_iso_time
from seisviewer.synthetic.network import continuous_records, scattered_stations
from seisviewer.synthetic.source import Source
from seisviewer.synthetic.station import CENTRE
from tests.location import jeju

# Between days, so also between the sections of an archive and between its chunks.
MIDNIGHT = parse_iso_time("2024-03-02T00:00:00Z")
# Seconds after midnight, km east, north and down, and magnitude.
_SOURCES = ((-50, 4, 3, 8, 2.2), (-2.4, -5, 4, 10, 2.6), (45, 3, -6, 7, 2.0))


@cache
def made():
    sources = [
        Source(MIDNIGHT + nanoseconds(after_s), *map(float, CENTRE.to_degrees(east, north)), depth, magnitude)
        for after_s, east, north, depth, magnitude in _SOURCES
    ]
    span = Span(MIDNIGHT, MIDNIGHT).padded(70, 75)
    return continuous_records(sources, scattered_stations(6, 40), default_model(), span)


def cut_of(truth):
    span = Span(truth.origin.time, truth.origin.time).padded(10, 22)
    return [record.cut(span) for record in made().records]


class Survey(NamedTuple):
    """`cuts` has one file an event, named after it; `continuous` has one a station."""

    cuts: object
    continuous: object
    stations: object
    model: object
    picks: object

    @property
    def files(self):
        return sorted(self.cuts.iterdir())


def write_survey(folder):
    survey = Survey(*(folder / name for name in ("cuts", "continuous", "stations.xml", "model.csv", "picks.csv")))
    survey.cuts.mkdir()
    survey.continuous.mkdir()
    for truth in made().truths:
        write_miniseed(cut_of(truth), survey.cuts / f"{truth.name}.mseed")
    for record in made().records:
        write_miniseed([record], survey.continuous / f"{record.station}.mseed")
    write_stations(made().stations, survey.stations)
    write_model(made().model, survey.model)
    write_events(made().truths, survey.picks)
    return survey


def miss_km(event, truth):
    """Between the epicentres."""
    return jeju.miss_km(event.origin, truth.origin.epicentre)
