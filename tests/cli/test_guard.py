"""examples/guard, with Debian's mosquitto on loopback."""

import contextlib
import json
import os
import re
import resource
import shlex
import shutil
import signal
import socket
from pathlib import Path

import pytest
from processes import Background, FifoCamera, wait_until

GUARD = Path(__file__).resolve().parents[2] / "examples/guard"
UNIT = (GUARD / "thermal-guard.service").read_text()


class Site:
    def __init__(self, folder, stack):
        self.folder = folder
        self.stack = stack
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.address = f"-h 127.0.0.1 -p {self.port}"

    def start(self, name, *words, **options):
        return self.stack.enter_context(Background(self.folder, *words, name=name, **options))

    def start_broker(self):
        settings = f"listener {self.port} 127.0.0.1\nallow_anonymous true\nlog_type all\n"
        (self.folder / "conf").write_text(settings)
        broker = self.start("broker", shutil.which("mosquitto", path="/usr/sbin"), "-c", "conf")
        wait_until(lambda: "running" in broker.err)
        self.listener = self.start("listener", "mosquitto_sub", *self.address.split(), "-v", "-t",
                                   "thermal/#")
        wait_until(lambda: "SUBACK" in broker.err)
        return broker

    def start_guard(self, camera, **options):
        """With the unit's own settings, as far as this machine allows."""
        settings = dict(
            shlex.split(line)[0].split("=", 1) for line in re.findall("^Environment=(.*)", UNIT, re.M))
        settings |= {
            "CAMERA": camera,
            "BROKER": self.address,
            "FOLDER": "recordings",
            "SPLIT": "2",
            "KEEP": "3",
            "XDG_CACHE_HOME": str(self.folder)
        }
        return self.start("guard", GUARD / "thermal-guard", env=os.environ | settings, **options)

    def received(self, kind):
        return [
            json.loads(text) for text in re.findall(rf"^thermal/room/{kind} (.*)\n", self.listener.out, re.M)
        ]


@pytest.fixture
def site(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Site(tmp_path, stack)


def test_a_stuck_log_does_not_hold_up_an_alarm(site):
    site.start_broker()
    unread, log = os.pipe2(os.O_NONBLOCK)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(log, bytes(4096))
    os.set_blocking(log, True)
    with FifoCamera(site.folder) as camera:
        site.start_guard(" ".join(camera.OPTIONS), stdout=log, stderr=log)
        camera.send_until(lambda: site.received("alarm"), 150)
        camera.send_until(lambda: len(site.received("alarm")) == 2)
    assert [alarm["active"] for alarm in site.received("alarm")] == [True, False]
    os.close(unread)
    os.close(log)


def test_a_fire_and_its_end_reach_the_broker(site, run, tmp_path):
    site.start_broker()
    guard = site.start_guard("sim --sim-scene fire")
    wait_until(lambda: len(site.received("alarm")) == 2)
    # systemd signals every process of the unit.
    os.killpg(guard.process.pid, signal.SIGTERM)
    guard.wait()
    start, end = site.received("alarm")
    assert [(line["active"], line["cause"], line["camera"]) for line in (start, end)] == [
        (True, "reading", "room"), (False, "reading", "room")]
    # The bearing follows 115 - 85 cos(2 pi t / 20 s). It has 80 C at 3.65 s, and 75 C at 16.56 s.
    assert [start["seconds"], end["seconds"]] == pytest.approx([4.65, 16.56], abs=0.3)
    assert len(site.received("reading")) == 2
    files = sorted((tmp_path / "recordings").iterdir())
    assert len(files) == 3 and files[-1].name >= "room-part00008.mkv"
    assert run("thermal-tool", "export", files[-1], "last.seq").stderr == ""


def test_alarms_outlast_a_full_disk_and_wait_for_the_broker(site, tmp_path):
    with FifoCamera(tmp_path) as camera:
        guard = site.start_guard(
            " ".join(camera.OPTIONS), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE,
                                                                            (20_000, 20_000)))
        camera.send_until(lambda: "largest size" in guard.err)
        camera.send(celsius=100, frames=30)
        # The guard stands still until somebody listens, since MQTT keeps nothing for those who come later.
        os.killpg(guard.process.pid, signal.SIGSTOP)
        site.start_broker()
        os.killpg(guard.process.pid, signal.SIGCONT)
        camera.send_until(lambda: site.received("alarm"), celsius=100)
    assert "largest size" in site.received("summary")[0]["error"] and site.received("alarm")[0]["active"]


@pytest.mark.parametrize("send, number", [(os.kill, signal.SIGTERM), (os.killpg, signal.SIGINT)])
def test_it_stops_while_an_alarm_waits_for_the_broker(site, run, send, number):
    guard = site.start_guard("sim")
    wait_until(lambda: "The alarm has not reached the broker" in guard.err)
    send(guard.process.pid, number)
    guard.wait()
    assert '"cause": "end"' in guard.out and '"type": "summary"' in guard.out


def test_it_records_again_once_the_disk_is_back(site, tmp_path, monkeypatch):
    monkeypatch.setenv("RETRY", "3")
    site.start_broker()
    (tmp_path / "recordings").touch()
    site.start_guard("sim")
    wait_until(lambda: site.received("alarm"))
    (tmp_path / "recordings").unlink()
    wait_until(lambda: (tmp_path / "recordings/room-part00000.mkv").exists())


@pytest.mark.parametrize("disk_works", [True, False])
def test_an_alarm_holds_while_the_camera_goes_and_returns(site, tmp_path, disk_works):
    site.start_broker()
    if not disk_works:
        (tmp_path / "recordings").touch()
    with FifoCamera(tmp_path) as camera:
        site.start_guard(" ".join(camera.OPTIONS))
        camera.send_until(lambda: site.received("alarm"), celsius=100)
        wait_until(lambda: site.received("status"))
        camera.send_until(lambda: len(site.received("status")) == 2, celsius=100)
        assert len(site.received("alarm")) == 1
        camera.send_until(lambda: len(site.received("alarm")) == 2)
        assert [line["live"] for line in site.received("status")] == [False, True]
        assert [(line["active"], line["cause"]) for line in site.received("alarm")] == [
            (True, "reading"), (False, "reading")]
        assert ["Cannot write" in line["error"] for line in site.received("error")] == (
            [] if disk_works else [True])


def test_an_argument_gives_help_and_starts_nothing(run, tmp_path):
    assert "KEEP" in run(GUARD / "thermal-guard", "--help", status=2).stdout
    assert list(tmp_path.iterdir()) == []


def test_a_mistake_ends_it_with_a_failure(site):
    site.start_broker()
    site.start_guard("sim --model none").wait(1)
    wait_until(lambda: site.received("error"))


def test_systemd_takes_the_unit(run, tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("no systemd")
    unit = UNIT.replace("ExecStart=/usr/local/bin", f"ExecStart={GUARD}")
    (tmp_path / "thermal-guard.service").write_text(unit)
    assert run("systemd-analyze", "verify", "./thermal-guard.service").stderr == ""
