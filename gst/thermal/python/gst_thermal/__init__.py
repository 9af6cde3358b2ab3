"""Temperatures from a thermal camera or a recording, as NumPy arrays.

    for frame in gst_thermal.open("flight.mkv"):
        print(frame.time, frame.celsius.max())
"""

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from fractions import Fraction
from pathlib import Path
from typing import Any

import gi
import numpy
from numpy.typing import NDArray

gi.require_versions({"Gst": "1.0", "GstThermal": "1.0"})
from gi.repository import GLib, GObject, Gst, GstThermal  # noqa: E402

__all__ = ["Error", "Frame", "Frames", "open"]

_CORRECTIONS = ("emissivity", "reflected-temperature")
# thermalpalette only warns of temperatures that no scene can have.
_PIPELINE = """thermalsrc name=source max-queue-time=500000000 source.temperature ! tee name=both
    both. ! thermalpalette agc=none ! fakesink async=false enable-last-sample=false
    both. ! appsink name=sink sync=false async=false max-buffers=1 enable-last-sample=false"""


class Error(Exception):
    """A failure. Its text names the cause, and says what to do."""


@dataclass(frozen=True, eq=False)
class Frame:
    """One measurement of the scene."""

    celsius: NDArray[numpy.float32]
    """Degrees by row and column. A pixel that is not measured is NaN."""
    time: datetime | None
    """When it was taken, in UTC. None if that is not known."""
    seconds: float
    """Since the input's first frame."""
    number: int
    """The camera's count, which skips the frames that were lost."""


def _is_device(name: str) -> bool:
    path = Path(name)
    is_simulator = re.fullmatch("sim(:.*)?", name) is not None and not path.is_file()
    is_absent_node = name.startswith("/dev/v") and not path.exists()
    return name == "auto" or is_simulator or is_absent_node or path.is_char_device()


def _set_property(source: Any, name: str, value: object) -> None:
    """GStreamer would ignore a value that does not fit, so it is checked first."""
    spec = source.find_property(name)
    if spec is None or not spec.flags & GObject.ParamFlags.WRITABLE:
        raise Error(f"There is no property '{name}'. gst-inspect-1.0 thermalsrc lists them.")
    if spec.value_type == GObject.TYPE_STRING:
        source.set_property(name, str(value))
        return
    try:
        text = str(value)
        if name == "framerate":
            text = "{}/{}".format(*Fraction(text).limit_denominator(1001).as_integer_ratio())
        if hasattr(spec, "minimum") and not spec.minimum <= float(text) <= spec.maximum:
            raise ValueError(text)
        if not re.fullmatch(r"[\w./+-]+", text):
            raise ValueError(text)
        Gst.parse_launch_full(f"thermalsrc {name}={text}", None, Gst.ParseFlags.FATAL_ERRORS)
    except (ValueError, ZeroDivisionError, GLib.Error):
        raise Error(f"{value!r} is no value of {name}. gst-inspect-1.0 thermalsrc lists them.") from None
    Gst.util_set_object_arg(source, name, text)


class Frames(Iterator[Frame]):
    """An open input. It is closed at its end, when a loop over it is left, and by close() or `with`."""

    _pipeline: Any = None

    def __init__(self, name: str, properties: dict[str, object]) -> None:
        Gst.init(None)
        try:
            self._pipeline = Gst.parse_launch_full(_PIPELINE, None, Gst.ParseFlags.FATAL_ERRORS)
        except GLib.Error as error:
            raise Error(f"GStreamer has {error.message}. Install gstreamer1.0-thermal and "
                        "gstreamer1.0-plugins-base. In a build folder, use meson devenv.") from None
        self._sink = self._pipeline.get_by_name("sink")
        self._corrections = Gst.Structure.new_empty("options")
        self._utc = Gst.Caps.from_string("timestamp/x-unix")
        self._failure: str | None = None
        source = self._pipeline.get_by_name("source")
        source.set_property("device" if _is_device(name) else "location", name)
        for key, value in properties.items():
            if key in _CORRECTIONS:
                self._corrections.set_value(key, float(value) if isinstance(value, numpy.number) else value)
            else:
                _set_property(source, key, value)
        started = self._pipeline.set_state(Gst.State.PAUSED)
        # A file has its own times. A camera's count from its first frame.
        self._start: int | None = None if started == Gst.StateChangeReturn.NO_PREROLL else 0
        if started == Gst.StateChangeReturn.FAILURE:
            self._read_bus()
            self.close()
            raise Error(self._failure)
        self._pipeline.set_state(Gst.State.PLAYING)

    def close(self) -> None:
        """Frees the camera or the file."""
        if self._pipeline is not None:
            self._pipeline.set_state(Gst.State.NULL)
            self._pipeline = None

    def __enter__(self) -> "Frames":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        self.close()

    def __iter__(self) -> Iterator[Frame]:
        with self:
            while (frame := next(self, None)) is not None:
                yield frame

    def __next__(self) -> Frame:
        try:
            while self._pipeline is not None:
                # A short wait lets Ctrl-C through.
                sample = self._sink.emit("try-pull-sample", Gst.SECOND // 10)
                has_ended = sample is None and (self._failure is not None or self._sink.props.eos)
                self._read_bus()
                if has_ended and self._failure is not None:
                    raise Error(self._failure)
                if has_ended:
                    self.close()
                elif sample is not None and (frame := self._frame_of(sample)) is not None:
                    return frame
        except BaseException:
            self.close()
            raise
        raise StopIteration

    def _read_bus(self) -> None:
        kinds = Gst.MessageType.ERROR | Gst.MessageType.WARNING
        while message := self._pipeline.get_bus().pop_filtered(kinds):
            if message.type == Gst.MessageType.WARNING:
                warnings.warn(message.parse_warning()[0].message, RuntimeWarning, stacklevel=4)
            elif self._failure is None:
                self._failure = message.parse_error()[0].message

    def _frame_of(self, sample: Any) -> Frame | None:
        buffer = sample.get_buffer()
        if self._start is None:
            self._start = buffer.pts
        try:
            floats, width, height = GstThermal.sample_to_celsius(sample, None, self._corrections)
        except GLib.Error as error:
            if error.matches(Gst.ResourceError.quark(), Gst.ResourceError.READ):
                return None
            raise Error(error.message) from None
        utc = buffer.get_reference_timestamp_meta(self._utc)
        epoch = datetime.fromtimestamp(0, timezone.utc)
        return Frame(numpy.frombuffer(floats.get_data(), numpy.float32).reshape(height, width).copy(),
                     epoch + timedelta(microseconds=utc.timestamp // 1000) if utc else None,
                     (buffer.pts - self._start) / Gst.SECOND, buffer.offset)


def open(source: "str | os.PathLike[str]", **properties: object) -> Frames:
    """Opens a recording, a raw capture, a FIFO or a camera: "auto", "/dev/video0" or "sim".

    The properties are thermalsrc's, with _ for -, as in `temperature_scale=0.01`. `emissivity` and
    `reflected_temperature` correct the degrees. Frames that are no measurement are left out. A file waits
    for the program. A camera does not, and drops the frames that are over half a second old.
    """
    return Frames(os.fspath(source), {name.replace("_", "-"): value for name, value in properties.items()})
