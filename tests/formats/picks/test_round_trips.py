"""Every format gives back what it claims to keep, to its resolution, and an independent reader agrees."""

import json
import os
import subprocess
from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from seisviewer.formats.picks.format import Detail
from seisviewer.formats.picks.registry import FORMATS, losses, read_events, recognise, write_events
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import Event, Origin
from seisviewer.model.pick import Onset, Pick, Polarity, Status
from seisviewer.model.times import SECOND, parse_iso_time, seconds
from tests.formats.picks.samples import FILE_FORMATS, full_event, located, pick, round_trip

RESOLUTION_NS = {"nonlinloc": 100_000, "hypodd": 100_000, "nordic": 1_000_000, "hypo71": 10_000_000}
EDGES = ("2021-03-14T09:27", "2021-03-14T10:00", "2020-03-01T00:00", "2000-01-01T00:00", "1970-01-01T00:00")
KEPT = {
    Detail.NETWORK: lambda pick: pick.channel.network,
    Detail.LOCATION: lambda pick: pick.channel.location,
    Detail.CHANNEL: lambda pick: pick.channel.channel,
    Detail.PHASE_NAME: lambda pick: pick.phase,
    Detail.UNCERTAINTY: lambda pick: pick.uncertainty_s,
    Detail.QUALITY: lambda pick: pick.quality,
    Detail.POLARITY: lambda pick: pick.polarity,
    Detail.ONSET: lambda pick: pick.onset,
    Detail.STATUS: lambda pick: pick.status,
    Detail.HISTORY: lambda pick: (pick.method, pick.auto_time),
}
offsets = st.integers(-150 * SECOND, 150 * SECOND) | st.sampled_from([0, -1, -400, -40_000, -400_000, -4_000_000])


@st.composite
def events(draw, name):
    edge = parse_iso_time(draw(st.sampled_from(EDGES)))
    slots = st.tuples(st.sampled_from(["A", "B12", "CDEF"]), st.sampled_from("PS"))
    picks = tuple(
        Pick(
            ChannelId("XX", station, draw(st.sampled_from(["", "00"])), "HHZ"),
            wave + draw(st.sampled_from(["", "g", "n"])),
            edge + draw(offsets),
            uncertainty_s=draw(st.sampled_from([0.005, 0.12, 2.5])),
            quality=draw(st.integers(0, 4)),
            polarity=draw(st.sampled_from(Polarity)),
            onset=draw(st.sampled_from(Onset)),
            status=draw(st.sampled_from([Status.ACCEPTED, Status.AUTOMATIC])),
            method=draw(st.sampled_from(["auto", "my picker/2"])),
            auto_time=draw(st.sampled_from([None, edge])),
        )
        for station, wave in draw(st.lists(slots, min_size=1, max_size=5, unique=True))
    )
    place = draw(st.floats(-90, 90)), draw(st.floats(-180, 180)), draw(st.floats(-3, 700))
    return Event(name, picks, (Origin(edge + draw(offsets), *place),))


def in_order(event):
    return sorted(event.picks, key=lambda pick: (pick.channel.station, pick.wave))


@pytest.mark.parametrize("name", FILE_FORMATS)
@given(written=st.tuples(events("7"), events("12")))
def test_round_trip_across_minute_midnight_and_year_ends(tmp_path, name, written):
    keeps, tolerance = FORMATS[name].keeps, RESOLUTION_NS.get(name, 1000) // 2
    assume(not any("Pn or Sn of another event" in note for note in losses(written, name)))
    for before, after in zip(written, round_trip(written, tmp_path, name), strict=True):
        for old, new in zip(in_order(before), in_order(after), strict=True):
            assert (new.channel.station, new.wave) == (old.channel.station, old.wave)
            assert abs(new.time - old.time) <= tolerance
            assert all(value(new) == value(old) for detail, value in KEPT.items() if detail in keeps)
        if Detail.NAME in keeps:
            assert after.name == before.name
        if Detail.ORIGIN in keeps:
            coarse = 100 if any("origin rounded" in note for note in losses([before], name)) else 1
            assert abs(after.origin.time - before.origin.time) <= tolerance * coarse
            if any(before.origin.epicentre):
                assert after.origin.epicentre == pytest.approx(before.origin.epicentre, abs=1e-5 * coarse)
                assert after.origin.depth_km == pytest.approx(before.origin.depth_km, abs=1e-3 * coarse)
    assert recognise(tmp_path / "out").name == name


