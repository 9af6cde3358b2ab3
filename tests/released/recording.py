"""What the pinned recordings hold. Run with a folder, it makes them with the plugin that it finds."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy
from gstreamer import Gst, playing

SCALE, OFFSET = 0.04, -1.5
FRAMES, HEIGHT, WIDTH = 3, 12, 16
# Every word differs, and all 16 bits are used.
WORDS = numpy.fromfunction(lambda frame, y, x: 6000 + 257 * frame + 3571 * y + 211 * x,
                           (FRAMES, HEIGHT, WIDTH)).astype("<u2")
CELSIUS = WORDS * SCALE + OFFSET - 273.15
# The capture times in the metadata rows, in seconds since 1970.
TIMES = [1779019200.25 + frame / 2 for frame in range(FRAMES)]


def record(path):
    with tempfile.NamedTemporaryFile() as capture:
        grey = numpy.full_like(WORDS, 0x8080)
        numpy.concatenate([grey, WORDS], axis=2).tofile(capture.name)
        subprocess.run(
            f"gst-launch-1.0 -q thermalsrc name=t location={capture.name} format=mipi sync=external "
            f"width={WIDTH} height={HEIGHT} framerate=25/1 temperature-scale={SCALE} "
            f"temperature-offset={OFFSET} t.temperature ! avenc_ffv1 ! matroskamux ! filesink".split()
            + [f"location={path}"], check=True)


def record_with_rows(folder):
    """As thermal-tool writes them, with a preview: one whole, and one in two parts."""
    with tempfile.NamedTemporaryFile() as timed:
        with playing(f"thermalsrc name=t format=y16 sync=external width={WIDTH} height={HEIGHT} "
                     f"framerate=2/1 temperature-scale={SCALE} temperature-offset={OFFSET} "
                     'metadata-rows=true source="appsrc name=in" t.temperature ! avenc_ffv1 ! '
                     f"matroskamux ! filesink location={timed.name}") as pipeline:
            for words, time in zip(WORDS, TIMES):
                buffer = Gst.Buffer.new_wrapped(words.tobytes())
                buffer.add_reference_timestamp_meta(Gst.Caps.from_string("timestamp/x-unix"),
                                                    round(time * 1000) * Gst.MSECOND, 0)
                pipeline.get_by_name("in").emit("push-buffer", buffer)
            pipeline.get_by_name("in").emit("end-of-stream")
            assert pipeline.get_bus().timed_pop_filtered(60 * Gst.SECOND, Gst.MessageType.EOS)
        for options in ([], ["--split=1"]):
            subprocess.run(["thermal-tool", "record", timed.name, folder / "rows.mkv", *options], check=True,
                           stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    record(Path(sys.argv[1]) / "recording.mkv")
    if Gst.ElementFactory.make("thermalsrc").find_property("metadata-rows"):
        record_with_rows(Path(sys.argv[1]))
