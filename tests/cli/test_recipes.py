"""Runs each command of the README and the docs as it stands there.

Only what this machine lacks is replaced: a display by a file of RGB frames, a camera by a file, and a
port number by a free one.
"""

import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import time
from datetime import datetime
from pathlib import Path

import numpy
import pytest
import readers
from PIL import Image
from processes import Background, wait_until

ROOT = Path(__file__).resolve().parents[2]
WRITTEN = [path for path in [ROOT / "README.md", ROOT / "boards/README.md", *ROOT.glob("docs/*.md")]
           if "<!-- Made from" not in path.read_text()]
PAGES = "".join(path.read_text() for path in WRITTEN)
RECIPES = {name: text if kind == "sh" else f"/usr/bin/python3 - <<'END'\n{text}END\n"
           for name, kind, text in re.findall(r"<!-- test: (\S+) -->\n```(sh|python)\n(.*?)```", PAGES, re.S)}
BEARING = (130, 215)
WINDOW = (38, 35)


class Bench:
    def __init__(self, folder, stack):
        self.folder = folder
        self.stack = stack
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = str(free.getsockname()[1])

    def start(self, name, *replacements):
        script = re.sub(r"\b(5000|5001|8554)\b", self.port, RECIPES[name])
        script = script.replace("examples/", f"{ROOT}/examples/")
        for old, new in replacements:
            assert old in script
            script = script.replace(old, new)
        for number in range(script.count("autovideosink")):
            sink = f"video/x-raw,format=RGB ! filesink buffer-mode=unbuffered location=screen{number}"
            script = script.replace("autovideosink", sink, 1)
        with open(self.folder / f"{name}.log", "w") as log:
            process = subprocess.Popen(["bash", "-ec", script], cwd=self.folder, stdout=log, stderr=log,
                                       start_new_session=True)
        self.stack.callback(self.kill, process)
        return process

    def kill(self, process):
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def run(self, name, *replacements):
        assert self.start(name, *replacements).wait(100) == 0, self.log(name)
        return self.log(name)

    def await_size(self, name, size):
        path = self.folder / name
        wait_until(lambda: path.exists() and path.stat().st_size >= size)

    def screen(self, width=256, height=192, frame=3, number=0):
        size = width * height * 3
        self.await_size(f"screen{number}", (frame + 1) * size)
        pixels = numpy.fromfile(self.folder / f"screen{number}", "u1", size, offset=frame * size)
        return pixels.reshape(height, width, 3).astype(int)

    def capture(self):
        subprocess.run("thermal-tool simulate --format mipi --frames 10 --video camera".split(),
                       cwd=self.folder, check=True)


class Cable:
    """A camera on loopback, which sends only while the test says so."""

    def __init__(self, bench):
        with socket.socket(type=socket.SOCK_DGRAM) as free:
            free.bind(("127.0.0.1", 0))
            self.address = free.getsockname()
        self.socket = bench.stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        self.properties = ('format=y16 width=64 height=48 framerate=20/1 temperature-scale=0.1 '
                           f'source="udpsrc address=127.0.0.1 port={self.address[1]} buffer-size=1000000"')
        self.sent = 0

    def send(self, words):
        self.socket.sendto(words.tobytes(), self.address)
        self.sent += 1

    def send_until(self, celsius, condition):
        def step():
            word = round((celsius + 273.15) * 10)
            self.send(numpy.random.default_rng(self.sent).integers(word, word + 5, (48, 64), "<u2"))
            return condition()
        wait_until(step)


