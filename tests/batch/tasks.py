"""Work that a spawned process can import."""

import os
import time


def describe(task):
    time.sleep(0.05 * (task % 2 == 0))
    return task, os.getpid(), os.environ["OPENBLAS_NUM_THREADS"]


def never_end(marker):
    marker.touch()
    time.sleep(3600)


def die(task):
    os._exit(9)


def noisy_inverse(task):
    print("a plug-in's chatter", flush=True)
    return 1 / task
