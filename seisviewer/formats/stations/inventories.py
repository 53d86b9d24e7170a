"""Station formats that ObsPy reads for us: dataless SEED, RESP, XML-SEED, SeisComP and ArcLink XML."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from seisviewer.formats.obspy_plugins import guarded_obspy, plugin
from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import parse_xml, root_name
from seisviewer.formats.stations.responses import (
    AnalogueStage,
    displacement_response,
    laplace_in_hertz,
    signed_sensitivity,
)
from seisviewer.formats.stations.sites import Sensor, epoch_of, station_at
from seisviewer.formats.values import BadValue
from seisviewer.model.codes import StationId
from seisviewer.model.errors import FileError, cause_of
from seisviewer.model.station import Response, Station
from seisviewer.model.times import Span


def is_resp(head: str) -> bool:
    return re.search(r"^B050F03 ", head, re.MULTILINE) is not None


def is_xml_seed(head: str) -> bool:
    return root_name(head) == "xseed"


def is_seiscomp_inventory(head: str) -> bool:
    return root_name(head) == "seiscomp" and re.search(r"<(\w+:)?Inventory\b[^>]*(?<!/)>\s*<(?!/)", head) is not None


def is_arclink_inventory(head: str) -> bool:
    return root_name(head) == "inventory" and "gfz-potsdam.de/ns/Inventory" in head


def read_with_obspy(obspy_format: str, path: Path, report: FileReport) -> list[Station]:
    if obspy_format not in ("SEED", "RESP"):
        parse_xml(path)  # Refuses entities and oversized files before ObsPy sees them.
    warnings: list[str] = []
    try:
        # Given a name, the SEED parser would fetch one that looks like a URL.
        with guarded_obspy(warnings), path.open("rb") as file:
            inventory = plugin("inventory", obspy_format, "readFormat")(file)
    except Exception as error:
        raise FileError(path, f"cannot be read as {obspy_format}: {cause_of(error)}") from error
    for text in warnings:
        report.warn(text)
    return stations_from_inventory(inventory, report, with_places=obspy_format != "RESP")


def stations_from_inventory(
    inventory: Any, report: FileReport | None = None, *, with_places: bool = True
) -> list[Station]:
    """From an ObsPy `Inventory`."""
    stations = []
    for network in inventory:
        for site in network:
            code = StationId(network.code.strip(), site.code.strip())
            place = (site.latitude, site.longitude, site.elevation) if with_places else (None, None, None)
            latitude, longitude, elevation = map(_number, place)
            sensors = [_sensor(channel, with_places) for channel in site]
            try:
                stations.append(station_at(code, latitude, longitude, elevation, sensors, _epoch(site)))
            except BadValue as error:
                if report:
                    report.skip(None, error)
    return stations


def _number(value: Any) -> float | None:
    return None if value is None or not math.isfinite(value) else float(value)


def _epoch(node: Any) -> Span | None:
    start, end = (date.ns if date and 1800 <= date.year < 2200 else None for date in (node.start_date, node.end_date))
    return epoch_of(start, end)


def _sensor(channel: Any, with_places: bool) -> Sensor:
    response = _response(channel.response) if channel.response else None
    sensor = Sensor(channel.location_code or "", channel.code, response=response, epoch=_epoch(channel))
    if not with_places:
        return sensor
    azimuth, dip, elevation, depth = map(_number, (channel.azimuth, channel.dip, channel.elevation, channel.depth))
    sensor = replace(sensor, latitude=_number(channel.latitude), longitude=_number(channel.longitude))
    return replace(sensor, azimuth_deg=azimuth, dip_deg=dip, elevation_m=elevation, depth_m=depth)


def _response(response: Any) -> Response | None:
    stages, overall = response.response_stages, response.instrument_sensitivity
    analogue = [
        AnalogueStage([*map(complex, stage.poles)], [*map(complex, stage.zeros)], stage.normalization_factor, in_hertz)
        for stage in stages
        if (in_hertz := laplace_in_hertz(getattr(stage, "pz_transfer_function_type", ""))) is not None
    ]
    if overall and overall.value and overall.input_units:
        sensitivity = signed_sensitivity(float(overall.value), [stage.stage_gain for stage in stages])
        return displacement_response(analogue, sensitivity, _number(overall.frequency), overall.input_units)
    if not stages:
        return None
    gain = math.prod(stage.stage_gain or 1.0 for stage in stages)
    return displacement_response(analogue, gain, _number(stages[0].stage_gain_frequency), stages[0].input_units or "")
