"""thermal-tool record, read back by FFmpeg."""

import fcntl
import json
import os
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy
import pytest
import readers
from processes import Background, FifoCamera, terminal, wait_until

SHAPE = (48, 64)
RAW = "--format y16 --sync external --width 64 --height 48 --temperature-scale 0.1".split()
TOOL = ("thermal-tool", "record")


@pytest.fixture
def record(run):
    def run_record(*words, **options):
        result = run(*TOOL, *words, "--json", **options)
        return json.loads(result.stdout.splitlines()[-1]) | {"warnings": result.stderr}
    return run_record


@pytest.fixture
def capture(tmp_path):
    def write(frames, shape=SHAPE):
        words = numpy.random.default_rng(1).integers(2900, 3000, (frames, *shape), "<u2")
        words.tofile(tmp_path / "raw")
        return words
    return write


def recordings(folder):
    return sorted(path.name for path in folder.glob("*.mkv"))


def streams(run, name):
    found = json.loads(run(*"ffprobe -v quiet -show_streams -show_format -of json".split(), name).stdout)
    return [stream["codec_name"] for stream in found["streams"]], found["format"].get("duration")


@pytest.mark.parametrize("options, codecs", [
    ("", ["h264", "huffyuv"]), ("--no-preview", ["huffyuv"]), ("--codec ffv1", ["h264", "ffv1"])])
@pytest.mark.parametrize("shape", [SHAPE, (121, 161)])
def test_every_word_comes_back(record, run, capture, tmp_path, options, codecs, shape):
    sent = capture(30, shape)
    result = record("raw", "a/100%d.mkv", *RAW, "--width", shape[1], "--height", shape[0], *options.split())
    assert (result["written"], result["dropped"], result["warnings"]) == (30, 0, "")
    assert streams(run, "a/100%d.mkv") == (codecs, "1.200000")
    assert (readers.words(tmp_path / "a/100%d.mkv", len(codecs) - 1, shape) == sent).all()
    assert run("thermal-tool", "export", "a/100%d.mkv", "out/%02d.tiff").stderr == ""
    got = [celsius for _, celsius in readers.exported(tmp_path / "out")]
    assert numpy.abs(got - (sent / 10 - 273.15)).max() < 1e-4


def test_a_camera_gives_its_times_and_a_preview_of_the_scene(record, run, tmp_path):
    before = time.time()
    assert record("sim", "r.mkv", "--seconds", 1)["written"] == 25
    after = time.time()
    run("thermal-tool", "export", "r.mkv", "%02d.tiff")
    times = [taken for taken, _ in readers.exported(tmp_path)]
    assert before < times[0] < times[-1] < after and times[-1] - times[0] == pytest.approx(0.96, abs=0.05)
    run(*"ffmpeg -v error -i r.mkv -map 0:v:0 -f rawvideo -pix_fmt gray preview".split())
    preview = numpy.fromfile(tmp_path / "preview", "u1").reshape(25, 192, 256)
    # The bearing is hot, and the window is cold.
    assert preview[10, 130, 215] > 200 > 80 > preview[10, 46, 65]


def test_a_recording_is_an_input_too(record, run, tmp_path):
    record("sim", "a.mkv", "--seconds", 0.6)
    record("a.mkv", "b.mkv", "--codec", "ffv1", "--seconds", 0.4)
    for name in "ab":
        run("thermal-tool", "export", f"{name}.mkv", f"{name}/%02d.tiff")
    first, second = (readers.exported(tmp_path / name) for name in "ab")
    assert len(second) == 10
    assert all(a[0] == b[0] and (a[1] == b[1]).all() for a, b in zip(first, second))
    assert "is the input" in record("a.mkv", "a.mkv", "--overwrite", status=1)["error"]


