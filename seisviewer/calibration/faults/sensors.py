"""Weighs a sensor's P directions and first motions together, and says what is wrong with it, if anything."""

from collections.abc import Sequence
from typing import NamedTuple

from seisviewer.calibration.faults.fault import Fault
from seisviewer.calibration.faults.orientation import TOLERANCE_DEG, Orientation, orientation_of
from seisviewer.calibration.faults.p_waves import PWave
from seisviewer.calibration.faults.polarity import NEARBY, SURROUNDED, Vote, vote_on
from seisviewer.model.codes import ChannelId
from seisviewer.model.corrections import ChannelFix

# Sound stations are off by up to about this much from all around, and by the second from one direction.
_MIN_ROTATION_DEG, _MIN_ONE_SIDED_DEG = 25.0, 70.0


class SensorVerdict(NamedTuple):
    """With whether the data were enough to judge each."""

    fault: Fault | None
    polarity_checked: bool
    orientation_checked: bool


def judge_sensor(own: Sequence[tuple[PWave, Sequence[PWave]]]) -> SensorVerdict:
    """From one sensor's P waves, each with all those of its event."""
    wave, orientation = own[-1][0], orientation_of([wave for wave, _ in own])
    rotation_deg = orientation.rotation_deg if orientation else None
    is_backwards = rotation_deg is not None and abs(rotation_deg) > 180 - TOLERANCE_DEG
    vote = vote_on(own, SURROUNDED) or (vote_on(own, NEARBY) if is_backwards else None)
    if vote and vote.is_opposed:
        fault: Fault | None = _reversed(wave, vote, orientation)
    elif orientation and orientation.mirrored:
        fault = _mirrored(wave, orientation)
    elif orientation and is_backwards and not vote:
        text = (
            f"P seems to come from the opposite side in {orientation.events} events. The vertical is reversed, or else "
            "both horizontals are; too few first motions have neighbours on the focal sphere to tell which."
        )
        fault = Fault(wave.station, text)
    else:
        fault = _rotated(wave, orientation) if orientation else None
    # Motion along the true back azimuth shows that the vertical is not reversed by itself.
    is_forwards = rotation_deg is not None and abs(rotation_deg) < _MIN_ONE_SIDED_DEG
    return SensorVerdict(fault, bool(vote) or is_forwards, bool(orientation and orientation.from_all_around))


def _reversed(wave: PWave, vote: Vote, orientation: Orientation | None) -> Fault:
    """If P still points at its source, the horizontals are reversed along with the vertical."""
    rotation_deg = orientation.rotation_deg if orientation else None
    whole = rotation_deg is not None and abs(rotation_deg) < TOLERANCE_DEG
    channels = [channel for channel in wave.sensor[: 3 if whole else 1] if channel]
    text = (
        f"First motions oppose those of its neighbours on the focal sphere in {vote.majority} of {vote.events} events, "
        f"so {_named(channels)} reversed."
    )
    return Fault(wave.station, text, channel_fixes=tuple(ChannelFix(*id_[2:], is_reversed=True) for id_ in channels))


def _mirrored(wave: PWave, orientation: Orientation) -> Fault:
    channels = [channel for row, channel in enumerate(wave.sensor) if channel and row in orientation.mirrored]
    if len(channels) == 1:
        cause, fixes = "reversed", [ChannelFix(*channels[0][2:], is_reversed=True)]
    else:
        apart_deg = round(wave.axes_deg[1] - wave.axes_deg[0], 1)
        turns = zip(channels, (apart_deg, -apart_deg), strict=True)
        cause, fixes = "swapped", [ChannelFix(*id_[2:], rotation_deg=turn_deg) for id_, turn_deg in turns]
    text = f"P directions are mirrored in {orientation.events} events from all around, so {_named(channels)} {cause}."
    return Fault(wave.station, text, channel_fixes=tuple(fixes))


def _rotated(wave: PWave, orientation: Orientation) -> Fault | None:
    rotation_deg = float(round(orientation.rotation_deg or 0))
    if abs(rotation_deg) < (_MIN_ROTATION_DEG if orientation.from_all_around else _MIN_ONE_SIDED_DEG):
        return None
    evidence = f"P arrives {abs(rotation_deg):.0f}° off its back azimuth in {orientation.events} events"
    if not orientation.from_all_around:
        return Fault(
            wave.station,
            f"{evidence}. They come from too few directions to tell a turned sensor from scattering under the station.",
        )
    channels = [channel for channel in wave.sensor[1:] if channel]
    sense = "clockwise" if rotation_deg > 0 else "anticlockwise"
    return Fault(
        wave.station,
        f"{evidence} from all around, so {_named(channels)} turned that far {sense}.",
        channel_fixes=tuple(ChannelFix(*id_[2:], rotation_deg=rotation_deg) for id_ in channels),
    )


def _named(channels: Sequence[ChannelId]) -> str:
    *others, last = (".".join(filter(None, channel[2:])) for channel in channels)
    return f"{', '.join(others)} and {last} seem" if others else f"{last} seems"
