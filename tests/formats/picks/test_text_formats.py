"""Known answers for each format's columns, and for the traps that other programs fall into."""

from dataclasses import replace

import pytest

from seisviewer.formats.picks.registry import losses, read_events, write_events
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.event import Arrival, Ellipse, Event
from seisviewer.model.pick import Onset, Polarity, Status
from seisviewer.model.times import parse_iso_time
from tests.formats.picks.samples import (
    HYPOCENTRE,
    NORDIC2,
    ORIGIN_TIME,
    at,
    full_event,
    located,
    pick,
    read_sample,
    round_trip,
)


def lines_of(event, folder, name):
    write_events([event], folder / "out", name)
    return (folder / "out").read_text().splitlines()


@pytest.mark.parametrize(
    ("name", "spelled"),
    [("nonlinloc", "20220101 0000  0.0000"), ("hypo71", "2201010000 0.00"), ("nordic", "24 0 0.000")],
)
def test_the_whole_time_is_rounded_before_it_is_split(tmp_path, name, spelled):
    event = located(pick(time="2021-12-31T23:59:59.99996"), time="2021-12-31T23:59:55")
    assert spelled in "\n".join(lines_of(event, tmp_path, name))


def test_hypo71_columns_and_s_from_the_p_minute(tmp_path):
    p = pick("ABC", "P", "2021-03-14T10:50:21.49", onset=Onset.IMPULSIVE, polarity=Polarity.UP, quality=0)
    s = pick("ABC", "S", "2021-03-14T10:51:12.00", onset=Onset.EMERGENT, quality=2)
    assert lines_of(Event("a", (s, p)), tmp_path, "hypo71") == ["ABC IPU0 210314105021.49       72.00ES 2", f"{10:19}"]


def test_hypo71_late_s_and_lone_s(tmp_path):
    picks = (pick("A", "P", at(0)), pick("A", "S", at(70)), pick("B", "S", at(5)), pick("C"), pick("C", "S", at(1200)))
    assert lines_of(Event("a", picks), tmp_path, "hypo71")[0][31:36] == "12359"
    back = read_events(tmp_path / "out")[0].picks
    assert {(one.channel.station, one.phase, one.time) for one in back} == {
        (one.channel.station, one.phase, one.time) for one in picks
    }


def test_hypo71_blanks_zeros_and_two_events(tmp_path):
    text = "AB  EP+9 99 314 926 6.71        0.00\n                 10\nAB  IP-  21031409265671\n"
    (first,), (second,) = (event.picks for event in read_sample(tmp_path, text))
    assert (first.time, first.polarity) == (parse_iso_time("1999-03-14T09:26:06.71"), Polarity.UP)
    assert (first.quality, first.s_minus_p_only) == (None, True)
    assert (second.time, second.quality, second.polarity) == (at(3.12), None, Polarity.DOWN)


@pytest.mark.parametrize(
    ("name", "misfit", "cause"),
    [
        ("hypo71", pick("FIVE5"), "longer than 4"),
        ("hypo71", pick(phase="PKP"), "only direct P and S"),
        ("hypo71", pick(time="1931-01-01"), "would read as 2031"),
        ("nordic", pick("SIXSIX"), "longer than 5"),
        ("nordic", pick(time=at(86_400)), "over 5 hours"),
        ("hypodd", pick(phase="ScS"), "only direct P and S"),
    ],
)
def test_what_does_not_fit_is_left_out_and_reported(tmp_path, name, misfit, cause):
    event = located(misfit, pick("OK", time=at(1)))
    assert cause in losses([event], name)[0]
    assert [one.time for one in round_trip([event], tmp_path, name)[0].picks] == [at(1)]


def test_nordic_pick_before_midnight_with_the_origin_after_it(tmp_path):
    event = located(pick(time="2021-12-31T23:59:59.5"), time="2022-01-01T00:00:00.3")
    (back,) = round_trip([event], tmp_path, "nordic")
    assert (back.picks[0].time, back.origin.time) == (event.picks[0].time, event.origin.time)
    # As other programs write it, under the origin's date alone.
    (back,) = read_sample(tmp_path, (tmp_path / "out").read_text().partition("\n")[2])
    assert back.picks[0].time == event.picks[0].time