@pytest.mark.parametrize("number, returns", [(signal.SIGINT, True), (signal.SIGTERM, False)])
def test_it_goes_on_through_a_lost_camera_and_ends_in_order(run, tmp_path, number, returns):
    with FifoCamera(tmp_path) as camera, terminal() as (stderr, screen), \
            Background(tmp_path, *TOOL, camera.OPTIONS[0], "r.mkv", *camera.OPTIONS[1:],
                       stderr=stderr) as tool:
        camera.send_until(lambda: (tmp_path / "r.mkv").exists())
        camera.send(frames=10)
        wait_until(lambda: "No frame for" in screen())
        camera.send(frames=20 if returns else 0)
        wait_until(lambda: re.search(r"[1-9]\d* frames written, 0 dropped", screen()))
        tool.end(number)
    got = readers.words(tmp_path / "r.mkv", 1, SHAPE)
    assert len(got) >= (31 if returns else 11) and (got == camera.sent[-len(got):]).all()
    assert f"written: {len(got)}\ndropped: 0" in tool.out
    assert len(readers.packets(tmp_path / "r.mkv", 0)) == len(got)
    assert float(streams(run, "r.mkv")[1]) > (3.4 if returns else 0.5)
    assert run("thermal-tool", "export", "r.mkv", "all.seq").stderr == ""


@pytest.mark.parametrize("options, track", [([], 1), (["--no-preview"], 0)])
def test_a_kill_costs_less_than_a_second(run, tmp_path, options, track):
    with FifoCamera(tmp_path) as camera, \
            Background(tmp_path, *TOOL, camera.OPTIONS[0], "r.mkv", *camera.OPTIONS[1:], *options) as tool:
        camera.send_until(lambda: (tmp_path / "r.mkv").exists())
        camera.send(frames=31)
        # No further frame pushes out what is held back. The wait only gives a busy machine its time.
        wait_until(lambda: "No frame for" in tool.err)
        tool.end(signal.SIGKILL, status=-signal.SIGKILL)
    last = readers.words(tmp_path / "r.mkv", track, SHAPE)[-1]
    assert any((last == frame).all() for frame in camera.sent[-15:])
    assert "is cut off after" in run("thermal-tool", "export", "r.mkv", "%02d.tiff").stderr
    assert readers.exported(tmp_path)[-1][1] == pytest.approx(last / 10 - 273.15, abs=1e-4)


@pytest.mark.parametrize("options, track", [([], 1), (["--no-preview"], 0)])
def test_split_files_hold_every_frame_once_and_play_alone(record, capture, tmp_path, options, track):
    sent = capture(110)
    result = record("raw", "g.mkv", *RAW, "--split", 1, *options)
    assert (result["first"], result["last"]) == ("g-part00000.mkv", "g-part00004.mkv")
    paths = sorted(tmp_path.glob("*.mkv"))
    parts = [readers.words(path, track, SHAPE) for path in paths]
    assert [len(part) for part in parts] == [25, 25, 25, 25, 10] and (numpy.concatenate(parts) == sent).all()
    for path in paths:
        start, _, _, is_key_frame = readers.packets(path, 0)[0]
        assert start == 0 and is_key_frame


def test_keep_deletes_only_its_own_files_and_a_restart_goes_on(record, capture, tmp_path):
    sent = capture(100)
    others = ["g-part0001.mkv", "g-part000001.mkv", "g-260517.mkv", "g-part00001 copy.mkv", "g.mkv",
              "h-part00000.mkv"]
    for name in others:
        (tmp_path / name).write_text("mine")
    (tmp_path / "g-part00001.mkv").symlink_to("g.mkv")
    record("raw", "g.mkv", *RAW, "--split", 1, "--keep", 3)
    others.append("g-part00001.mkv")
    assert recordings(tmp_path) == sorted(others + ["g-part00002.mkv", "g-part00003.mkv", "g-part00004.mkv"])
    record("raw", "g.mkv", *RAW, "--split", 1, "--keep", 3, "--seconds", 2)
    assert recordings(tmp_path) == sorted(others + ["g-part00004.mkv", "g-part00005.mkv", "g-part00006.mkv"])
    assert all((tmp_path / name).read_text() == "mine" for name in others)
    assert (readers.words(tmp_path / "g-part00004.mkv", 1, SHAPE) == sent[75:]).all()
    assert "is the input" in record("g-part00004.mkv", "g.mkv", "--split", 1, "--keep", 1, status=1)["error"]


