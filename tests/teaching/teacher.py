"""A teacher's files."""

from dataclasses import replace

from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.event import Event
from seisviewer.model.pick import Status
from seisviewer.model.record import read_records
from seisviewer.model.times import SECOND
from seisviewer.review.review import Review
from seisviewer.teaching.material import Network


def prepared_review(folder, *, span=True):
    """Its path, and the reference event. It also has an unreviewed auto-pick and an event with no picks."""
    material = Network(stations=3, seed=1).load()
    write_miniseed(read_records(material.waveforms, material.span), folder / "lab.mseed")
    event = replace(material.reference, name="lab-1", span=material.span if span else None)
    unreviewed = replace(
        event.picks[0], time=event.picks[0].time - SECOND, status=Status.AUTOMATIC, auto_time=1, id="x"
    )
    stored = replace(event, picks=(*event.picks, unreviewed))
    review = Review()
    review.change("Import", [stored, Event("unpicked", span=material.span.padded(-30, 0))], setup=material.setup)
    review.link([str(folder / "lab.mseed")])
    review.save_as(folder / "lab.seisviewer")
    review.close()
    return folder / "lab.seisviewer", event


def two_event_review(folder, **pick_changes):
    """Two earthquakes an hour apart on three stations. Returns its path and the events."""
    material = Network(stations=3, seed=1).load()
    records, hour = read_records(material.waveforms, material.span), 3600 * SECOND

    def later(record):
        moved = (
            replace(c, segments=tuple(replace(s, start=s.start + hour) for s in c.segments)) for c in record.channels
        )
        return replace(record, channels=tuple(moved))

    write_miniseed([*records, *map(later, records)], folder / "lab.mseed")
    picks = tuple(replace(pick, author="the lecturer", **pick_changes) for pick in material.reference.picks)
    first = replace(material.reference, name="first", picks=picks)
    second = Event("second", tuple(replace(pick, time=pick.time + hour, id=f"{pick.id}/2") for pick in picks))
    review = Review()
    review.change("Import", [first, second], setup=material.setup)
    review.link([str(folder / "lab.mseed")])
    review.save_as(folder / "lab.seisviewer")
    review.close()
    return folder / "lab.seisviewer", (first, second)