@pytest.fixture
def bench(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Bench(tmp_path, stack)


def assert_shows_the_scene(picture):
    # A marker may cover part of the white-hot bearing.
    assert (picture[BEARING[0] - 8:BEARING[0] + 8, BEARING[1] - 8:BEARING[1] + 8] > 200).all(2).sum() > 20
    assert picture[WINDOW[0] + 8, WINDOW[1] + 30].sum() < 200


def readings(log, field):
    return [float(text) for text in re.findall(rf" {field}=\(double\)([-\d.]+)", log)]


def test_every_command_has_a_test():
    # Any other block is output, and says so.
    assert PAGES.count("```") == 2 * (len(RECIPES) + PAGES.count("```text"))
    here = Path(__file__).read_text()
    # CI itself runs tests/run, and tests/install/run the installation.
    elsewhere = (ROOT / "tests/install/run").read_text()
    assert [name for name in RECIPES if f'"{name}"' not in here and f"test: {name} " not in elsewhere] == []


def test_the_demo_without_a_display_prints_three_playable_files(bench, run):
    log = bench.run("start", ("tests/run", ":"), ("/demo ", "/demo out "))
    video, still, words = re.findall(r": +(/\S+/out/\S+)", log)
    assert Image.open(still).size == (768, 576)
    for path, frame_bytes in ((video, 768 * 576 * 3 // 2), (words, 256 * 192 * 2)):
        run("gst-launch-1.0", "filesrc", f"location={path}", *"! decodebin ! filesink location=raw".split())
        assert (bench.folder / "raw").stat().st_size == 100 * frame_bytes


def test_every_link_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.*)", page.read_text(), re.M)
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}
    for page in {*WRITTEN, *ROOT.glob("docs/*.md")}:
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, name, anchor)


def test_the_starts(bench):
    # tests/kernel gives view and probe a camera.
    assert len(re.findall(r" frame .* 85\.\d+ C", bench.run("start-sim"))) == 3
    build = os.environ["THERMAL_BUILD_DIR"]
    assert bench.run("shell", ("meson", "PATH=/usr/bin:/bin meson"), ("build", build),
                     ("-w .", "-w . sh -c 'thermal-tool probe sim; pwd'")).endswith(f"{bench.folder}\n")
    assert "model: c256" in bench.log("shell")
    assert "7.85 to 85.15 C" in bench.run("probe", ("probe", "probe sim"))
    assert bench.start("start-usb", ("thermal-tool", "DISPLAY= WAYLAND_DISPLAY= thermal-tool")).wait(60) == 1
    assert "There is no display" in bench.log("start-usb")


@pytest.mark.parametrize("name", ["start-board", "pi", "overlays"])
def test_the_installer_takes_its_commands(bench, name):
    # tests/install/run and tests/boards/check-sources let them change something.
    (bench.folder / "boot/overlays").mkdir(parents=True)
    (bench.folder / "boot/config.txt").touch()
    others = {"pi": [("sudo reboot", "")],
              "overlays": [("boards/make-overlay -o f640.dtbo", f"{ROOT}/boards/make-overlay -o f640.dts")]}
    log = bench.run(name, ("boards/install", f"{ROOT}/boards/install --dry-run --boot boot"),
                    *others.get(name, []))
    assert "boot/config.txt" in log


def test_a_spot_and_a_snapshot_without_a_display(bench):
    assert re.search(r"bearing +8[45]\.\d+ ", bench.run("spot"))
    assert readers.celsius(bench.folder / "snapshot.jpg")[0][BEARING] == pytest.approx(85, abs=0.4)


def test_the_guard(bench):
    (bench.folder / "broker.conf").write_text(f"listener {bench.port} 127.0.0.1\nallow_anonymous true\n")
    broker = bench.stack.enter_context(Background(bench.folder, "/usr/sbin/mosquitto", "-c", "broker.conf"))
    wait_until(lambda: "running" in broker.err)
    bench.start("guard", ("-h 127.0.0.1", f"-h 127.0.0.1 -p {bench.port}"))
    wait_until(lambda: re.search(r'thermal/room/alarm .*"active": true', bench.log("guard")))
    assert (bench.folder / "recordings/room-part00000.mkv").stat().st_size > 1_000_000


def test_first_pipeline(bench):
    bench.start("first-pipeline")
    red, _, blue = bench.screen(frame=25)[WINDOW[0], 255 - WINDOW[1]]
    assert blue > red + 40
    assert_shows_the_scene(bench.screen(768, 576, frame=25, number=1)[1::3, -2::-3])


def test_the_three_elements(bench):
    bench.start("three-elements")
    assert_shows_the_scene(bench.screen(frame=25)[:, ::-1])


