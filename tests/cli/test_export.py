"""thermal-tool export, read back by ExifTool and tifffile."""

import datetime
import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import numpy
import pytest
import readers
import recording
import tifffile
from PIL import Image
from processes import terminal

ENDINGS = ["tiff", "jpg", "seq", "csv"]
Y16 = "format=y16 width=256 height=192 temperature-scale=0.015625"
RAW = "--format y16 --sync external --width 256 --height 192 --temperature-scale 0.015625".split()


@pytest.fixture
def export(run):
    return lambda *words, **options: run("thermal-tool", "export", *words, **options)


@pytest.fixture
def capture(tmp_path):
    """Writes a raw capture of frames that run from `low` to `high`, and returns their degrees."""
    def write(low=20, high=40, frames=1, change=lambda words: None):
        words = numpy.linspace((low + 273.15) * 64, (high + 273.15) * 64, 256 * 192).round().reshape(192, 256)
        words = numpy.array([words + number for number in range(frames)], "<u2")
        change(words)
        words.tofile(tmp_path / "raw")
        return words / 64 - 273.15
    return write


def record(run, source, *more):
    run("gst-launch-1.0", *f"matroskamux name=mux streamable=true ! filesink location=r.mkv "
        f"thermalsrc name=t {source} t.temperature ! avenc_ffv1 slices=4 ! mux.video_0".split(), *more)


