from seisviewer.cli.main import main
from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.velocity_models import write_model
from seisviewer.model.event import Event
from tests.location.test_readings import MODEL, VOLCANO, exact_picks


def test_locate_names_the_events_whose_depth_is_at_the_limit(tmp_path, capsys):
    depths = {"high": -3.6, "low": 1.0}
    events = [Event(name, tuple(exact_picks((46.002, 7.004, km), VOLCANO))) for name, km in depths.items()]
    picks, stations, model = (str(tmp_path / name) for name in ("picks.csv", "stations.xml", "model.csv"))
    write_events(events, picks)
    write_stations(VOLCANO, stations)
    write_model(MODEL, model)
    assert main(["locate", picks, "--stations", stations, "--model", model]) == 0
    told = [line for line in capsys.readouterr().out.splitlines() if "limit" in line]
    assert told == ["high: the depth, -3.1 km, is at the upper limit and is not resolved"]
