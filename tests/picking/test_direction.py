import pytest

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.formats.loading import load
from seisviewer.location.default_models import default_model
from seisviewer.location.geodesy import distance_azimuth
from seisviewer.location.predicted import predicted_arrivals
from seisviewer.model.record import read_records
from seisviewer.picking.direction import p_direction


def test_a_real_teleseisms_p_points_at_its_source_from_every_station(reference_data):
    loaded = load([reference_data / "as-found" / "izu-teleseism"])
    (event,) = loaded.events
    records = read_records(loaded.waveforms, event.span)
    assert len(records) == 5
    for record in records:
        station = loaded.stations.find(record.station)
        p_time = predicted_arrivals(event.origin, station, default_model())[0][1]
        found = p_direction(ground_motion(record, station), p_time)
        true = distance_azimuth(*event.origin.epicentre, *station.position)[2]
        assert found.back_azimuth_deg == pytest.approx(true, abs=20)
