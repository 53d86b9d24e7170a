import csv
from pathlib import Path
from types import SimpleNamespace

import pytest

from seisviewer.formats.picks.registry import read_events
from seisviewer.formats.waveforms.write import write_miniseed
from seisviewer.model.record import Record
from seisviewer.model.times import Span, seconds, to_datetime
from tests.batch.survey import MIDNIGHT, made, miss_km


def write_sds(root):
    for day in (Span(MIDNIGHT, MIDNIGHT).padded(86400, 0), Span(MIDNIGHT, MIDNIGHT).padded(0, 86400)):
        for channel in (channel for record in made().records for channel in record.cut(day).channels):
            network, station, _, code = channel.id
            folder = Path(root, "2024", network, station, f"{code}.D")
            folder.mkdir(parents=True, exist_ok=True)
            name = f"{channel.id}.D.{to_datetime(day.start):%Y.%j}"
            write_miniseed([Record(channel.id.station_id, (channel,))], folder / name)


def test_events_are_found_across_midnight_in_an_sds_archive(cli, survey):
    write_sds("sds")
    ended = cli("detect", "sds", survey.stations, "-o", "out.csv", "--events", "events.csv", "--jobs", 1)
    assert (ended.code, ended.err) == (0, [])
    events = read_events("events.csv")
    assert [event.name for event in read_events("out.csv")] == [event.name for event in events]
    for event, truth in zip(events, made().truths, strict=True):
        assert miss_km(event, truth) < 1.5
        assert abs(seconds(event.time - truth.time)) < 0.5

    Path("sds/stations.xml").write_bytes(survey.stations.read_bytes())
    Path(next(Path("sds").glob("2024/*/*/*.D")), "XX.S01..HHZ.D.2024.200").write_text("never opened")
    ended = cli("detect", "sds", "-o", "late.csv", "--start", "2024-03-02T00:00:30", "--end", "2024-03-03")
    assert (ended.code, ended.err) == (0, [])
    assert [event.name for event in read_events("late.csv")] == [events[-1].name]


def test_a_span_without_data_is_bad_input(cli, survey):
    ended = cli("detect", survey.continuous, "-o", "out.csv", "--end", "2020-01-01")
    assert ended.err == [f"seisviewer: {survey.continuous}: holds no waveforms between --start and --end"]


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ((), {"association": "automatic", "threshold": 4}),
        (("--preset", "thesis", "--min-stations", 5), {"threshold": 15, "min_stations": 5}),
        (("--association", "travel-time", "--sta", 0.2), {"association": "travel time", "short_s": 0.2}),
        (("--preset", "thesis", "--method", "allen"), {"method": "allen", "thesis_picker": False, "threshold": 15}),
    ],
)
def test_options_change_the_preset(cli, survey, monkeypatch, more, expected):
    used, idle = [], SimpleNamespace(events=lambda span: [])
    monkeypatch.setattr("seisviewer.batch.detection.Detection", lambda *given: used.append(given[2]) or idle)
    assert cli("detect", survey.continuous, "-o", "out.csv", "--jobs", 1, *more).code == 0
    assert {name: getattr(used[0], name) for name in expected} == expected


def test_picks_judged_by_the_workers_and_read_back_from_the_journal_give_the_same_table(cli, survey, monkeypatch):
    def table(name):
        assert cli("detect", survey.continuous, "--stations", survey.stations, "-o", name, "--jobs", 1).code == 0
        return Path(name).read_text()

    at_hand = table("at-hand.csv")
    monkeypatch.setattr("seisviewer.batch.journal._PICKS_AT_HAND", 0)
    assert table("read-back.csv") == at_hand
    assert all(row["residual_s"] for row in csv.DictReader(at_hand.splitlines()))
