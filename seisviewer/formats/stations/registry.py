"""Every format that holds stations or a velocity model, told apart by content."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from seisviewer.formats import layer_files, velocity_models
from seisviewer.formats.report import FileReport
from seisviewer.formats.stations import (
    grid_table,
    gtsrce,
    hypo71_printout,
    hypodd,
    hypoinverse,
    inventories,
    sac_poles_zeros,
    seisan,
    station_table,
    stationxml,
    win_table,
)
from seisviewer.formats.text import decode, read_bytes, read_head
from seisviewer.formats.waveforms.miniseed import has_seed_volume_header
from seisviewer.formats.waveforms.win import is_win_table
from seisviewer.model.event import Event
from seisviewer.model.station import Station
from seisviewer.model.velocity import VelocityModel
from seisviewer.source.magnitude_scale import MagnitudeScale


@dataclass(frozen=True, slots=True)
class MetadataFormat:
    """`recognises` takes the start of the file as text. An `inventory` describes sensors, so it outranks a list.

    One that `shares_files` is read even from a file that another format has been read from.
    """

    title: str
    recognises: Callable[[str], bool]
    read_stations: Callable[[Path, FileReport], list[Station]] | None = None
    read_model: Callable[[Path, FileReport], VelocityModel | None] | None = None
    read_events: Callable[[Path, FileReport], list[Event]] | None = None
    inventory: bool = False
    read_scale: Callable[[Path], MagnitudeScale | None] | None = None
    shares_files: bool = False


def _through_obspy(title: str, recognises: Callable[[str], bool], obspy_format: str) -> MetadataFormat:
    return MetadataFormat(title, recognises, partial(inventories.read_with_obspy, obspy_format), inventory=True)


# The surest claims first.
METADATA_FORMATS = (
    MetadataFormat("StationXML", stationxml.is_stationxml, stationxml.read_stationxml, inventory=True),
    _through_obspy("SEED", lambda head: has_seed_volume_header(head[:16].encode("ascii", "replace")), "SEED"),
    _through_obspy("RESP", inventories.is_resp, "RESP"),
    _through_obspy("XML-SEED", inventories.is_xml_seed, "XSEED"),
    _through_obspy("SeisComP XML", inventories.is_seiscomp_inventory, "SCML"),
    _through_obspy("ArcLink XML", inventories.is_arclink_inventory, "INVENTORYXML"),
    MetadataFormat(
        "HYPO71 printout",
        hypo71_printout.is_hypo71_printout,
        hypo71_printout.read_printout_stations,
        hypo71_printout.read_printout_model,
        hypo71_printout.read_printout_events,
    ),
    MetadataFormat("SAC poles and zeros", sac_poles_zeros.is_sacpz, sac_poles_zeros.read_sacpz),
    MetadataFormat("WIN channel table", is_win_table, win_table.read_win_table),
    MetadataFormat("NonLinLoc GTSRCE", gtsrce.has_gtsrce, gtsrce.read_gtsrce),
    MetadataFormat(
        "NonLinLoc model",
        layer_files.has_layer_statements,
        read_model=layer_files.read_layer_statements,
        shares_files=True,
    ),
    MetadataFormat(
        "SEISAN station file",
        seisan.is_station0,
        seisan.read_station0,
        seisan.read_station0_model,
        read_scale=seisan.read_station0_scale,
    ),
    MetadataFormat("Hypoinverse station file", hypoinverse.is_station_file, hypoinverse.read_stations),
    MetadataFormat("station table", station_table.is_station_table, station_table.read_station_table),
    MetadataFormat("station table on a local grid", grid_table.is_grid_table, grid_table.read_grid_table),
    MetadataFormat("VELEST model", layer_files.is_velest_model, read_model=layer_files.read_velest_model),
    MetadataFormat("model table", velocity_models.is_model_table, read_model=velocity_models.read_model_table),
    MetadataFormat("hypoDD station list", hypodd.is_station_list, hypodd.read_station_list),
    MetadataFormat("Hypoinverse crust model", hypoinverse.is_crust_file, read_model=hypoinverse.read_crust),
    MetadataFormat("TauP model", velocity_models.is_nd, read_model=velocity_models.read_nd),
)


def metadata_claims(path: Path, head: str | None = None) -> list[MetadataFormat]:
    """The formats that the file may be in, to be tried in turn."""
    # A full SEED volume turns binary after its headers.
    head = (read_head(path) if head is None else head) or decode(read_bytes(path, 16))
    return [candidate for candidate in METADATA_FORMATS if candidate.recognises(head)]
