"""Writes stations as FDSN StationXML."""

import time
from collections.abc import Iterable
from os import PathLike

from lxml import etree

from seisviewer._version import __version__
from seisviewer.formats.atomic import atomic_path
from seisviewer.formats.safe_xml import Element
from seisviewer.formats.stations.responses import amplitude_at
from seisviewer.formats.stations.sites import ALWAYS
from seisviewer.formats.text import printable
from seisviewer.model.errors import FileError
from seisviewer.model.station import ChannelInfo, Response, Station
from seisviewer.model.times import Span, iso_time

_NAMESPACE = "http://www.fdsn.org/xml/station/1"
_REFERENCE_HZ = 1.0


def write_stations(stations: Iterable[Station], path: str | PathLike[str]) -> None:
    """With orientations and responses. StationXML cannot hold a station without coordinates, so one is refused."""
    root = etree.Element(f"{{{_NAMESPACE}}}FDSNStationXML", nsmap={None: _NAMESPACE}, schemaVersion="1.2")
    _fill(root, Source="SeisViewer", Module=f"SeisViewer {__version__}", Created=iso_time(time.time_ns()))
    networks: dict[str, Element] = {}
    for station in stations:
        if station.position is None:
            raise FileError(path, f"{station.id} has no coordinates, which StationXML requires")
        if station.id.network not in networks:
            networks[station.id.network] = _child(root, "Network", code=station.id.network)
        element = _child(networks[station.id.network], "Station", code=station.id.station, **_dates(station.epoch))
        _fill(element, Latitude=station.latitude, Longitude=station.longitude, Elevation=_ground_m(station))
        _fill(_child(element, "Site"), Name=station.id.station)
        for info in station.channels:
            _add_channel(element, station, info)
    with atomic_path(path) as draft:
        draft.write_bytes(etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True))


def _child(parent: Element, name: str, **attributes: str) -> Element:
    clean = {key: printable(value) for key, value in attributes.items()}
    return etree.SubElement(parent, f"{{{_NAMESPACE}}}{name}", clean)


def _fill(parent: Element, **children: str | float | None) -> None:
    for name, value in children.items():
        if value is not None:
            _child(parent, name).text = printable(value) if isinstance(value, str) else repr(float(value))


def _dates(epoch: Span | None) -> dict[str, str]:
    ends = zip(("startDate", "endDate"), epoch or ALWAYS, strict=True)
    return {name: iso_time(moment) for name, moment in ends if moment not in ALWAYS}


def _ground_m(station: Station) -> float:
    """Taken to be at the highest sensor of the site."""
    places = (info.place for info in station.channels if info.place and info.place[:2] == station.position)
    return max([station.elevation_m, *(place.elevation_m for place in places)])


def _add_channel(parent: Element, station: Station, info: ChannelInfo) -> None:
    channel = _child(parent, "Channel", code=info.channel, locationCode=info.location, **_dates(info.epoch))
    latitude, longitude, elevation_m = info.place or (station.latitude, station.longitude, station.elevation_m)
    depth_m = _ground_m(station) - elevation_m if (latitude, longitude) == station.position else 0
    _fill(channel, Latitude=latitude, Longitude=longitude, Elevation=elevation_m, Depth=depth_m)
    _fill(channel, Azimuth=None if info.azimuth_deg is None else info.azimuth_deg % 360, Dip=info.dip_deg)
    if info.response:
        _add_response(_child(channel, "Response"), info.response)


def _add_response(parent: Element, response: Response) -> None:
    # Seismometers are described by their response to velocity, which has one zero fewer at the origin.
    zeros, unit = (response.zeros[:-1], "m/s") if response.zeros[-1:] == (0,) else (response.zeros, "m")
    shape = amplitude_at(response.poles, zeros, _REFERENCE_HZ)
    gain = {"Value": response.gain * (-shape if response.reversed else shape), "Frequency": _REFERENCE_HZ}
    sensitivity = _child(parent, "InstrumentSensitivity")
    _fill(sensitivity, **gain)
    stage = _child(parent, "Stage", number="1")
    filter_ = _child(stage, "PolesZeros")
    for element in (sensitivity, filter_):
        _fill(_child(element, "InputUnits"), Name=unit)
        _fill(_child(element, "OutputUnits"), Name="count")
    _fill(filter_, PzTransferFunctionType="LAPLACE (RADIANS/SECOND)")
    _fill(filter_, NormalizationFactor=1 / shape, NormalizationFrequency=_REFERENCE_HZ)
    for name, roots in (("Zero", zeros), ("Pole", response.poles)):
        for number, root in enumerate(roots):
            _fill(_child(filter_, name, number=str(number)), Real=root.real, Imaginary=root.imag)
    _fill(_child(stage, "StageGain"), **gain)
