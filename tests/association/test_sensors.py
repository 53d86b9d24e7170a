"""The right sensor, the right way up."""

from dataclasses import replace

import pytest

from seisviewer.association.detection.levels import with_other_levels
from seisviewer.association.detection.scanning import ContinuousData
from seisviewer.association.event_picking import pick_event
from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model import slots
from seisviewer.model.edits import accepted, with_picks
from seisviewer.model.event import Event
from seisviewer.model.record import Segment, WaveformsInMemory
from seisviewer.model.station import ChannelInfo, Place, Station, Stations
from tests.association.sensor_sites import CODE, P_S, RATE, S_S, START, at, channel, record, sensor, string
from tests.formats.opening.samples import stationxml


def readings(picks):
    """Times to a tenth of a second."""
    return {(p.wave, f"{p.channel.location}.{p.channel.channel[:2]}", round((p.time - START) / 1e9, 1)) for p in picks}


def codes(motion):
    return " ".join(each.channel if each else "-" for each in motion.channels)


@pytest.mark.parametrize(
    ("channels", "expected"),
    [
        ([channel("EHZ", 30), *sensor("EN", 0)], "EHZ - -"),
        ([channel("EHZ", 0), *sensor("EN", 0)], "EHZ - -"),
        ([channel("EHZ", 0), *sensor("EN", 20)], "ENZ ENN ENE"),
        ([channel("EHZ", 200), *sensor("EN", 15)], "EHZ ENN ENE"),
        ([*sensor("HH", 0), *sensor("HN", 20)], "HNZ HNN HNE"),
        ([*sensor("HH", 15), *sensor("HN", 20)], "HHZ HHN HHE"),
        ([*sensor("HH", 200), *sensor("HN", 5000)], "HHZ HHN HHE"),
        ([*sensor("HH", 0), channel("HDF", 200)], "HHZ HHN HHE"),
        ([channel("00.HHZ", 300), *sensor("10.HH", 15)], "HHZ - -"),
    ],
)
def test_the_sensor_is_chosen_by_its_signal(channels, expected):
    assert codes(ground_motion(record(*channels))) == expected


def test_a_spike_or_a_filled_gap_is_no_signal():
    faulty = channel("HNZ", 0)
    samples = faulty.segments[0].samples.copy()
    samples[:1510], samples[3050] = 0, 1e6
    faulty = replace(faulty, segments=(Segment(START, RATE, samples),))
    assert codes(ground_motion(record(channel("HHZ", 10), faulty))) == "HHZ - -"


@pytest.mark.parametrize("scale", [1e-6, 1e4])
def test_p_on_the_geophone_and_s_on_the_accelerometer_whatever_their_units(scale):
    shake = record(channel("EHZ", 200), *sensor("EN", 20, scale=scale))
    assert readings(pick_event([shake]).picks) == {("P", ".EH", P_S), ("S", ".EN", S_S)}
    assert not ground_motion(shake).three_component


@pytest.mark.parametrize(
    ("names", "angles", "expected"),
    [
        ("DH1 DH2 DH3", {"DH1": (90, 0), "DH2": (0, 0)}, "DH3 DH1 DH2"),
        ("DH1 DH2 DH3", {"DH1": (None, 0), "DH3": (20, 0)}, "DH2 DH1 DH3"),
        ("DH1 DH2 DH3", {"DH1": (0, 0), "DH2": (0, 0), "DH3": (0, 0)}, "DH1 DH2 DH3"),
        ("DH2 DH3", {"DH2": (0, 0), "DH3": (90, 0)}, "- DH3 DH2"),
        ("DH3", {"DH3": (0, 0)}, "- DH3 -"),
        ("HHZ HHN HHE", {"HHZ": (0, 0), "HHN": (0, -90), "HHE": (90, 0)}, "HHN HHZ HHE"),
        ("HHZ HHN HHE", {"HHZ": (0, 0), "HHN": (0, 90), "HHE": (90, 90)}, "HHZ HHN HHE"),
    ],
)
def test_a_horizontal_is_never_the_vertical(names, angles, expected):
    station = Station(CODE, channels=tuple(ChannelInfo("", name, *pair) for name, pair in angles.items()))
    found = codes(ground_motion(record(*(channel(name, 9) for name in names.split())), station)).split()
    assert (found[0], set(found)) == (expected.split()[0], set(expected.split()))


def test_hi_nets_u_is_up():
    assert ground_motion(record(*(channel(name, 9) for name in "UNE"))).oriented


UPRIGHT = stationxml().replace("<Dip>90", "<Dip>-90")
NEGATIVE = UPRIGHT.replace("2e8", "-2e8")
RIGHT_HALF_PLANE = "<Zero number='0'><Real>900</Real><Imaginary>0</Imaginary></Zero></PolesZeros>"