def test_a_service_that_keeps_restarting_does_not_push_the_recordings_out(record, capture, tmp_path):
    capture(400)
    record("raw", "g.mkv", *RAW, "--split", 4, "--keep", 4)
    for _ in range(5):
        record("raw", "g.mkv", *RAW, "--split", 4, "--keep", 4, "--seconds", 0.01)
    assert recordings(tmp_path)[:3] == ["g-part00001.mkv", "g-part00002.mkv", "g-part00003.mkv"]


def test_a_reader_that_stalls_holds_up_neither_the_recording_nor_a_signal(run, tmp_path):
    stalled, pipe = os.pipe()
    fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 4096)
    with Background(tmp_path, *TOOL, *"sim r.mkv --json --every 0".split(), stdout=pipe, stderr=pipe) as tool:
        wait_until(lambda: (tmp_path / "r.mkv").exists() and (tmp_path / "r.mkv").stat().st_size > 1_000_000)
        tool.end()
    os.close(stalled)
    os.close(pipe)
    assert float(streams(run, "r.mkv")[1]) > 1


def test_another_size_begins_another_file(record, run, tmp_path):
    for model in ("c256", "f384"):
        run("thermal-tool", "simulate", "--model", model, "--frames", 8, "--video", model)
    (tmp_path / "raw").write_bytes((tmp_path / "c256").read_bytes() + (tmp_path / "f384").read_bytes())
    assert "With --split" in record("raw", "one.mkv", status=1)["error"]
    assert streams(run, "one.mkv")[1] is not None
    record("raw", "%d.mkv", "--split", 60)
    for name, shape in (("0", (192, 256)), ("1", (288, 384))):
        run("thermal-tool", "export", f"{name}.mkv", f"{name}.tiff")
        assert readers.celsius(tmp_path / f"{name}.tiff").shape[1:] == shape


def test_nothing_is_overwritten_unasked_or_for_a_camera_that_fails(record, capture, tmp_path):
    capture(2)
    (tmp_path / "r.mkv").write_text("mine")
    assert "--overwrite" in record("raw", "r.mkv", *RAW, status=1)["error"]
    assert "/dev/video250" in record("/dev/video250", "r.mkv", "--overwrite", status=1)["error"]
    assert (tmp_path / "r.mkv").read_text() == "mine"
    assert record("raw", "r.mkv", *RAW, "--overwrite")["written"] == 2


@pytest.mark.parametrize("command, name", [("record", "k.mkv"), ("export", "k.tiff")])
def test_a_switch_written_as_a_property_is_yes_or_no(run, capture, tmp_path, command, name):
    capture(2)
    (tmp_path / name).write_text("mine")
    refusals = {value: "exists" for value in ("no", "0", "False", "OFF")}
    for value, cause in (refusals | {"never": "takes yes or no", "": "takes yes or no"}).items():
        assert cause in run("thermal-tool", command, "raw", name, *RAW, f"overwrite={value}", status=1).stderr
    assert (tmp_path / name).read_text() == "mine"
    run("thermal-tool", command, "raw", name, *RAW, "overwrite=Yes")
    assert (tmp_path / name).stat().st_size > 6000


@pytest.mark.parametrize("words, cause", [("r.mp4", "end in .mkv"), ("r.mkv --keep 2", "needs --split"),
                                          ("r.mkv --codec h264", "huffyuv, ffv1"),
                                          ("raw/r.mkv", "Not a directory"),
                                          ("r.mkv --regions a,x=900,y=1", "outside"),
                                          ("r.mkv --split 0", "from 1")])
def test_mistakes_are_refused_with_their_cure(record, capture, tmp_path, words, cause):
    capture(2)
    assert cause in record("raw", *words.split(), *RAW, status=1)["error"]
    assert recordings(tmp_path) == []


def assert_starts_as_sent(run, path, sent):
    assert "is cut off" in run("thermal-tool", "export", path, "out/%03d.tiff").stderr
    got = [celsius for _, celsius in readers.exported(run.folder / "out")]
    assert 20 < len(got) < len(sent) and numpy.abs(got - (sent[:len(got)] / 10 - 273.15)).max() < 1e-4