def limit_files_to(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("high", [199, 550])
def test_every_word_comes_back(export, capture, tmp_path, ending, high):
    sent = capture(-40, high)
    export("raw", f"out.{ending}", *RAW)
    assert numpy.abs(readers.celsius(tmp_path / f"out.{ending}") - sent).max() < 0.03


def test_a_fire_beyond_550_is_not_clipped(export, capture, tmp_path):
    def ignite(words):
        words[1, 5, 5] = 65535
    sent = capture(frames=3, change=ignite)
    assert "constants of their own" in export("raw", "out.seq", *RAW).stderr
    assert numpy.abs(readers.celsius(tmp_path / "out.seq") - sent).max() < 0.03


def test_validation_finds_nothing_that_a_cameras_own_file_lacks(export, capture, tmp_path, reference):
    capture()
    for ending in ENDINGS[:3]:
        export("raw", f"out.{ending}", *RAW, "--start", "2026-05-17T09:30:00Z", "--focal-length", 9,
               "--pixel-pitch", 12)
    assert readers.warnings(reference / "frames/flir_e60_street_van.jpg")
    assert readers.warnings(tmp_path / "out.jpg") == readers.warnings(tmp_path / "out.seq") == set()
    # It says so of every file with GDAL's unit and no-data value.
    assert readers.warnings(tmp_path / "out.tiff") == {"[minor] Non-standard IFD0 tag 0xa480 GDALMetadata",
                                                       "[minor] Non-standard IFD0 tag 0xa481 GDALNoData"}


def test_a_cameras_own_counts_come_out_as_its_own_degrees(export, tmp_path, reference):
    original = readers.tags(reference / "frames/flir_e60_street_van.jpg")[0]
    counts = numpy.fromfile(reference / "frames/street_van_320x240.gray16le", "<u2").reshape(240, 320)
    radiance = original["PlanckR2"] * (counts.astype(float) + original["PlanckO"])
    wanted = original["PlanckB"] / numpy.log(original["PlanckR1"] / radiance + original["PlanckF"]) - 273.15
    arguments = (reference / "frames/street_van_320x240.gray16le", "out.jpg", "format=y16", "width=320",
                 "height=240")
    assert "--calibration-points" in export(*arguments, status=1).stderr
    assert names(tmp_path) == []
    export(*arguments, f"calibration-points={counts.min()}={wanted.min()},{counts.max()}={wanted.max()}")
    assert numpy.abs(readers.celsius(tmp_path / "out.jpg") - wanted).max() < 0.3


def test_frost_in_signed_words_is_a_warning(export, reference):
    options = "format=y16 sync=external width=32 height=24 temperature-scale=0.1 temperature-offset=273.15"
    printed = export(reference / "cases/signed_tenths_32x24.raw", "frost%d.csv", *options.split()).stderr
    assert "reads 6553 C, which no scene can" in printed and "If the counts are signed" in printed


def test_a_capture_with_codes_needs_no_options(export, tmp_path, reference):
    report = json.loads(export(reference / "streams/c256_cds3.bin", "a/b/f%03d.tiff", "--json").stdout)
    assert report == {"frames": 3, "no-measurement": 0, "first": "a/b/f000.tiff", "last": "a/b/f002.tiff"}
    sent = numpy.fromfile(reference / "streams/c256.gray16le", "<u2").reshape(192, 256) / 10 - 273.15
    assert numpy.abs(readers.celsius(tmp_path / "a/b/f002.tiff") - sent).max() < 1e-4
    assert "DateTimeOriginal" not in readers.tags(tmp_path / "a/b/f002.tiff")[0]
    assert "only a picture" in export(reference / "bt656/pal625_bars.656", "x.tiff", status=1).stderr


def test_what_is_no_measurement_is_no_data(export, capture, tmp_path):
    def spoil(words):
        words[0] = 0x8000
        words[1, 7, 9] = 0
    capture(frames=2, change=spoil)
    for ending in ENDINGS:
        assert "frames: 1\nno-measurement: 1" in export("raw", f"out.{ending}", *RAW).stdout
        got = readers.celsius(tmp_path / f"out.{ending}")[0]
        missing = numpy.isnan(got)
        if ending in ("jpg", "seq"):
            missing = got < readers.tags(tmp_path / f"out.{ending}")[0]["CameraTemperatureRangeMin"]
        assert numpy.argwhere(missing).tolist() == [[7, 9]]
    with tifffile.TiffFile(tmp_path / "out.tiff") as file:
        assert file.pages[0].tags["GDAL_NODATA"].value == "nan"
        assert ">degC<" in file.pages[0].tags["GDAL_METADATA"].value


@pytest.mark.parametrize("ending", ["tiff", "jpg"])
def test_time_and_optics(export, capture, tmp_path, ending):
    sent = capture(frames=30)
    export("raw", f"%d.{ending}", *RAW, "--framerate", 10, "--every", "0,75", "--frames", 3, "--start",
           "2026-05-17T11:30:59.005+02:00", "--focal-length", "9.1", "--pixel-pitch", 12)
    assert names(tmp_path) == [f"0.{ending}", f"1.{ending}", f"2.{ending}", "raw"]
    # The first frames at or after 0.75 and 1.5 s.
    for number, frame, taken in ((1, 8, "30:59.805"), (2, 15, "31:00.505")):
        path = tmp_path / f"{number}.{ending}"
        assert abs((readers.celsius(path) - sent[frame]).mean()) < 0.004
        found = readers.tags(path)[0]
        assert found["SubSecDateTimeOriginal"] == f"2026:05:17 09:{taken}+00:00"
    assert (found["FocalLength"], found["BandName"]) == (9.1, "LWIR")
    assert found["FOV"] == pytest.approx(2 * numpy.degrees(numpy.arctan(128 * 0.012 / 9.1)), rel=0.05)
    assert found["FocalPlaneXResolution"] == pytest.approx(1e4 / 12, abs=0.001)


def test_a_jpegs_picture_has_the_palette(export, capture, tmp_path):
    capture()
    strip = numpy.linspace((0, 0, 255), (255, 128, 0), 64).round().astype("u1")
    level = Image.fromarray(numpy.tile(strip, (8, 1, 1)))
    level.save(tmp_path / "level.png")
    level.rotate(90, expand=True).convert("P", palette=Image.ADAPTIVE).save(tmp_path / "upright.png")
    for palette, cold, hot in (("black-hot", (255,) * 3, (0,) * 3), ("level.png", strip[0], strip[-1]),
                               ("upright.png", strip[0], strip[-1])):
        export("raw", "out.jpg", *RAW, "--palette", palette, "--overwrite")
        picture = numpy.asarray(Image.open(tmp_path / "out.jpg")).astype(int)
        assert picture.shape == (192, 256, 3)
        assert numpy.abs(picture[[0, -1], 128] - (cold, hot)).max() < 8


def test_a_jpeg_has_the_thumbnail_and_the_distance_that_some_readers_need(export, run, capture, tmp_path):
    capture()
    export("raw", "out.jpg", *RAW)
    assert readers.tags(tmp_path / "out.jpg")[0]["SubjectDistance"] == 0
    run("exiftool", "-b", "-ThumbnailImage", "-w", "small.jpg", "out.jpg")
    small = Image.open(tmp_path / "outsmall.jpg")
    large = Image.open(tmp_path / "out.jpg").resize(small.size)
    assert small.size == (86, 64) and numpy.abs(numpy.asarray(small, int) - numpy.asarray(large)).mean() < 4


def test_a_png_that_is_no_plain_strip_is_refused(export, capture, tmp_path):
    capture()
    framed = Image.new("RGB", (64, 8))
    framed.paste((255, 0, 0), (1, 1, 63, 7))
    for picture, cause in ((Image.new("RGB", (64, 64)), "no strip"), (Image.new("RGB", (5000, 1)), "4096"),
                           (Image.new("RGBA", (64, 1)), "transparent"), (framed, "all across")):
        picture.save(tmp_path / "p.png")
        assert cause in export("raw", "out.jpg", *RAW, "--palette", "p.png", status=1).stderr
    (tmp_path / "p.png").write_bytes((tmp_path / "p.png").read_bytes()[:50])
    assert "damaged" in export("raw", "out.jpg", *RAW, "--palette", "p.png", status=1).stderr


def test_a_recording_has_its_degrees_and_its_time(export, run, capture, tmp_path):
    sent = capture(frames=10)
    before = time.time()
    record(run, f"location=raw {Y16}")
    after = time.time()
    export("r.mkv", "all.seq")
    assert numpy.abs(readers.celsius(tmp_path / "all.seq") - sent).max() < 0.03
    times = [datetime.datetime.strptime(frame["DateTimeOriginal"], "%Y:%m:%d %H:%M:%S.%f%z").timestamp()
             for frame in readers.tags(tmp_path / "all.seq")]
    assert before - 1 < times[0] < after
    assert numpy.diff(times) == pytest.approx([0.04] * 9, abs=1e-4)

    whole = (tmp_path / "r.mkv").read_bytes()
    for part in (0.31, 0.5, 0.99):
        (tmp_path / "cut.mkv").write_bytes(whole[:int(len(whole) * part)])
        export("cut.mkv", "cut.seq", "--overwrite")
        got = readers.celsius(tmp_path / "cut.seq")
        assert 10 * part - 2 < len(got) < 10
        assert numpy.abs(got - sent[:len(got)]).max() < 0.03
    (tmp_path / "cut.mkv").write_bytes(whole[:100])
    assert "Check that it is whole" in export("cut.mkv", "none.seq", status=1).stderr


@pytest.mark.parametrize("part, size", [(0.01, 1), (0.42, 1), (0.47, 4096), (0.62, 40000)])
def test_a_damaged_recording_gives_only_frames_that_are_right(export, run, tmp_path, part, size):
    run(*"thermal-tool simulate --frames 60 --video raw".split())
    record(run, "location=raw")
    assert "damaged" not in export("r.mkv", "whole/%02d.tiff").stderr
    whole = {readers.celsius(path).tobytes() for path in (tmp_path / "whole").iterdir()}
    damaged = numpy.fromfile(tmp_path / "r.mkv", "u1")
    damaged[int(len(damaged) * part):][:size] ^= 4
    damaged.tofile(tmp_path / "r.mkv")
    assert "is damaged" in export("r.mkv", "rest/%02d.tiff").stderr
    rest = [readers.celsius(path).tobytes() for path in (tmp_path / "rest").iterdir()]
    assert len(whole) == 60 and 20 < len(rest) < 60
    assert all(frame in whole for frame in rest)


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_released_recording(release, export, tmp_path):
    export(Path(recording.__file__).parent / release / "recording.mkv", "%d.tiff")
    for number, wanted in enumerate(recording.CELSIUS):
        assert numpy.abs(readers.celsius(tmp_path / f"{number}.tiff") - wanted).max() < 1e-3


def test_recordings_of_counts_pictures_and_two_cameras(export, run, tmp_path):
    record(run, "device=sim model=c256 format=lvcmos num-buffers=2")
    assert "--calibration-points" in export("r.mkv", "a.tiff", status=1).stderr
    export("r.mkv", "a.tiff", "--temperature-scale", 0.02, "--temperature-offset", 200)
    assert readers.celsius(tmp_path / "a.tiff").max() == pytest.approx(85, abs=0.4)

    run("gst-launch-1.0", *"videotestsrc num-buffers=2 ! avenc_ffv1 ! matroskamux ! filesink".split(),
        "location=p.mkv")
    assert "no frame of temperatures" in export("p.mkv", "b.tiff", status=1).stderr

    record(run, "device=sim num-buffers=3", *"thermalsrc name=u device=sim:other model=f384 num-buffers=3 "
           "u.temperature ! avenc_ffv1 ! mux.video_1".split())
    # GStreamer 1.26's muxer may start without the later track's tags.
    scale = "--temperature-scale=0.1"
    assert "add --track" in export("r.mkv", "both.seq", scale).stderr
    for track, shape in ((0, (192, 256)), (1, (288, 384))):
        export("r.mkv", f"{track}.seq", "--track", track, scale)
        assert readers.celsius(tmp_path / f"{track}.seq").shape == (3, *shape)


def test_nothing_is_overwritten_unasked(export, capture, tmp_path):
    capture(frames=2)
    for pattern, name in (("f%05d.csv", "f00077.csv"), ("one.jpg", "one.jpg"), ("all.seq", "all.seq")):
        (tmp_path / name).write_text("mine")
        assert f"{name} exists" in export("raw", pattern, *RAW, status=1).stderr
        assert names(tmp_path) == [name, "raw"] and (tmp_path / name).read_text() == "mine"
        (tmp_path / name).unlink()
    (tmp_path / "one.jpg").write_text("mine")
    export("raw", "one.jpg", *RAW, "--overwrite")
    assert Image.open(tmp_path / "one.jpg").size == (256, 192)


def test_files_that_a_longer_run_has_left_are_mentioned(export, capture):
    capture(frames=3)
    export("raw", "f%d.csv", *RAW)
    assert "earlier run" not in export("raw", "f%d.csv", *RAW, "--overwrite").stderr
    assert "f2.csv and any after it" in export("raw", "f%d.csv", *RAW, "--overwrite", "--frames", 2).stderr


@pytest.mark.parametrize("pattern, files", [
    ("100%done/%s%n%d.csv", ["100%done/%s%n0.csv", "100%done/%s%n1.csv"]),
    ("%05d/my%20dog %%d %02d.CSV", ["%05d/my%20dog %d 00.CSV", "%05d/my%20dog %d 01.CSV"]),
    ("%9999999d%.csv", ["%9999999d%.csv"])])
def test_a_percent_sign_is_text_unless_it_is_the_number(export, capture, tmp_path, pattern, files):
    capture(frames=2)
    export("raw", pattern, *RAW)
    assert sorted(str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*.*")) == files


@pytest.mark.parametrize("words, cause", [
    ("%Y%m%d-%H%M%S.tiff", "as in frame%05d.tiff"),
    ("%d%d.tiff", "two places"), ("%d.seq", "without a number"), ("a.png", "Use .tiff"),
    ("a.tiff --frames 2", "frame%05d"), ("a.jpg --palette pink", "ironbow1"),
    ("a.seq --every 0", "--every takes"), ("a.seq --start noon", "is no time"),
    ("raw/a.tiff", "Not a directory")])
def test_mistakes_are_refused_with_their_cure(export, capture, tmp_path, words, cause):
    capture()
    assert cause in export("raw", *words.split(), *RAW, status=1).stderr
    assert names(tmp_path) == ["raw"]


@pytest.mark.parametrize("name", ["old.tiff", "old.seq"])
def test_a_full_disk_leaves_no_half_file_and_spares_the_old_one(export, capture, tmp_path, name):
    capture(frames=3)
    (tmp_path / name).write_text("mine")
    result = export("raw", name, *RAW, "--overwrite", status=1, preexec_fn=limit_files_to(150_000))
    assert "Make room" in result.stderr
    assert names(tmp_path) == [name, "raw"] and (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize("limit, name", [
    (resource.RLIM_INFINITY, "live.seq"), (250_000, "live.partial-2.seq")])
def test_a_live_sequence_outlasts_ctrl_c_and_a_full_disk(capture, tmp_path, limit, name):
    sent = capture(frames=6)
    (tmp_path / "live.partial.seq").write_text("mine")
    os.mkfifo(tmp_path / "fifo")
    with terminal() as (stderr, screen), subprocess.Popen(
            ["thermal-tool", "export", "fifo", "live.seq", *RAW], cwd=tmp_path, stderr=stderr,
            preexec_fn=limit_files_to(limit)) as tool:
        with open(tmp_path / "fifo", "wb", buffering=0) as fifo:
            try:
                for frame in numpy.fromfile(tmp_path / "raw", "u1").reshape(6, -1):
                    fifo.write(frame)
                    time.sleep(0.2)
                tool.send_signal(signal.SIGINT)
            except BrokenPipeError:
                pass
            tool.wait(60)
            progress = screen()
    assert tool.returncode == (0 if name == "live.seq" else 1)
    assert names(tmp_path) == sorted(["fifo", name, "live.partial.seq", "raw"])
    got = readers.celsius(tmp_path / name)
    assert len(got) >= 5 if name == "live.seq" else len(got) == 2
    assert numpy.abs(got - sent[:len(got)]).max() < 0.03
    assert name != "live.seq" or "frames; Ctrl-C ends" in progress


def test_memory_does_not_grow_and_long_work_shows_progress(run, capture, tmp_path):
    capture()
    peaks = []
    for frames in (50, 1000):
        record(run, f"location=raw {Y16} loop=true num-buffers={frames}")
        with terminal() as (stderr, screen), subprocess.Popen(
                "/usr/bin/time -f %M thermal-tool export r.mkv all.seq --overwrite".split(), cwd=tmp_path,
                stderr=stderr, start_new_session=True) as tool:
            while not list(tmp_path.glob(".*.part")) and tool.poll() is None:
                time.sleep(0.001)
            if frames > 50:
                # However fast the machine, this makes it long work.
                os.killpg(tool.pid, signal.SIGSTOP)
                time.sleep(0.4)
                os.killpg(tool.pid, signal.SIGCONT)
            tool.wait(120)
            printed = screen()
        assert tool.returncode == 0
        peaks.append(int(printed.split()[-1]))
    assert "#] 100%" in printed
    # The frames that it has more are 91,000 KiB.
    assert peaks[1] < peaks[0] + 10_000