@given(written=st.tuples(events("=first, one"), events("12")))
def test_events_csv_round_trip(tmp_path, written):
    for before, after in zip(written, round_trip(written, tmp_path, "events-csv"), strict=True):
        assert after.name == before.name
        assert abs(after.origin.time - before.origin.time) <= 500
        assert after.origin.epicentre == pytest.approx(before.origin.epicentre, abs=1e-6)


@pytest.mark.parametrize("name", [name for name in FILE_FORMATS if name != "hypodd"])
def test_events_without_origins_stay_apart(tmp_path, name):
    written = [Event("a", (pick("A"), pick("B"))), Event("b", (pick("A", time="2021-03-14T09:27:30"),))]
    assert [(len(event.picks), event.origins) for event in round_trip(written, tmp_path, name)] == [(2, ()), (1, ())]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "obspy_name"), [("quakeml", "QUAKEML"), ("nordic", "NORDIC"), ("hypodd", "HYPODDPHA")]
)
@given(written=events("7"))
def test_obspy_reads_the_same_times(tmp_path, name, obspy_name, written):
    import obspy

    write_events([written], tmp_path / "out", name)
    (event,) = obspy.read_events(tmp_path / "out", obspy_name)
    theirs = {(pick.waveform_id.station_code, pick.phase_hint[0]): pick.time.ns for pick in event.picks}
    ours = {(pick.channel.station, pick.wave): pick.time for pick in written.picks}
    assert theirs.keys() == ours.keys()
    assert all(abs(theirs[key] - ours[key]) <= RESOLUTION_NS.get(name, 1000) for key in ours)
    origin = next(origin for origin in event.origins if origin.latitude is not None)
    assert origin.latitude == pytest.approx(written.origin.latitude, abs=1e-3)
    assert abs(origin.time.ns - written.origin.time) <= SECOND // 10


PYROCKO_SCRIPT = """
import json, sys
from pyrocko.gui.snuffler import marker
markers = marker.load_markers(sys.argv[1])
marker.associate_phases_to_events(markers)
phases = [one for one in markers if isinstance(one, marker.PhaseMarker)]
events = [one.get_event() for one in phases]
print(json.dumps([
    [".".join(one.one_nslc()), one.get_phasename(), float(one.tmin), one.get_polarity(), event and event.name]
    for one, event in zip(phases, events)
]))
marker.save_markers(markers, sys.argv[2])
"""


@pytest.mark.skipif("PYROCKO_PYTHON" not in os.environ, reason="set PYROCKO_PYTHON to a Python that has Pyrocko")
def test_pyrocko_reads_our_markers_and_we_read_its(tmp_path):
    first = replace(full_event(), name="the 'big' one")
    written = [first, located(pick(time="2021-12-31T23:59:59.9999"), time="2022-01-01"), Event("bare", (pick("B"),))]
    write_events(written, tmp_path / "ours", "snuffler")
    command = [os.environ["PYROCKO_PYTHON"], "-c", PYROCKO_SCRIPT, tmp_path / "ours", tmp_path / "theirs"]
    theirs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    good = [(one, event) for event in written for one in event.picks if not one.rejected]
    assert theirs == [
        [
            str(one.channel),
            one.phase,
            pytest.approx(seconds(one.time), abs=1e-6),
            {"U": 1, "D": -1}.get(one.polarity),
            event.name if event.origin else None,
        ]
        for one, event in good
    ]
    back = read_events(tmp_path / "theirs")
    assert [(event.name, len(event.picks)) for event in back[:2]] == [(first.name, 3), ("1001", 1)]
    assert [(one.time, one.status) for one in back[0].picks] == [(one.time, one.status) for one in first.picks[:3]]
