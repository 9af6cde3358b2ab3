"""GStreamer from Python, for the tests."""

import contextlib
import time

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init(None)
PATIENCE = 60


@contextlib.contextmanager
def playing(description, state=Gst.State.PLAYING):
    pipeline = Gst.parse_launch(description)
    try:
        pipeline.set_state(state)
        yield pipeline
    finally:
        pipeline.set_state(Gst.State.NULL)


def pull(pipeline, sink="out"):
    sample = pipeline.get_by_name(sink).emit("try-pull-sample", PATIENCE * Gst.SECOND)
    error = pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR) if sample is None else None
    assert sample is not None, error.parse_error() if error else "no frame came"
    return sample


def await_message(pipeline, name, wanted=None, meanwhile=lambda: None):
    """The next element message of this name that has the wanted values."""
    deadline = time.monotonic() + PATIENCE
    kinds = Gst.MessageType.ELEMENT | Gst.MessageType.ERROR
    while time.monotonic() < deadline:
        meanwhile()
        message = pipeline.get_bus().timed_pop_filtered(Gst.SECOND // 10, kinds)
        if message is None:
            continue
        assert message.type != Gst.MessageType.ERROR, message.parse_error()
        found = message.get_structure()
        if found.has_name(name) and all(found.get_value(key) == want for key, want in (wanted or {}).items()):
            return found.copy()
    raise TimeoutError(f"no {name} with {wanted}")


def field_names(structure):
    return [structure.nth_field_name(index) for index in range(structure.n_fields())]


def typed_fields(structure):
    return [f"{name} {structure.get_field_type(name).name}" for name in field_names(structure)]
