#!/usr/bin/python3
"""Temperatures as a NumPy array in Celsius, a frame's meta, and a change of palette while playing."""

import sys

import gi
import numpy as np
from numpy.typing import NDArray

gi.require_version("Gst", "1.0")
gi.require_version("GstThermal", "1.0")
from gi.repository import Gst, GstThermal  # noqa: E402

# For a real module, give thermalsrc its device and model.
PIPELINE = """thermalsrc name=t device=sim num-buffers=20 t.temperature ! tee name=both
    both. ! queue ! appsink name=counts
    both. ! queue ! thermalpalette name=palette palette=white-hot ! appsink name=colours
        caps=video/x-raw,format=RGB"""


def rows_of(sample: Gst.Sample) -> NDArray[np.uint8]:
    """The frame's bytes, row by row. Rows may end in padding."""
    buffer = sample.get_buffer()
    height = sample.get_caps().get_structure(0).get_value("height")
    return np.frombuffer(buffer.extract_dup(0, buffer.get_size()), np.uint8).reshape(height, -1)


def celsius_of(sample: Gst.Sample) -> NDArray[np.float64]:
    calibrated, calibration = GstThermal.Calibration.from_caps(sample.get_caps())
    if not calibrated:
        sys.exit("This stream has counts, not temperatures. Set temperature-scale if you know it.")
    width = sample.get_caps().get_structure(0).get_value("width")
    counts = rows_of(sample).view("<u2")[:, :width].astype(np.float64)
    return counts * float(calibration.scale) + float(calibration.to_celsius(0))


def describe(sample: Gst.Sample) -> str:
    # The meta is part of the buffer, and must not be used once the sample has gone.
    meta = GstThermal.buffer_get_thermal_meta(sample.get_buffer())
    if meta.shutter_closed:
        return "shutter closed"
    celsius = celsius_of(sample)
    height, width = celsius.shape
    _, centre = GstThermal.sample_get_celsius(sample, meta.calibration, width // 2, height // 2)
    repeated = " (repeated)" if meta.repeated else ""
    return f"{celsius.min():.1f} to {celsius.max():.1f} C, centre {centre:.1f} C{repeated}"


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
        while (counts := pull(pipeline, "counts")) and (colours := pull(pipeline, "colours")):
            print(f"{describe(counts)}, first pixel {rows_of(colours)[0, :3]}")
            if counts.get_buffer().offset == 5:
                Gst.util_set_object_arg(pipeline.get_by_name("palette"), "palette", "rainbow")
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main()
