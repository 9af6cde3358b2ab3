"""Plays recordings as an application would. For each, it saves the frames that the C API takes for
measurements, and prints the means that thermalpalette reads. It is a program of its own, since the demuxer
may warn.

Usage: play_recordings.py DECODER FILE...
"""

import json
import sys
from pathlib import Path

import gi
from gstreamer import Gst, playing

gi.require_version("GstThermal", "1.0")
from gi.repository import GLib, GstThermal  # noqa: E402


def play(decoder, path):
    folder = path.with_suffix(".played")
    folder.mkdir()
    means = []
    with playing(f"filesrc location={path} ! matroskademux ! {decoder} ! tee name=words ! "
                 "appsink name=out sync=false async=false words. ! "
                 "thermalpalette post-messages=true interval=0 ! fakesink async=false") as pipeline:
        kinds = Gst.MessageType.ELEMENT | Gst.MessageType.ERROR | Gst.MessageType.EOS
        sink = pipeline.get_by_name("out")
        sink.props.wait_on_eos = False
        while (message := pipeline.get_bus().timed_pop_filtered(5 * Gst.SECOND, kinds)) and \
                message.type == Gst.MessageType.ELEMENT:
            found = message.get_structure()
            if found.has_name("thermal-measurement") and found.get_value("unit") == "celsius":
                means.append(found.get_value("mean"))
        for number, sample in enumerate(iter(lambda: sink.emit("try-pull-sample", 0), None)):
            try:
                GstThermal.sample_save(sample, None, str(folder / f"{number:03}.tiff"), None)
            except GLib.Error:
                continue
    return means


if __name__ == "__main__":
    print(json.dumps([play(sys.argv[1], Path(name)) for name in sys.argv[2:]]))
