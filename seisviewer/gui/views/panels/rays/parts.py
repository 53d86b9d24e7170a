"""What the Rays and Fault panels share."""

from seisviewer.gui.base.widgets import OneLine, small_font
from seisviewer.gui.state.window_state import WindowState
from seisviewer.model.event import Origin
from seisviewer.model.station import Station


def source_and_station(state: WindowState) -> tuple[Origin, Station] | str:
    """The origin and the sensor whose traces are on show, or what is missing."""
    origin, station = state.session.assessment.origin, state.session.station
    if origin is None or origin.epicentre is None:
        return "Needs a located event: pick P and S at three or more stations with coordinates, or import an origin."
    if station is None:
        return "Needs a station. Open some waveforms or picks."
    if (place := state.session.assessment.places.get(station)) is None:
        return f"Needs the coordinates of {station}. Open a station file."
    return origin, state.predictions.shown_sensor(station, place, origin.time)


def caption_line() -> OneLine:
    line = OneLine()
    line.setFont(small_font())
    line.setContentsMargins(6, 0, 6, 0)
    return line
