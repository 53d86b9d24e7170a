"""Every sample against every reader: a file is read as what it is, and as nothing else."""

import pytest

from seisviewer.formats.loading import load
from seisviewer.formats.picks import registry as pick_formats
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.registry import metadata_claims
from seisviewer.model.errors import FileError
from tests.formats.opening import samples
from tests.formats.picks import samples as pick_samples
from tests.formats.picks import test_hypoinverse, test_locator_input

TEXTS = [
    ("StationXML", samples.stationxml()),
    ("station table", samples.STATION_TABLE),
    ("station table", samples.FDSN_TEXT),
    ("station table on a local grid", samples.GRID_TABLE),
    ("SEISAN station file", samples.STATION0),
    ("NonLinLoc GTSRCE", samples.GTSRCE),
    ("hypoDD station list", samples.HYPODD),
    ("SAC poles and zeros", samples.SACPZ),
    ("model table", samples.MODEL_TABLE),
    ("TauP model", samples.ND),
    ("NonLinLoc model", samples.LAYER_STATEMENTS),
    ("VELEST model", samples.VELEST_MODEL),
    (pick_formats.QUAKEML.title, pick_samples.FOREIGN_QUAKEML),
    (pick_formats.SEISCOMP.title, pick_samples.SEISCOMP),
    (pick_formats.NONLINLOC_HYPOCENTRES.title, pick_samples.HYPOCENTRE),
    (pick_formats.HYPOINVERSE.title, "\n".join(test_hypoinverse.Y2000)),
    (pick_formats.HYPOINVERSE_OLD.title, "\n".join(test_hypoinverse.OLD)),
    (pick_formats.HYPODD_RELOCATIONS.title, test_locator_input.RELOCATIONS),
    ("Hypoinverse station file", "ALPS5 XX  HHZ  46 15.0000S  7  7.5000E1200\n"),
    ("Hypoinverse station file", "ALPS 46 15.00S  7  7.50E1200\n"),
    ("Hypoinverse crust model", "TWO CRUSTS\n 5.10 0.00\n 8.0532.50\n"),
    ("hypoDD station list", "7 46.2500 -7.1250 50\n8 46.3000 -7.2000 55\n"),
]


def check(path, title):
    titles = [claim.title for claim in (*metadata_claims(path), *pick_formats.claims(path))]
    assert titles[0] == title
    assert {line.text.split(":")[0] for line in load([path]).report} & set(titles) == {title}
    for reader in pick_formats.READABLE:
        try:
            reader.read(path, FileReport(path))
        except FileError:
            assert reader.title != title


@pytest.mark.parametrize(("title", "text"), TEXTS, ids=[title for title, _ in TEXTS])
def test_a_sample_is_read_as_its_own_format_alone(tmp_path, title, text):
    (tmp_path / "sample").write_text(text)
    check(tmp_path / "sample", title)


@pytest.mark.parametrize(
    "target", [entry for entry in pick_formats.FORMATS.values() if entry.read], ids=lambda f: f.name
)
def test_an_export_is_read_as_its_own_format_alone(tmp_path, target):
    pick_formats.write_events([pick_samples.full_event()], tmp_path / "sample", target.name)
    check(tmp_path / "sample", target.title)


def test_the_next_reader_is_tried_when_one_fails(tmp_path):
    (path := tmp_path / "sample").write_text("id,time,latitude,longitude,depth\ne1,2020-01-02T03:04:05,1,2,3\n")
    source, (event,) = pick_formats.read_as_any(path, [pick_formats.PICKS_CSV, pick_formats.EVENTS_CSV])
    assert (source, event.origin.depth_km) == (pick_formats.EVENTS_CSV, 3)
