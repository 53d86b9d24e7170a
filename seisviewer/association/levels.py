"""Picks the other levels of a geophone string, once one level has been picked with the rest of the network."""

from collections.abc import Sequence
from dataclasses import replace

from seisviewer.dsp.ground_motion import ground_motion
from seisviewer.model.codes import ChannelId, Components, first_channel
from seisviewer.model.errors import cause_of
from seisviewer.model.evidence import Evidence, MissingPick
from seisviewer.model.pick import Pick
from seisviewer.model.record import Record
from seisviewer.model.sensors import levels_with, listed_place, of_a_kind, ranked_sensors
from seisviewer.model.station import Station, Stations
from seisviewer.model.times import SECOND
from seisviewer.picking.choice import StationChoice, StationPicks, picks_of
from seisviewer.picking.onset import with_evidence
from seisviewer.picking.picker import Picker

# An S wave takes about this long to run the length of a deep string.
_REACH = 2 * SECOND
_NO_PLACE = "weight 0, since the station metadata gives this level no place of its own"


def pick_other_levels(record: Record, picked: Sequence[Pick], stations: Stations, picker: Picker) -> StationPicks:
    """The same phases as the station has among `picked`, near the same times, at each of its other levels.

    A second sensor of the same kind that is not known to be a level is named among the missing picks.
    """
    if len({channel.id.location for channel in record.channels}) < 2:
        return StationPicks((), ())
    if not (own := [pick for pick in picked if pick.station_id == record.station and pick.wave]):
        return StationPicks((), ())
    channel, time = own[0].channel, own[0].time
    station = stations.find(record.station, time)
    sensors = ranked_sensors({each.id: each.main_segment.rate for each in record.channels}, station, time)
    levels = levels_with(channel, sensors, station, time)
    picks: list[Pick] = []
    missing: list[MissingPick] = []
    for sensor in sensors:
        first = first_channel(sensor)
        if not of_a_kind(first, channel) or any(pick.channel.location == first.location for pick in own):
            continue
        reasons = {"pick": f"a site gets one P and one S, and {_name(channel)} was chosen"}
        if sensor in levels:
            try:
                found, reasons = _pick_level(record, sensor, own, station, picker)
                has_place = not (station and station.position) or listed_place(first, station, time)
                picks += found if has_place else map(_unused, found)
            except Exception as error:  # a plug-in can raise anything, and one level must not stop the rest
                reasons = {"pick": cause_of(error)}
        missing += (
            MissingPick(record.station, f"{what} on {_name(first)}", Evidence(why)) for what, why in reasons.items()
        )
    return StationPicks(tuple(picks), tuple(missing))


def _pick_level(
    record: Record, sensor: Components, guides: Sequence[Pick], station: Station | None, picker: Picker
) -> tuple[tuple[Pick, ...], dict[str, str]]:
    def is_near(wave: str, time: int) -> bool:
        return any(pick.wave == wave and abs(pick.time - time) <= _REACH for pick in guides)

    level = Record(record.station, tuple(channel for channel in record.channels if channel.id in sensor))
    offer = picker.offer(ground_motion(level, station)).within(is_near)
    found = picks_of(offer, StationChoice(offer.best, checked=False))
    picks = tuple(pick for pick in found.picks if is_near(pick.wave, pick.time))
    reasons = {each.phase: each.evidence.reason for each in found.missing}
    lacking = sorted({pick.wave for pick in guides} - {pick.wave for pick in picks})
    return picks, {wave: reasons.get(wave, "its onset is far from that of the other levels") for wave in lacking}


def _unused(pick: Pick) -> Pick:
    reason = pick.evidence.reason if pick.evidence else ""
    return with_evidence(replace(pick, unused=True), reason="; ".join(filter(None, (reason, _NO_PLACE))))


def _name(channel: ChannelId) -> str:
    return f"{channel.location}.{channel.channel}".lstrip(".")