def test_view(bench):
    bench.start("view")
    assert_shows_the_scene(bench.screen())


def test_the_viewers_command_needs_a_display(bench):
    # test_view.py gives it one.
    assert bench.start("view-tool", ("thermal-tool", "DISPLAY= WAYLAND_DISPLAY= thermal-tool")).wait(60) == 1
    assert "There is no display" in bench.log("view-tool")


def test_an_interactive_pipeline(bench):
    bench.start("view-interactive")
    assert_shows_the_scene(bench.screen(768, 576)[1::3, 1::3])


def test_a_uri_in_playbin(bench):
    bench.start("view-uri", ("=autovideosink", '="videoconvert ! autovideosink "'), ("f384", "c256"))
    assert_shows_the_scene(bench.screen())


def test_measure(bench):
    lines = bench.run("measure").splitlines()
    printed = re.search(r"```text\n(time  .*?)```", PAGES, re.S)[1].splitlines()
    assert [line[19:] for line in lines[:3]] == [line[19:] for line in printed]


def test_plot(bench):
    bench.run("plot", ("--seconds 20", "--seconds 2"), ('"spot.png"', '"spot.png"; set table "points"'))
    points = numpy.loadtxt([line for line in (bench.folder / "points").read_text().splitlines()
                            if line.endswith(" i")], usecols=(0, 1))
    assert len(points) == 10
    assert points[:, 1] == pytest.approx(115 - 85 * numpy.cos(numpy.pi * points[:, 0] / 10), abs=1)


def test_side_by_side(bench):
    bench.start("side-by-side")
    grey, colours = numpy.hsplit(bench.screen(width=512), 2)
    assert numpy.ptp(grey, axis=2).mean() < 8 < numpy.ptp(colours, axis=2).mean()
    assert_shows_the_scene(grey)
    assert_shows_the_scene(colours)


def test_snapshot_keeps_every_word(bench):
    bench.run("snapshot")
    bench.capture()
    sent = numpy.fromfile(bench.folder / "camera", "<u2", 512 * 192).reshape(192, 512)[:, 256:]
    assert (numpy.asarray(Image.open(bench.folder / "snapshot.png")) == sent).all()


def test_a_killed_recording_plays_with_its_calibration(bench, run):
    # The temperatures are late, as on a busy machine.
    recorder = bench.start("record-launch", ("avenc_ffvhuff", "identity sleep-time=100000 ! avenc_ffvhuff"))
    bench.await_size("flight.mkv", 1_200_000)
    bench.kill(recorder)
    log = bench.run("play")
    assert len(readings(log, "max")) > 5
    assert "unit=(string)celsius" in log and "counts" not in log
    assert readings(log, "max") == pytest.approx([85] * len(readings(log, "max")), abs=0.4)

    def decoded(decoder):
        run("gst-launch-1.0", *f"filesrc location=flight.mkv ! matroskademux ! {decoder} ! "
            "filesink location=raw".split())
        return numpy.fromfile(bench.folder / "raw", "u1")
    assert_shows_the_scene(decoded("avdec_h264 ! videoconvert ! video/x-raw,format=RGB")
                           .reshape(-1, 192, 256, 3)[10].astype(int))
    bench.capture()
    sent = numpy.fromfile(bench.folder / "camera", "u1").reshape(10, 192, 1024)[:, :, 512:]
    assert (decoded("avdec_huffyuv").reshape(-1, 194, 512)[:10, :192] == sent).all()


@pytest.mark.parametrize("returns", [True, False])
def test_a_recording_goes_on_through_a_lost_camera(bench, returns):
    frames = numpy.random.default_rng(1).integers(2900, 3000, (80 if returns else 40, 48, 64), "<u2")
    camera = Cable(bench)
    recorder = bench.start("record-launch", ("device=sim", camera.properties),
                           ("gst-launch", "exec gst-launch"))
    wait_until(lambda: "New clock" in bench.log("record-launch"))
    for number, frame in enumerate(frames):
        camera.send(frame)
        time.sleep(3 if number == 39 else 0.05)
    wait_until(lambda: "No frame for" in bench.log("record-launch"))
    recorder.send_signal(signal.SIGINT)
    assert recorder.wait(20) == 0, bench.log("record-launch")
    assert (readers.words(bench.folder / "flight.mkv", 1, (48, 64)) == frames).all()


