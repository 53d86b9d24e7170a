import obspy
import pytest

from seisviewer.association.event_picking import pick_event
from seisviewer.formats.waveforms.streams import records_from_stream
from seisviewer.model.times import seconds


def test_the_record_that_obspy_ships():
    stream = obspy.read()
    p, s = (seconds(pick.time - stream[0].stats.starttime.ns) for pick in pick_event(records_from_stream(stream)).picks)
    assert p == pytest.approx(4.7, abs=0.05)
    assert 5.5 < s < 6.3


@pytest.mark.filterwarnings("ignore:Sample spacing")
def test_teleseismic_p_is_near_iasp91(reference_data):
    from obspy.geodetics import locations2degrees
    from obspy.taup import TauPyModel

    stream = obspy.read(reference_data / "as-found" / "izu-teleseism" / "*")
    picks = {
        pick.channel.station: pick.time for pick in pick_event(records_from_stream(stream)).picks if pick.phase == "P"
    }
    for trace in stream.select(component="Z"):
        sac = trace.stats.sac
        degrees = locations2degrees(sac.evla, sac.evlo, sac.stla, sac.stlo)
        travel_s = TauPyModel("iasp91").get_travel_times(sac.evdp / 1000, degrees, ["P"])[0].time
        predicted = trace.stats.starttime + float(sac.o - sac.b) + travel_s
        assert abs(seconds(picks[trace.stats.station] - predicted.ns)) < 3
