"""Hypoinverse's archives, station files and crust files. The columns are those of its version 1.40."""

import os
import subprocess
from dataclasses import replace

import pytest

from seisviewer.formats.loading import load, load_model
from seisviewer.formats.picks.hypo71 import HYPO71
from seisviewer.formats.picks.registry import losses, read_events, recognise, write_events
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.model import edits
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.errors import FileError
from seisviewer.model.event import Arrival, Event, Origin
from seisviewer.model.pick import Onset, Polarity
from seisviewer.model.times import parse_iso_time
from tests.formats.picks.samples import ORIGIN_TIME, at, full_event, located, pick, read_sample, round_trip

BOTH = ("hypoinverse", "hypoinverse-old")


def card(*texts_at):
    """From pairs of a column, counted from 1, and its text."""
    line = ""
    for column, text in zip(texts_at[::2], texts_at[1::2], strict=True):
        line = line.ljust(column - 1) + text
    return line


Y2000 = [
    card(1, "202103140926535946S1500  7 0750  850", 43, " 95", 49, "  25", 71, "210", 86, " 120 150", 147, "L230"),
    card(1, "ALPS5XX  HHZ IPU0202103140926 5671   5100    0   0", 75, " 165115", 88, "  42120", 112, "00"),
    card(1, "ALPS5XX  HHN    4202103140926    0   0  0 6104ES 2 -12", 55, "   1250 0 50", 112, "00"),
    card(1, "BERG XX  EHZ EPD7202103140927-0191        6000   0"),
    card(63, "      1001"),
]
OLD = [
    card(1, "2103140926535946S1500  7 0750  850", 40, " 95", 46, "  25", 68, "21", 81, " 120 150", 139, "L230"),
    card(1, "ALPSIPU0V2103140926 5671   5100    0   0", 59, " 165115", 72, "  42120", 95, "5HHZXX00"),
    card(1, "ALPS   4N2103140926    0   0  0 6104ES 2 -12 12 50", 95, "5HHNXX00"),
    card(1, "BERGEPD7V2103140927-0191   0  0 6000   0", 96, "EHZXX"),
    card(63, "      1001"),
]
SAMPLES = list(zip(BOTH, (Y2000, OLD), strict=True))


@pytest.mark.parametrize(("name", "lines"), SAMPLES)
def test_reading(tmp_path, name, lines):
    (event,) = read_sample(tmp_path, "\n".join(lines))
    assert recognise(tmp_path / "sample.txt").name == name
    assert not HYPO71.recognises("\n".join(lines))
    assert [(str(one.channel), one.phase, one.time, one.quality, one.unused) for one in event.picks] == [
        ("XX.ALPS5.00.HHZ", "P", at(3.12), 0, False),
        ("XX.ALPS5.00.HHN", "S", at(7.45), 2, False),
        ("XX.BERG..EHZ", "P", at(4.5), 4, True),
    ]
    origin, first = event.origin, event.picks[0]
    assert (first.onset, first.polarity) == (Onset.IMPULSIVE, Polarity.UP)
    assert (event.name, origin.time, origin.epicentre, origin.depth_km) == ("1001", ORIGIN_TIME, (-46.25, -7.125), 8.5)
    assert (origin.gap_deg, origin.rms_s, origin.ellipse.major_km, origin.depth_error_km) == (95, 0.25, 1.2, 1.5)
    assert origin.arrivals[0] == Arrival(first.id, "P", 0.05, 16.5, 120, 115, 1)
    assert [(one.kind, one.value) for one in event.magnitudes] == [("ML", 2.3), ("Md", 2.1)]
    assert [one.value for one in event.generic_amplitudes] == [42]


@pytest.mark.parametrize(("name", "lines"), SAMPLES)
def test_parts_of_an_archive(tmp_path, name, lines):
    assert [len(event.picks) for event in read_sample(tmp_path, "\n".join(lines[1:]))] == [3]
    assert [len(event.picks) for event in read_sample(tmp_path, "\n".join(lines[:-1] * 2))] == [3, 3]
    assert [event.origin.depth_km for event in read_sample(tmp_path, "\n".join(lines[:1] * 2))] == [8.5, 8.5]
    report = []
    (event,) = read_sample(tmp_path, "\n$shadow\n".join(lines).replace("6104", "6x04"), report)
    assert [one.phase for one in event.picks] == ["P", "P"]
    assert [line.text[:12] for line in report if line.warning or not line.read] == ["shadow cards", "line 5: S se"]


