"""thermal-tool view in a real window, under Xvfb and driven by xdotool."""

import os
import shlex
import signal
import subprocess
from pathlib import Path

import numpy
import pytest
import readers
from processes import Background, wait_until

RAW = "--format y16 --sync external --width 128 --height 96 --temperature-scale 0.1 --framerate 5".split()
FACTOR = 7
AMBER = (255, 200, 0)


class Screen:
    def __init__(self, number, folder):
        self.env = os.environ | {"DISPLAY": f":{number}", "TZ": "UTC"}
        self.env.pop("WAYLAND_DISPLAY", None)
        self.folder = folder

    def do(self, words):
        return subprocess.run(["xdotool", *words.split()], env=self.env, capture_output=True,
                              text=True).stdout

    def pixels(self):
        """Xvfb keeps its screen in a file, behind a header."""
        raw = numpy.fromfile(self.folder / "Xvfb_screen0", "u1")
        return raw[-1280 * 800 * 4:].reshape(800, 1280, 4)[..., 2::-1]

    def view(self, folder, *words):
        tool = Background(folder, "thermal-tool", "view", *words, env=self.env)
        self.do("mousemove 300 300")
        wait_until(lambda: self.pixels()[5:400, 5:600].any(2).mean() > 0.5 or tool.process.poll() is not None)
        return tool

    def point(self, x, y):
        """Moves the mouse, and waits until the picture shows that."""
        self.do(f"mousemove {x} {y}")
        wait_until(lambda: (self.pixels()[y - 16:y + 16, x - 16:x + 16] == AMBER).all(2).sum() >= 16)


@pytest.fixture
def screen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("screen")
    command = "Xvfb -displayfd 1 -screen 0 1280x800x24 -nolisten tcp -noreset -nocursor -fbdir ."
    with Background(folder, *command.split()) as server:
        wait_until(lambda: server.out.endswith("\n"))
        yield Screen(server.out.strip(), folder)
        server.end()


@pytest.fixture
def scene(tmp_path):
    """100 frames of 0.2 s. The degrees rise to the right, downwards, and by 1 K with each frame."""
    number, y, x = numpy.ogrid[:100, :96, :128]
    words = (2932 + 10 * number + 3 * y + x).astype("<u2")
    words.tofile(tmp_path / "raw")
    return words / 10 - 273.15


def snapshot(screen, folder):
    before = set(folder.glob("*.jpg"))
    screen.do("key s")
    wait_until(lambda: set(folder.glob("*.jpg")) > before)
    return (set(folder.glob("*.jpg")) - before).pop()


def shown_number(screen, folder, scene):
    celsius = readers.celsius(snapshot(screen, folder))[0]
    number = round(celsius[0, 0] - scene[0, 0, 0])
    assert numpy.abs(celsius - scene[number]).max() < 0.03
    return number


def middle(x, y):
    return f"{FACTOR * x + 3} {FACTOR * y + 3}"


def test_a_recording_is_paused_stepped_seeked_pointed_at_and_saved(screen, run, scene, tmp_path):
    run("thermal-tool", "record", "raw", "r.mkv", *RAW)
    with screen.view(tmp_path, "r.mkv", "--palette", "white-hot", "--regions", "frame,above=500") as tool:
        for keys, number in (("space key Home", 0), ("period key period", 2), ("Right", 27), ("comma", 26),
                             ("Up", 99), ("Left key Left", 49)):
            screen.do(f"key {keys}")
            wait_until(lambda: shown_number(screen, tmp_path, scene) == number)
        screen.point(100, 200)
        screen.do(f"mousemove {middle(100, 60)} click 1 mousemove {middle(50, 70)} click 1 click 3")
        screen.do(f"mousemove {middle(40, 30)} mousedown 1 mousemove {middle(10, 20)} mouseup 1")
        screen.point(500, 400)
        # Nothing says NOT LIVE on its amber plate.
        assert not (screen.pixels()[:30, :30] == AMBER).all(2).any()
        screen.do("key q")
        tool.wait()
    box = scene[49, 20:31, 10:41]
    assert f"spot1: min {scene[49, 60, 100]:.2f}," in tool.out and tool.err == ""
    assert f"box1: min {box.min():.2f}, mean {box.mean():.2f}, max {box.max():.2f} celsius\n" in tool.out
    line = tool.out.splitlines()[-1]
    assert line == "regions='frame,above=500;spot1,x=100,y=60;box1,x=10,y=20,width=31,height=11'"
    assert "box1" in run("thermal-tool", "measure", "r.mkv", *shlex.split(line)).stdout


def test_a_capture_plays_at_its_own_rate_and_stays_at_its_end(screen, scene, tmp_path):
    os.truncate(tmp_path / "raw", 12 * 128 * 96 * 2)
    with screen.view(tmp_path, "raw", *RAW) as tool:
        assert shown_number(screen, tmp_path, scene) < 11
        wait_until(lambda: shown_number(screen, tmp_path, scene) == 11)
        screen.point(200, 200)
        tool.end(signal.SIGINT)


def test_a_camera_takes_keys_and_an_ffc(screen, tmp_path):
    def is_not_live():
        return (screen.pixels()[4:20, 4:6] == AMBER).all()

    with screen.view(tmp_path, "sim", "--palette", "white-hot") as tool:
        assert screen.pixels()[:, 768:].max() == 0 and screen.pixels()[390, 645].min() > 240
        assert readers.celsius(snapshot(screen, tmp_path))[0][130, 215] == pytest.approx(85, abs=0.4)
        screen.do("key f")
        wait_until(is_not_live)
        wait_until(lambda: not is_not_live())
        screen.do("key p")
        wait_until(lambda: screen.pixels()[380, 635].max() < 15)
        screen.do("key space")
        screen.point(100, 400)
        first, second = (readers.celsius(snapshot(screen, tmp_path)) for _ in range(2))
        assert (first == second).all()
        screen.do("key Escape")
        tool.wait()
    assert tool.err == "" and "regions" not in tool.out


def test_the_demo_opens_the_viewer(screen, tmp_path):
    with Background(tmp_path, Path(__file__).parents[2] / "examples/demo", env=screen.env) as demo:
        wait_until(lambda: screen.pixels().any() or demo.process.poll() is not None, seconds=900)
        screen.point(300, 300)
        screen.do("key q")
        demo.wait()
    assert "motor: min" in demo.out


def test_a_module_without_temperatures_shows_its_picture(screen, tmp_path):
    with screen.view(tmp_path, "sim", "--model", "hm-tm5x") as tool:
        screen.do("key s")
        wait_until(lambda: tool.err)
        tool.end()
    assert "counts" in tool.out and not list(tmp_path.glob("*.jpg"))


@pytest.mark.parametrize("display, cause", [("", "There is no display"), (":6543", "does not open")])
def test_without_a_display_it_names_record_and_measure(run, display, cause):
    printed = run("thermal-tool", "view", "sim", status=1,
                  env=os.environ | {"DISPLAY": display, "WAYLAND_DISPLAY": ""}).stderr
    assert cause in printed and "thermal-tool record" in printed and "thermal-tool measure" in printed
