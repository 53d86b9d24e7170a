from dataclasses import replace

import pytest

from seisviewer.formats.picks.registry import write_events
from seisviewer.model.codes import ChannelId
from seisviewer.model.errors import FileError
from seisviewer.model.pick import Polarity, Status
from tests.formats.picks.samples import ORIGIN_TIME, at, full_event, read_sample, round_trip


def test_the_columns_and_their_spelling(tmp_path):
    write_events([full_event()], tmp_path / "out.csv")
    header, _, moved, *_ = (tmp_path / "out.csv").read_text().splitlines()
    assert header == (
        "event,network,station,location,channel,phase,time,uncertainty_s,quality,polarity,onset,status,method,auto_time"
        ",residual_s,weight,warning,left_out"
    )
    assert moved == (
        "1001,XX,ALPS,00,HHN,S,2021-03-14T09:27:01.040000Z,0.15,2,D,emergent,accepted,auto,2021-03-14T09:27:00.990000Z"
        ",,,,"
    )


def test_three_columns_give_one_event_of_accepted_picks(tmp_path):
    (event,) = read_sample(tmp_path, "Time;Phase;Station\n2021-03-14 09:26:56,71;p;alps\n", name="my quake.csv")
    (pick,) = event.picks
    assert (event.name, pick.channel, pick.phase, pick.time) == ("my quake", ChannelId("", "ALPS"), "P", at(3.12))
    assert (pick.status, pick.method) == (Status.ACCEPTED, "imported")


def test_dotted_codes_a_date_column_and_other_words(tmp_path):
    text = (
        "evid,station_id,phase_type,date,time,first motion,error (ms)\n1001.0,XX.A.--.HHZ,P,14.3.2021,9:26:56.71,C,50"
    )
    (event,) = read_sample(tmp_path, text)
    (pick,) = event.picks
    assert (event.name, pick.channel, pick.time) == ("1001", ChannelId("XX", "A", "", "HHZ"), at(3.12))
    assert (pick.polarity, pick.uncertainty_s) == (Polarity.UP, 0.05)


def test_a_row_a_station(tmp_path):
    text = "station,P time,S time\nA,2021-03-14 09:26:56.71,2021-03-14 09:27:01.04\nB,2021-03-14 09:26:58.09,\n"
    (event,) = read_sample(tmp_path, text)
    assert [(pick.phase, pick.time) for pick in event.picks] == [("P", at(3.12)), ("S", at(7.45)), ("P", at(4.5))]


def test_a_slip_in_one_network_code_is_mended_and_na_is_a_network(tmp_path):
    rows = "".join(f"{code},A,P,2021-03-14 09:26:56,\n" for code in ("XX", "xx", "XX.", "NA"))
    (event,) = read_sample(tmp_path, f"network,station,phase,time,auto_time\n{rows}")
    assert [pick.channel.network for pick in event.picks] == ["XX", "XX", "XX", "NA"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("station,phase,seconds\nA,P,3", "has no column named time"),
        ("station,phase,time,status\nA,P,2021-03-14 09:26:56,bad", "line 2: status 'bad' is not one of automatic"),
        ("time,lat,lon,mag\n2021-03-14 09:26:56,117,35,2", "line 2: latitude 117 is not between -90 and 90"),
    ],
)
def test_a_table_with_nothing_readable_names_the_cause(tmp_path, text, cause):
    with pytest.raises(FileError, match=cause):
        read_sample(tmp_path, text)


def test_events_keep_their_errors_and_review(tmp_path):
    before = full_event()
    (after,) = round_trip([before], tmp_path, "events-csv")
    assert (tmp_path / "out").read_text().startswith("event,time,latitude,longitude,depth_km,magnitude,")
    unheld = {"arrivals": (), "fixed_depth": False, "ellipse": replace(before.origin.ellipse, confidence=None)}
    assert after.origin == replace(before.origin, id=after.origin.id, method="imported", **unheld)
    assert (after.magnitude.value, after.magnitude.kind, after.magnitude.origin_id) == (2.3, "ML", after.origin.id)
    assert (after.state, after.kind, after.comment) == (before.state, "earthquake", "felt")


def test_a_catalogue_with_the_date_in_parts_and_depth_in_metres(tmp_path):
    text = "Year Month Day Hour Minute Second Lat Lon Depth(m) ML\n2021 3 14 9 26 53.59 46.25 352.875 8500 -0.4\n"
    (event,) = read_sample(tmp_path, text)
    assert (event.time, event.origin.epicentre, event.origin.depth_km) == (ORIGIN_TIME, (46.25, -7.125), 8.5)
    assert event.magnitude.value == -0.4
