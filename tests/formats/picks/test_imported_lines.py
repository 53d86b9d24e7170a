"""An imported S-file, or an older QuakeML, goes out with all that it held."""

from dataclasses import replace

import pytest

from seisviewer.formats.picks.registry import losses, read_events, write_events
from seisviewer.model import edits
from seisviewer.model.codec import from_json, to_json
from seisviewer.model.codes import ChannelId
from seisviewer.model.event import OWN_METHOD, Amplitude, Arrival, Event, Magnitude, Origin
from seisviewer.model.pick import Polarity
from seisviewer.model.times import parse_iso_time
from tests.formats.picks.samples import NORDIC2, at, pick, read_sample

HEADER = " 2021  314 0926 53.6 LP 46.250   7.125  8.5  TES  2 0.2 2.3LTES 2.1CTES 2.4WOTH1"
ERRORS = " GAP= 95        0.45       1.2     1.6  3.2 -0.3384E+00  0.1270E+01  0.1667E+01E"
OTHERS = [
    " ACTION:UPD 21-03-15 10:00 OP:ab   STATUS:               ID:20210314092653     I",
    " 2021-03-14-0926-30S.TEST__006".ljust(79) + "6",
    " Felt in the valley".ljust(79) + "3",
]
TITLES = " STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7"
READINGS = [
    " ALPS SZ IP   1 C  926 56.71   42   12.5 0.20 300.0  7.0 115  2 0.0510 16.5 120 ",
    " ALPS SN ES        927  1.04                             115   -0.1210 16.5 120 ",
    " ALPS SN  IAML     927  1.69      1000.0 0.25                          16.5 120 ",
]
S_FILE = [HEADER, ERRORS, *OTHERS, TITLES, *READINGS]


def imported(folder, lines=S_FILE):
    return read_sample(folder, "\n".join(lines))[0]


def rewritten(event, folder):
    notes = write_events([event], folder / "out", "nordic", agency="OUR")
    return (folder / "out").read_text().splitlines()[:-1], notes


def relocated(event, time=None):
    arrivals = (Arrival(event.picks[0].id, "P", -0.3, 20.0, 100.0),)
    origin = Origin(time or at(0.2), 46.3, 7.2, 5.0, arrivals=arrivals, method=OWN_METHOD)
    size = Magnitude(2.6, origin_id=origin.id, method=OWN_METHOD)
    return replace(event, origins=(origin, *event.origins), magnitudes=(size, *event.magnitudes))


def test_an_s_file_goes_out_as_it_came_also_after_being_stored(tmp_path):
    lines, notes = rewritten(from_json(Event, to_json(imported(tmp_path))), tmp_path)
    assert lines == S_FILE
    assert not any("left out" in note or "S-file" in note for note in notes)


def test_an_edit_changes_only_its_columns(tmp_path):
    event = imported(tmp_path)
    p, s = event.picks
    event = replace(event, picks=(edits.moved(p, at(3.2)), pick("NEW", time=at(9)), edits.rejected(s)))
    lines, _ = rewritten(event, tmp_path)
    assert lines[:-3] == S_FILE[:-3]
    assert lines[-3:-1] == [READINGS[0].replace(" 56.71", "56.790"), READINGS[2]]
    assert lines[-1].rstrip() == " NEW  HZ  P        927 2.590"


def test_an_amplitude_outlasts_the_pick_on_whose_line_it_was(tmp_path):
    event = imported(tmp_path)
    rewritten(replace(event, picks=event.picks[1:], amplitudes=()), tmp_path)
    (back,) = read_events(tmp_path / "out")
    assert ([one.phase for one in back.picks], back.amplitudes) == (["S"], ())
    assert sorted(one.value for one in back.generic_amplitudes) == [12.5, 42]


@pytest.mark.filterwarnings("ignore")
def test_a_relocation_goes_before_the_agencys_origin(tmp_path):
    import obspy

    lines, notes = rewritten(relocated(imported(tmp_path)), tmp_path)
    assert (lines[0][21:23], lines[0][45:48], lines[0][55:63]) == ("LE", "OUR", " 2.6LOUR")
    assert lines[2:-3] == [HEADER, *OTHERS, TITLES]
    assert [line[:56] for line in lines[-3:]] == [line[:56] for line in READINGS]
    assert [line[56:].split() for line in lines[-3:]] == [["-0.30", "20.00", "100"], [], []]
    assert notes[-1].startswith("1 imported origin kept as a further header, without its error")
    (theirs,) = obspy.read_events(tmp_path / "out", "NORDIC")
    assert [(one.latitude, one.creation_info.agency_id) for one in theirs.origins] == [(46.3, "OUR"), (46.25, "TES")]


