"""What whole jobs cost, as programs of their own, on 640x512 frames of a real scene with a sensor's noise."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy

FRAMES = 750
RAW = "format=y16 width=640 height=512 temperature-scale=0.04"
SOURCE = f"thermalsrc name=t location=raw {RAW}"
FFV1 = "avenc_ffv1 gop-size=1 slices=4"
REGIONS = "--regions frame,above=80;motor,x=100,y=100,width=80,height=60,above=60"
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


def print_files(costs: dict[str, Cost]) -> None:
    size = os.path.getsize
    short, long = (
        cost_of(f"thermal-tool record sim long.mkv model=f640 --overwrite --seconds {seconds}").kibibytes
        for seconds in (3, 30))
    print("\n| Files and memory | Ratio | Target |\n|---|---|---|")
    for text, compared in ((
            f"`record --no-preview` writes {size('plain.mkv') / FRAMES / 1000:.0f} kB a frame",
            ratio(size("plain.mkv") / size("ffv1.mkv"), "FFV1",
                  1.2)), (f"The stream takes {size('wire') / FRAMES * 25 * 8e-6:.0f} Mbit/s",
                          ratio(size("wire") / size("raw"), "the plain words",
                                1 / 3)), ("The memory of `record` after 30 s",
                                          ratio(long / short, "that after 3 s", 1.05)),
                           ("`export --every 10`",
                            ratio(costs["export"].wall / costs["every"].wall, "as fast as a whole export", 0,
                                  10)), ("`measure` of a recording",
                                         ratio(costs["measure"].wall / costs["decode"].wall,
                                               "the time of decoding it"))):
        print(f"| {text} | {compared} |")


def main() -> None:
    data = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write_capture(data)
        runs = [{job: cost_of(command) for job, command in JOBS.items()} for _ in range(3)]
        costs = {job: min(run[job] for run in runs) for job in JOBS}
        print_jobs(costs)
        print_files(costs)


if __name__ == "__main__":
    main()