def test_a_time_without_a_remark_is_no_reading_and_is_reported(tmp_path):
    report = []
    (event,) = read_sample(tmp_path, "\n".join(Y2000).replace("6104ES", "6104  "), report)
    assert [one.phase for one in event.picks] == ["P", "P"]
    assert [line.text[:22] for line in report if line.warning] == ["S times with no remark"]


def test_depth_is_below_sea_level_where_the_archive_gives_both(tmp_path):
    (event,) = read_sample(tmp_path, Y2000[0].ljust(168) + "MH 700  780")
    assert event.origin.depth_km == 7.8


@pytest.mark.parametrize(("name", "lines"), SAMPLES)
def test_an_archive_goes_out_as_it_came_and_keeps_its_amplitudes_after_an_edit(tmp_path, name, lines):
    (event,) = read_sample(tmp_path, "\n".join(lines))
    assert write_events([event], tmp_path / "out", name) == []
    assert (tmp_path / "out").read_text().splitlines() == lines
    edited = edits.with_picks(event, [edits.moved(event.picks[1], at(7.6))])
    (back,) = round_trip([edited], tmp_path, name)
    assert sorted(one.time for one in back.picks) == [at(3.12), at(4.5), at(7.6)]
    amplitude = slice(54, 61) if lines is Y2000 else slice(44, 47)
    assert (tmp_path / "out").read_text().splitlines()[-2][amplitude] == lines[2][amplitude]
    assert any(note.startswith("1 changed event written without") for note in losses([edited], name))


def test_written_columns(tmp_path):
    write_events([full_event()], tmp_path / "out.arc")
    summary, p, _, s, end = (tmp_path / "out.arc").read_text().splitlines()
    assert (summary[:36], summary[136:]) == ("202103140926535946N1500007W0750  850", "      1001L230")
    assert p == card(1, "ALPS XX  HHZ IPU0202103140926 5671   5100", 75, " 165115", 92, "120", 112, "00")
    assert s[:54] == card(1, "ALPS XX  HHN     202103140926", 42, " 6104ES 2-125")
    assert end == card(30, "  850-", 63, "      1001")


@pytest.mark.parametrize("name", BOTH)
def test_round_trip_over_the_new_year_near_the_equator_and_without_an_origin(tmp_path, name):
    picks = pick("FIVE5", time="1999-12-31T23:59:59.996", quality=1), pick("B", "S", "2000-01-01T00:07:30", quality=3)
    origin = Origin(parse_iso_time("1999-12-31T23:59:55"), -0.5, 179.99999, -1.25)
    events = [Event("7", picks, (origin,)), Event("unlocated", (pick(quality=0),))]
    first, second = round_trip(events, tmp_path, name)
    assert [(one.channel, one.quality) for one in first.picks] == [(one.channel, one.quality) for one in picks]
    assert [one.time for one in first.picks] == [parse_iso_time("2000-01-01"), picks[1].time]
    assert (first.origin.time, first.origin.epicentre, first.origin.depth_km) == (origin.time, (-0.5, 180), -1.25)
    assert (first.name, second.name, second.origins, second.picks[0].time) == ("7", "1", (), ORIGIN_TIME)


@pytest.mark.parametrize(
    ("misfit", "cause"),
    [
        (pick("SIXSIX"), "longer than 5"),
        (pick(ChannelId("LONG", "A")), "too long for its columns"),
        (pick("$A"), "cannot take"),
        (pick(phase="PKP"), "only direct P and S"),
        (pick(time=at(1200)), "over 999 s"),
        (pick("OK", "Pg", at(5)), "second first arrival"),
    ],
)
def test_what_does_not_fit_is_left_out_and_reported(tmp_path, misfit, cause):
    event = located(misfit, pick("OK", time=at(1)))
    assert cause in losses([event], "hypoinverse")[0]
    assert [one.time for one in round_trip([event], tmp_path, "hypoinverse")[0].picks] == [at(1)]


