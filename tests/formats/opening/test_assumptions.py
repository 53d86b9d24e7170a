"""Tables and bulletins as other programs write them: read right, or with a word on what was assumed."""

import csv
import zipfile
from pathlib import Path

import numpy as np
import obspy
import pytest

from seisviewer.cli.main import main
from seisviewer.formats.loading import load, load_model
from seisviewer.model.pick import Polarity, Status
from seisviewer.model.times import SECOND, iso_time, parse_iso_time
from tests.formats.opening import samples

START = parse_iso_time("2020-05-06T07:08:00")


def opened(folder, text):
    (folder / "table").write_text(text)
    return load([folder / "table"])


def warnings(loaded):
    return " | ".join(line.text for line in loaded.report if line.warning)


def at(delay_s):
    return iso_time(START + round(delay_s * SECOND))


def elevations(loaded):
    return [station.elevation_m for station in loaded.stations]


@pytest.mark.parametrize(("title", "metres"), [("elv(m)", 1.5), ("Elevation (km)", 1500), ("altitude_m", 1.5)])
def test_an_elevation_follows_the_unit_in_its_title(tmp_path, title, metres):
    loaded = opened(tmp_path, f"station,lat,lng,{title}\nA,1,2,1.5\nB,1,3,1.5\n")
    assert elevations(loaded) == [metres, metres]
    assert not warnings(loaded)


def test_doubtful_elevations_get_a_warning(tmp_path):
    unknown = opened(tmp_path, "station,lat,lon,hoehe\nA,1,2,800\n")
    assert "sea level" in warnings(unknown)
    assert any("hoehe" in line.text for line in unknown.report)
    small = opened(tmp_path, "station,lat,lon,elevation\nA,1,2,1.25\nB,1,3,0.84\n")
    assert "look like km" in warnings(small)
    assert not warnings(opened(tmp_path, "station,lat,lon,elevation\nA,1,2,1250\nB,1,3,2.5\n"))
    quakemigrate = opened(tmp_path, "Latitude,Longitude,Elevation,Name\n1,2,1.25,A\n1,3,0.5,B\n")
    assert elevations(quakemigrate) == [1250, 500]
    assert "taken as km" in warnings(quakemigrate)


@pytest.mark.parametrize(
    "table",
    [
        "station_id,phase_time,phase_score,phase_type\nXX.A..HH,{0},0.9,P\nXX.A..HH,{1},0.7,S\n",
        ",id,start_time,peak_time,end_time,peak_value,phase\n0,XX.A.,{1},{0},{1},0.9,P\n1,XX.A.,{0},{1},{0},0.8,S\n",
        "id,timestamp,prob,type,event_index\nXX.A..HH,{0},0.9,p,3\nXX.A..HH,{1},0.7,s,3\nXX.B..HH,{1},0.4,p,-1\n",
        "file_name,network,station,instrument_type,station_lat,station_lon,station_elv,event_start_time,"
        "event_end_time,detection_probability,detection_uncertainty,p_arrival_time,p_probability,p_uncertainty,p_snr,"
        "s_arrival_time,s_probability,s_uncertainty,s_snr\nf,XX,A,HH,1,2,3,{0},{1},0.9,,{0},0.8,,11,{1},0.6,,7\n",
    ],
    ids=["PhaseNet", "SeisBench", "GaMMA", "EQTransformer"],
)
def test_a_pickers_table_gives_automatic_picks(tmp_path, table):
    loaded = opened(tmp_path, table.format(at(2), at(5)))
    (event,) = loaded.events
    assert [(str(p.station_id), p.phase, iso_time(p.time)) for p in event.picks] == [
        ("XX.A", "P", at(2)),
        ("XX.A", "S", at(5)),
    ]
    assert {pick.status for pick in event.picks} == {Status.AUTOMATIC}
    assert ("1 unassociated pick" in warnings(loaded)) == ("-1" in table)


@pytest.mark.parametrize("seed", range(5))
def test_picks_with_no_event_column_are_split_by_time(tmp_path, seed):
    random = np.random.default_rng(seed)
    starts, delays = np.cumsum(random.choice([25, 400, 7200], 6)), random.uniform(1, 6, 5)
    rows = [
        f"S{n},{phase},{at(start + delay * slowness)}\n"
        for start in starts
        for n, delay in enumerate(delays)
        for phase, slowness in (("P", 1), ("S", 1.73))
    ]
    loaded = opened(tmp_path, "station,phase,time\n" + "".join(random.permutation(rows)))
    assert [len(event.picks) for event in loaded.events] == [10] * 6
    assert all(max(p.time for p in e.picks) - min(p.time for p in e.picks) < 11 * SECOND for e in loaded.events)
    assert "split into 6" in warnings(loaded)


def test_a_distant_events_late_s_stays_with_its_p(tmp_path):
    rows = f"A,P,{at(0)}\nB,P,{at(150)}\nA,S,{at(500)}\nB,S,{at(760)}\n"
    loaded = opened(tmp_path, "station,phase,time\n" + rows)
    assert (len(loaded.events), warnings(loaded)) == (1, "")


def test_what_cannot_be_right_gets_a_warning(tmp_path):
    header = "event,station,phase,time\n"
    assert "an S before the P" in warnings(opened(tmp_path, f"{header}1,A,P,{at(5)}\n1,A,S,{at(2)}\n"))
    assert "too late" in warnings(opened(tmp_path, f"{header}1,A,P,{at(5)}\n1,B,P,{at(7200)}\n"))
    assert "time_correction" in warnings(opened(tmp_path, f"station,phase,time,time_correction\nA,P,{at(5)},0.2\n"))


