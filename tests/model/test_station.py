from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.station import ChannelInfo, Station, Stations
from seisviewer.model.times import Span


def test_a_blank_network_matches_only_where_it_cannot_be_wrong():
    stations = Stations(Station(StationId(*code)) for code in (("XX", "A"), ("YY", "A"), ("XX", "B"), ("", "C")))
    asked = [("", "A"), ("yy", "a"), ("", "B"), ("ZZ", "B"), ("ZZ", "C")]
    found = [stations.find(StationId(*code)) for code in asked]
    assert [station and str(station.id) for station in found] == [None, "YY.A", "XX.B", None, "C"]


def test_the_epoch_in_force_is_found_and_else_the_first():
    code = StationId("XX", "A")
    stations = Stations([Station(code, 1, 0, epoch=Span(0, 10)), Station(code, 2, 0, epoch=Span(10, 20))])
    assert [stations.find(code, time).latitude for time in (5, 10, 99, None)] == [1, 2, 1, 1]


def test_channel_descriptions_go_by_location_and_time():
    infos = (
        ChannelInfo("00", "HHZ", 1, epoch=Span(0, 10)),
        ChannelInfo("00", "HHZ", 2, epoch=Span(10, 30)),
        ChannelInfo("10", "HHZ", 3, epoch=Span(20, 30)),
    )
    station = Station(StationId("XX", "A"), channels=infos)
    asked = [("00", 5), ("", 15), ("", 25), ("10", 25), ("10", 5)]
    found = [station.channel_info(ChannelId("XX", "A", location, "hhz"), time) for location, time in asked]
    assert [info and info.azimuth_deg for info in found] == [1, 2, None, 3, None]
