"""What the commands take as INPUT, and thermal:// URIs."""

import json
import os
import re
import subprocess

import numpy
import pytest
import readers
import tifffile
from gi.repository import GLib
from gstreamer import Gst, await_message, playing
from PIL import Image
from processes import Background, wait_until


@pytest.mark.parametrize("source", ["sim", "capture", "fifo", "r.mkv"])
def test_every_command_takes_every_kind(run, tmp_path, source):
    run(*"thermal-tool simulate --frames 3 --video capture".split())
    run(*"thermal-tool record capture r.mkv".split())
    os.mkfifo(tmp_path / "fifo")

    def tool(command, *words):
        with Background(tmp_path, "sh", "-c", "cat capture >fifo"):
            return run("thermal-tool", command, source, *words).stdout
    assert re.search(r"first-frame: 7\.\d+ to 85\.\d+ C", tool("probe"))
    assert re.search(r" 85\.\d+ C", tool("measure", "--seconds", 0.1))
    assert "written: 3" in tool("record", "out.mkv", "--seconds", 0.1)
    tool("export", "out.tiff")
    assert readers.celsius(tmp_path / "out.tiff").max() == pytest.approx(85, abs=0.4)


def test_probe_of_a_recording_gives_its_length_and_a_pipeline_that_plays(run):
    run(*"thermal-tool record sim r.mkv --seconds 0.2".split())
    found = json.loads(run(*"thermal-tool probe r.mkv --json".split()).stdout)
    assert [found[key] for key in ("codec", "width", "height", "seconds")] == ["huffyuv", 256, 192, 0.2]
    assert "Got EOS" in run("sh", "-c", found["pipeline"].replace("autovideosink", "fakesink")).stdout


def test_a_file_of_another_kind_is_named_for_what_it_is(run, tmp_path):
    words = numpy.full((8, 8), 3000, "<u2")
    tifffile.imwrite(tmp_path / "tiff", words, byteorder=">")
    Image.fromarray(words).save(tmp_path / "png", "png")
    numpy.save(tmp_path / "array", words)
    for ending in ("jpg", "seq", "tiff"):
        run("thermal-tool", "export", "sim", f"own.{ending}", "--frames", 1)
    run(*"ffmpeg -v error -f lavfi -t 0.1 -i testsrc v.mp4".split())
    kinds = {
        "tiff": "a TIFF",
        "own.tiff": "a TIFF",
        "png": "a PNG",
        "own.jpg": "a JPEG",
        "array.npy": "a NumPy",
        "own.seq": "a FLIR sequence (SEQ or CSQ)",
        "v.mp4": "an MP4"
    }
    for name, kind in kinds.items():
        for command in (["probe", name], ["export", name, "out.tiff"]):
            assert f"{name} is {kind}" in run("thermal-tool", *command, status=1).stderr
    result = subprocess.run("gst-launch-1.0 thermalsrc location=png ! fakesink".split(), cwd=tmp_path,
                            capture_output=True, text=True)
    assert "png is a PNG" in result.stderr


@pytest.mark.parametrize("start, utc", [
    ("2026-05-17 09:30", "00:30:00.000"), ("2026:05:17 09:30:15", "00:30:15.000"),
    ("2026:05:17 09:30:15.25+02:00", "07:30:15.250"), ("2026-05-17 9:30 UTC", "09:30:00.000"),
    ("2026-05-17T09:30Z", "09:30:00.000"), ("20260517T093000Z", "09:30:00.000")])
def test_start_as_people_write_it(run, tmp_path, start, utc):
    run("thermal-tool", "export", "sim", "a.tiff", "--start", start, env=os.environ | {"TZ": "JST-9"})
    assert readers.tags(tmp_path / "a.tiff")[0]["SubSecDateTimeOriginal"] == f"2026:05:17 {utc}+00:00"


def test_standard_error_in_a_file_has_clean_lines(run):
    assert run(*"thermal-tool export sim a.seq --frames 15".split()).stderr == ""


@pytest.mark.parametrize("player", ["playbin", "playbin3"])
@pytest.mark.parametrize("query, width, kind", [("", 256, "UYVY YUY2"),
                                                ("?model=f384&sim-scene=fire", 384, "UYVY YUY2"),
                                                ("?model=hm-tm5x", 720, "UYVY YUY2"),
                                                ("?format=y16&width=32&height=24", 32, "GRAY16_LE")])
def test_playbin_opens_a_camera(player, query, width, kind):
    with playing(f'{player} uri="thermal://sim{query}" video-sink=fakesink') as pipeline:
        sink = pipeline.props.video_sink
        wait_until(lambda: sink.props.last_sample)
        caps = sink.props.last_sample.get_caps().copy()
    found = caps.get_structure(0)
    assert found.get_value("width") == width and found.get_value("format") in kind.split()


def test_playbin_measures_a_camera_that_has_only_temperatures():
    with playing(
            'playbin uri="thermal://sim?model=c256&format=lvcmos'
            '&temperature-scale=0.02&temperature-offset=200" '
            'video-filter="thermalpalette post-messages=true" video-sink=fakesink') as pipeline:
        assert await_message(pipeline, "thermal-measurement").get_value("max") == pytest.approx(85, abs=0.4)


def test_gst_play_opens_a_camera(tmp_path):
    with Background(tmp_path, "gst-play-1.0", "--no-interactive", "--videosink=filesink location=frames",
                    "thermal://sim"):
        wait_until(lambda: (tmp_path / "frames").exists() and (tmp_path / "frames").stat().st_size > 500_000)


def test_a_uri_sets_the_device_and_the_cameras_properties():
    uri = "thermal:///dev/video250?model=c256&calibration-points=100%3D0,200=45&byte-swap=true"
    source = Gst.Element.make_from_uri(Gst.URIType.SRC, uri, None)
    assert (source.props.device, source.props.model.value_nick, source.props.calibration_points,
            source.props.byte_swap, source.get_uri()) == ("/dev/video250", "c256", "100=0,200=45", True, uri)
    assert Gst.Element.make_from_uri(Gst.URIType.SRC, "thermal://auto", None).props.device == "auto"


@pytest.mark.parametrize("uri, cause", [("thermal://sim?location=/tmp/capture", "cannot set 'location'"),
                                        ("thermal://sim?source=fakesrc", "cannot set"),
                                        ("thermal:///tmp", "names no camera"),
                                        ("thermal://sim?model=c9", "no value of model"),
                                        ("thermal://sim?width=-1", "no value of width"),
                                        ("thermal://sim?model=%zz", "%25")])
def test_a_wrong_uri_is_refused_with_its_cure(uri, cause):
    with pytest.raises(GLib.Error, match=cause):
        Gst.Element.make_from_uri(Gst.URIType.SRC, uri, None)
