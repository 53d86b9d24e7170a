"""A teacher's files."""

from dataclasses import replace

from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.event import Event
from seisviewer.model.record import read_records
from seisviewer.review.review import Review
from seisviewer.teaching.material import Network


def prepared_review(folder, *, span=True):
    """Its path, and the reference event. It also has an event with no picks, which is no exercise."""
    material = Network(stations=3, seed=1).load()
    write_miniseed(read_records(material.waveforms, material.span), folder / "lab.mseed")
    event = replace(material.reference, name="lab-1", span=material.span if span else None)
    review = Review()
    review.change("Import", [event, Event("unpicked", span=material.span.padded(-30, 0))], setup=material.setup)
    review.link([str(folder / "lab.mseed")])
    review.save_as(folder / "lab.seisviewer")
    review.close()
    return folder / "lab.seisviewer", event