def test_a_row_with_both_phases_keeps_the_first_motion_for_p(tmp_path):
    (event,) = opened(tmp_path, f"sta,ptime,stime,pol\nA,{at(1)},{at(2)},D\n").events
    assert [(pick.phase, pick.polarity) for pick in event.picks] == [("P", Polarity.DOWN), ("S", Polarity.UNKNOWN)]


def test_comcat(tmp_path):
    header = "time,latitude,longitude,depth,mag,magType,nst,gap,rms,net,id,place,type,depthError,status\n"
    (event,) = opened(
        tmp_path, header + f'{at(0)},1.5,2.5,-1.2,3.1,md,17,60,0.1,xx,xx7,"A, B",explosion,0.4,reviewed'
    ).events
    origin = event.origin
    assert (event.name, event.kind, event.magnitude.kind, event.magnitude.value) == ("xx7", "explosion", "md", 3.1)
    assert (origin.depth_km, origin.depth_error_km, origin.used_stations) == (-1.2, 0.4, 17)
    assert origin.agency_status == "reviewed"


@pytest.mark.parametrize(("folder", "name"), [("iaspei", "19670130012028.isf"), ("pde", "mchedr.dat")])
def test_a_bulletin_has_the_picks_that_obspy_reads(folder, name):
    path = Path(obspy.__file__).parent / "io" / folder / "tests" / "data" / name
    theirs, (ours,) = obspy.read_events(path)[0], load([path]).events
    assert {pick.time for pick in ours.picks} == {pick.time.ns for pick in theirs.picks if pick.time}
    assert ours.origin.latitude == (theirs.preferred_origin() or theirs.origins[0]).latitude


@pytest.mark.parametrize(
    ("text", "layers"),
    [
        (samples.LAYER_STATEMENTS, ((0, 4.2, 2.4), (4, 6.1, 3.5))),
        (samples.VELEST_MODEL, ((-2, 4.2, 2.4), (1, 4.2, 3.0), (4, 6.1, 3.5))),
    ],
)
def test_other_locators_models(tmp_path, text, layers):
    (tmp_path / "model").write_text(text)
    assert load_model(tmp_path / "model").layers == layers


def test_a_control_file_gives_its_stations_and_its_gradient(tmp_path):
    loaded = opened(tmp_path, samples.GTSRCE + "LAYER 0 4 0.1 2.3 0.05 2.7 0\nLAYER 10 6 0 3.5 0 2.7 0\n")
    assert len(loaded.stations)
    *steps, half_space = loaded.model.layers
    assert np.mean([layer.vp for layer in steps]) == pytest.approx(4.5)
    assert len(steps) >= 10
    assert half_space == (10, 6, 3.5)


def test_a_workbook_is_read_as_its_sheet(tmp_path):
    rows = [("station", "phase", "time"), ("A", "P", at(1.25))]
    cells = "".join(
        f"<row>{''.join(f'<c t={chr(34)}inlineStr{chr(34)}><is><t>{cell}</t></is></c>' for cell in row)}</row>"
        for row in rows
    )
    relations = '<Relationships><Relationship Id="r1" Type="{}" Target="{}"/></Relationships>'
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    with zipfile.ZipFile(tmp_path / "book.xlsx", "w") as book:
        book.writestr("_rels/.rels", relations.format(kind + "officeDocument", "xl/workbook.xml"))
        book.writestr("xl/workbook.xml", '<workbook><sheets><sheet name="Picks" r:id="r1"/></sheets></workbook>')
        book.writestr("xl/_rels/workbook.xml.rels", relations.format(kind + "worksheet", "worksheets/sheet1.xml"))
        book.writestr("xl/worksheets/sheet1.xml", f"<worksheet><sheetData>{cells}</sheetData></worksheet>")
    (event,) = load([tmp_path / "book.xlsx"]).events
    assert (event.name, [iso_time(pick.time) for pick in event.picks]) == ("book", [at(1.25)])


def locate_on_grid(folder, width_m):
    random, corner = np.random.default_rng(1), np.array([512_000, 7_011_000, -900])
    sensors, source = corner + random.uniform(0, width_m, (8, 3)), corner + np.array([0.4, 0.6, 0.3]) * width_m
    (folder / "s").write_text("station,x,y,z\n" + "".join(f"G{n},{x},{y},{z}\n" for n, (x, y, z) in enumerate(sensors)))
    (folder / "m").write_text("top_km,vp,vs\n-5,5.8,3.4\n")
    times = [
        (n, p, np.linalg.norm(s - source) / v) for n, s in enumerate(sensors) for p, v in (("P", 5800), ("S", 3400))
    ]
    (folder / "p").write_text("station,phase,time\n" + "".join(f"G{n},{p},{at(t)}\n" for n, p, t in times))
    files = [folder / "p", "--stations", folder / "s", "--model", folder / "m", "-o", folder / "out.csv"]
    main(["locate", *map(str, files), "--format", "events-csv"])
    return source


def test_a_mines_event_is_given_in_its_grid(tmp_path, capsys):
    source = locate_on_grid(tmp_path, 600)
    assert "so latitudes and longitudes are nominal" in "".join(capsys.readouterr())
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    assert [float(row[f"{axis}_m"]) for axis in "xyz"] == pytest.approx(source, abs=0.2)


def test_an_array_too_small_for_the_locator_is_refused(tmp_path, capsys):
    locate_on_grid(tmp_path, 0.2)
    assert "the locator needs 10 m" in "".join(capsys.readouterr())
