"""What whole jobs cost, as programs of their own, on 640x512 frames of a real scene with a sensor's noise."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import gi
import numpy

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

FRAMES = 750
RAW = "format=y16 width=640 height=512 temperature-scale=0.04"
SOURCE = f"thermalsrc name=t location=raw {RAW}"
FFV1 = "avenc_ffv1 gop-size=1 slices=4"
REGIONS = "--regions frame,above=80;motor,x=100,y=100,width=80,height=60,above=60"
LOOP = "import sys, gst_thermal\nfor frame in gst_thermal.open(sys.argv[1]):\n    pass\n"
JOBS = {
    "guard": f"thermal-tool measure raw {RAW} {REGIONS}",
    "record": f"thermal-tool record raw preview.mkv {RAW} --overwrite",
    "plain": f"thermal-tool record raw plain.mkv {RAW} --overwrite --no-preview",
    "stream": f"gst-launch-1.0 {SOURCE} metadata-rows=true t.temperature ! avenc_ffvhuff ! gdppay ! "
    "filesink location=wire",
    "ffv1": f"gst-launch-1.0 {SOURCE} t.temperature ! {FFV1} ! matroskamux ! filesink location=ffv1.mkv",
    "both": f"gst-launch-1.0 matroskamux name=mux ! filesink location=both.mkv {SOURCE} t.temperature ! "
    "tee name=words words. ! queue ! thermalpalette ! video/x-raw,format=I420 ! x264enc "
    f"tune=zerolatency speed-preset=veryfast key-int-max=25 ! mux. words. ! queue ! {FFV1} ! mux.",
    "decode": "gst-launch-1.0 filesrc location=plain.mkv ! matroskademux ! "
              "avdec_huffyuv max-threads=1 ! fakesink",
    "measure": f"thermal-tool measure plain.mkv {REGIONS}",
    "python": f"{sys.executable} loop.py plain.mkv",
    "export": "thermal-tool export plain.mkv all.seq --overwrite",
    "every": "thermal-tool export plain.mkv some.seq --overwrite --every 10",
}


class Cost(NamedTuple):
    cpu: float
    wall: float
    kibibytes: int


def cost_of(command: str) -> Cost:
    start = time.monotonic()
    printed = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *command.split()], stdout=subprocess.DEVNULL,
                             stderr=subprocess.PIPE, text=True, check=True).stderr
    user, system, peak = printed.split()[-3:]
    return Cost(float(user) + float(system), time.monotonic() - start, int(peak))


def cost_of_view() -> Cost:
    """The viewer plays at the camera's rate. The X server's own time is not counted."""
    with subprocess.Popen("Xvfb -displayfd 1 -nolisten tcp -noreset".split(), stdout=subprocess.PIPE,
                          text=True) as server:
        try:
            assert server.stdout
            display = server.stdout.readline().strip()
            return cost_of(
                f"env DISPLAY=:{display} timeout --preserve-status {FRAMES // 25} thermal-tool view raw {RAW}"
            )
        finally:
            server.terminate()


def write_capture(data: Path) -> None:
    scene = numpy.fromfile(data / "frames/aerial_640x512.gray16le", "<u2").reshape(512, 640)
    noise = numpy.random.default_rng(1)
    with open("raw", "wb") as file:
        for number in range(FRAMES):
            (numpy.roll(scene, number, 1) +
             noise.normal(0, 2, scene.shape)).round().astype("<u2").tofile(file)


def ratio(value: float, text: str, most: float = 0, least: float = 0) -> str:
    missed = ", **missed**" if value > most > 0 or value < least else ""
    return f"{value:.2f} × {text} | " + (f"≤ {most:.2f}" if most else f"≥ {least}" if least else "") + missed


def print_jobs(costs: dict[str, Cost]) -> None:
    def row(text: str, job: str, compared: str = " | ") -> None:
        print(
            f"| {text} | {1000 * costs[job].cpu / FRAMES:.2f} | {costs[job].kibibytes // 1024} | {compared} |"
        )

    def share(job: str, peer: str) -> float:
        return costs[job].cpu / costs[peer].cpu
    print("\n| Job | CPU ms a frame | MiB | Ratio | Target |\n|---|---:|---:|---|---|")
    view = cost_of_view()
    print(f"| View: `view` under Xvfb | {1000 * view.cpu / FRAMES:.2f} | {view.kibibytes // 1024} | | |")
    row("Guard: `measure` with two alarms", "guard")
    row("Record: `record`", "record", ratio(share("record", "both"), "FFV1 with a preview", 1 / 3))
    row("Record: `record --no-preview`", "plain", ratio(share("plain", "ffv1"), "FFV1", 1 / 6))
    row("Stream: the sender of temperatures", "stream")
    row(f"FFV1: `{FFV1}`", "ffv1")
    row("FFV1 with a preview by `x264enc` at `veryfast`", "both")


def seek_time(path: str) -> float:
    """From the first frame to the last, the best of 20 times. Each time opens the file anew."""
    Gst.init(None)
    times = []
    for _ in range(20):
        player = Gst.parse_launch(f"thermalsrc name=t location={path} t.temperature ! fakesink")
        player.set_state(Gst.State.PAUSED)
        player.get_state(Gst.CLOCK_TIME_NONE)
        start = time.monotonic()
        end = player.query_duration(Gst.Format.TIME)[1]
        assert player.seek_simple(Gst.Format.TIME, Gst.SeekFlags.FLUSH, end - Gst.SECOND // 25)
        player.get_state(Gst.CLOCK_TIME_NONE)
        times.append(time.monotonic() - start)
        assert player.query_position(Gst.Format.TIME)[1] == end - Gst.SECOND // 25 > 0
        player.set_state(Gst.State.NULL)
    return min(times)


def write_lengths() -> None:
    """A tenth of the recording, and copies of both as a killed recorder leaves them."""
    cost_of(f"thermal-tool record raw tenth.mkv {RAW} --no-preview --seconds {FRAMES / 250}")
    for name, frames in (("plain", FRAMES), ("tenth", FRAMES // 10)):
        cost_of(f"gst-launch-1.0 {SOURCE} num-buffers={frames + 1} metadata-rows=true t.temperature ! "
                "avenc_ffvhuff ! capssetter join=false caps=video/x-huffyuv ! matroskamux streamable=true ! "
                f"filesink location={name}-killed.mkv")
        os.truncate(f"{name}-killed.mkv", os.path.getsize(f"{name}-killed.mkv") - 1000)


def print_files(costs: dict[str, Cost]) -> None:
    def row(text: str, compared: str) -> None:
        print(f"| {text} | {compared} |")
    size = os.path.getsize
    short, long = (
        cost_of(f"thermal-tool record sim long.mkv model=f640 --overwrite --seconds {seconds}").kibibytes
        for seconds in (3, 30))
    write_lengths()
    print("\n| Files and memory | Ratio | Target |\n|---|---|---|")
    row(f"`record --no-preview` writes {size('plain.mkv') / FRAMES / 1000:.0f} kB a frame",
        ratio(size("plain.mkv") / size("ffv1.mkv"), "FFV1", 1.2))
    row(f"The stream takes {size('wire') / FRAMES * 25 * 8e-6:.0f} Mbit/s",
        ratio(size("wire") / size("raw"), "the plain words", 1 / 3))
    row("The memory of `record` after 30 s", ratio(long / short, "that after 3 s", 1.05))
    row("`export --every 10`",
        ratio(costs["export"].wall / costs["every"].wall, "as fast as a whole export", least=10))
    for job, text, most in (("measure", "`measure` of a recording", 1.2), ("python", "The Python loop", 2)):
        row(text, ratio(costs[job].wall / costs["decode"].wall, "the time of decoding it", most))
        tenth = cost_of(JOBS[job].replace("plain.mkv", "tenth.mkv"))
        row("Its memory", ratio(costs[job].kibibytes / tenth.kibibytes, "that for a tenth of the file", 1.05))
    for ending, text in ((".mkv", "A seek to the last frame"), ("-killed.mkv", "The same without an index")):
        whole, part = seek_time("plain" + ending), seek_time("tenth" + ending)
        row(f"{text} takes {1000 * whole:.1f} ms", ratio(whole / part, "that in a tenth of the file", 2))


def main() -> None:
    data = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_capture(data)
        Path("loop.py").write_text(LOOP)
        runs = [{job: cost_of(command) for job, command in JOBS.items()} for _ in range(3)]
        costs = {job: min(run[job] for run in runs) for job in JOBS}
        print_jobs(costs)
        print_files(costs)


if __name__ == "__main__":
    main()