def test_a_relocation_to_the_day_before_keeps_the_times(tmp_path):
    event = imported(tmp_path, [line.replace("0926 53.6", "0000  0.1").replace(" 92", "  0") for line in S_FILE])
    rewritten(relocated(event, parse_iso_time("2021-03-13T23:59:59.9")), tmp_path)
    (back,) = read_events(tmp_path / "out")
    assert [one.time for one in (*back.picks, *back.amplitudes)] == [o.time for o in (*event.picks, *event.amplitudes)]


def test_a_new_magnitude_pushes_the_third_to_a_continuation_line(tmp_path):
    event = imported(tmp_path)
    lines, _ = rewritten(replace(event, magnitudes=(Magnitude(2.6, method=OWN_METHOD), *event.magnitudes)), tmp_path)
    assert [line[55:79].rstrip() for line in lines[:2]] == [" 2.6LOUR 2.3LTES 2.1CTES", " 2.4WOTH"]
    assert [one.value for one in read_events(tmp_path / "out")[0].magnitudes] == [2.6, 2.3, 2.1, 2.4]


def test_nordic2_stays_nordic2_with_its_back_azimuths_and_operators(tmp_path):
    event = imported(tmp_path, NORDIC2.split("\n"))
    channel = ChannelId("YY", "BERG", "10", "EHN")
    picks = replace(event.picks[0], polarity=Polarity.DOWN), pick(channel, "S", at(9), quality=2)
    event = replace(event, picks=picks, amplitudes=(*event.amplitudes, Amplitude(channel, at(10), 4.16, 0.5)))
    lines, notes = rewritten(event, tmp_path)
    assert [line.rstrip() for line in lines[-5:-2]] == NORDIC2.replace("  C  ", "  D  ").split("\n")[2:]
    (back,) = read_events(tmp_path / "out")
    assert (back.picks[1].channel, back.picks[1].time, back.picks[1].quality) == (channel, at(9), 2)
    assert (back.amplitudes[1].millimetres, back.amplitudes[1].period_s) == (pytest.approx(4.16), 0.5)
    assert not any("codes" in note for note in notes)


def test_another_format_says_that_it_loses_the_s_files_lines(tmp_path):
    assert "agencies, waveform, ID" in losses([imported(tmp_path)], "quakeml")[0]


OLD_QUAKEML = """<quakeml{}><eventParameters publicID="smi:test/c"><event publicID="smi:test/e">
<type>Earthquake</type><creationInfo><agencyID>TES</agencyID></creationInfo>
<pick publicID="smi:test/p"><time><value>2021-03-14T09:26:56.71Z</value></time>
 <waveformID networkCode="XX" stationCode="ALPS"/></pick>
<origin publicID="smi:test/o"><time><value>2021-03-14T09:26:53.59Z</value></time><shakiness>7</shakiness>
 <latitude><value>46</value></latitude><longitude><value>7</value></longitude><depth><value>{}</value></depth>
 <depthType>from location</depthType><evaluationMode>by eye</evaluationMode>
 <arrival><pickID>smi:test/p</pickID><phase>P</phase><weight>0</weight><takeoffAngle>115</takeoffAngle></arrival>
</origin></event></eventParameters></quakeml>"""


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("namespace", ["", ' xmlns="http://quakeml.org/xmlns/quakeml/1.0"'])
def test_older_quakeml_loses_nothing_and_becomes_valid(tmp_path, namespace):
    import obspy
    from obspy.io.quakeml.core import _validate

    report = []
    (event,) = read_sample(tmp_path, OLD_QUAKEML.format(namespace, 8500), report)
    assert (event.kind, event.picks[0].unused, event.origin.arrivals[0].takeoff_deg) == ("earthquake", True, 115)
    assert any(line.text.endswith("evaluationMode, shakiness") for line in report)
    assert not any(line.warning for line in report)
    write_events([event], tmp_path / "out.xml")
    assert _validate(tmp_path / "out.xml")
    (theirs,) = obspy.read_events(tmp_path / "out.xml")
    assert (theirs.creation_info.agency_id, theirs.origins[0].depth_type) == ("TES", "from location")
    assert {name: one.value for name, one in theirs.origins[0].extra.items()} == {
        "shakiness": "7",
        "evaluationMode": "by eye",
    }


def test_older_quakeml_whose_depths_may_be_in_km(tmp_path):
    report = []
    read_sample(tmp_path, OLD_QUAKEML.format("", 8.5), report)
    assert [line.text[:26] for line in report if line.warning] == ["depths were read as metres"]


def test_older_quakeml_of_more_lines_than_libxml2_counts(tmp_path):
    (event,) = read_sample(tmp_path, OLD_QUAKEML.format("", 8500).replace("<pick ", "\n" * 70_000 + "<pick "))
    assert len(event.picks) == 1
