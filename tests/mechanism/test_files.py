"""Our own mechanisms in QuakeML and Nordic."""

from dataclasses import replace

import obspy
import pytest

from seisviewer.model import edits
from seisviewer.model.event import OWN_METHOD
from seisviewer.model.mechanism import Mechanism
from seisviewer.pipeline.mechanism import with_mechanisms
from seisviewer.source.mechanism.double_couple import kagan_angle_deg, principal_axes
from tests.formats.picks.samples import round_trip
from tests.formats.picks.test_quakeml import assert_valid
from tests.mechanism.sources import STYLES, flipped, picked_event

TENSOR = """<focalMechanism publicID="smi:test/tensor"><momentTensor publicID="smi:test/mt">
<derivedOriginID>smi:test/centroid</derivedOriginID></momentTensor></focalMechanism>
<preferredFocalMechanismID>smi:test/tensor</preferredFocalMechanismID></event>"""


@pytest.fixture(scope="module")
def known():
    event, setup = picked_event(STYLES["oblique reverse"])
    return with_mechanisms(event, setup), setup


def test_quakeml_has_every_figure_in_its_standard_place(known, tmp_path):
    event, _ = known
    (ours,) = event.mechanisms
    assert round_trip([event], tmp_path, "quakeml")[0].mechanisms == (ours,)
    assert_valid(tmp_path / "out")
    theirs = obspy.read_events(tmp_path / "out", "QUAKEML")[0].preferred_focal_mechanism()
    assert (theirs.station_polarity_count, theirs.misfit) == (36, ours.misfit)
    assert theirs.station_distribution_ratio == ours.station_distribution_ratio
    assert theirs.principal_axes.t_axis.plunge == pytest.approx(principal_axes(ours.plane).t.plunge, abs=0.06)
    assert (theirs.triggering_origin_id.id, theirs.nodal_planes.preferred_plane) == (event.origin.id, None)


@pytest.mark.filterwarnings("ignore")
def test_nordic_has_them_in_its_f_line(known, tmp_path):
    event, _ = known
    (back,) = round_trip([event], tmp_path, "nordic")[0].mechanisms
    unsaid = {"id": "", "origin_id": "", "polarity_count": None, "probability": None}
    assert replace(back, **unsaid) == replace(event.mechanisms[0], **unsaid)
    (theirs,) = obspy.read_events(tmp_path / "out", "NORDIC")[0].focal_mechanisms
    assert (theirs.misfit, theirs.station_distribution_ratio) == (back.misfit, back.station_distribution_ratio)


@pytest.mark.parametrize("format_name", ["quakeml", "nordic"])
def test_ours_from_an_earlier_export_is_replaced_and_anothers_stays(known, tmp_path, format_name):
    event, setup = known
    agency = Mechanism(STYLES["strike-slip"], method="FPFIT")
    (back,) = round_trip([replace(event, mechanisms=(agency, *event.mechanisms))], tmp_path, format_name)
    edited = with_mechanisms(edits.with_picks(back, [flipped(pick) for pick in back.picks if pick.polarity]), setup)
    theirs, ours = round_trip([edited], tmp_path, format_name)[0].mechanisms
    assert (theirs.plane, ours.method) == (agency.plane, OWN_METHOD)
    assert kagan_angle_deg(ours.plane, STYLES["oblique reverse"]._replace(rake=46 - 180)) < 20
    (left,) = round_trip([edits.without_own_mechanisms(back)], tmp_path, format_name)[0].mechanisms
    assert left.plane == agency.plane


def test_no_reference_is_left_to_one_that_has_gone(known, tmp_path):
    (back,) = round_trip([known[0]], tmp_path, "quakeml")
    assert "ocalMechanism" not in round_trip([edits.without_own_mechanisms(back)], tmp_path, "quakeml")[0].quakeml


def test_a_moment_tensor_without_planes_stays_preferred(known, tmp_path):
    event, setup = known
    (back,) = round_trip([edits.without_own_mechanisms(event)], tmp_path, "quakeml")
    round_trip(
        [with_mechanisms(replace(back, quakeml=back.quakeml.replace("</event>", TENSOR)), setup)], tmp_path, "quakeml"
    )
    (theirs,) = obspy.read_events(tmp_path / "out", "QUAKEML")
    assert (len(theirs.focal_mechanisms), theirs.preferred_focal_mechanism_id.id) == (2, "smi:test/tensor")
