"""Programs that run beside a test."""

import contextlib
import os
import pty
import signal
import subprocess
import time

import numpy


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


class Background:
    """A command that runs until the end of a `with`. Its output goes to files."""

    def __init__(self, folder, *words, name="log", **options):
        self.paths = folder / f"{name}.out", folder / f"{name}.err"
        with open(self.paths[0], "w") as out, open(self.paths[1], "w") as err:
            self.process = subprocess.Popen([str(word) for word in words], cwd=folder, start_new_session=True,
                                            **{"stdout": out, "stderr": err} | options)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    @property
    def out(self):
        return self.paths[0].read_text()

    @property
    def err(self):
        return self.paths[1].read_text()

    def wait(self, status=0):
        assert self.process.wait(60) == status, self.out + self.err

    def end(self, number=signal.SIGTERM, status=0):
        self.process.send_signal(number)
        self.wait(status)


class FifoCamera:
    """A camera of 64x48 at 20 frames a second, which sends only when the test says so."""

    OPTIONS = ("camera --is-live --format y16 --sync external --width 64 --height 48 --framerate 20 "
               "--temperature-scale 0.1").split()

    def __init__(self, folder):
        os.mkfifo(folder / "camera")
        self.fifo = os.open(folder / "camera", os.O_RDWR)
        self.sent = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.close(self.fifo)

    def send(self, celsius=20, frames=1):
        word = round((celsius + 273.15) * 10)
        for _ in range(frames):
            self.sent.append(
                numpy.random.default_rng(len(self.sent)).integers(word, word + 5, (48, 64), "<u2"))
            os.write(self.fifo, self.sent[-1].tobytes())
            time.sleep(0.05)

    def send_until(self, condition, celsius=20):
        def step():
            self.send(celsius)
            return condition()
        deadline = time.monotonic() + 60
        while not step():
            assert time.monotonic() < deadline


@contextlib.contextmanager
def terminal():
    """A terminal for a program's standard error, and a function that gives what it has shown so far."""
    ours, theirs = pty.openpty()
    os.set_blocking(ours, False)
    shown = bytearray()

    def screen():
        with contextlib.suppress(BlockingIOError):
            while True:
                shown.extend(os.read(ours, 65536))
        return shown.decode()
    try:
        yield theirs, screen
    finally:
        os.close(ours)
        os.close(theirs)
