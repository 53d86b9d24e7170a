"""Fuzzes one pick reader with atheris: `python -m tests.fuzz.fuzz_picks FORMAT CORPUS -max_total_time=120`.

A reader may raise only `FileError`. Whatever it does read must export, or be refused with a `FileError`.
"""

import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["seisviewer"]):
    from seisviewer.formats.picks import registry
    from seisviewer.formats.report import FileReport
    from seisviewer.model.errors import FileError

from tests.formats.picks import samples

SEEDS = {
    "quakeml": samples.FOREIGN_QUAKEML,
    "seiscomp": samples.SEISCOMP,
    "nonlinloc-hyp": samples.HYPOCENTRE,
    "nordic": samples.NORDIC2,
    "csv": 'Title\nSta;Phase;Date;Time;Error (s)\n"AB";p;24/07/2019;5:02:58,47 PM;0,05\n',
    "events-csv": "id\tyr\tmo\tday\thour\tmin\tsec\tlat\tlon\tdepth (m)\n1\t2019\t7\t4\t1\t2\t3.5\t35\t242\t15\n",
}
EXPORTS = [name for name, entry in registry.FORMATS.items() if not entry.writes_folder]


def main():
    name, corpus = sys.argv[1], Path(sys.argv[2])
    reader = next(entry.read for entry in registry.READABLE if entry.name == name)
    corpus.mkdir(parents=True, exist_ok=True)
    if name in SEEDS:
        (corpus / "sample").write_text(SEEDS[name])
    if name in registry.FORMATS:
        registry.write_events([samples.full_event()], corpus / "export", name)

    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in"), Path(folder, "out")

        def one_input(data):
            source.write_bytes(data)
            registry.recognise(source)
            with suppress(FileError):
                if events := reader(source, FileReport(source)):
                    registry.write_events(events, target, EXPORTS[len(data) % len(EXPORTS)])

        atheris.Setup([sys.argv[0], *sys.argv[2:]], one_input)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
