"""The library from Python, through the namespace GstThermal."""

import json
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy
import pytest
import readers
from gi.repository import GLib
from gstreamer import Gst, playing, pull

ROOT = Path(__file__).resolve().parents[2]


def temperatures(properties, then=""):
    return playing(f"thermalsrc name=t {properties} t.temperature ! {then} appsink name=out sync=false")


def test_the_simulators_known_temperatures(thermal):
    with temperatures("device=sim") as pipeline:
        sample = pull(pipeline)
    meta = thermal.buffer_get_thermal_meta(sample.get_buffer())
    assert (meta.calibration.scale, meta.calibration.offset) == (0.1, 0)
    assert (meta.shutter_closed, meta.repeated, meta.extra) == (False, False, None)
    for x, y, celsius in ((215, 130, 85), (35, 38, 8)):
        for calibration in (None, meta.calibration):
            assert thermal.sample_get_celsius(sample, calibration, x, y) == (
                True, pytest.approx(celsius, abs=0.4))
    assert not thermal.sample_get_celsius(sample, None, 256, 0)[0]


def test_a_real_frame_reads_as_its_camera_showed_it(thermal, reference):
    with temperatures(f'location="{reference}/frames/topdon_stacked_256x384.bin" model=tiny1') as pipeline:
        sample = pull(pipeline)
    celsius = [thermal.sample_get_celsius(sample, None, x, y)[1] for y in range(192) for x in range(256)]
    assert (min(celsius), max(celsius)) == pytest.approx((30.23, 32.91), abs=0.01)


def test_the_meta_tells_of_a_shutter_correction(thermal):
    with temperatures("device=sim num-buffers=500", "thermalctl name=control device=sim !") as pipeline:
        def await_shutter(closed):
            while True:
                sample = pull(pipeline)
                if thermal.buffer_get_thermal_meta(sample.get_buffer()).shutter_closed == closed:
                    return
        await_shutter(False)
        assert pipeline.get_by_name("control").emit("ffc")
        await_shutter(True)
        await_shutter(False)


def test_the_meta_has_repeats_and_the_modules_parameters(thermal, tmp_path):
    width, height = 16, 8
    frames = numpy.zeros((3, height + 4, 2 * width), "<u2")
    frames[:, :height, width:] = numpy.reshape([5000, 5000, 5001], (3, 1, 1)) + numpy.arange(width)
    frames[:, height, width:] = numpy.arange(3 * width).reshape(3, width) * 1001
    frames.tofile(tmp_path / "capture")
    with temperatures(f'location="{tmp_path}/capture" format=raw-yuv sync=external '
                      f"width={width} height={height}") as pipeline:
        samples = [pull(pipeline) for _ in frames]
    metas = [thermal.buffer_get_thermal_meta(sample.get_buffer()) for sample in samples]
    assert [meta.repeated for meta in metas] == [False, True, False]
    assert [meta.extra.get_data() for meta in metas] == [frame[height, width:].tobytes() for frame in frames]
    assert math.isnan(metas[0].calibration.to_celsius(5000))
    assert not thermal.sample_get_celsius(samples[0], None, 0, 0)[0]


def test_a_buffer_has_no_meta_until_one_is_added(thermal):
    buffer = Gst.Buffer.new()
    assert thermal.buffer_get_thermal_meta(buffer) is None
    thermal.buffer_add_thermal_meta(buffer).repeated = True
    assert thermal.buffer_get_thermal_meta(buffer).repeated


def test_a_calibration_is_a_boxed_value(thermal):
    original = thermal.Calibration.new(0.5, 100)
    copy = original.copy()
    original.scale = 1
    assert copy.__gtype__.name == "GstThermalCalibration"
    assert (original.to_celsius(400), copy.to_celsius(400)) == pytest.approx((226.85, 26.85))


@pytest.mark.parametrize("pixels, believed", [("GRAY16_LE", True), ("GRAY8", False)])
def test_a_calibration_from_caps(thermal, pixels, believed):
    caps = Gst.Caps.from_string(f"video/x-raw,format={pixels},temperature-scale=0.25,temperature-offset=3")
    found, calibration = thermal.Calibration.from_caps(caps)
    assert found == believed
    assert not found or (calibration.scale, calibration.offset) == (0.25, 3)


@pytest.fixture
def build():
    return Path(os.environ["THERMAL_BUILD_DIR"])


@pytest.fixture
def version(build):
    project = json.loads((build / "meson-info/intro-projectinfo.json").read_text())
    return tuple(int(part) for part in project["version"].split("."))


def test_every_version_is_the_projects(thermal, version):
    assert thermal.version() == version
    assert (thermal.VERSION_MAJOR, thermal.VERSION_MINOR, thermal.VERSION_MICRO) == version
    assert (ROOT / "debian/changelog").read_text().startswith("gst-thermal ({}.{}.{})".format(*version))


