import csv
from dataclasses import replace
from pathlib import Path

import pytest

from seisviewer.formats.picks.registry import write_events
from seisviewer.formats.stations.write import write_stations
from seisviewer.formats.velocity_models import write_model
from seisviewer.formats.waveforms.write import write_miniseed
from tests.source.brune_network import MODEL, brune_network

NETWORK = ("--stations", "stations.xml", "--model", "model.csv", "--events", "events.csv")


@pytest.fixture
def network(cli):
    network = brune_network(3.0, coda_s=50.0, count=6, km=(12, 50))
    write_miniseed(network.records, "records.mseed")
    write_stations(network.setup.stations, "stations.xml")
    write_model(MODEL, "model.csv")
    write_events([network.event], "picks.csv")
    return network


def row():
    (only,) = csv.DictReader(Path("events.csv").read_text().splitlines())
    return only


def test_locate_fills_the_three_columns_and_md_takes_its_coefficients(cli, network):
    ended = cli("locate", "picks.csv", "records.mseed", *NETWORK)
    assert float(row()["mw"]) == pytest.approx(3.0, abs=0.1)
    assert row()["ml"] == row()["magnitude"] != ""
    assert any("California" in line for line in ended.out)
    scale = ("--md-constant", "1.25", "--md-duration", "0", "--md-distance", "0")
    assert not any("California" in line for line in cli("locate", "picks.csv", "records.mseed", *NETWORK, *scale).out)
    assert row()["md"] == "1.25"


def test_locate_says_why_a_column_is_empty(cli, network):
    write_miniseed(network.cut(30, 25).records, "records.mseed")
    ended = cli("locate", "picks.csv", "records.mseed", *NETWORK)
    assert row()["md"] == ""
    assert any("Md is at least" in line and "runs off the record" in line for line in ended.out)


def test_a_catalogue_without_picks_is_measured_at_its_own_origins(cli, network):
    origin = replace(network.event.origin, method="agency", arrivals=())
    write_events([replace(network.event, picks=(), origins=(origin,))], "catalogue.xml")
    ended = cli("locate", "catalogue.xml", "records.mseed", *NETWORK)
    assert (ended.code, ended.out[0]) == (0, "Located 0 of 1 event.")
    assert any("the origin is the imported one" in line for line in ended.out)
    assert float(row()["mw"]) == pytest.approx(3.0, abs=0.1)


def test_pick_measures_them_for_an_events_table(cli, network):
    assert cli("pick", "records.mseed", "-o", "out.csv", "--jobs", "1", *NETWORK).code == 0
    assert float(row()["mw"]) == pytest.approx(3.0, abs=0.1)
