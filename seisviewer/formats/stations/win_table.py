"""Places and responses from WIN channel tables, as Hi-net supplies them."""

import cmath
import math
from pathlib import Path

from seisviewer.formats.report import FileReport
from seisviewer.formats.stations.responses import AnalogueStage, displacement_response
from seisviewer.formats.stations.sites import Sensor, station_at
from seisviewer.formats.text import read_text
from seisviewer.formats.values import BadValue, is_number, parse_number
from seisviewer.formats.waveforms.win import table_channel, table_lines
from seisviewer.model.station import Response, Station

_SENSITIVITY, _UNIT, _PERIOD, _DAMPING, _GAIN_DB, _VOLTS_A_COUNT = range(7, 13)
_PLACE = slice(13, 16)


def read_win_table(path: Path, report: FileReport) -> list[Station]:
    stations = []
    for number, line in table_lines(read_text(path, report)):
        row = line.split()
        try:
            if not (channel := table_channel(line)):
                raise BadValue("is not a line of a WIN channel table")
            # A station's place may stand on just one of its lines.
            place = [parse_number(text, "coordinate") for text in row[_PLACE] if len(row[_PLACE]) > 1]
            latitude, longitude, elevation = (*place, None, None, None)[:3] if any(place) else (None, None, None)
            sensor = Sensor("", channel.channel, response=_response(row))
            stations.append(station_at(channel.station_id, latitude, longitude, elevation, [sensor]))
        except BadValue as error:
            report.skip(number, error)
    return stations


def _response(row: list[str]) -> Response | None:
    """A velocity sensor is a damped pendulum. Any other is taken to be flat."""
    texts = [row[at] for at in (_SENSITIVITY, _PERIOD, _DAMPING, _GAIN_DB, _VOLTS_A_COUNT) if at < len(row)]
    if len(texts) < 5 or not all(map(is_number, texts)):
        return None
    volts, period_s, damping, gain_db, volts_a_count = (parse_number(text, "sensor constant") for text in texts)
    if not volts_a_count or abs(gain_db) > 200:
        return None
    stages = []
    if row[_UNIT].lower().endswith("m/s") and period_s > 0:
        corner, spread = 2 * math.pi / period_s, cmath.sqrt(damping * damping - 1)
        stages.append(AnalogueStage([corner * (sign * spread - damping) for sign in (1, -1)], [0j, 0j], 1.0, False))
    return displacement_response(stages, volts * 10 ** (gain_db / 20) / volts_a_count, None, row[_UNIT])
