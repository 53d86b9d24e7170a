"""The mechanisms that maps show as beach balls: a file's, or else our own, which are solved when wanted."""

from collections.abc import Iterable

from seisviewer.gui.state.jobs import Jobs
from seisviewer.gui.state.on_demand import OnDemand
from seisviewer.gui.state.session import Session
from seisviewer.model.event import Event
from seisviewer.model.mechanism import Mechanism
from seisviewer.pipeline.setup import Setup
from seisviewer.review.summary import Summary

# The solver's own minimum is no lower. It is not imported for the many events that have fewer.
_WORTH_SOLVING = 8


def may_have_mechanism(summary: Summary) -> bool:
    return summary.mechanism is not None or summary.first_motions >= _WORTH_SOLVING


class MapMechanisms(OnDemand[Mechanism | None]):
    def __init__(self, session: Session, jobs: Jobs, map_name: str) -> None:
        super().__init__(session, jobs, f"mechanisms for {map_name}", _own_mechanism)

    def of(self, summary: Summary) -> Mechanism | None:
        """None too while it is still to be solved."""
        if summary.mechanism:
            return Mechanism(summary.mechanism, quality=summary.mechanism_quality, id=summary.id)
        return self.known.get(summary.id)

    def want(self, summaries: Iterable[Summary]) -> None:
        super().want(summary for summary in summaries if may_have_mechanism(summary) and not summary.mechanism)


def _own_mechanism(event: Event, setup: Setup) -> Mechanism | None:
    from seisviewer.pipeline.mechanism import with_mechanisms

    return next(iter(with_mechanisms(event, setup).mechanisms), None)
