"""Tasks that misbehave on demand. They are a module of their own so that jobs can import them."""

import logging
import os
import signal
import time

from jikkyo.base.errors import InputError


def square(number):
    return number * number


def process_id():
    return os.getpid()


def warn(message):
    logging.getLogger("jikkyo.test").warning(message)


def refuse(path):
    raise InputError("bad row", path, 3)


def killed_at_first(tally, failures):
    """Dies as a task does when memory runs out, on its first `failures` calls."""
    with tally.open("a") as stream:
        stream.write("x")
    if tally.stat().st_size <= failures:
        print("last words", flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    return tally.name


def linger(started):
    started.with_suffix(".new").write_text(str(os.getpid()))
    started.with_suffix(".new").rename(started)
    time.sleep(120)