def test_rolling_recordings(bench):
    bench.start("record-rolling", ("--split 600 --keep 144", "--split 1 --keep 2"))
    wait_until(lambda: (bench.folder / "recordings/room-part00002.mkv").exists())
    wait_until(lambda: not (bench.folder / "recordings/room-part00000.mkv").exists())


def test_playbin_plays_the_temperatures_of_a_recording(bench):
    bench.run("record", ("flight.mkv", "flight.mkv --seconds 1"))
    log = bench.run("playbin", ("post-messages=true", "post-messages=true interval=0"))
    assert readings(log, "max") == pytest.approx([85] * 25, abs=0.4)
    assert_shows_the_scene(bench.screen())


def test_from_a_killed_flight_to_a_map(bench):
    recorder = bench.start("record")
    bench.await_size("flight.mkv", 2_000_000)
    bench.kill(recorder)
    # Northwards, by a thousandth of a degree a second.
    start = int(time.time()) - 300
    points = "".join(f'<trkpt lat="{50 + second / 1000}" lon="8"><time>'
                     f'{time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(start + second))}</time></trkpt>'
                     for second in range(0, 600, 10))
    (bench.folder / "track.gpx").write_text(
        f'<?xml version="1.0"?><gpx><trk><trkseg>{points}</trkseg></trk></gpx>')
    bench.run("export")
    bench.run("geotag", ("exiftool", "TZ=Asia/Tokyo exiftool"))
    files = sorted((bench.folder / "flight/images").iterdir())
    latitudes = [readers.tags(path)[0]["GPSLatitude"] for path in files]
    assert len(files) >= 2 and 50.2 < latitudes[0] < 50.301
    assert numpy.diff(latitudes) == pytest.approx(0.001, abs=5e-5)
    assert readers.celsius(files[1])[0][BEARING] == pytest.approx(85, abs=0.4)
    bench.run("readme-export")
    bench.run("flir-model")
    assert readers.tags(bench.folder / "frames/00001.jpg")[0]["Model"] == "FLIR format"
    assert readers.celsius(bench.folder / "frames/00001.jpg")[0][BEARING] == pytest.approx(85, abs=0.4)


def test_cut_and_join(bench, run):
    bench.run("record", ("flight.mkv", "flight.mkv --seconds 2"))
    bench.run("cut", ("-ss 60 -to 90", "-ss 0 -to 1"))
    counts = [run("thermal-tool", "measure", name, "--every=0", "--json").stdout.count('"max": 85.')
              for name in ("part.mkv", "flight.mkv", "both.mkv")]
    assert 0 < counts[0] < counts[1] and counts[2] == counts[0] + counts[1]


def test_the_reader_of_metadata_rows(bench):
    before = time.time()
    bench.run("rows-record")
    after = time.time()
    numbers, times, hottest = numpy.loadtxt(bench.run("rows-read").splitlines()).T
    assert len(numbers) == 50 and numbers[0] == 0 and (numpy.diff(numbers) >= 1).all()
    assert before < times[0] < times[-1] < after
    assert numpy.median(numpy.diff(times)) == pytest.approx(0.04, abs=0.002)
    assert hottest == pytest.approx([85] * 50, abs=0.4)


def test_raw_capture(bench):
    # tests/kernel runs v4l2-ctl itself.
    bench.capture()
    log = bench.run("raw-capture", ("v4l2-ctl", "cp camera capture.bin #"))
    assert "frames: 10" in log and re.search(r"7\.\d+ to 85\.\d+ C", log)


def test_rtp(bench):
    bench.start("rtp-send")
    bench.start("rtp-receive")
    assert_shows_the_scene(bench.screen(frame=30))


def test_rtsp(bench):
    bench.start("rtsp-serve")
    wait_until(lambda: "rtsp://127.0.0.1:" in bench.log("rtsp-serve"))
    bench.start("rtsp-receive")
    assert_shows_the_scene(bench.screen(frame=30))


