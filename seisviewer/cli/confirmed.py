"""The `--confirmed` option."""

from argparse import ArgumentParser, Namespace

from seisviewer.formats.report import counted
from seisviewer.model.errors import FileError
from seisviewer.model.event import Event
from seisviewer.review.event_choice import CONFIRMED_EVENTS


def add_confirmed(parser: ArgumentParser) -> None:
    parser.add_argument("--confirmed", action="store_true", help="take only the events that an analyst has confirmed")


def chosen_events(arguments: Namespace, events: list[Event]) -> list[Event]:
    """To have events and none confirmed is an error, lest an empty catalogue pass for a quiet day."""
    if not (arguments.confirmed and events):
        return events
    if not (confirmed := CONFIRMED_EVENTS.among(events)):
        names = ", ".join(map(str, arguments.paths))
        raise FileError(names, f"no confirmed event among {counted(len(events), 'event')}")
    return confirmed
