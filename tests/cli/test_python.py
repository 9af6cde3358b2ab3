"""The Python module gst_thermal, and whole frames in degrees."""

import datetime
import json
import os
import re
import sys
import threading
import time
import warnings

import gst_thermal
import numpy
import pytest
import readers
from gi.repository import GLib
from gstreamer import Gst, playing, pull
from recordings import NOON, noise, record_at

RAW = {"format": "y16", "width": 64, "height": 48, "temperature_scale": 0.1}
SENT = noise(60)


@pytest.fixture
def flight(tmp_path):
    record_at(tmp_path / "flight.mkv", SENT, NOON + numpy.arange(60) / 25)
    return tmp_path / "flight.mkv"


def threads():
    return len(os.listdir("/proc/self/task"))


def test_a_slow_reader_of_a_recording_gets_every_frame(flight):
    frames = []
    for frame in gst_thermal.open(flight):
        frames.append(frame)
        # A camera would drop what is half a second old.
        time.sleep(0.8 if frame.number == 2 else 0)
    numpy.testing.assert_allclose([frame.celsius for frame in frames], SENT / 10 - 273.15, atol=1e-4)
    assert [(frame.number, frame.seconds) for frame in frames] == [(n, n / 25) for n in range(60)]
    assert frames[25].time == datetime.datetime(2026, 5, 17, 12, 0, 1, tzinfo=datetime.timezone.utc)


def test_a_capture_has_no_time_and_its_filler_is_left_out(tmp_path):
    words = SENT[:5].copy()
    words[2] = 0x8000
    words[3, 7, 9] = 0
    words.tofile(tmp_path / "raw")
    frames = list(gst_thermal.open(tmp_path / "raw", **RAW, framerate=12.5))
    assert [(frame.seconds, frame.time) for frame in frames] == [(n / 12.5, None) for n in (0, 1, 3, 4)]
    assert numpy.argwhere(numpy.isnan(frames[2].celsius)).tolist() == [[7, 9]]


def test_a_fifo_and_standard_input(run, tmp_path):
    os.mkfifo(tmp_path / "fifo")
    writer = threading.Thread(target=(tmp_path / "fifo").write_bytes, args=[SENT.tobytes()])
    writer.start()
    assert len(list(gst_thermal.open(tmp_path / "fifo", **RAW))) == 60
    writer.join()
    SENT.tofile(tmp_path / "raw")
    program = f"import gst_thermal; print(len(list(gst_thermal.open('/dev/stdin', **{RAW}))))"
    assert run("sh", "-c", f'cat raw | "$0" -c "{program}"', sys.executable).stdout == "60\n"


def test_leaving_the_loop_frees_the_camera():
    def hottest_of_the_third_frame():
        for frame in gst_thermal.open("sim", model="c256"):
            if frame.seconds > 0.07:
                assert abs(frame.time.timestamp() - time.time()) < 30
                return frame.celsius.max()
    assert hottest_of_the_third_frame() == pytest.approx(85, abs=0.4)
    # GStreamer keeps idle threads for a while, so only a growth would show a camera that runs on.
    before = threads()
    kept = [gst_thermal.open("sim")]
    for _ in range(10):
        for _ in kept[-1]:
            break
        kept.append(gst_thermal.open("sim"))
    kept[-1].close()
    assert threads() < before + 10 and all(next(frames, None) is None for frames in kept)


@pytest.mark.parametrize("name, properties, cause", [
    ("absent.mkv", {}, "absent.mkv"), ("/dev/video99", {}, "/dev/video99"),
    (__file__, {}, "no known frame size"),
    ("sim", {"colour": 1}, "no property 'colour'"), ("sim", {"model": "x"}, "'x' is no value of model"),
    ("sim", {"width": -5}, "-5 is no value of width"), ("sim", {"emissivity": 95}, "emissivity"),
    ("sim", {"model": "micro3", "format": "bt656"}, "temperature")])
def test_an_error_is_an_exception_with_our_sentence(name, properties, cause):
    with pytest.raises(gst_thermal.Error, match=re.escape(cause)):
        next(gst_thermal.open(name, **properties))


def test_damage_is_a_warning_and_the_rest_is_read(reference):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        assert len(list(gst_thermal.open(reference / "cases/recordings/erased-block.mkv"))) == 44
    assert "is damaged between 0.28 s and 0.52 s" in "".join(str(one.message) for one in seen)


def test_every_way_corrects_for_emissivity_alike(run, flight, tmp_path):
    options = ["--emissivity=0.6", "--reflected-temperature=-10"]
    celsius = next(gst_thermal.open(flight, emissivity=0.6, reflected_temperature=-10)).celsius
    reading = json.loads(run("thermal-tool", "measure", flight, "--json", *options).stdout.splitlines()[0])
    assert [celsius.min(), celsius.max()] == pytest.approx([reading["min"], reading["max"]], abs=0.006)
    run("thermal-tool", "export", flight, "a.tiff", *options)
    numpy.testing.assert_allclose(readers.celsius(tmp_path / "a.tiff")[0], celsius, atol=1e-4)

    # Planck's law, over the band from 8 to 14 micrometres.
    def radiance(degrees):
        lengths = numpy.linspace(8e-6, 14e-6, 200)
        return (lengths ** -5 / numpy.expm1(0.014388 / lengths / (degrees + 273.15))).sum()
    seen = SENT[0].max() / 10 - 273.15
    emitted = 0.6 * radiance(float(celsius.max()))
    assert emitted + 0.4 * radiance(-10) == pytest.approx(radiance(seen), rel=2e-3)


def test_to_celsius_leaves_out_padding_and_metadata_rows(thermal, tmp_path):
    words = SENT[0, :, :63].copy()
    words.tofile(tmp_path / "raw")
    with playing(f"thermalsrc name=t location={tmp_path}/raw format=y16 width=63 height=48 "
                 "metadata-rows=true temperature-scale=0.1 t.temperature ! appsink name=out") as pipeline:
        sample = pull(pipeline)
    assert sample.get_buffer().get_size() > 64 * 48 * 2
    floats, width, height = thermal.sample_to_celsius(sample, None, None)
    assert (width, height) == (63, 48)
    numpy.testing.assert_allclose(numpy.frombuffer(floats.get_data(), "f4"), words.ravel() / 10 - 273.15,
                                  atol=1e-4)
    with pytest.raises(GLib.Error, match="emisivity"):
        thermal.sample_to_celsius(sample, None, Gst.Structure.from_string("options,emisivity=0.9")[0])


def test_counts_get_a_sentence_for_the_user(thermal, tmp_path):
    SENT.tofile(tmp_path / "raw")
    with playing(f"thermalsrc name=t location={tmp_path}/raw format=y16 width=64 height=48 t.temperature ! "
                 "appsink name=out") as pipeline:
        sample = pull(pipeline)
    for call in (lambda: thermal.sample_save(sample, None, str(tmp_path / "a.tiff"), None),
                 lambda: thermal.sample_to_celsius(sample, None, None)):
        with pytest.raises(GLib.Error) as error:
            call()
        assert "calibration-points" in error.value.message and "gst_" not in error.value.message