def test_station_files(tmp_path):
    long_names = [
        card(1, "ALPS5 XX  HHZ  46 15.0000S  7  7.5000E1200", 50, " 0.12", 81, "00"),
        card(1, "ALPS5 XX  HNZ  46 15.0000S  7  7.5000E1500", 81, "10", 86, "-"),
        card(1, "BERG  XX  EHZ   5 30.0000 117 45.0000   60"),
    ]
    (tmp_path / "long.sta").write_text("\n".join(long_names))
    (tmp_path / "short.sta").write_text("COL  46 30.00N  7 15.00E 900\n")
    loaded = load([tmp_path])
    places = {str(one.id): one.place for one in loaded.stations}
    assert places == {"XX.ALPS5": (-46.25, 7.125, 1200), "XX.BERG": (5.5, -117.75, 60), "COL": (46.5, 7.25, 900)}
    assert loaded.stations.find_sensor(ChannelId("XX", "ALPS5", "10", "HNZ"), ORIGIN_TIME).elevation_m == -1500
    assert [line.text[:28] for line in loaded.report if line.warning] == ["its P delays are not applied"]


def test_crust_files(tmp_path):
    (tmp_path / "p.crh").write_text("TWO CRUSTS\n 5.10 0.00\n  620  450\n 8.0532.50\n")
    layers = load_model(tmp_path / "p.crh").layers
    assert [(one.top_km, one.vp) for one in layers] == [(0, 5.1), (4.5, 6.2), (32.5, 8.05)]
    for text, cause in (
        ("S model\n 2.90 0.00\n 4.5032.50\n", "S velocities"),
        ("P\n 5.1 0.0\n 6.2 4.5\n 8.x 32.\n", "line 4"),
    ):
        (tmp_path / "bad.crh").write_text(text)
        with pytest.raises(FileError, match=cause):
            load_model(tmp_path / "bad.crh")


@pytest.mark.skipif("HYPOINVERSE" not in os.environ, reason="set HYPOINVERSE to the program")
@pytest.mark.parametrize("name", BOTH)
@pytest.mark.parametrize("with_origin", [False, True])
def test_hypoinverse_locates_our_archive_and_we_read_its(tmp_path, name, with_origin):
    sites = [(46, 21, 7, 6), (46, 12, 7, 18), (46, 6, 7, 3), (46, 15, 6, 54), (46, 27, 7, 21)]
    lines = [f"STAT{n} XX  HHZ  {a} {b:7.4f}N{c:3} {d:7.4f}E   0" for n, (a, b, c, d) in enumerate(sites)]
    (tmp_path / "in.sta").write_text("\n".join(lines) + "\n")
    (tmp_path / "in.crh").write_text("HALF SPACE\n 6.00 0.00\n 8.0090.00\n")
    source = Origin(parse_iso_time("2021-03-14T09:59:57"), 46.25, 7.125, 8.5)
    stations, picks = load([tmp_path / "in.sta"]).stations, []
    for number in range(len(sites)):
        site = stations.find(StationId("XX", f"STAT{number}"))
        path_km = (float(distance_azimuth(*source.epicentre, *site.position)[0]) ** 2 + source.depth_km**2) ** 0.5
        for wave, speed in (("P", 6), ("S", 6 / 1.73)):
            picks.append(pick(site.id.station, wave, source.time + int(path_km / speed * 1e9)))
    event = Event("42", tuple(picks), (replace(source, depth_km=2.0),) if with_origin else ())
    write_events([event], tmp_path / "in.arc", name)
    commands = f"200 {'T' if name == 'hypoinverse' else 'F'} 2000 0\n"
    commands += "LET 5 2 0 0 0\nH71 1 1 3\nPOS 1.73\nSTA 'in.sta'\nCRH 1 'in.crh'\nPHS 'in.arc'\nFIL\n"
    commands += "ARC 'out.arc'\nLOC\nSTO\n"
    subprocess.run([os.environ["HYPOINVERSE"]], input=commands.encode(), cwd=tmp_path, capture_output=True, check=True)
    (back,) = read_events(tmp_path / "out.arc")
    assert (back.name, recognise(tmp_path / "out.arc").name, len(back.origin.arrivals)) == ("42", name, len(picks))
    assert back.origin.epicentre == pytest.approx(source.epicentre, abs=0.002)
    assert (back.origin.depth_km, back.origin.time) == (
        pytest.approx(8.5, abs=0.2),
        pytest.approx(source.time, abs=3e7),
    )
    assert sorted(one.time for one in back.picks) == pytest.approx(sorted(one.time for one in picks), abs=5e6)
