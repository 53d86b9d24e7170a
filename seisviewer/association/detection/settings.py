"""What the user can set about detection."""

from dataclasses import dataclass

from seisviewer.location.wadati import THESIS_BAND_S, THESIS_VP_VS
from seisviewer.model.parameters import parameter
from seisviewer.picking.registry import methods

AUTOMATIC, TRAVEL_TIME, COINCIDENCE = "automatic", "travel time", "coincidence"


@dataclass(frozen=True, slots=True)
class DetectionSettings:
    """From `low_hz` on, the settings apply to coincidence only."""

    method: str = parameter(
        "auto", "Method", "The picker whose candidates are grouped into events.", choices=lambda: list(methods())
    )
    association: str = parameter(
        AUTOMATIC,
        "Association",
        "Travel time needs station coordinates and separates events seconds apart. Coincidence needs none. "
        "Automatic takes travel time when it can.",
        choices=(AUTOMATIC, TRAVEL_TIME, COINCIDENCE),
    )
    min_stations: int = parameter(
        4, "Minimum stations", "Fewest stations that must agree; a smaller network needs all.", low=1, high=1000
    )
    min_score: float = parameter(
        23.0,
        "Minimum score",
        "For travel time: the log of how much likelier the onsets are from one event than by chance. "
        "Lower finds smaller events, and more false ones.",
        low=10,
        high=500,
    )
    chunk_minutes: int = parameter(
        30,
        "Chunk length",
        "How much a worker takes at a stretch. It does not change the result.",
        unit="min",
        low=5,
        high=1440,
    )
    low_hz: float = parameter(3.0, "Low corner", "Of the filter before the trigger; 0 for none.", unit="Hz", high=1000)
    high_hz: float = parameter(
        20.0, "High corner", "Of the filter before the trigger; 0 for none.", unit="Hz", high=5000
    )
    short_s: float = parameter(0.3, "STA", "The short window of Allen's function.", unit="s", low=0.001, high=10)
    long_s: float = parameter(
        4.0, "LTA", "The long window, ending where the short one starts.", unit="s", low=0.01, high=120
    )
    threshold: float = parameter(4.0, "Threshold", "The STA/LTA at which a station triggers.", low=1, high=1000)
    min_triggers: int = parameter(
        4, "Minimum triggers", "Stations that must trigger within the association window.", low=1, high=1000
    )
    window_s: float = parameter(
        6.0, "Association window", "About the time P takes to cross several stations.", unit="s", low=0.05, high=120
    )
    dead_s: float = parameter(3.0, "Dead time", "After a declaration, before the next.", unit="s", high=600)
    before_s: float = parameter(4.0, "Cut before", "Before the first trigger.", unit="s", low=0.1, high=120)
    cut_s: float = parameter(24.0, "Cut length", "The stretch that is picked.", unit="s", low=1, high=600)
    thesis_picker: bool = parameter(
        False, "Pick as in the thesis", "Published Baer–Kradolfer on each cut, in place of the method above."
    )
    vp_vs: float = parameter(1.73, "Vp/Vs", "Sets the slope of the Wadati band.", low=1.2, high=4)
    band_s: float = parameter(0.5, "Wadati band", "Half its width.", unit="s", low=0.005, high=10)


# Kim (2016), table 3. There the count of triggers must exceed 3.
THESIS = DetectionSettings(
    association=COINCIDENCE,
    min_stations=6,
    low_hz=0.0,
    high_hz=0.0,
    short_s=0.01,
    long_s=0.1,
    threshold=15.0,
    min_triggers=4,
    window_s=6.0,
    dead_s=28.0,
    before_s=2.0,
    cut_s=30.0,
    thesis_picker=True,
    vp_vs=THESIS_VP_VS,
    band_s=THESIS_BAND_S,
)
PRESETS = {"default": DetectionSettings(), "thesis": THESIS}
