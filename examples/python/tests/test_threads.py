"""Work in other threads than the main one can be stopped, and does not harm Python's exit."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx
import pytest

import liftcount
from liftcount import Model

CONNECTED = Model("Connected[E]")


class SetDuringTheWork:
    """An event that is clear when the work starts, and set from then on."""

    def __init__(self):
        self.looks = 0

    def is_set(self):
        self.looks += 1
        return self.looks > 1


@pytest.mark.parametrize(
    "hours_of_work",
    [
        lambda **options: CONNECTED.count(30000, **options),
        lambda **options: CONNECTED.samples(10**9, 30, **options),
        lambda **options: liftcount.tutte(networkx.complete_graph(400), **options),
    ],
)
def test_stop_ends_work_in_a_worker_thread(hours_of_work):
    with ThreadPoolExecutor() as pool:
        work = pool.submit(hours_of_work, stop=SetDuringTheWork(), threads=1, time_limit=1e9)
    assert isinstance(work.exception(), liftcount.Cancelled)


def test_only_an_event_that_is_set_stops_work():
    stop = threading.Event()
    assert CONNECTED.count(4, stop=stop) == CONNECTED.count(4, stop=None) == 38
    stop.set()
    with pytest.raises(liftcount.Cancelled):
        CONNECTED.count(4, stop=stop)
    with pytest.raises(TypeError, match="threading.Event"):
        CONNECTED.count(4, stop=True)


# Python frees the Slow object after it has begun to exit, so the daemons ask for the GIL during the exit.
EXIT_DURING_WORK = """
import sys, threading, time, liftcount

class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)

class Event:
    def is_set(self, sleep=time.sleep):
        started.set()
        sleep({pause})
        return False

def work():
    while True:
        liftcount.Model("Connected[E]").count({n}, stop=Event(), threads=2, time_limit=1e9)

started = threading.Event()
sys.modules["slow"] = Slow()
for _ in range(2):
    threading.Thread(target=work, daemon=True).start()
started.wait()
time.sleep(0.1)
"""


@pytest.mark.parametrize(("n", "pause"), [(5000, 0), (5000, 0.15), (3, 0)])
def test_python_may_exit_while_daemons_count(n, pause):
    run = subprocess.run([sys.executable, "-c", EXIT_DURING_WORK.format(n=n, pause=pause)], capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")