def test_the_preprocessor_can_check_the_version(run, build, version):
    flags = subprocess.check_output(["pkg-config", "--cflags", "gstreamer-1.0"], text=True).split()
    program = "#include <gst/thermal/thermal.h>\n"
    for step in numpy.ndindex(3, 3, 3):
        asked = tuple(part + change - 1 for part, change in zip(version, step))
        program += f"#if GST_THERMAL_CHECK_VERSION{asked} != {int(version >= asked)}\n"
        program += f"#error {asked}\n#endif\n"
    run("gcc", "-xc", "-std=c99", "-Werror", "-fsyntax-only", "-", f"-I{ROOT}", f"-I{build}", *flags,
        input=program)


def test_the_namespace_works_under_meson_devenv(run, build):
    clean = {name: os.environ[name] for name in ("PATH", "GST_REGISTRY_1_0")}
    printed = run("meson", "devenv", "-C", build, sys.executable, ROOT / "examples/temperatures.py",
                  env=clean).stdout
    assert printed.count(" to 85.") == 20


def sample_of(words, caps="", flags=0):
    buffer = Gst.Buffer.new_wrapped(words.tobytes())
    buffer.set_flags(flags)
    order = "BE" if words.dtype.byteorder == ">" else "LE"
    text = f"video/x-raw,format=GRAY16_{order},width={words.shape[1]},height={words.shape[0]}{caps}"
    return buffer, Gst.Caps.from_string(text)


@pytest.mark.parametrize("ending", ["tiff", "jpg", "csv", "seq"])
def test_a_sample_is_saved_by_its_ending(thermal, tmp_path, ending):
    words = numpy.linspace(2332, 8231, 64 * 48).round().reshape(48, 64).astype(">u2")
    sample = Gst.Sample.new(*sample_of(words, ",temperature-scale=0.1"), None, None)
    assert thermal.sample_save(sample, None, str(tmp_path / f"100%d.{ending}"), None)
    assert numpy.abs(readers.celsius(tmp_path / f"100%d.{ending}") - (words / 10 - 273.15)).max() < 0.03


def test_saving_takes_options_and_says_what_is_wrong(thermal, tmp_path):
    words = numpy.full((4, 4), 29315, "<u2")
    scale = thermal.Calibration.new(0.01, 0)
    path = tmp_path / "a.jpg"

    def save(parts, calibration=scale, options=""):
        return thermal.sample_save(Gst.Sample.new(*parts, None, None), calibration, str(path),
                                   Gst.Structure.new_from_string(f"options{options}"))
    for arguments, cure in (((sample_of(words), None), "calibration-points"),
                            ((sample_of(words, flags=Gst.BufferFlags.CORRUPTED),), "no measurement"),
                            ((sample_of(words * 0),), "no measurement"),
                            (((Gst.Buffer.new(), Gst.Caps.from_string("audio/x-raw")),), "temperature pad"),
                            ((sample_of(words), scale, ",pallete=rainbow"), "no option pallete"),
                            ((sample_of(words), scale, ",focal-length=-1"), "from 0.1")):
        with pytest.raises(GLib.Error, match=cure):
            save(*arguments)
    assert not list(tmp_path.iterdir())

    buffer, caps = sample_of(words)
    since_1900 = Gst.Caps.from_string("timestamp/x-ntp")
    buffer.add_reference_timestamp_meta(since_1900, 3_155_673_600 * Gst.SECOND, 0)
    save((buffer, caps))
    assert readers.tags(path)[0]["SubSecDateTimeOriginal"] == "2000:01:01 00:00:00.000+00:00"
    with pytest.raises(GLib.Error, match="exists"):
        save((buffer, caps))
    save((buffer, caps), options=",overwrite=true,focal-length=9,time=(datetime)2026-05-17T09:30:00.25Z")
    found = readers.tags(path)[0]
    assert found["SubSecDateTimeOriginal"] == "2026:05:17 09:30:00.250+00:00"
    assert found["FocalLength"] == 9


@pytest.mark.parametrize("first", ["ctypes.CDLL('libstdc++.so.6')", "pass"])
def test_an_error_is_no_crash_whichever_unwinder_came_first(run, first):
    # "import cv2" loads libstdc++ with GCC's unwinder, and GStreamer then brings libunwind.
    script = f"""import ctypes, gi
{first}
gi.require_version("GstThermal", "1.0")
from gstreamer import Gst, playing, pull
from gi.repository import GLib, GstThermal
with playing("thermalsrc location=absent ! fakesink") as pipeline:
    print(pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR).parse_error()[0].message)
with playing("thermalsrc name=t device=sim t.temperature ! appsink name=out") as pipeline:
    try:
        GstThermal.sample_save(pull(pipeline), None, "frame.xyz", None)
    except GLib.Error as error:
        print(error.message)
"""
    source, library = run("/usr/bin/python3", "-c", script).stdout.splitlines()
    assert "absent" in source and ".tiff" in library