@pytest.mark.parametrize(
    ("xml", "polarity", "warns"),
    [
        (UPRIGHT, "D", False),
        (NEGATIVE, "U", False),
        (UPRIGHT.replace("<StageGain><Value>", "<StageGain><Value>-"), "U", False),
        (UPRIGHT.replace("Factor>1<", "Factor>-1<"), "U", False),
        (UPRIGHT.replace("Factor>1<", "Factor>-1<").replace("</PolesZeros>", RIGHT_HALF_PLANE), "D", False),
        (NEGATIVE.replace("<Dip>-90", "<Dip>90"), "D", True),
        (UPRIGHT.replace("<Dip>-90", "<Dip>0"), "D", True),
    ],
    ids=["usual", "sensitivity", "stage", "factor", "factor that undoes a zero", "points down too", "unset dip"],
)
def test_first_motion_where_the_counts_fall(tmp_path, xml, polarity, warns):
    falling = record(channel("HHZ", 80, scale=-1))
    (tmp_path / "s.xml").write_text(xml)
    write_miniseed([falling], tmp_path / "w")
    loaded = load([tmp_path])
    assert pick_event([falling], loaded.stations).picks[0].polarity == polarity
    assert any(line.warning for line in loaded.report) == warns


def test_numbered_channels_without_dips_are_warned_of(tmp_path):
    write_miniseed([record(*(channel(f"DP{number}", 9) for number in "123"))], tmp_path / "w")
    (warning,) = (line for line in load([tmp_path]).report if line.warning)
    assert (warning.path, warning.text[:32]) == (str(tmp_path / "w"), "at XX.AAA, channels are numbered")


@pytest.mark.parametrize(("bare", "full"), ["ab", "ba"])
def test_stages_outrank_a_bare_sensitivity(tmp_path, bare, full):
    (tmp_path / bare).write_text(UPRIGHT[: UPRIGHT.index("<Stage ")] + UPRIGHT[UPRIGHT.index("</Response>") :])
    assert any(line.warning and "no stages" in line.text for line in load([tmp_path]).report)
    (tmp_path / full).write_text(UPRIGHT)
    loaded = load([tmp_path])
    assert [len(info.response.poles) for station in loaded.stations for info in station.channels] == [2]
    assert not any(line.warning for line in loaded.report)


def well(*depths_m):
    infos = (ChannelInfo(f"0{n}", "DPZ", place=Place(1, 2, -depth)) for n, depth in enumerate(depths_m))
    return Stations([Station(CODE, 1, 2, 0, tuple(infos))])


def at_levels(count):
    onsets = (("P", P_S), ("S", S_S))
    return {(wave, f"0{n}.DP", round(onset + 0.2 * n, 1)) for n in range(count) for wave, onset in onsets}


@pytest.mark.parametrize(
    ("recorded", "stations", "picked"),
    [(3, Stations(), 3), (3, well(0, 15, 30), 3), (2, well(0, 800), 2), (2, Stations(), 1), (3, well(5, 5, 5), 1)],
)
def test_each_level_of_a_string_is_picked_or_named(recorded, stations, picked):
    found = pick_event([string(recorded)], stations)
    assert readings(found.picks) == at_levels(picked)
    assert all(pick.used for pick in found.picks)
    assert [each.phase for each in found.missing] == [f"pick on 0{n}.DPZ" for n in range(picked, recorded)]


def test_levels_without_a_place_do_not_move_the_location():
    picks = pick_event([string(3)], Stations([Station(CODE, 1, 2)])).picks
    assert (readings(picks), readings(pick for pick in picks if pick.used)) == (at_levels(3), at_levels(1))


def test_an_edit_or_a_new_run_leaves_the_other_levels():
    found = pick_event([string(3)]).picks
    middle = next(pick for pick in found if (pick.wave, pick.channel.location) == ("P", "01"))
    event = Event("e", found)
    assert slots.placed(event, middle.channel, "P", at(13)).id == middle.id
    again = slots.with_automatic(with_picks(event, [accepted(middle)]), pick_event([string(3)]).picks, {CODE})
    assert (len(again.picks), readings(again.picks)) == (6, at_levels(3))


def test_a_detected_event_gets_the_other_levels():
    top = pick_event([string(1)]).picks
    data = ContinuousData(WaveformsInMemory([string(3)]), Stations())
    event = with_other_levels(Event("", top, span=string(3).span), data, "auto")
    assert (len(event.picks), readings(event.picks)) == (6, at_levels(3))
