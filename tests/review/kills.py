"""Kills a process at random moments while it edits a review: `python -m tests.review.kills [COUNT]`."""

import multiprocessing
import random
import sys
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from seisviewer.review.review import Review
from tests.review.samples import START, plain_event


def _edit_for_ever(path, acknowledged):
    review = Review.open(path)
    (event,) = review.events()
    while not review.problem:
        number = int(event.comment) + 1
        event = replace(event, comment=str(number), picks=tuple(replace(p, time=START + number) for p in event.picks))
        review.change("Move", [event])
        if not review.problem:
            acknowledged.value = number


def survive_kills(folder, count, context):
    """The number of edits acknowledged in all. Raises if one is lost, or half stored."""
    path, chance = Path(folder, "r.seisviewer"), random.Random(1)
    with closing(Review()) as review:
        review.change("Import", [replace(plain_event(), comment="0")])
        review.save_as(path)
    acknowledged = context.RawValue("q", 0)
    for _ in range(count):
        before, editor = acknowledged.value, context.Process(target=_edit_for_ever, args=(path, acknowledged))
        editor.start()
        while acknowledged.value == before:
            assert editor.is_alive()
            time.sleep(0.001)
        time.sleep(chance.uniform(0, 0.02))
        editor.kill()
        editor.join()
        with closing(Review.open(path, own=False)) as review:
            (event,) = review.events()
        assert int(event.comment) >= acknowledged.value
        assert [pick.time for pick in event.picks] == [START + int(event.comment)] * 6
    return acknowledged.value


if __name__ == "__main__":
    kills = int(sys.argv[1]) if sys.argv[1:] else 100
    with tempfile.TemporaryDirectory() as scratch:
        print(f"{kills} kills, {survive_kills(scratch, kills, multiprocessing.get_context('fork'))} edits, none lost")
