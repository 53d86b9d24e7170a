from dataclasses import replace

import pytest

from seisviewer.formats.picks.registry import format_for, losses, read_events, recognise, write_events
from seisviewer.formats.picks.selection import Selection
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event, EventState
from seisviewer.model.progress import Cancelled
from tests.formats.picks.samples import FILE_FORMATS, TEXT_FORMATS, full_event, located, pick, read_sample, round_trip


def stations(events):
    return sorted(pick.channel.station for event in events for pick in event.picks)


@pytest.mark.parametrize("name", TEXT_FORMATS)
def test_rejected_picks_and_false_events_are_never_exported_as_good(tmp_path, name):
    events = [full_event(), replace(located(pick("FAKE"), name="2"), state=EventState.FALSE)]
    assert stations(round_trip(events, tmp_path, name)) == ["ALPS", "ALPS", "BERG"]
    notes = losses(events, name)
    assert [note.partition(":")[0] for note in notes[:2]] == ["1 rejected pick left out", "1 false event left out"]
    assert write_events(events, tmp_path / "out", name) == notes


@pytest.mark.parametrize("name", ["quakeml", "csv"])
@pytest.mark.parametrize(("selection", "count"), [("everything", 4), ("unrejected", 3), ("accepted", 2)])
def test_selection(tmp_path, name, selection, count):
    (event,) = round_trip([full_event()], tmp_path, name, selection=Selection(selection))
    assert [one.status for one in event.picks] == [one.status for one in full_event().picks[:count]]


@pytest.mark.parametrize(("name", "marked"), [("quakeml", True), ("events-csv", True), ("csv", False)])
def test_a_false_event_is_written_only_where_it_can_be_marked(tmp_path, name, marked):
    events = [replace(full_event(), state=EventState.FALSE)]
    assert [event.state for event in round_trip(events, tmp_path, name)] == [EventState.FALSE] * marked
    assert round_trip(events, tmp_path, name, selection=Selection.UNREJECTED) == []


def test_losses_name_only_what_these_events_hold():
    assert losses([full_event()], "quakeml") == []
    assert losses([Event("a", (pick(),))], "csv") == []
    assert losses([located(pick())], "csv") == ["Picks CSV has no place for: origins"]


@pytest.mark.parametrize("name", TEXT_FORMATS)
@pytest.mark.parametrize("code", ["A B", "Zoë", "A\nB", "#A", "X" * 30])
def test_a_code_that_would_break_the_columns_is_left_out_and_reported(tmp_path, name, code):
    notes = write_events([located(pick(code), pick("OK"))], tmp_path / "out", name)
    assert notes[0].startswith("1 pick left out")
    assert stations(read_events(tmp_path / "out")) == ["OK"]


def test_stations_of_one_name_in_two_networks_are_not_merged():
    event = located(pick(ChannelId("AA", "TWIN")), pick(ChannelId("BB", "TWIN")))
    assert losses([event], "hypo71")[0] == "1 pick left out (BB.TWIN): another network has a station of that name"


def test_events_of_one_name_stay_apart(tmp_path):
    events = [Event(name, (pick(),)) for name in ("a", "a", "a-2")]
    assert [event.name for event in round_trip(events, tmp_path, "csv")] == ["a", "a-3", "a-2"]


@pytest.mark.parametrize("name", FILE_FORMATS)
def test_an_input_file_is_not_overwritten(tmp_path, name):
    (tmp_path / "in").write_text("precious")
    with pytest.raises(FileError, match="is an input file"):
        write_events([full_event()], tmp_path / "in", name, protected=[tmp_path / "." / "in"])
    assert (tmp_path / "in").read_text() == "precious"


@pytest.mark.parametrize("name", TEXT_FORMATS)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-16", "\r\n"), ("utf-8-sig", "\r")])
def test_text_formats_survive_other_editors(tmp_path, name, encoding, line_end):
    (clean,) = round_trip([full_event()], tmp_path, name)
    lines = [line.rstrip() for line in (tmp_path / "out").read_text().splitlines()]
    (event,) = read_sample(tmp_path, line_end.join(lines).encode(encoding))
    assert [one.time for one in event.picks] == [one.time for one in clean.picks]


@pytest.mark.parametrize("name", ["csv", *TEXT_FORMATS])
def test_one_bad_line_is_reported_and_the_rest_load(tmp_path, name):
    write_events([full_event()], tmp_path / "out", name, selection=Selection.UNREJECTED)
    lines = (tmp_path / "out").read_text().split("\n")
    index = next(index for index, line in enumerate(lines) if "BERG" in line)
    lines[index] = lines[index].replace("58.0", "5x.0").replace("4.5", "x.5")
    report = []
    assert stations(read_sample(tmp_path, "\n".join(lines), report)) == ["ALPS", "ALPS"]
    assert [(line.read, line.text.partition(":")[0]) for line in report] == [(False, f"line {index + 1}")]


@pytest.mark.parametrize(
    "content",
    [
        b"",
        bytes(range(256)) * 9,
        b"network,station,latitude,longitude,elevation_m,time\nXX,A,1,2,3,2020-01-01 00:00:00\n",
        b"top_km,vp,vs\n0,5,3\n",
        b"Each station has a phase and a time in this study.\n",
        b"GTSRCE A LATLON 61.2 -149.8 0 0.028\n",
        b"<FDSNStationXML/>",
        b"<seiscomp><EventParameters/><Inventory/></seiscomp>",
    ],
)
def test_other_files_are_not_taken_for_picks(tmp_path, content):
    with pytest.raises(FileError, match=r"known format|is empty"):
        read_sample(tmp_path, content, name="picks.csv")
    assert recognise(tmp_path / "picks.csv") is None


def test_the_format_follows_the_name_or_the_extension():
    assert [format_for(*choice).name for choice in (("a.XML",), ("a.csv",), ("a.csv", "nordic"))] == [
        "quakeml",
        "csv",
        "nordic",
    ]
    with pytest.raises(FileError, match="choose one of quakeml, csv"):
        format_for("a.doc")


@pytest.mark.parametrize("name", FILE_FORMATS)
def test_a_cancelled_export_leaves_the_old_file(tmp_path, name):
    def cancel_half_way(done, message):
        if done >= 0.5:
            raise Cancelled

    (tmp_path / "out").write_text("old")
    with pytest.raises(Cancelled):
        write_events([full_event(), full_event()], tmp_path / "out", name, progress=cancel_half_way)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("name", TEXT_FORMATS)
def test_text_pasted_from_a_terminal_or_a_web_page(tmp_path, name):
    write_events([full_event()], tmp_path / "out", name)
    text = (tmp_path / "out").read_text().replace(" ", "\xa0").replace("ALPS", "\x1b[32mALPS\x1b[0m")
    assert stations(read_sample(tmp_path, text)) == ["ALPS", "ALPS", "BERG"]
