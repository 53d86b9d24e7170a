"""Fuzzes one waveform, station or model parser: `python -m tests.fuzz.fuzz_opening NAME CORPUS -max_total_time=120`.

It needs atheris. The parsers are called below `load`, which would turn any exception into a report line:
they may raise only `FileError`.
"""

import gzip
import io
import sys
import tarfile
import tempfile
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["seisviewer"]):
    from seisviewer.formats.containers import Scratch
    from seisviewer.formats.report import FileReport
    from seisviewer.formats.stations import registry
    from seisviewer.formats.stations.merging import merge_stations
    from seisviewer.formats.stations.sac_headers import stations_from_sac
    from seisviewer.formats.waveforms.archive import Archive
    from seisviewer.formats.waveforms.miniseed import index_miniseed
    from seisviewer.formats.waveforms.miniseed3 import index_miniseed3
    from seisviewer.formats.waveforms.sac import read_sac_header
    from seisviewer.formats.waveforms.sac_events import events_from_sac
    from seisviewer.model.errors import FileError

from tests.formats.opening import samples


def read_all(blocks):
    archive = Archive(block for block in blocks if block.plausible)
    for extent in archive.extents:
        try:
            archive.read(extent.channel, extent.span)
        except FileError as error:
            if isinstance(error.__cause__, LookupError | TypeError | AttributeError | ArithmeticError):
                raise AssertionError from error


def miniseed(path):
    if index := index_miniseed(path):
        read_all(index.blocks)


def miniseed3(path):
    read_all(index_miniseed3(path).blocks)


def sac(path):
    file = read_sac_header(path)
    if file.block.plausible:
        read_all([file.block])
        events_from_sac([file, file], [])
        merge_stations(stations_from_sac([file]))


def container(path):
    scratch = Scratch()
    for member in scratch.unpack(path, FileReport(path)):
        assert member.path.resolve().parents[1].name.startswith("seisviewer-")


def metadata(title, path):
    registry.metadata_claims(path)
    entry = next(entry for entry in registry.METADATA_FORMATS if entry.title == title)
    for read in filter(None, (entry.read_stations, entry.read_model, entry.read_events)):
        with suppress(FileError):
            found = read(path, FileReport(path))
            if read is entry.read_stations:
                merge_stations(found, found)


def seeds(name, folder):
    if name == "miniseed":
        traces = [samples.trace(samples=200), samples.trace("XX.B.00.BHN", 0.000012, 150, 19.99999)]
        forms = ({}, {"byteorder": "<", "encoding": "STEIM1"}, {"encoding": "INT32"})
        return [samples.packed(*traces, reclen=256, **form) for form in forms]
    if name == "miniseed3":
        return [b"".join(samples.records3(samples.noise(200).astype(kind))) for kind in ("int32", "float32")]
    if name == "sac":
        header = {"a": 1.0, "ka": "IPU0", "o": -2.0, "evla": 1.0, "evlo": 2.0, "stla": 3.0, "stlo": 4.0, "cmpinc": 0.0}
        return [samples.save_sac(folder / "seed", samples=50, **header).read_bytes()]
    if name == "container":
        zipped, tarred = io.BytesIO(), io.BytesIO()
        with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("../a/b.csv", samples.MODEL_TABLE)
        with tarfile.open(fileobj=tarred, mode="w") as archive:
            archive.addfile(tarfile.TarInfo("/a/../b"))
        return [zipped.getvalue(), tarred.getvalue()[:1536], gzip.compress(tarred.getvalue()), gzip.compress(b"a")]
    return [text.encode() for text in TEXTS[name][1:]]


TEXTS = {
    "stationxml": ("StationXML", samples.stationxml(dates='startDate="2001-01-01T00:00:00Z"')),
    "stations": ("station table", samples.STATION_TABLE, samples.FDSN_TEXT),
    "station0": ("SEISAN station file", samples.STATION0),
    "gtsrce": ("NonLinLoc GTSRCE", samples.GTSRCE),
    "hypo71": ("HYPO71 printout", samples.HYPO71_PRINTOUT),
    "hypodd": ("hypoDD station list", samples.HYPODD),
    "sacpz": ("SAC poles and zeros", samples.SACPZ),
    "model": ("model table", samples.MODEL_TABLE, "thickness;Vp (m/s);vp/vs\n2,5;5000;1,7\n;8000;1,8\n"),
    "nd": ("TauP model", samples.ND),
    "layers": ("NonLinLoc model", samples.LAYER_STATEMENTS),
    "velest": ("VELEST model", samples.VELEST_MODEL),
    "grid": ("station table on a local grid", samples.GRID_TABLE),
}
PARSERS = {"miniseed": miniseed, "miniseed3": miniseed3, "sac": sac, "container": container}
PARSERS |= {name: partial(metadata, title) for name, (title, *_) in TEXTS.items()}


def main():
    name, corpus = sys.argv[1], Path(sys.argv[2])
    corpus.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for number, seed in enumerate(seeds(name, Path(folder))):
            (corpus / f"seed{number}").write_bytes(seed)
        source = Path(folder, "in")

        def one_input(data):
            source.write_bytes(data)
            with suppress(FileError):
                PARSERS[name](source)

        atheris.Setup([sys.argv[0], *sys.argv[2:]], one_input)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
