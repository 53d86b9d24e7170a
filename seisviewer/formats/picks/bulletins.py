"""The bulletins and catalogues that ObsPy reads for us, such as ISF and IMS1.0, GSE2, NDK and mchedr."""

import re
from functools import partial
from pathlib import Path

from seisviewer.formats.obspy_plugins import guarded_obspy, is_format, plugin
from seisviewer.formats.picks.format import PickFormat
from seisviewer.formats.picks.obspy_catalog import events_of_catalog
from seisviewer.formats.report import FileReport
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.event import Event

_TITLES = {
    "IMS10BULLETIN": "ISF or IMS1.0 bulletin",
    "GSE2": "GSE2 bulletin",
    "MCHEDR": "NEIC mchedr bulletin",
    "EVT": "Seismic Handler events",
    "NDK": "Global CMT NDK",
    "CMTSOLUTION": "CMTSOLUTION",
    "FNETMT": "F-net moment tensors",
    "SCARDEC": "SCARDEC source",
    "ZMAP": "ZMAP catalogue",
}
_ISF = re.compile(r"^DATA_TYPE +BULLETIN +IMS1\.0", re.IGNORECASE | re.MULTILINE)


def _read(name: str, path: Path, report: FileReport) -> list[Event]:
    told: list[str] = []
    try:
        with guarded_obspy(told):
            catalog = plugin("event", name, "readFormat")(str(path))
    except Exception as error:
        raise FileError(path, f"cannot be read as {_TITLES[name]}: {cause_of(error)}") from error
    for text in told:
        report.warn(text)
    with guarded_obspy():
        return events_of_catalog(catalog, report)


def _format(name: str) -> PickFormat:
    return PickFormat(name.lower(), _TITLES[name], read=partial(_read, name))


# Its fixed columns could pass for a phase file's, so it is known by its first line and tried early.
ISF = PickFormat(
    "isf", _TITLES["IMS10BULLETIN"], (), lambda head: bool(_ISF.search(head)), _format("IMS10BULLETIN").read
)


def recognise_bulletin(path: Path) -> PickFormat | None:
    """It loads ObsPy's plug-ins, so it is for files that nothing else has claimed."""
    return next((_format(name) for name in _TITLES if is_format("event", name, path)), None)
