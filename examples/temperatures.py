#!/usr/bin/python3
"""Temperatures as a NumPy array in Celsius, and a change of palette while playing."""

import sys

import gi
import numpy as np
from numpy.typing import NDArray

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

# For a real module, give thermalsrc its device and model.
PIPELINE = """thermalsrc name=t device=sim num-buffers=20 t.temperature ! tee name=both
    both. ! queue ! appsink name=words
    both. ! queue ! thermalpalette name=palette palette=white-hot ! appsink name=colours
        caps=video/x-raw,format=RGB"""


def rows_of(sample: Gst.Sample) -> NDArray[np.uint8]:
    """The frame's bytes, row by row. Rows may end in padding."""
    buffer = sample.get_buffer()
    height = sample.get_caps().get_structure(0).get_value("height")
    return np.frombuffer(buffer.extract_dup(0, buffer.get_size()), np.uint8).reshape(height, -1)


def celsius_of(sample: Gst.Sample) -> NDArray[np.float64]:
    caps = sample.get_caps().get_structure(0)
    if not caps.has_field("temperature-scale"):
        sys.exit("This stream has counts, not temperatures. Set temperature-scale if you know it.")
    words = rows_of(sample).view("<u2")[:, :caps.get_value("width")].astype(np.float64)
    return words * float(caps.get_value("temperature-scale")) + (
        float(caps.get_value("temperature-offset")) - 273.15)


def pull(pipeline: Gst.Pipeline, name: str) -> Gst.Sample:
    """The sink's next sample, or None at the end."""
    sink = pipeline.get_by_name(name)
    while True:
        sample = sink.emit("try-pull-sample", Gst.SECOND // 10)
        if error := pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR):
            sys.exit(error.parse_error()[0].message)
        if sample or sink.get_property("eos"):
            return sample


def main() -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(PIPELINE)
    pipeline.set_state(Gst.State.PLAYING)
    try:
        while (words := pull(pipeline, "words")) and (colours := pull(pipeline, "colours")):
            celsius = celsius_of(words)
            print(f"{celsius.min():.1f} to {celsius.max():.1f} C, first pixel {rows_of(colours)[0, :3]}")
            if words.get_buffer().offset == 5:
                Gst.util_set_object_arg(pipeline.get_by_name("palette"), "palette", "rainbow")
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main()
