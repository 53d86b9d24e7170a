"""The options that choose among events: `--confirmed` and `--event`."""

from argparse import ArgumentParser, Namespace

from seisviewer.formats.report import counted
from seisviewer.model.errors import FileError, SeisViewerError
from seisviewer.model.event import Event
from seisviewer.review.event_choice import CONFIRMED_EVENTS


def add_confirmed(parser: ArgumentParser) -> None:
    parser.add_argument("--confirmed", action="store_true", help="take only the events that an analyst has confirmed")


def add_event_names(parser: ArgumentParser) -> None:
    parser.add_argument("--event", action="append", metavar="NAME", help="take only this event; may be given again")


def named_events(arguments: Namespace, events: list[Event]) -> list[Event]:
    names, known = arguments.event or (), {name for event in events for name in (event.name, event.id)}
    if unknown := [name for name in names if name not in known]:
        raise SeisViewerError(f"no event is named {unknown[0]!r}")
    return [event for event in events if not names or event.name in names or event.id in names]


def chosen_events(arguments: Namespace, events: list[Event]) -> list[Event]:
    """To have events and none confirmed is an error, lest an empty catalogue pass for a quiet day."""
    if not (arguments.confirmed and events):
        return events
    if not (confirmed := CONFIRMED_EVENTS.among(events)):
        names = ", ".join(map(str, arguments.paths))
        raise FileError(names, f"no confirmed event among {counted(len(events), 'event')}")
    return confirmed
