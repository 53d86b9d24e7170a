"""NonLinLoc's station labels. It finds a pick's travel times by the label, so each goes out as it came."""

import re
from collections import Counter
from collections.abc import Iterable

from seisviewer.model.codes import ChannelId, abbreviates, tidy_channel

_LABEL = re.compile(r"([A-Za-z0-9]{1,2})_([^_]{1,8})(?:_([^_]{0,2}|__)(?:_([^_]{1,3}))?)?")
_BLANK_LOCATION = "--"


def channel_of_label(label: str, component: str = "") -> ChannelId:
    """A label is a station code, or network, station and perhaps location and channel joined by underscores."""
    match = _LABEL.fullmatch(label)
    network, station, location, channel = match.groups("") if match else ("", label, "", "")
    return tidy_channel(
        network, station, location, channel if not component or abbreviates(component, channel) else component
    )


class Labels:
    """Labels any channel as the given labels would."""

    def __init__(self, labels: Iterable[str]) -> None:
        self._known: dict[str, dict[str, ChannelId]] = {}
        code_counts: Counter[int] = Counter()
        for label in dict.fromkeys(labels):
            codes, match = channel_of_label(label), _LABEL.fullmatch(label)
            self._known.setdefault(codes.station.upper(), {})[label] = codes
            code_counts[match.lastindex or 1 if match else 1] += 1
        self._usual_code_count = max(code_counts, key=code_counts.__getitem__, default=1)

    def __bool__(self) -> bool:
        return bool(self._known)

    def known(self, channel: ChannelId) -> str:
        """Empty if no label is of this station."""
        labels = self._known.get(channel.station.upper(), {})
        fitting = (
            (codes.location != channel.location, codes.channel != channel.channel, label)
            for label, codes in labels.items()
            if len({codes.network.upper(), channel.network.upper()} - {""}) < 2
        )
        return min(fitting, default=(False, False, ""))[-1]

    def of(self, channel: ChannelId) -> str:
        """A station that has none is labelled with as many codes as most others are."""
        codes = channel._replace(location=channel.location or _BLANK_LOCATION)[: self._usual_code_count]
        alike = "_".join(filter(None, codes))
        readable = alike.isascii() and " " not in alike and channel_of_label(alike).station_id == channel.station_id
        return self.known(channel) or (alike if readable else channel.station)