def test_nordic_keeps_residuals_magnitude_amplitudes_and_long_phases(tmp_path):
    event = full_event()
    event = replace(event, picks=(*event.picks, pick("FAR", "PKiKP", at(900), quality=3), pick("NOQ")))
    assert {len(line) for line in lines_of(event, tmp_path, "nordic")} == {80}
    (back,) = read_events(tmp_path / "out")
    assert [(one.phase, one.quality) for one in back.picks[3:]] == [("PKiKP", 3), ("P", None)]
    assert back.origin.arrivals[0] == replace(event.origin.arrivals[0], pick_id=back.picks[0].id)
    assert (back.origin.gap_deg, back.origin.depth_error_km, back.origin.fixed_depth) == (95, 1.5, True)
    assert (back.magnitude.value, back.magnitude.kind, back.kind) == (2.3, "ML", "earthquake")
    assert [(one.millimetres, one.period_s) for one in back.amplitudes] == [(pytest.approx(2.08), 0.25)] * 2


def test_nordic2(tmp_path):
    (event,) = read_sample(tmp_path, NORDIC2)
    (only,), (amplitude,) = event.picks, event.amplitudes
    assert (only.channel, only.phase, only.time) == (ChannelId("XX", "ALPS", "00", "HHZ"), "Pg", at(3.12))
    assert (only.quality, only.polarity, only.status) == (1, Polarity.UP, Status.AUTOMATIC)
    assert (amplitude.time, amplitude.millimetres) == (at(8.1), pytest.approx(2.08))


def test_hypodd_weight_zero_stays_zero(tmp_path):
    event = located(*(pick(f"S{quality}", quality=quality) for quality in range(5)))
    assert [float(line.split()[2]) for line in lines_of(event, tmp_path, "hypodd")[1:]] == [1, 0.75, 0.5, 0.25, 0]


def test_hypodd_reports_events_without_an_origin_and_refuses_to_write_nothing(tmp_path):
    bare = Event("bare", (pick(),))
    notes = write_events([bare, located(pick(), name="north"), located(pick(), name="1")], tmp_path / "out.pha")
    assert notes[0] == "1 event left out (bare): hypoDD needs a located origin"
    with pytest.raises(FileError, match="nothing to write"):
        write_events([bare], tmp_path / "out.pha")
    assert [event.name for event in read_events(tmp_path / "out.pha")] == ["2", "1"]


def test_nonlinloc_never_writes_a_zero_error_and_marks_quality_4_unused(tmp_path):
    event = Event("a b", (pick("A"), pick("B", quality=4)))
    lines = lines_of(event, tmp_path, "nonlinloc")[1:3]
    assert [(float(line.split()[10]), float(line.split()[14])) for line in lines] == [(0.1, 1), (0.5, 0)]
    assert "2 picks with no uncertainty" in losses([event], "nonlinloc")[-1]
    (back,) = read_events(tmp_path / "out")
    assert (back.name, [one.quality for one in back.picks]) == ("a b", [None, 4])


def test_nonlinloc_hypocentres(tmp_path):
    event, _ = read_sample(tmp_path, f"{HYPOCENTRE}\n{HYPOCENTRE}")
    origin, (used, unused) = event.origin, event.picks
    assert (origin.time, origin.epicentre, origin.depth_km) == (ORIGIN_TIME, (46.25, 7.125), 8.5)
    assert (origin.ellipse, origin.depth_error_km, origin.rms_s) == (Ellipse(1.5, 0.75, 30, 0.68), 1.5, 0.25)
    assert origin.arrivals == (Arrival(used.id, "P", 0.05, 16.5, 120, 115, 1.2),)
    assert (used.channel, used.polarity, unused.uncertainty_s) == (ChannelId("XX", "ALPS", "", "HHZ"), "U", None)
    assert [(one.kind, one.value) for one in event.magnitudes] == [("ML", 2.3)]


def test_snuffler_header_and_eleven_fields(tmp_path):
    header, line = lines_of(Event("a", (pick(),)), tmp_path, "snuffler")
    words = line.split()
    assert header == "# Snuffler Markers File Version 0.2"
    assert words[:5] == ["phase:", "2021-03-14", "09:26:53.590000", "0", "XX.ALPS.00.HHZ"]
    assert words[6:] == ["None", "None", "P", "None", "False"]


def test_snuffler_spans_and_plain_markers(tmp_path):
    text = (
        "# Snuffler Markers File Version 0.2\n"
        "phase: 2021-03-14 09:26:56.61 2021-03-14 09:26:56.81 0.2 0 XX.A..* None None None S -1 True\n"
        "2021-03-14 09:26:56.61 0 None\n"
    )
    report = []
    ((only,),) = (event.picks for event in read_sample(tmp_path, text, report))
    assert (only.channel, only.time, only.uncertainty_s) == (ChannelId("XX", "A"), at(3.12), 0.1)
    assert (only.polarity, only.status) == (Polarity.DOWN, Status.AUTOMATIC)
    assert [line.text for line in report] == ["line 3: a marker that is neither a phase nor an event"]