def test_the_largest_file_size_is_an_error_that_leaves_the_file_readable(record, run, capture):
    sent = capture(300)
    limit = 400_000
    result = record("raw", "r.mkv", *RAW, status=1,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "Record with --split" in result["error"]
    assert_starts_as_sent(run, "r.mkv", sent)


def test_so_is_a_full_disk(run, capture, tmp_path):
    sent = capture(300)
    (tmp_path / "card").mkdir()
    mount = "mount -t tmpfs -o size=400k tmpfs card"
    if subprocess.run(f"unshare -rm {mount}".split(), cwd=tmp_path, capture_output=True).returncode != 0:
        pytest.skip("cannot mount a small disk")
    script = f"{mount}; thermal-tool record raw card/r.mkv {' '.join(RAW)}; s=$?; cp card/r.mkv .; exit $s"
    assert "The disk is full" in run("unshare", "-rm", "sh", "-c", script, status=1).stderr
    assert_starts_as_sent(run, "r.mkv", sent)


def with_plugins(tmp_path, names, *more):
    """An environment in which GStreamer has only these plugins beside ours."""
    system = Path(
        subprocess.check_output("pkg-config --variable=pluginsdir gstreamer-1.0".split(), text=True).strip())
    folder = tmp_path / "plugins"
    folder.mkdir(exist_ok=True)
    for path in [system / f"libgst{name}.so" for name in names.split()] + list(more):
        if path.exists() and not (folder / path.name).exists():
            (folder / path.name).symlink_to(path)
    return os.environ | {
        "GST_PLUGIN_SYSTEM_PATH_1_0": str(folder),
        "GST_REGISTRY_1_0": str(tmp_path / "registry")
    }


GOOD = "coreelements debug matroska multifile videoconvert videoconvertscale"


def test_a_missing_encoder_is_named_with_its_package(record, capture, tmp_path):
    capture(2)
    for plugins, cure in ((GOOD, "avenc_ffvhuff. Install gstreamer1.0-libav"),
                          ("libav", "x264enc. Install gstreamer1.0-plugins-ugly, or add --no-preview")):
        assert cure in record("raw", "r.mkv", *RAW, status=1, env=with_plugins(tmp_path, plugins))["error"]
    assert record("raw", "r.mkv", *RAW, "--no-preview", env=with_plugins(tmp_path, ""))["written"] == 2


def test_a_hardware_encoder_is_taken_only_if_it_works(record, run, capture, tmp_path):
    capture(60)
    fakes = Path(os.environ["THERMAL_BUILD_DIR"]) / "tests/libgstfakeencoders.so"
    result = record("raw", "r.mkv", *RAW, "--split", 2,
                    env=with_plugins(tmp_path, GOOD + " libav x264 videoparsersbad", fakes))
    assert result["preview"] == "workingh264enc"
    assert [len(readers.packets(path, 0)) for path in sorted(tmp_path.glob("*.mkv"))] == [50, 10]


def test_memory_is_the_same_after_ten_times_as_long(run, capture):
    peaks = []
    for frames in (1000, 10000):
        capture(frames)
        printed = run("/usr/bin/time", "-f", "%M", *TOOL, "raw", "r.mkv", *RAW, "--split", 4, "--keep",
                      2).stderr
        peaks.append(int(printed.split()[-1]))
    # The frames that it has more are 54,000 KiB, in 90 more files.
    assert peaks[1] < peaks[0] + 3000


def test_vlc_seeks_in_it(record, capture, tmp_path):
    if not shutil.which("vlc"):
        pytest.skip("no VLC")
    capture(250)
    record("raw", "r.mkv", *RAW)
    # VLC refuses to run as root.
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    with open(tmp_path / "r.mkv") as file:
        log = subprocess.run(
            "vlc -I dummy -vv --no-audio --vout dummy --start-time 9.5 --play-and-exit fd://0".split(),
            stdin=file, capture_output=True, text=True, timeout=60, **user).stderr
    assert "loading cues done" in log
    start = max(map(int, re.findall(r"start-pts: (\d+)", log)))
    assert 8e6 <= start <= 9.5e6
