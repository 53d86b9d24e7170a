from dataclasses import replace

from seisviewer.model.event import Event
from seisviewer.model.pick import Status
from seisviewer.model.record import WaveformsInMemory
from seisviewer.picking.picker import Picker
from seisviewer.pipeline.event import process_event
from seisviewer.pipeline.setup import Setup
from seisviewer.synthetic.network import network_event
from seisviewer.synthetic.source import Source
from tests.location.test_regional_phases import MODEL, ORIGIN, STATIONS, reading


def test_auto_pick_names_its_own_far_picks_and_nobody_elses():
    made = network_event(Source(ORIGIN.time, *ORIGIN.epicentre, 10.0, 4.5), STATIONS, MODEL, rate=40.0)
    mine = replace(reading("E", "Pn", "P"), status=Status.ACCEPTED)
    event, setup = Event("e", (mine,), span=made.truth.span), Setup(tuple(made.stations), MODEL)
    event = process_event(event, WaveformsInMemory(made.records), setup, Picker()).event
    names = {pick.channel.station: pick.phase for pick in event.picks if pick.wave == "P"}
    assert names == {"A": "P", "B": "P", "C": "Pn", "D": "Pn", "E": "P", "F": "Pn"}