def test_temperatures_reach_a_late_receiver_exactly(bench):
    def tap(path, name):
        return f"tee name={name} ! queue ! filesink buffer-mode=unbuffered location={path} {name}. ! queue"
    size = 256 * 194 * 2
    bench.start("words-send", ("avenc_ffvhuff ! gdppay",
                               f"{tap('sent', 'a')} ! avenc_ffvhuff ! gdppay ! {tap('wire', 'b')}"))
    bench.await_size("sent", 20 * size)
    receiver = bench.start("words-receive", ("thermalpalette", tap("received", "a") + " ! thermalpalette"))
    bench.await_size("received", 10 * size)
    wait_until(lambda: readings(bench.log("words-receive"), "max"))
    bench.kill(receiver)
    assert readings(bench.log("words-receive"), "max")[0] == pytest.approx(85, abs=0.4)
    received = (bench.folder / "received").read_bytes()[:10 * size]
    wait_until(lambda: (bench.folder / "sent").read_bytes().find(received) > 0)
    wire, frames = (bench.folder / "wire").stat().st_size, (bench.folder / "sent").stat().st_size // size
    assert wire < frames * 256 * 192 * 2 / 3


@pytest.mark.parametrize("name, element, caps", [
    ("v4l2src", "v4l2src device=/dev/video0", "video/x-raw,format=GRAY8"),
    ("libcamerasrc", "libcamerasrc", "video/x-bayer,format=bggr")])
def test_other_sources(bench, name, element, caps):
    bench.capture()
    bench.run(name, (element, "filesrc location=camera blocksize=196608 ! "
                     f"capssetter replace=true join=false caps={caps},width=1024,height=192,framerate=25/1"))
    assert_shows_the_scene(bench.screen(frame=9))


@pytest.mark.parametrize("name, size, counts, telemetry, low, high", [
    ("lepton", (120, 160), (29316, 31016), {208: 1, 209: 1}, 20.01, 37.01),
    ("boson", (512, 640), (29316, 31016), {89: 0x5A5A, 90: 0xA55A, 91: 0xA5A5}, 20.01, 37.01),
    ("points", (512, 640), (20100, 24800), {89: 0x5A5A, 90: 0xA55A, 91: 0xA5A5}, 0, 45)])
def test_flir_cameras(bench, name, size, counts, telemetry, low, high):
    rows = numpy.zeros(2 * size[1])
    rows[list(telemetry)] = list(telemetry.values())
    picture = numpy.linspace(*counts, size[0] * size[1]).round()
    numpy.concatenate([picture, rows]).astype("<u2").tofile(bench.folder / "camera")
    reading = json.loads(bench.run(name, ("measure auto", "measure --json camera")))
    assert (reading["min"], reading["max"]) == pytest.approx((low, high), abs=0.011)
    assert reading["unit"] == "celsius"


def test_a_camera_with_a_header(bench, reference):
    log = bench.run("header", ("/dev/video0", f"{reference}/cases/header4640_256x192.bin"))
    assert " 60.00 C " in log and "thermal-tool:" not in log


def test_opencv(bench):
    pytest.importorskip("cv2")
    log = bench.run("opencv")
    bench.capture()
    sent = numpy.fromfile(bench.folder / "camera", "<u2", 512 * 192).reshape(192, 512)[:, 256:] / 10 - 273.15
    assert f"uint16, {sent.min():.2f} to {sent.max():.2f} C" in log


def events(log):
    """The alarms and changes of status in a log, in their order."""
    found = re.findall(r"thermal-(?:alarm.*? active|status, live)=\(boolean\)(\w+)"
                       r"(?:.*cause=\(string\)(\w+))?", log)
    return [f"alarm {state} {cause}" if cause else f"live {state}" for state, cause in found]


def test_alarm(bench):
    bench.start("alarm")
    wait_until(lambda: events(bench.log("alarm")))
    assert events(bench.log("alarm")) == ["alarm true reading"]
    # The bearing follows 115 - 85 cos(2 pi t / 20 s). It has 80 C at 3.65 s, and 105.7 C at 4.65 s.
    assert readings(bench.log("alarm"), "value") == [pytest.approx(105.7, abs=3)]


