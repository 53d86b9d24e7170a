"""Reads FDSN StationXML, taking only what locating and magnitudes need."""

import math
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.safe_xml import Element, parse_xml, root_name
from seisviewer.formats.stations.responses import (
    AnalogueStage,
    displacement_response,
    laplace_in_hertz,
    signed_sensitivity,
)
from seisviewer.formats.stations.sites import Sensor, epoch_of, epoch_time, station_at
from seisviewer.formats.values import BadValue, is_number
from seisviewer.model.codes import StationId
from seisviewer.model.station import Response, Station
from seisviewer.model.times import Span


def is_stationxml(head: str) -> bool:
    return root_name(head) == "FDSNStationXML"


def read_stationxml(path: Path, report: FileReport) -> list[Station]:
    stations = []
    for network in parse_xml(path).iterfind("{*}Network"):
        for element in network.iterfind("{*}Station"):
            code = StationId(network.get("code", "").strip(), element.get("code", "").strip())
            place = (_number(element, name) for name in ("Latitude", "Longitude", "Elevation"))
            latitude, longitude, elevation = place
            try:
                if latitude is None or longitude is None:
                    report.note(f"{code} has no readable coordinates")
                sensors = [_sensor(channel) for channel in element.iterfind("{*}Channel")]
                stations.append(station_at(code, latitude, longitude, elevation, sensors, _epoch(element)))
            except BadValue as error:
                report.skip(element.sourceline, error)
    return stations


def _text(element: Element, path: str) -> str:
    return (element.findtext("{*}" + path.replace("/", "/{*}")) or "").strip()


def _number(element: Element, path: str) -> float | None:
    text = _text(element, path)
    return value if is_number(text) and math.isfinite(value := float(text)) else None


def _epoch(element: Element) -> Span | None:
    return epoch_of(epoch_time(element.get("startDate", "")), epoch_time(element.get("endDate", "")))


def _sensor(channel: Element) -> Sensor:
    response = channel.find("{*}Response")
    return Sensor(
        channel.get("locationCode", ""),
        channel.get("code", ""),
        _number(channel, "Azimuth"),
        _number(channel, "Dip"),
        None if response is None else _response(response),
        _epoch(channel),
        latitude=_number(channel, "Latitude"),
        longitude=_number(channel, "Longitude"),
        elevation_m=_number(channel, "Elevation"),
        depth_m=_number(channel, "Depth"),
    )


def _response(response: Element) -> Response | None:
    stages = response.findall("{*}Stage")
    analogue = []
    for filter_ in response.iterfind("{*}Stage/{*}PolesZeros"):
        in_hertz = laplace_in_hertz(_text(filter_, "PzTransferFunctionType"))
        if in_hertz is not None:
            factor = _number(filter_, "NormalizationFactor") or 1.0
            analogue.append(AnalogueStage(_roots(filter_, "Pole"), _roots(filter_, "Zero"), factor, in_hertz))
    sensitivity = _number(response, "InstrumentSensitivity/Value")
    frequency = _number(response, "InstrumentSensitivity/Frequency")
    unit = _text(response, "InstrumentSensitivity/InputUnits/Name")
    gains = [_number(stage, "StageGain/Value") for stage in stages]
    if sensitivity and unit:
        sensitivity = signed_sensitivity(sensitivity, gains)
    elif stages:
        sensitivity = math.prod(gain or 1.0 for gain in gains)
        frequency, unit = _number(stages[0], "StageGain/Frequency"), _text(stages[0], "*/InputUnits/Name")
    return displacement_response(analogue, sensitivity, frequency, unit)


def _roots(filter_: Element, name: str) -> list[complex]:
    """A part that cannot be read is NaN, which voids the response."""
    parts = ((_number(root, "Real"), _number(root, "Imaginary")) for root in filter_.iterfind("{*}" + name))
    return [complex(math.nan) if real is None or imag is None else complex(real, imag) for real, imag in parts]
