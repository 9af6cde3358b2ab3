"""Recordings whose frames and times a test chooses, and what a sample holds."""

import numpy
from gstreamer import PATIENCE, Gst, playing

RAW = "format=y16 width=64 height=48 temperature-scale=0.1"
ENCODERS = {"huffyuv": "avenc_ffvhuff ! capssetter join=false caps=video/x-huffyuv",
            "ffv1": "avenc_ffv1 slices=4 gop-size=12"}
NOON = 1779019200
UNIX = Gst.Caps.from_string("timestamp/x-unix")


def noise(frames):
    """Words in tenths of a kelvin, from 17 to 27 C."""
    return numpy.random.default_rng(1).integers(2900, 3000, (frames, 48, 64), "<u2")


def record_at(path, sent, times, encoder=ENCODERS["huffyuv"], rows=True, streamable=False, seconds=None):
    """Records frames whose capture times are `times`. They come at `seconds`, or else at 25 a second."""
    with playing(f"thermalsrc name=t {RAW} framerate=25/1 metadata-rows={rows} "
                 f'source="appsrc name=in format=time" t.temperature ! {encoder} ! '
                 f"matroskamux streamable={streamable} ! filesink location={path}") as pipeline:
        source = pipeline.get_by_name("in")
        for number, (words, utc) in enumerate(zip(sent, times)):
            buffer = Gst.Buffer.new_wrapped(words.tobytes())
            if seconds is not None:
                buffer.pts = round(seconds[number] * 1000) * Gst.MSECOND
            buffer.add_reference_timestamp_meta(UNIX, round(utc * 1000) * Gst.MSECOND, 0)
            source.emit("push-buffer", buffer)
        source.emit("end-of-stream")
        assert pipeline.get_bus().timed_pop_filtered(PATIENCE * Gst.SECOND, Gst.MessageType.EOS)


def words_of(sample):
    buffer, caps = sample.get_buffer(), sample.get_caps().get_structure(0)
    words = numpy.frombuffer(buffer.extract_dup(0, buffer.get_size()), "<u2")
    return words.reshape(caps.get_value("height"), caps.get_value("width"))


def utc_of(sample):
    """Seconds since 1970, or None."""
    meta = sample.get_buffer().get_reference_timestamp_meta(UNIX)
    return meta and meta.timestamp / Gst.SECOND