def test_the_alarm_holds_while_the_camera_goes_and_returns(bench):
    camera = Cable(bench)
    bench.start("alarm", ("device=sim sim-scene=fire", camera.properties))
    camera.send_until(150, lambda: events(bench.log("alarm")))
    wait_until(lambda: len(events(bench.log("alarm"))) == 2)
    camera.send_until(150, lambda: len(events(bench.log("alarm"))) == 3)
    camera.send_until(30, lambda: len(events(bench.log("alarm"))) == 4)
    assert events(bench.log("alarm")) == [
        "alarm true reading", "live false", "live true", "alarm false reading"]


def test_a_receiver_of_temperatures_tells_of_a_lost_camera_and_a_stalled_sender(bench):
    camera = Cable(bench)
    sender = bench.start("words-send", ("device=sim", camera.properties))
    camera.send_until(30, lambda: "PLAYING" in bench.log("words-send") and camera.sent > 10)
    bench.start("words-receive")

    def log():
        return bench.log("words-receive")
    camera.send_until(30, lambda: readings(log(), "max"))
    wait_until(lambda: events(log()) == ["live false"] and "Nothing has been measured" in log())
    wait_until(lambda: re.findall(r"held=\(boolean\)(\w+)", log())[-1] == "true")
    camera.send_until(30, lambda: len(events(log())) == 2)
    os.killpg(sender.pid, signal.SIGSTOP)
    wait_until(lambda: len(events(log())) == 3)
    assert events(log()) == ["live false", "live true", "live false"]


def test_one_shot(bench):
    assert bench.run("set") == "brightness: confirmed\npalette: confirmed\nffc: acknowledged\n"
    log = bench.run("one-shot", ("gst-launch-1.0", "gst-launch-1.0 -m"))
    assert re.findall(r"status=\(string\)(\w+)", log) == ["confirmed", "acknowledged"]


def test_fleet(bench):
    log = bench.run("fleet")
    assert "micro3" in log and "brightness: confirmed" in log and "save-settings: acknowledged" in log


def test_python_example(bench):
    lines = bench.run("python").splitlines()
    assert len(lines) == 20 and all(re.search(r" s: [78]\.\d to 85\.\d C", line) for line in lines)


def test_three_lines_of_python(bench):
    before = time.time()
    bench.run("record", ("flight.mkv", "flight.mkv --seconds 1"))
    lines = [line.rsplit(" ", 1) for line in bench.run("python-short").splitlines()]
    assert [float(celsius) for _, celsius in lines] == pytest.approx([85] * 25, abs=0.4)
    assert before < datetime.fromisoformat(lines[0][0]).timestamp() < time.time() - 0.9


def test_a_pipeline_in_python(bench):
    # The second run finds the first one's file.
    for _ in range(2):
        log = bench.run("python-pipeline")
        assert re.findall(r"^hottest .*", log, re.M) == ["hottest 85 C, mean 20 C"] * 10
        assert "alarm: True reading" in log
    assert readers.celsius(bench.folder / "alarm.tiff")[0][BEARING] == pytest.approx(85, abs=0.4)


def test_a_recorder_in_python(bench):
    bench.run("python-record")
    words = readers.words(bench.folder / "clip.mkv", 1, (192, 256))
    assert len(words) > 10 and words[:, BEARING[0], BEARING[1]] / 10 - 273.15 == pytest.approx(85, abs=0.4)


def test_cpp_example_compiles_uninstalled(bench):
    uninstalled = Path(os.environ["THERMAL_BUILD_DIR"]) / "meson-uninstalled"
    assert "alarm on: motor at 85" in bench.run("cpp", ("$(pkg", f"$(PKG_CONFIG_PATH={uninstalled} pkg"))


def test_cpp_example(run):
    printed = run("monitor").stdout
    assert re.search(r"frame 1: 8[45]\.\d C.*shutter closed.*frame 74: 8[45]\.\d C", printed, re.S)
    assert "alarm on: motor at 85" in printed
