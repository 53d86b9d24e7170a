"""Magnitudes, amplitudes, mechanisms and the review status."""

from dataclasses import replace

import obspy
import pytest

from seisviewer.formats.picks.obspy_catalog import to_catalog
from seisviewer.formats.picks.registry import losses
from seisviewer.formats.picks.upgrade import upgraded
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import EventState, GenericAmplitude, Magnitude
from seisviewer.model.mechanism import Mechanism, NodalPlane
from tests.formats.picks.samples import FOREIGN_QUAKEML, at, full_event, read_sample, round_trip
from tests.formats.picks.test_quakeml import assert_valid

MECHANISM = """<focalMechanism publicID="smi:test/f"><nodalPlanes preferredPlane="2">
<nodalPlane1><strike><value>0</value></strike><dip><value>30</value></dip><rake><value>90</value></rake></nodalPlane1>
<nodalPlane2><strike><value>180</value><uncertainty>12</uncertainty></strike><dip><value>60</value></dip>
<rake><value>90</value><uncertainty>20</uncertainty></rake></nodalPlane2></nodalPlanes><misfit>0.1</misfit>
</focalMechanism>"""


def measured():
    event, channel = full_event(), ChannelId("XX", "ALPS", "00", "HHZ")
    amplitudes = (
        GenericAmplitude(channel, "END", 48.0, "s", at(3.12)),
        GenericAmplitude(channel, "Amb", 2.5e-7, "m", at(4), 0.9),
        GenericAmplitude(channel, "VmB_BB", 1.25e-6, "m/s", at(5), 1.5),
    )
    return replace(
        event,
        magnitudes=(*event.magnitudes, Magnitude(2.6, "Mw", origin_id=event.origin.id, method="brune")),
        generic_amplitudes=amplitudes,
        mechanisms=(Mechanism(NodalPlane(254.0, 60.0, 46.0), 18.0, "B", event.origin.id, "HASH"),),
    )


def test_quakeml_holds_them_all(tmp_path):
    event = measured()
    assert replace(round_trip([event], tmp_path, "quakeml")[0], quakeml="") == event
    assert_valid(tmp_path / "out")
    planes = to_catalog([event])[0].preferred_focal_mechanism().nodal_planes
    assert (planes.nodal_plane_1.strike, planes.nodal_plane_2.dip) == (254, pytest.approx(51.47))


@pytest.mark.filterwarnings("ignore")
def test_so_does_nordic(tmp_path):
    event = measured()
    (back,) = round_trip([event], tmp_path, "nordic")
    assert [(one.kind, one.value) for one in back.magnitudes] == [("ML", 2.3), ("Mw", 2.6)]
    assert [replace(one, id="", channel=None) for one in back.generic_amplitudes] == [
        replace(one, id="", channel=None) for one in event.generic_amplitudes
    ]
    assert replace(back.mechanisms[0], id="", origin_id="") == replace(event.mechanisms[0], id="", origin_id="")
    (theirs,) = obspy.read_events(tmp_path / "out", "NORDIC")
    assert theirs.focal_mechanisms[0].nodal_planes.nodal_plane_1.rake == 46
    assert {one.type: one.generic_amplitude for one in theirs.amplitudes}["END"] == 48


def test_other_formats_say_that_they_do_not():
    lost = "; ".join(losses([measured()], "hypodd"))
    assert "magnitudes other than the preferred; amplitudes; coda durations; amplitudes other than for ML" in lost
    assert "focal mechanisms" in lost


def test_another_agencys_mechanism_is_read_and_stays_whole(tmp_path):
    (event,) = read_sample(tmp_path, FOREIGN_QUAKEML.replace("<x:felt>", MECHANISM + "<x:felt>"))
    assert [(one.plane, one.uncertainty_deg) for one in event.mechanisms] == [((180, 60, 90), 20)]
    unread = replace(event, mechanisms=(), generic_amplitudes=())
    assert upgraded(unread) == event
    for one in (event, unread):
        assert "<misfit>0.1</misfit>" in round_trip([one], tmp_path, "quakeml")[0].quakeml


@pytest.mark.parametrize(
    ("state", "mode", "status"),
    [
        (EventState.UNREVIEWED, "automatic", "preliminary"),
        (EventState.CONFIRMED, "manual", "confirmed"),
        (EventState.FALSE, "manual", "rejected"),
    ],
)
def test_our_origin_carries_the_review_status(state, mode, status, tmp_path):
    event = replace(full_event(), state=state)
    catalog = to_catalog([event])
    origin = catalog[0].preferred_origin()
    assert (origin.evaluation_mode, origin.evaluation_status) == (mode, status)
    catalog[0].comments, catalog[0].event_type = [], None
    catalog.write(tmp_path / "bare.xml", "QUAKEML")
    assert read_sample(tmp_path, (tmp_path / "bare.xml").read_text())[0].state is state


def test_a_file_with_the_state_in_its_note_alone_reads_the_same_and_gains_the_status(tmp_path):
    catalog = to_catalog([full_event()])
    catalog[0].origins[0].evaluation_mode = catalog[0].origins[0].evaluation_status = None
    catalog.write(tmp_path / "old.xml", "QUAKEML")
    (event,) = read_sample(tmp_path, (tmp_path / "old.xml").read_text())
    assert (event.state, to_catalog([event])[0].origins[0].evaluation_status) == (EventState.CONFIRMED, "confirmed")


@pytest.mark.parametrize(("theirs", "confirmed"), [(None, "confirmed"), ("preliminary", "confirmed"), ("final",) * 2])
def test_an_imported_origin_gets_its_own_status_back(theirs, confirmed, tmp_path):
    status = f"<evaluationStatus>{theirs}</evaluationStatus>" if theirs else ""
    (event,) = read_sample(tmp_path, FOREIGN_QUAKEML.replace("<depth>", status + "<depth>"))
    assert event.state is EventState.UNREVIEWED
    (back,) = round_trip([replace(event, state=EventState.CONFIRMED)], tmp_path, "quakeml")
    assert (back.state, to_catalog([back])[0].preferred_origin().evaluation_status) == (EventState.CONFIRMED, confirmed)
    assert to_catalog([replace(back, state=EventState.UNREVIEWED)])[0].preferred_origin().evaluation_status == theirs


def test_a_depth_at_the_limit_is_written_or_reported(tmp_path):
    event = full_event()
    event = replace(event, origins=(replace(event.origin, fixed_depth=False, depth_at_limit=True),))
    assert round_trip([event], tmp_path, "quakeml")[0].origin == event.origin
    assert to_catalog([event])[0].origins[0].depth_type == "other"
    assert "at the locator's limit" in losses([event], "events-csv")[-1]
