"""thermalsrc's `source`, with elements whose pads appear only once they run."""

import numpy
import pytest
from gstreamer import Gst, pull


@pytest.mark.parametrize("source", ["filesrc location={} ! matroskademux ! avdec_ffv1",
                                    "filesrc location={} ! decodebin", "uridecodebin uri=file://{}"])
def test_a_recording_of_a_cameras_frames_is_an_input_also_after_a_restart(run, source):
    # A Tiny1-C's frames as they came: a picture above its temperatures.
    words = numpy.fromfunction(lambda frame, y, x: 19000 + frame + y + x, (3, 24, 32)).astype("<u2")
    numpy.concatenate([numpy.full_like(words, 0x8040), words], axis=1).tofile(run.folder / "raw")
    run(*"gst-launch-1.0 filesrc location=raw ! rawvideoparse format=gray16-le width=32 height=48 ! "
        "avenc_ffv1 ! matroskamux ! filesink location=stacked.mkv".split())
    pipeline = Gst.parse_launch(f'thermalsrc name=t model=tiny1 width=32 height=24 '
                                f'source="{source.format(run.folder / "stacked.mkv")}" '
                                "t.temperature ! appsink name=out sync=false")
    try:
        for _ in range(2):
            pipeline.set_state(Gst.State.PLAYING)
            buffers = [pull(pipeline).get_buffer() for _ in words]
            assert b"".join(buffer.extract_dup(0, buffer.get_size()) for buffer in buffers) == words.tobytes()
            pipeline.set_state(Gst.State.NULL)
    finally:
        pipeline.set_state(Gst.State.NULL)
